"""The changes of a log in plain words."""

import math

from qmcviz.compute.changes.result import Change, Changes, Move
from qmcviz.experiments.framework.wording import counted
from qmcviz.preparation.doubts import first_few
from .findings import ToldChange
from .verdict import not_compared, quoted, size_of
from .whole_log import WholeLog

_MOST_NAMED = 3
_LEAST_PVALUE = 0.001  # that is spelled out


def answer(log: WholeLog) -> str:
    changes = log.changes
    if not changes:
        found = "No change was found. That does not rule one out: a small one could be missed."
    else:
        clearest = min(changes, key=lambda change: change.pvalue)
        when = log.when(clearest.position)
        where = f"{quoted(clearest.moves[0].column)} (p {_pvalue(clearest)})"
        found = (
            f"{len(changes)} changes were found. The clearest is at {when}, in {where}."
            if len(changes) > 1
            else f"The rows differ from {when} on, most in {where}. "
            f"The change is {size_of(clearest.effect_size)}."
        )
    return " ".join([found, *_patterns(changes)]) + not_compared(changes.left_out)


def _patterns(changes: Changes) -> list[str]:
    """What is no change, and was allowed for."""
    sentences = []
    if changes.seasons:
        names = first_few(map(quoted, changes.seasons), _MOST_NAMED)
        sentences.append(f"A season was taken out of {names}.")
    trends = [f"{quoted(name)} {trend}" for name, trend in changes.trends.items()]
    if trends:
        sentences.append(f"As a trend, {first_few(trends, _MOST_NAMED)}.")
    return sentences


def note(log: WholeLog, alpha: float) -> str:
    n_rows, n_columns = log.rows.table.shape
    seasons = [
        f"{quoted(name)} repeats every {_in_rows(periods, log)} rows"
        for name, periods in log.changes.seasons.items()
    ]
    return (
        f"The search took {n_rows:,} rows in {counted(n_columns, 'column')}. It fits each column's "
        "season, trend and memory along with its changes. In a log that never changes, it is set "
        f"to report a change at most {100 * alpha:g}% of the time."
    ) + (f" The column {first_few(seasons, _MOST_NAMED)}." if seasons else "")


def _in_rows(periods: list[float], log: WholeLog) -> str:
    return " and ".join(f"{round(log.stride * period, 1):,g}" for period in periods)


def told(log: WholeLog) -> list[ToldChange]:
    return [
        ToldChange(
            log.row_number(change.position),
            log.when(change.position),
            _pvalue(change).removeprefix("= "),
            change.pvalue,
            change.effect_size,
            [(move.column, move.measure, *_values(move)) for move in change.moves],
        )
        for change in log.changes
    ]


def _pvalue(change: Change) -> str:
    return f"< {_LEAST_PVALUE}" if change.pvalue < _LEAST_PVALUE else f"= {change.pvalue:.2g}"


def _values(move: Move) -> tuple[str, str]:
    """Before and after, with as many digits as tell them apart."""
    gap, size = abs(move.after - move.before), max(abs(move.before), abs(move.after))
    digits = min(max(math.ceil(math.log10(size / gap)) + 1, 3), 15) if 0 < gap < math.inf else 3

    def text(value: float) -> str:
        if math.isnan(value):
            return "unknown"
        if move.measure.startswith("share of"):
            return f"{value:.0%}"
        return f"{float(f'{value:.{digits}g}'):.15g}"

    return text(move.before), text(move.after)
