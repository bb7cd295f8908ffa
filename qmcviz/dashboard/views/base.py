"""What every view has: a question, its charts, an answer, the formula and things to try."""

from dataclasses import dataclass
from html import escape
from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui

from ...data.openml import NotDownloadedError
from ...experiments.framework.prepared import download
from ...experiments.framework.result import Report, Result, Series, Window
from ...experiments.framework.study import Study
from ..plotting.charts import Chart, Plot, colour_range, grid_of
from ..plotting.legend import legend
from ..widgets.context import Context
from ..widgets.elements import Box, Fold, Html, notice
from ..widgets.take_home import TakeHome


@dataclass(frozen=True)
class Preset:
    """The defaults with a few changes, and what there is to see then."""

    label: str
    claim: str
    changes: dict[str, Any]


class View:
    label: ClassVar[str]
    question: ClassVar[str]
    plots: ClassVar[tuple[Plot, ...]]
    toolbar: ClassVar[tuple[str, ...]] = ()  # its own controls, shown above the charts
    formula: ClassVar[tuple[tuple[str, str], ...]]  # a sentence, then its LaTeX
    presets: ClassVar[tuple[Preset, ...]]
    fixed_for_export: ClassVar[dict[str, Any]] = {}  # settings that its map always has

    def __init__(self, context: Context) -> None:
        self.context = context
        self.settings = context.settings
        self.result: Result | None = None
        self.charts = [Chart(plot) for plot in self.plots]
        self._grid = grid_of(self.charts)
        self._key: object = None
        self._runner = context.host.runner(self._show)
        self._answer = Html()
        self._legend = Html(legend([]))
        self._note = Html()
        self._claim = Html()
        self._toolbar = Box(kind="toolbar")
        self._take_home: TakeHome | None = None
        self._say("Computing…", busy=True, progress=None)
        presets = Box(
            Html("Try this:", sizing_mode=None), *map(self._button, self.presets), kind="wrap"
        )
        formula = Fold("The formula", self._formula)
        ends = [presets, self._claim, formula, Fold("Take it home", self._open_take_home)]
        self.layout = Box(
            Html(f"<h2>{self.question}</h2>"),
            self._answer,
            self._toolbar,
            *self.above_charts(),
            self._legend,
            self._grid,
            *self.below_charts(),
            self._note,
            *([formula] if self.settings.present else ends),
        )

    def above_charts(self) -> list[Any]:
        return []

    def below_charts(self) -> list[Any]:
        return []

    def update(self, study: Study) -> None:
        """Start on `study`, unless it is the one on show."""
        used = study.used()
        toolbar = self.settings.offered(name for name in self.toolbar if name in used)
        self.context.controls.place(self._toolbar, toolbar)
        if study.key() != self._key:
            self._key = study.key()
            self._claim.markup = ""
            self._runner.start(study.result_within_limits)
        if self._take_home:
            self._take_home.update(self.result)

    def catch_up(self, seconds: float) -> None:
        """Before the page is displayed: wait a little for the result, and draw what there is."""
        self._runner.join(seconds)
        self.context.host.run_waiting()

    def close(self) -> None:
        self._runner.cancel()
        if self._take_home:
            self._take_home.close()

    def _open_take_home(self) -> Box:
        self._take_home = TakeHome(
            self.context,
            [chart.figure for chart in self.charts],
            self._legend,
            fixed=self.fixed_for_export,
            in_toolbar=self.toolbar,
        )
        self._take_home.update(self.result)
        return self._take_home.layout

    def visible(self, chart: Chart, series: list[Series]) -> tuple[list[Series], Window | None]:
        """Which of its series a chart shows now, and between which limits."""
        return series, self.result.windows.get(chart.plot.name) if self.result else None

    def draw(self) -> None:
        result = self.result or Result([], "")
        shown = []
        for chart in self.charts:
            series, window = self.visible(
                chart, [s for s in result.series if s.plot == chart.plot.name]
            )
            alike = {plot.name for plot in self.plots if plot.image == chart.plot.image}
            scale = colour_range(chart.plot.image, [s for s in result.series if s.plot in alike])
            chart.draw(series, result.facts, window, scale)
            shown += series
        self._legend.markup = legend(shown)
        if not self.context.host.is_served:
            pn.io.push_notebook(self._grid)

    def _show(self, outcome: Result | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if outcome is None:
                self._say("Computing…", busy=True, progress=None)
            elif isinstance(outcome, Exception):
                self.result = None
                self._note.markup = ""
                self.draw()
                self._fail(outcome)
            else:
                self.result = outcome
                self.draw()
                self._say(
                    outcome.answer, busy=not finished, progress=1 if finished else outcome.progress
                )
                self._note.markup = f'<p class="note">{escape(outcome.note)}</p>'
                self.context.controls.show_sigma(outcome.facts.get("sigma"))
            if finished and self._take_home:
                self._take_home.update(self.result)

    def _fail(self, error: Exception) -> None:
        cause = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
        text = notice([f"This view could not be computed. {cause}"])
        self._answer.markup = f'<div class="answer" aria-busy="false">{text}</div>'
        if isinstance(error, NotDownloadedError):
            button = pmui.Button(label=f"Download {error.label}", icon="download", margin=0)
            button.on_click(lambda event: self._download(error))
            self._toolbar.objects = [button]

    def _download(self, missing: NotDownloadedError) -> None:
        study = self.settings.study()

        def work(report: Report) -> Result:
            report(Result([], f"Downloading {missing.label}…", progress=0))
            download(missing)
            return study.result_within_limits(report)

        self.update(study)
        self._runner.start(work)

    def _say(self, answer: str, *, busy: bool, progress: float | None) -> None:
        value = "" if progress is None else f' value="{progress:.3g}"'
        self._answer.markup = (
            f'<p class="answer" role="status" aria-busy="{str(busy).lower()}">{escape(answer)}</p>'
            f'<progress aria-label="Progress"{value}></progress>'
        )

    def _button(self, preset: Preset) -> pmui.Button:
        return pmui.Button(
            label=preset.label,
            description=preset.claim,
            variant="outlined",
            size="small",
            margin=0,
            on_click=lambda event: self._try(preset),
        )

    def _try(self, preset: Preset) -> None:
        self.settings.restart(preset.changes)
        self._claim.markup = f'<p class="claim">{escape(preset.claim)}</p>'

    def _formula(self) -> Box:
        parts: list[Any] = []
        for sentence, latex in self.formula:
            parts.append(Html(f"<p>{sentence}</p>"))
            parts.append(pn.pane.LaTeX(f"$\\displaystyle {latex}$", renderer="katex"))
        return Box(*parts)
