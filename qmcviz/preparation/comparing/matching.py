"""Which columns two tables share, and which roles those have."""

import pandas as pd

from ..choices import left_out_notes
from ..doubts import doubt, first_few
from ..guessing import CATEGORY
from ..names import name_keys, places_by_name
from ..reading import check_unit
from ..record import Record
from ..roles import INPUT_ROLES, LEFT_OUT, MOSTLY_MISSING, NO_VALUES, ONE_VALUE, Role

TOO_LITTLE = NO_VALUES, ONE_VALUE, MOSTLY_MISSING  # the reasons that a second table may overturn


def matched(tables: list[pd.DataFrame]) -> tuple[list[pd.DataFrame], dict[str, Role]]:
    """The tables with just their shared columns, under the first's names, and the others' roles."""
    if len(tables) == 1:
        return tables, {}
    before, after = map(Record.of, tables)
    first, second = map(_with_empty, tables, reversed(tables))
    pairs = matching_names(list(first), list(second))
    if not pairs:
        own, other = (first_few(map(repr, table)) for table in tables)
        raise ValueError(f"The two sides have no column of the same name: {own} against {other}.")
    for name, other in pairs.items():
        check_unit(name, before.spelling(name).unit, after.spelling(other).unit)
    shared = [first[list(pairs)], second[list(pairs.values())]]
    absent = {
        name: Role(LEFT_OUT, f"only the {place} table has it", 0)
        for place, table, part in zip(("first", "second"), (first, second), shared, strict=True)
        for name in table.columns.drop(part.columns)
    }
    for note in left_out_notes(absent):
        doubt(note)
    return [part.set_axis(list(pairs), axis=1) for part in shared], absent


def _with_empty(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """A column that the reader left out as empty has gone missing, if the other table has it."""
    empty = matching_names(Record.of(table).empty, list(other))
    return table.reindex(columns=list(dict.fromkeys([*table, *empty])))


def matching_names(names: list[str], others: list[str]) -> dict[str, str]:
    """For each name, the one among `others` that means the same, as temp and Temp do."""
    places = places_by_name(names, name_keys(names, {}), others, {})
    return {name: others[k] for name, k in zip(names, places, strict=True) if k is not None}


def role_beside(role: Role, other: Role) -> Role:
    """A column has the role that the first table gives it, unless that holds too little of it."""
    if role.name != LEFT_OUT or role.reason not in TOO_LITTLE:
        return role
    reason = f"{role.reason}, so it serves only to compare with the second table"
    if other.name in INPUT_ROLES:
        return role._replace(name=other.name, reason=reason)
    has_come_or_gone = role.reason != other.reason and ONE_VALUE in (role.reason, other.reason)
    if has_come_or_gone and other.reason in TOO_LITTLE:
        return role._replace(name=CATEGORY, reason=reason)
    return role
