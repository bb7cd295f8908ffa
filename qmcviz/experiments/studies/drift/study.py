"""Has the data changed: when, where and how much?"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qmcviz.compute.two_sample.change import SEARCH_ALLOWANCE, find_change
from qmcviz.compute.two_sample.dependence import block_for_samples
from qmcviz.compute.two_sample.mmd import mmd_test
from qmcviz.compute.two_sample.shuffling import AUTO, Shuffling, shuffling
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.own import OWN, OwnTable, Parsed
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.evidence import Finding
from qmcviz.experiments.framework.options import DataOptions
from qmcviz.experiments.framework.prepared import load_dataset
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.study import Study
from qmcviz.preparation.choices import CHOSEN
from qmcviz.preparation.roles import LEFT_OUT, Role
from qmcviz.quiet import ignoring
from . import log_verdict, plots, timeline
from .concluding import Judging, concluded, of_columns
from .examples import EXAMPLES, Log, Pair
from .findings import Cut, DriftResult
from .log_plot import with_log
from .samples import Samples, samples_of
from .script import call_of, script
from .sides import Comparison, Whole, in_order, two_groups, two_tables
from .whole_log import WholeLog, searched_columns, whole_log

SIDES = {
    "auto": "Automatic",
    "example": "An example",
    "tables": "Two tables",
    "groups": "Two groups of one table",
    "order": "Earlier and later rows",
}
FILE_ORDER = -1  # as a value of `order_by`
HALF = 0.5  # the default of `earlier`
_TOO_SLOW = "its neighbouring rows are too alike to judge"


class NoTableError(ValueError):
    """The view waits for an upload."""


@dataclass(frozen=True, kw_only=True)
class DriftStudy(Study):
    """A test of two sides or a scan along time, then the columns and rows behind its verdict."""

    source: DataOptions
    own: OwnTable | None
    other: Parsed | None
    sides: str
    example: str
    group_by: int
    first_class: int
    second_class: int
    order_by: int
    earlier: float
    fixed_cut: bool
    independent: bool
    side_rows: int
    alpha: float
    seed: int

    @property
    def way(self) -> str:
        """`sides`, with "auto" resolved."""
        if self.sides != "auto":
            return self.sides
        if self.source.data != OWN:
            return "example"
        return "tables" if self.other else "order"

    @property
    def is_in_order(self) -> bool:
        """Whether it is about one table in time order."""
        is_log = self.way == "example" and isinstance(EXAMPLES[self.example], Log)
        return is_log or self.way == "order"

    @property
    def is_at_one_cut(self) -> bool:
        """Whether a table in time order is compared before and after one cut, and no more."""
        return self.earlier != HALF or self.fixed_cut or self.independent

    def unused(self) -> set[str]:
        own_settings = {
            "example": {"example"},
            "tables": {"other"},
            "groups": {"group_by", "first_class", "second_class"},
            "order": {"order_by"},
        }
        unused = set().union(*own_settings.values()) - own_settings[self.way]
        unused |= {"kernel", "sigma", "table"} | self.source.unused()
        unused |= set() if self.is_in_order else {"earlier", "fixed_cut"}
        if self.way == "example":
            return unused | {"data", "own", "d"}
        return unused | ({"own", "group_by", "order_by"} if self.source.data in BUILTIN else set())

    def key(self) -> tuple[object, ...]:
        """The way to compare counts, and not whether it was chosen or found."""
        return Study.key(replace(self, sides=self.way))

    def data_name(self) -> str:
        if self.way == "example":
            return f"Example: {EXAMPLES[self.example].label}"
        if self.way == "tables" and self.other:
            return f"{self.source.name} and {self.other.label}"
        return self.source.name

    def run(self, report: Report) -> Result:
        comparison = self._comparison()
        samples = self._samples(comparison)
        with ignoring(UserWarning):  # the answer and the notes say all that the library warns of
            if comparison.is_in_order:
                return self._along_time(comparison, samples)
            return self._of_two_sides(comparison, samples, report)

    def _samples(self, comparison: Comparison) -> Samples:
        return samples_of(comparison, self.source.scaling, self.side_rows, self.seed)

    @property
    def _block(self) -> str | None:
        """Built-in groups of real data are known to be samples, in no order of time."""
        example = EXAMPLES[self.example]
        is_sample = {
            "example": isinstance(example, Pair) and not example.is_made_up,
            "groups": self.source.data in BUILTIN,
        }
        return None if self.independent or is_sample.get(self.way) else AUTO

    @property
    def _judging(self) -> Judging:
        return Judging(self.alpha, assumes_independence=self._block is None)

    def _of_two_sides(self, comparison: Comparison, samples: Samples, report: Report) -> Result:
        samples, shuffled, slow = self._without_slow_columns(comparison, samples)
        allowance = 0 if shuffled.is_conclusive else np.inf
        drawn = of_columns(comparison, samples, shuffled.block, allowance)
        report(replace(drawn, answer="Shuffling the rows…", progress=0.3))

        arguments = {"sigma": "multiscale", **self._arguments(samples)}
        first, second = samples.tables
        test = mmd_test(first, second, **arguments)
        code = script(comparison, call_of(mmd_test, arguments, comparison, samples))
        return concluded(replace(drawn, code=code), test, samples, self._judging, slow)

    def _without_slow_columns(
        self, comparison: Comparison, samples: Samples
    ) -> tuple[Samples, Shuffling, tuple[str, ...]]:
        """Those that leave too few blocks are set aside, if the rest can then be judged."""

        def shuffling_of(some: Samples) -> Shuffling:
            sources = some.pooled.encoding.sources
            return shuffling(self._block, some.rows, block_for_samples, sources)

        shuffled = shuffling_of(samples)
        slow = shuffled.causes
        if 0 < len(slow) < samples.table.shape[1] and not samples.sorted_by:
            roles = {name: Role(LEFT_OUT, CHOSEN, samples.roles[name].gaps) for name in slow}
            rest = self._samples(replace(comparison, roles=comparison.roles | roles))
            if (of_rest := shuffling_of(rest)).is_conclusive:
                return rest.giving_reason(slow, _TOO_SLOW), of_rest, slow
        return samples, shuffled, ()

    def _along_time(self, comparison: Comparison, samples: Samples) -> Result:
        """The best single cut is found too, for the further plots."""
        at_cut = self._at_one_cut(comparison, samples)
        log = self._whole_log(comparison, samples, searched_columns(at_cut.ranked))
        result = replace(
            with_log(at_cut, log),
            notes=at_cut.notes + log.notes,
            changes=log_verdict.told(log),
            changes_csv=log.as_csv(),
        )
        if self.is_at_one_cut:
            return result
        calls = {"find_changes": log.code}
        if at_cut.cut and at_cut.cut.is_conclusive:  # if not, it would only warn
            calls |= call_of(find_change, self._arguments(samples), comparison, samples)
        least = min((change.pvalue for change in log.changes), default=1.0)
        return replace(
            result,
            answer=log_verdict.answer(log),
            note=log_verdict.note(log, self.alpha),
            finding=Finding(least, self.alpha, is_clear=bool(log.changes)),
            code=script(comparison, calls),
            is_of_whole_log=True,
        )

    def _whole_log(
        self, comparison: Comparison, samples: Samples, columns: frozenset[str]
    ) -> WholeLog:
        """It is kept, so that dragging the cut does not search the log again."""
        at_any_cut = replace(self, earlier=HALF, fixed_cut=False, independent=False)
        return cached(
            ("whole log", at_any_cut.key(), columns),
            lambda: whole_log(comparison, samples, columns, self.alpha, self.seed),
        )

    def _at_one_cut(self, comparison: Comparison, samples: Samples) -> DriftResult:
        arguments = self._arguments(samples)
        n_rows = int(samples.row_numbers[-1])
        if self.earlier != HALF or self.fixed_cut:
            position = samples.row_numbers.searchsorted(round(self.earlier * n_rows), "right")
            arguments["position"] = int(np.clip(position, 2, len(samples.table) - 2))
        change = find_change(samples.tables[0], **arguments)

        samples = samples.cut_at(change.position)
        allowance = SEARCH_ALLOWANCE if change.is_conclusive else np.inf
        drawn = of_columns(comparison, samples, change.block, allowance)
        leading, _ = drawn.columns[0]
        history, its_axis = timeline.history_series(leading, samples)
        when = timeline.when(samples, change.position)
        titles = {
            "time": timeline.axis_name(samples),
            "leading": leading.name,
            "y_history": its_axis,
        }
        drawn = replace(
            drawn,
            series=drawn.series
            + plots.named(timeline.scan_series(change, samples, self.alpha) + history, samples),
            facts={**drawn.facts, **titles},
            cut=Cut(when, n_rows, "position" not in arguments, change.is_conclusive),
        )
        code = script(comparison, call_of(find_change, arguments, comparison, samples))
        return concluded(replace(drawn, code=code), change, samples, self._judging)

    def _arguments(self, samples: Samples) -> dict[str, Any]:
        return {"prepare": True, **samples.options, "block": self._block, "rng": self.seed}

    def _comparison(self) -> Comparison:
        if self.way == "example":
            return EXAMPLES[self.example].comparison()
        if self.source.data in BUILTIN:
            whole = Whole.of_builtin(load_dataset(self.source))
        elif self.own is None:
            raise NoTableError("Upload a table below, or pick a built-in one.")
        else:
            whole = Whole.of_own(self.own, self.other if self.way == "tables" else None)
        is_own = self.source.data == OWN
        if self.way == "groups":
            is_picked = is_own and self.group_by
            name = whole.column_at("group_by", self.group_by) if is_picked else whole.likely_group
            return two_groups(whole, name, self.first_class, self.second_class)
        if self.way == "order":
            return in_order(whole, self._time_column(whole) if is_own else False)
        if self.other is None:
            raise NoTableError("Upload a second table below, to compare with the first.")
        return two_tables(whole, self.other)

    def _time_column(self, whole: Whole) -> str | bool | None:
        if self.order_by == FILE_ORDER:
            return False
        return whole.column_at("order_by", self.order_by) if self.order_by else whole.time
