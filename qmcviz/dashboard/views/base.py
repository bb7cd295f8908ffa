"""A view on a page: it runs its study, and shows the answer, the plots and what to take home."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape
from typing import Any, ClassVar

import panel as pn

from qmcviz.data.openml import NotDownloadedError
from qmcviz.data.own import OWN
from qmcviz.experiments.framework.prepared import NoTargetError, download
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.studies.export.study import Export, ModelExport
from ..plotting.board import Board, board_with
from ..site.building import built
from ..site.writing import as_one_file
from ..state import exploring
from ..widgets.answer import Answer
from ..widgets.buttons import Button
from ..widgets.context import Context
from ..widgets.elements import FIT, Box, Fold, Html
from ..widgets.form import Field
from ..widgets.presets import PresetRow
from ..widgets.roles import ColumnPicker
from ..widgets.setting_fields import field_of
from ..widgets.sweep_fields import sweep_fields
from ..widgets.take_home import TakeHome
from .description import Description
from .site_maker import SiteMaker
from .stills import sheet_of, still_of
from .sweep_panel import SweepPanel


class View(Description):
    _kind_of_board: ClassVar[type[Board]]

    def __init_subclass__(cls) -> None:
        # The class must exist before any page is sent. Panel would otherwise attach its definition
        # to the first such board, and the browser could then send nothing more to the server.
        cls._kind_of_board = board_with(cls.script)

    def __init__(self, context: Context) -> None:
        self.context = context
        self.settings = context.settings
        self.result: Result | None = None
        self._study = self.settings.study()
        self._key: object = None
        self._is_current = False  # whether `result` is for the present settings
        self._subject: object = None  # the study of `result`, whatever its detail
        self._runner = context.host.runner(self._show)
        self._answer = Answer(self.question)
        self._presets = PresetRow(self.settings, self._try)
        self._top = Box(self._answer.layout)
        self._middle = Box(visible=False)  # for a sweep, which moves the view's own answer down
        self._sweep: SweepPanel | None = None
        self._note = Html()
        self._take_home: TakeHome | None = None
        self._site_maker: SiteMaker | None = None
        self._board = self._kind_of_board(**FIT)
        self._board.on_change = self.take_from_board
        self._picker = ColumnPicker(context, lists_columns=False) if self.picks_target else None
        self.draw()

        step = self.settings.tour_step
        self._presets.visible = not (step or self.settings.present or self.settings.embed)
        self._note.visible = not (step or self.settings.embed)
        folds = [] if step or self.settings.embed else [Fold("The formula", self._formula)]
        if self._presets.visible:
            folds.append(Fold("Take it home", self._open_take_home))
        self.layout = Box(
            *([] if step and step.plots else [self._top]),
            self._presets,
            self._middle,
            *([self._picker.layout] if self._picker else []),
            *self.above_plots(),
            self._board,
            *self.below_plots(),
            self._note,
            *folds,
        )

    def way_back(self) -> tuple[str, dict[str, Any]] | None:
        """The name of an upload that it could show and does not, and the changes that show it."""
        own = self.settings.own
        if own and self.settings.data != OWN and "data" in self._study.used():
            return own.parsed.label, {"data": OWN}
        return None

    def above_plots(self) -> list[Any]:
        return []

    def below_plots(self) -> list[Any]:
        return []

    def model_settings(self, result: Result) -> Mapping[str, Any] | None:
        """How the model to take home differs from the page's settings. None offers no model."""
        return result.facts.get("model")

    def follow_model(self, model: ModelExport | None) -> None:
        """It is the one to take home, or None until the result is final."""

    def prompt_for(self, error: Exception) -> str:
        """What to ask of the reader, if `error` only means that a choice has yet to be made."""
        needs_target = isinstance(error, NoTargetError) and self.picks_target
        return "Which column do you want to predict? Pick it below." if needs_target else ""

    def map_to_take_home(self, result: Result | None) -> Export | None:
        tuned = result.facts.get("tuned", {}) if result else {}
        return self.settings.frozen(Export, **tuned) if self.has_map else None

    def map_switches(self) -> list[str]:
        """The settings that stand beside that map."""
        return ["learned", "quantized"] if self.has_map else []

    @property
    def sweep_result(self) -> Result | None:
        return self._sweep.result if self._sweep else None

    def newest_result(self) -> Result | None:
        """For the present settings. It may be a partial one that has not been drawn yet."""
        newest = self._runner.newest
        return newest if isinstance(newest, Result) and newest.series else None

    def fields(self) -> list[Field]:
        """The controls that act on it and that it does not show itself, with the values in use."""
        facts = self.result.facts if self.result else {}
        adjustments = self._study.adjustments(facts if self._is_current else {})
        sigma = facts["tuned"]["sigma"] if "tuned" in facts else facts.get("sigma")
        acting = set(self._study.used()) - set(self.shows_itself)
        names = [name for name in self.settings.declared() if name in acting]
        names += ["gain"] if self._sweep and self._sweep.is_a_map else []
        fields = [field_of(self.settings, name, adjustments, sigma) for name in names]
        return sweep_fields(self.settings) + fields

    def update(self, study: Study) -> None:
        """Start on `study`, unless it is the one on show."""
        self._study = study
        if self._picker:
            self._picker.show()
        pinned = exploring.pinned(self.settings, self.settings.view)
        key = pinned.key()
        if key != self._key:
            self._key = key
            self._is_current = False
            self._presets.fetch = None
            self._runner.start(pinned.result_within_limits)
        elif self.settings.detail != self._is_drawn_in_detail:  # its result has every plot
            self.draw()
        self._show_presets()
        self._follow_sweep()
        self._update_take_home()

    def _follow_sweep(self) -> None:
        """Show the sweep that the settings ask for above the view, or take it away."""
        sweep = exploring.chosen_sweep(self.settings, self.settings.view)
        if sweep and not self._sweep:
            self._sweep = SweepPanel(self.context, self.question, self._update_take_home)
            self._top.objects = [self._sweep.answer.layout]
            self._middle.param.update(
                objects=[self._sweep.layout, self._answer.layout], visible=True
            )
            self._answer.ask("At the present setting")
        elif self._sweep and not sweep:
            self._sweep.close()
            self._sweep = None
            self._middle.param.update(objects=[], visible=False)
            self._top.objects = [self._answer.layout]
            self._answer.ask(self.question)
        if sweep and self._sweep:
            self._sweep.update(sweep)

    def take_from_board(self, texts: Mapping[str, str]) -> None:
        """Settings that the board or the view's script asks for, each as a link would write it."""
        exploring.take_pins(self.settings, texts)
        allowed = ("detail", *self.set_by_script)
        self.settings.take({name: texts[name] for name in allowed if name in texts})

    def catch_up(self, seconds: float) -> None:
        """Before the page is displayed: wait a little for the result, and draw what there is."""
        self._runner.join(seconds)
        if self._sweep:
            self._sweep.catch_up(seconds)
        self.context.host.run_waiting()

    def close(self) -> None:
        self._runner.cancel()
        if self._sweep:
            self._sweep.close()
        for part in (self._take_home, self._site_maker):
            if part:
                part.close()

    def draw(self) -> None:
        result = self.result or Result([], "")
        study = str(hash(self._subject)) if result.series else None
        changes = self.scene_changes()
        self._board.scene = self.scene_of(self.settings, result, study=study, **changes)
        self._is_drawn_in_detail = self.settings.detail

    def scene_changes(self) -> dict[str, Any]:
        """What its scene has in place of the usual caption or facts."""
        return {}

    def _offline_page(self) -> str:
        """A site of the one setting on show, as far as it has been computed."""
        result = self.sweep_result or self.result
        assert result is not None
        still = still_of(type(self), self.settings, result)
        sheet = sheet_of(type(self), self.settings, self.settings.view, {})
        return as_one_file(built([replace(sheet, still_of=lambda settings, names: still)]))

    def _show(self, outcome: Result | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            self._board.param.update(visible=True, is_outdated=outcome is None)
            self._note.markup = ""
            if outcome is None:
                self._answer.show_waiting()
            elif isinstance(outcome, Exception):
                self._show_failure(outcome)
            else:
                self.result = outcome
                self._is_current = True
                self._subject = self.settings.study(detail=False).key()
                self.draw()
                progress = 1 if finished else outcome.progress
                self._answer.show(outcome.answer, progress, self._study.data_name())
                self._note.markup = f'<p class="note">{escape(outcome.note)}</p>'
            self.context.show_controls()
            if finished:
                self._update_take_home()

    def _show_failure(self, error: Exception) -> None:
        self.result = None
        self.draw()
        if prompt := self.prompt_for(error):
            self._board.visible = False
            self._answer.show(prompt, 1)
        else:
            self._answer.show_failure(error)
        if isinstance(error, NotDownloadedError):
            label = f"Download {error.label}"
            self._presets.fetch = Button(label, lambda: self._download(error), primary=True)
            self._presets.visible = True
            self._show_presets()

    def _download(self, missing: NotDownloadedError) -> None:
        study = exploring.pinned(self.settings, self.settings.view)

        def work(report: Report) -> Result:
            report(Result([], f"Downloading {missing.label}…", progress=0))
            download(missing)
            return study.result_within_limits(report)

        self._presets.fetch = None
        self._show_presets()
        self._runner.start(work)

    def _show_presets(self) -> None:
        self._presets.follow(self.presets, self._study, self.way_back())

    def _try(self, values: Mapping[str, Any]) -> None:
        """A preset starts afresh, also where its settings are the present ones."""
        with pn.io.hold():
            if not values.items() <= self.settings.param.values().items():
                self.context.window.start_history_entry()
                self.settings.param.update(dict(values))
            self._board.restarts += 1
            if self._sweep:
                self._sweep.board.restarts += 1

    def _open_take_home(self) -> Box:
        self._site_maker = SiteMaker(self.context, type(self))
        self._take_home = TakeHome(
            self.context, self._download_picture, self._offline_page, self._site_maker.layout
        )
        self._update_take_home()
        return self._take_home.layout

    def _download_picture(self, filename: str) -> None:
        (self._sweep.board if self._sweep else self._board).download_picture(filename)

    def _update_take_home(self) -> None:
        if self._site_maker:
            self._site_maker.update()
        result = self.result if self._is_current else None
        changes = self.model_settings(result) if result and result.progress == 1 else None
        self.follow_model(None if changes is None else self.settings.frozen(ModelExport, **changes))
        if self._take_home:
            self._take_home.update(
                self._sweep.result if self._sweep else result,
                the_map=self.map_to_take_home(result),
                switches=self.map_switches(),
                for_model=changes,
            )

    def _formula(self) -> Box:
        parts: list[Any] = []
        for sentence, latex in self.formula:
            parts.append(Html(f"<p>{sentence}</p>"))
            parts.append(pn.pane.LaTeX(f"$\\displaystyle {latex}$", renderer="katex"))
        return Box(*parts)
