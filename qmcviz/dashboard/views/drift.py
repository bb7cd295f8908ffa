"""The Drift view: whether the data has changed, and when, where and how much."""

from pathlib import Path
from typing import Any

from qmcviz.data.own import OWN
from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.studies.drift.findings import DriftResult
from qmcviz.experiments.studies.drift.log_plot import LOG
from qmcviz.experiments.studies.drift.plots import N_PICTURES
from qmcviz.experiments.studies.drift.study import HALF, DriftStudy, NoTableError
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.buttons import ButtonRow
from ..widgets.context import Context
from ..widgets.elements import Box, Fold, Html
from ..widgets.presets import Preset
from ..widgets.roles import ColumnPicker
from ..widgets.side_picker import SidePicker
from .base import View
from .drift_details import details, in_words

_LOG = Plot(LOG, "The log, and every change in it", "{log_axis}", "", columns=12)
_LOG_CAPTION = (
    "Each column has a lane, and a red triangle marks a change. Click one to see what moved."
)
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
    script_needs_server = False
    has_map = False
    opens_on = ("widths", "columns", "column_1")
    omits_empty_plots = True
    plots = (
        Plot(
            "widths",
            "Evidence at each bandwidth",
            "bandwidth σ",
            "MMD², in deviations",
            log="x",
        ),
        Plot("columns", "Which columns differ", "evidence, in powers of ten", ""),
        *(
            Plot(f"column_{k}", f"{{title_{k}}}", f"{{x_{k}}}", f"{{y_{k}}}")
            for k in range(1, N_PICTURES + 1)
        ),
        Plot("effects", "How much they differ", "Kolmogorov–Smirnov distance", ""),
        Plot("rows", "How typical each row is", "row number", "witness function"),
        *_ALONG_TIME,
        _LOG,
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
            "To find every change, a column x is explained as a season, a trend and some steps, "
            "with noise u that is a weighted sum of its last p values plus a surprise ε. A step is "
            "kept if it makes the surprises smaller by more than a penalty.",
            r"x_t = \text{season}_t + \text{trend}_t + \text{steps}_t + u_t, \quad "
            r"u_t = \sum_{j=1}^p \phi_j u_{t-j} + \varepsilon_t",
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
            "The vibration rises on 6 May, and the search finds it.",
            {"sides": "example", "example": "unknown_time"},
        ),
        Preset(
            "Several changes",
            "A new setpoint, three weeks of shaking, and an unsteady pressure. The daily rise and "
            "fall of the temperature is no change.",
            {"sides": "example", "example": "eventful"},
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
        self._download_row = ButtonRow(visible=False)
        self._roles = ColumnPicker(context, lists_columns=True, picks_target=False)
        self._roles_fold = Fold("Change the roles of the columns", lambda: Box(self._roles.layout))
        super().__init__(context)

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        plots = super().main_plots(settings)
        study = settings.frozen(DriftStudy)
        if not study.is_in_order:
            return plots
        # With More plots open, the cut is dragged there, and so the plots must keep their places.
        return [*_ALONG_TIME, plots[1]] if study.is_at_one_cut and not settings.detail else [_LOG]

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        more = super().more_plots(settings)
        along_time = {plot.name for plot in (*_ALONG_TIME, _LOG)}
        others = [plot for plot in more if plot.name not in along_time]
        return [*_ALONG_TIME, *others] if settings.frozen(DriftStudy).is_in_order else others

    @classmethod
    def scene_of(
        cls, settings: Settings, result: Result, *, has_server: bool = True, **changes: Any
    ) -> str:
        is_plain = not (settings.tour_step or settings.embed)
        if is_plain and cls.main_plots(settings) == [_LOG]:
            changes = {"caption": _LOG_CAPTION} | changes
        if result.series:
            changes = {"facts": cls.script_facts(result) | {"canCut": has_server}} | changes
        return super().scene_of(settings, result, has_server=has_server, **changes)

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
        if not (isinstance(result, DriftResult) and (cut := result.cut)):
            return {}
        changes = [
            {"row": change.row, "pvalue": change.pvalue, "words": in_words(change)}
            for change in result.changes
        ]
        return {
            "when": cut.when,
            "nRows": cut.n_rows,
            "isSearched": cut.is_searched,
            "changes": changes,
        }

    def above_plots(self) -> list[Any]:
        return [self._sides.layout]

    def below_plots(self) -> list[Any]:
        return [self._download_row, self._roles_fold, self._details, self._sides.overrides]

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
        final = found if isinstance(found, DriftResult) and found.typical else None
        self._details.markup = details(final) if final else ""
        self._download_row.visible = bool(final and final.changes)
        if final and final.changes:
            content = final.changes_csv.encode
            button = self._download_row.download("Changes (CSV)", "qmcviz-changes.csv", content)
            self._download_row.offer([button])
        super().draw()
