"""The two sets of rows to compare, with the Python that picks them again.

A user's text enters that code only by way of `repr`.
"""

from dataclasses import dataclass, field

import pandas as pd
from pandas.api.types import is_numeric_dtype

from qmcviz.data.dataset import Dataset
from qmcviz.data.own import OwnTable, Parsed
from qmcviz.preparation.guessing import CATEGORY
from qmcviz.preparation.roles import LEFT_OUT, TARGET, TIME, Role

_MOST_GROUPS = 100
_MOST_NUMBERED_GROUPS = 10  # a column with more numbers than this is cut at its median
_LONGEST_NAME = 40


@dataclass(frozen=True, eq=False)
class Side:
    name: str
    table: pd.DataFrame  # its index is each row's place in the table that it came from


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two sides, or one table in time order whose cut is yet to be made."""

    sides: list[Side]
    code: str  # sets `first` and `second`, or else `table`
    notes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # all that could be picked
    roles: dict[str, Role] = field(default_factory=dict)  # as the Data view has them
    time: str | bool | None = None  # as `find_change` takes it

    @property
    def is_in_order(self) -> bool:
        return len(self.sides) == 1

    @property
    def variables(self) -> list[str]:
        return ["table"] if self.is_in_order else ["first", "second"]


@dataclass(frozen=True, eq=False)
class Whole:
    """One table, before it is compared or cut in two."""

    name: str
    table: pd.DataFrame
    code: str  # sets `table`
    likely_group: str = ""
    roles: dict[str, Role] = field(default_factory=dict)
    time: str | None = None  # the column that has that role

    @classmethod
    def of_own(cls, own: OwnTable, other: Parsed | None) -> "Whole":
        """The target is compared like any other column. Those of groups and times are not."""
        categories = (name for name, role in own.roles.items() if role.name == CATEGORY)
        group = own.choices.target or next(categories, own.suggested_target)
        roles = {
            name: own.parsed.guesses[name] if role.name == TARGET else role
            for name, role in own.roles_beside(other).items()
        }
        arranged_by = own.dataset.arranged_by
        roles |= {name: roles[name]._replace(name=LEFT_OUT) for name in arranged_by.values()}
        code = own.parsed.code("table", "data")
        return cls(own.parsed.label, own.parsed.table, code, group, roles, arranged_by.get(TIME))

    @classmethod
    def of_builtin(cls, dataset: Dataset) -> "Whole":
        names = list(dataset.sources())
        table = pd.DataFrame(dataset.X, columns=names).assign(target=dataset.y)
        frame = f"table = pd.DataFrame(X, columns={names!r}).assign(target=y)"
        code = "\n".join(
            filter(None, ["import pandas as pd", dataset.code, dataset.target_code, frame])
        )
        return cls(dataset.name, table, code, "target")

    def column_at(self, setting: str, place: int) -> str:
        """The name of a column that is counted from 1."""
        if place > self.table.shape[1]:
            raise ValueError(
                f"{setting} must count one of the {self.table.shape[1]} columns; got {place}."
            )
        return self.table.columns[place - 1]


def two_tables(whole: Whole, other: Parsed) -> Comparison:
    names = [whole.name[:_LONGEST_NAME], other.label[:_LONGEST_NAME]]
    if names[0] == names[1] or not other.name:
        names = ["First table", "Second table"]
    code = [
        whole.code,
        "first = table",
        other.code("second", "other"),
    ]
    sides = list(map(_numbered_side, names, [whole.table, other.table]))
    notes = [f"{names[1]}: {doubt}" for doubt in other.doubts]
    return Comparison(sides, "\n".join(code), notes, roles=whole.roles)


def in_order(whole: Whole, time: str | bool | None) -> Comparison:
    side = _numbered_side("Your table", whole.table)
    return Comparison([side], whole.code, roles=whole.roles, time=time)


def two_groups(whole: Whole, column: str, first_place: int, second_place: int) -> Comparison:
    """The groups at two places in sorted order. At the same place, the second is all others."""
    if not column:
        raise ValueError("No column looks like a group. Pick one, or compare in another way.")
    table = whole.table.reset_index(drop=True).dropna(subset=column)
    groups, names, code = _groups(table[column])
    if len(names) < 2:
        raise ValueError(f"Column {column!r} makes only one group. Pick another.")
    first = names[min(first_place, len(names)) - 1]
    second = names[min(second_place, len(names)) - 1]
    is_second = groups != first if first == second else groups == second
    rest = table.drop(columns=column)
    lines = [
        whole.code,
        f"table = table[table[{column!r}].notna()]",
        f"values = table.pop({column!r})",
        code,
        f"first = table[groups == {first!r}]",
        f"second = table[groups {'!=' if first == second else '=='} {second!r}]",
    ]
    notes = [f"The groups are those of {column!r}, which is not itself compared."]
    if n_unknown := len(whole.table) - len(table):
        notes.append(f"Left out {n_unknown:,} rows that have no group.")
    second_name = "All others" if first == second else _group_name(column, second)
    return Comparison(
        [
            Side(_group_name(column, first), rest[groups == first]),
            Side(second_name, rest[is_second]),
        ],
        "\n".join(lines),
        notes,
        [name.removesuffix(".0") for name in names],
        {name: role for name, role in whole.roles.items() if name != column},
    )


def _numbered_side(name: str, table: pd.DataFrame) -> Side:
    return Side(name, table.reset_index(drop=True))


def _group_name(column: str, value: str) -> str:
    return f"{column[:_LONGEST_NAME]}: {value.removesuffix('.0')[:_LONGEST_NAME]}"


def _groups(values: pd.Series) -> tuple[pd.Series, list[str], str]:
    """Each row's group as text, the groups in order, and the code that sets `groups`."""
    is_numeric = is_numeric_dtype(values)
    if is_numeric and values.nunique() > _MOST_NUMBERED_GROUPS:
        halves = {False: "lower half", True: "upper half"}
        # Where the largest value is the median too, it alone makes the upper half.
        cut = float(min(values.median(), values[values < values.max()].max()))
        code = f"groups = (values > {cut!r}).map({halves!r})"
        return (values > cut).map(halves), list(halves.values()), code
    names = (values.sort_values() if is_numeric else values).astype(str).unique().tolist()
    if len(names) > _MOST_GROUPS:
        raise ValueError(
            f"Column {values.name!r} has {len(names):,} values, and at most {_MOST_GROUPS} can be "
            "groups. Pick another."
        )
    return values.astype(str), names if is_numeric else sorted(names), "groups = values.astype(str)"
