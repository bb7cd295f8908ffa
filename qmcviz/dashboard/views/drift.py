"""The Drift view: whether the data has changed, and when, where and how much."""

from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from qmcviz.data.own import OWN
from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.studies.drift.findings import DriftResult
from qmcviz.experiments.studies.drift.plots import N_PICTURES
from qmcviz.experiments.studies.drift.study import HALF, DriftStudy, NoTableError
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.context import Context
from ..widgets.elements import Box, Fold, Html, cell_text, note_list, table
from ..widgets.presets import Preset
from ..widgets.roles import ColumnPicker
from ..widgets.side_picker import SidePicker
from .base import View

_ALONG_TIME = (
    Plot("scan", "Evidence along time", "{time}", "evidence"),
    Plot("history", "{leading}", "{time}", "{y_history}"),
)


class DriftView(View):
    label = "Drift"
    question = "Has the data changed, and where?"
    caption = "Below the dashed line, or within the grey band, chance is enough to explain it."
    controls = ("sides", "example", "data", "independent", "scaling")
    script = Path(__file__).resolve().with_suffix(".js")
    set_by_script = ("earlier", "fixed_cut")
    shows_itself = ("group_by", "first_class", "second_class", "order_by", "fixed_cut")
    has_map = False
    opens_on = ("widths", "columns", "column_1")
    omits_empty_plots = True
    plots = (
        Plot("widths", "Evidence at each bandwidth", "bandwidth σ", "MMD², in deviations", log="x"),
        Plot("columns", "Which columns differ", "evidence, in powers of ten", ""),
        *(
            Plot(f"column_{k}", f"{{title_{k}}}", f"{{x_{k}}}", f"{{y_{k}}}")
            for k in range(1, N_PICTURES + 1)
        ),
        Plot("effects", "How much they differ", "Kolmogorov–Smirnov distance", ""),
        Plot("rows", "How typical each row is", "row number", "witness function"),
        *_ALONG_TIME,
    )
    formula = (
        (
            "At each bandwidth σ, MMD² is how much more alike two rows are within a side than "
            "across. Here x and x′ are rows of the first side, y and y′ of the second, and k the "
            "kernel.",
            r"\mathrm{MMD}^2_\sigma = \overline{k_\sigma(x, x')} + \overline{k_\sigma(y, y')} "
            r"- 2\, \overline{k_\sigma(x, y)}",
        ),
        (
            "A permutation test shuffles the rows between the sides, to show what chance can do. "
            "Every shuffle may pick its own best bandwidth too, so trying many is fair.",
            r"p = \frac{1 + \#\{\text{shuffles that rank as well at some bandwidth}\}}"
            r"{1 + \#\{\text{shuffles}\}}",
        ),
        (
            "Rows in time order are shuffled in whole blocks. To find a change, each cut k of "
            "n blocks gets its MMD². Every shuffle may pick its own best cut too.",
            r"\text{scan}_k = \frac{k(n - k)}{n}\, "
            r"\mathrm{MMD}^2(\text{before } k,\ \text{after } k)",
        ),
        (
            "The witness function is high at rows that are typical of the first side, and low at "
            "those of the second.",
            r"f(z) = \overline{k_\sigma(z, x)} - \overline{k_\sigma(z, y)}",
        ),
    )
    presets = (
        Preset(
            "A worn bearing",
            "Two months of readings from a pump. This month, a third of them shake and run hot.",
            {"sides": "example"},
        ),
        Preset(
            "A broken link",
            "Each column is as it was, but the current no longer follows the load.",
            {"sides": "example", "example": "broken_link"},
        ),
        Preset(
            "No change",
            "Both months come from one distribution, and the test finds nothing.",
            {"sides": "example", "example": "no_change"},
        ),
        Preset(
            "When did it change?",
            "The vibration rises on 6 May, and the scan finds it. Drag the cut to try another day.",
            {"sides": "example", "example": "unknown_time"},
            "The vibration rises on 6 May, and the scan finds it.",
        ),
        Preset(
            "It only wanders",
            "Nothing changes, but neighbours are alike. Independent rows gives a false alarm.",
            {"sides": "example", "example": "wandering"},
        ),
        Preset(
            "Two grapes",
            "Real wines from two grapes differ most in their alcohol and their proline.",
            {"sides": "example", "example": "wines"},
        ),
    )

    def __init__(self, context: Context) -> None:
        self._sides = SidePicker(context)
        self._groups: list[str] = []
        self._details = Html()
        self._roles = ColumnPicker(context, lists_columns=True, picks_target=False)
        self._roles_fold = Fold("Change the roles of the columns", lambda: Box(self._roles.layout))
        super().__init__(context)

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        plots = super().main_plots(settings)
        if not settings.frozen(DriftStudy).is_in_order:
            return plots
        return [*_ALONG_TIME, plots[1]]

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        along_time = {plot.name for plot in _ALONG_TIME}
        return [plot for plot in super().more_plots(settings) if plot.name not in along_time]

    def way_back(self) -> tuple[str, dict[str, Any]] | None:
        own = self.settings.own
        is_example = self.settings.frozen(DriftStudy).way == "example"
        if own and is_example:
            return own.parsed.label, {"data": OWN, "sides": "auto"}
        return super().way_back()

    @classmethod
    def changes_implied_by(cls, settings: Settings, names: set[str]) -> dict[str, Any]:
        """A cut belongs to the table that it was made in."""
        if names == {"earlier"}:
            return {"fixed_cut": True}
        is_other_table = names & {"example", "data", "own"} and not names & {"earlier", "fixed_cut"}
        return {"earlier": HALF, "fixed_cut": False} if is_other_table else {}

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        cut = result.cut if isinstance(result, DriftResult) else None
        return {"when": cut.when, "nRows": cut.n_rows, "isSearched": cut.is_searched} if cut else {}

    def above_plots(self) -> list[Any]:
        return [self._sides.layout]

    def below_plots(self) -> list[Any]:
        return [self._roles_fold, self._details, self._sides.overrides]

    def prompt_for(self, error: Exception) -> str:
        return str(error) if isinstance(error, NoTableError) else ""

    def update(self, study: Study) -> None:
        super().update(study)
        self._show_sides()

    def _show_sides(self) -> None:
        way = self.settings.frozen(DriftStudy).way
        found = self.result if isinstance(self.result, DriftResult) else None
        if found:  # they outlast a failure, as another group may mend it
            self._groups = found.groups
        self._sides.show(way, self._groups)
        self._roles.show(found.roles if found and self._is_current else {})
        self._roles_fold.visible = way != "example" and self._roles.has_table

    def draw(self) -> None:
        self._show_sides()
        found = self.result
        self._details.markup = (
            _details(found) if isinstance(found, DriftResult) and found.typical else ""
        )
        super().draw()


def _details(found: DriftResult) -> str:
    columns = [
        [column.name, f"{column.score:.1f}", f"{column.effect:.2f}", *summaries, column.partner]
        for column, summaries in found.columns
    ]
    names = ["Column", "Evidence", "Distance, 0 to 1", *found.names, "Changed how it goes with"]
    parts = [
        note_list(found.notes),
        "<h3>The columns, by median and middle half</h3>",
        table(names, columns),
    ]
    doubt = "" if found.finding and found.finding.is_clear else ", perhaps only by chance"
    for name, rows in zip(found.names, found.typical, strict=True):
        parts += [f"<h3>Most typical of {escape(name)}{doubt}</h3>", _rows_table(rows)]
    return "".join(parts)


def _rows_table(rows: pd.DataFrame) -> str:
    return table(["Row", *rows.columns], [list(map(cell_text, row)) for row in rows.itertuples()])
