"""The words and the tables that stand beside the Drift view's plots."""

from html import escape

import pandas as pd

from qmcviz.experiments.studies.drift.findings import DriftResult, ToldChange
from ..widgets.elements import cell_text, note_list, table

_MOST_MOVES = 4


def details(found: DriftResult) -> str:
    return note_list(found.notes) + (_changes if found.is_of_whole_log else _two_sides)(found)


def in_words(change: ToldChange) -> str:
    moves = [f"{name}, {measure} {old} → {new}" for name, measure, old, new in change.moves]
    further = f"; and {len(moves) - _MOST_MOVES} more" if len(moves) > _MOST_MOVES else ""
    return f"{change.when}: {'; '.join(moves[:_MOST_MOVES])}{further}."


def _changes(found: DriftResult) -> str:
    rows = [
        [change.when, *move, change.pvalue_in_words, f"{change.effect_size:.2f}"]
        for change in found.changes
        for move in change.moves
    ]
    names = ["From", "Column", "Measure", "Before", "After", "p", "Effect size"]
    return f"<h3>The changes</h3>{table(names, rows)}" if rows else ""


def _two_sides(found: DriftResult) -> str:
    columns = [
        [column.name, f"{column.score:.1f}", f"{column.effect:.2f}", *summaries, column.partner]
        for column, summaries in found.columns
    ]
    names = ["Column", "Evidence", "Distance, 0 to 1", *found.names, "Changed how it goes with"]
    parts = [
        "<h3>The columns, by median and middle half</h3>",
        table(names, columns),
    ]
    doubt = "" if found.finding and found.finding.is_clear else ", perhaps only by chance"
    for name, rows in zip(found.names, found.typical, strict=True):
        parts += [f"<h3>Most typical of {escape(name)}{doubt}</h3>", _rows_table(rows)]
    return "".join(parts)


def _rows_table(rows: pd.DataFrame) -> str:
    return table(["Row", *rows.columns], [list(map(cell_text, row)) for row in rows.itertuples()])
