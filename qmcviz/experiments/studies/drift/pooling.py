"""Two sides as rows of numbers, matched by name and prepared alike."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.rows import sample_positions
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array
from qmcviz.data.columns.choices import ColumnChoices, chosen_roles, guess_roles
from qmcviz.data.columns.roles import DATES, LEFT_OUT, NOT_MEASURED, Role, guess_role
from qmcviz.data.own import OwnTable, column_notes, preparation_for, prepared_width
from qmcviz.data.split import SCALINGS
from qmcviz.data.tables.reading import first_few
from qmcviz.preparation import TablePreparation
from qmcviz.preparation.column_fitting import as_numbers
from qmcviz.preparation.doubts import collected
from qmcviz.preparation.frames import holds_floats
from qmcviz.preparation.guessing import CATEGORY, DATE, MOST_CATEGORIES
from .encoding import Encoded, encode
from .sides import Comparison, Side

_LEAST_ROWS = 5  # of a side
_MOST_VALUES = 2_000_000  # of a side, once prepared
_MOST_CATEGORIES = 200  # of a column, if there is room for them
_PARTS_FOR_ROLES = 4


@dataclass(frozen=True, eq=False)
class Pooled:
    names: list[str]  # of the two sides
    table: pd.DataFrame  # the first side's rows, then the second's; a sample, if there are many
    cut: int  # the number of those that are the first side's
    origins: pd.Index  # each row's place in the table that it came from
    places: Array  # and its place in its side, before that was sampled
    preparation: TablePreparation
    encoded: Encoded
    notes: list[str]
    code: str  # goes from the sides to `rows`

    @property
    def sides(self) -> dict[str, Side]:
        """Under the names that plots know them by."""
        table = self.table.set_axis(self.origins)
        first, second = map(Side, self.names, [table.iloc[: self.cut], table.iloc[self.cut :]])
        return {"first": first, "second": second}

    @property
    def samples(self) -> list[Array]:
        """The scaled rows of each side."""
        return np.split(self.encoded.rows, [self.cut])

    def cut_at(self, position: int) -> "Pooled":
        return replace(self, names=["Earlier rows", "Later rows"], cut=position)


def pool(
    comparison: Comparison, own: OwnTable | None, scaling: str, most_rows: int, seed: int
) -> Pooled:
    """The roles that the user gave the columns of `own` hold here too.

    One table in order counts as two sides, and waits for `cut_at`.
    """
    sides = comparison.sides
    worth = 2 // len(sides)
    for side in sides:
        if len(side.table) < worth * _LEAST_ROWS:
            raise ValueError(
                f"Each side needs {_LEAST_ROWS} rows, and {side.name!r} has {len(side.table)}."
            )
    shared, notes = _shared_columns(sides)
    # A table may be far larger than what is used, so roles are guessed from at most this much.
    most_rows = worth * min(most_rows, _MOST_VALUES // len(shared))
    table = _stacked([_sampled(side, most_rows, seed) for side in sides], shared)
    guesses = _guesses(table, _parts(sides[0]) if comparison.is_in_order else sides, own)
    roles = chosen_roles(table, guesses, _choices(own, shared), target="")
    # Later rows have later dates, which is no drift.
    roles |= {name: Role(LEFT_OUT, DATES, r.gaps) for name, r in roles.items() if r.name == DATE}

    width = prepared_width(table, roles)
    most_rows = min(most_rows, worth * _MOST_VALUES // width)
    sampled = [_sampled(side, most_rows, seed) for side in sides]
    checkpoint()
    table = _stacked(sampled, shared)
    preparation = preparation_for(roles)
    # Standardised, a rare category's column would outweigh all the others.
    room = 0 if scaling == "standard" else 2 * _MOST_VALUES // len(table) - width
    preparation.set_params(max_categories=_most_categories(table, preparation, room))
    with collected(notes):
        encoded = encode(table, preparation.fit(table), SCALINGS[scaling].scaler)

    variables = ["table"] if comparison.is_in_order else ["first", "second"]
    lines = []
    for variable, side in zip(variables, sides, strict=True):
        if len(side.table) > most_rows:
            notes.append(f"{side.name}: a sample of {most_rows:,} of {len(side.table):,} rows.")
            places = f"np.random.default_rng({seed}).choice(len({variable}), {most_rows}, False)"
            lines.append(f"{variable} = {variable}.iloc[np.sort({places})]")
    lines += [f"pooled = pd.concat([{', '.join(variables)}], ignore_index=True)", encoded.code]
    return Pooled(
        [side.name for side in sides],
        table,
        len(sampled[0].table),
        pd.Index(np.concatenate([side.table.index for side in sampled])),
        np.concatenate([_kept_places(side, most_rows, seed) for side in sides]),
        preparation,
        encoded,
        notes + column_notes(roles) + _rare_value_notes(table, preparation),
        "\n".join(lines),
    )


def _parts(side: Side) -> list[Side]:
    n_rows = len(side.table)
    return [
        Side("", side.table.iloc[part]) for part in slices(n_rows, -(-n_rows // _PARTS_FOR_ROLES))
    ]


def _most_categories(table: pd.DataFrame, preparation: TablePreparation, room: int) -> int:
    """The columns of many categories share the `room` for further one-hot columns."""
    n_many = sum(table[name].nunique() > MOST_CATEGORIES for name in preparation.categories or ())
    if n_many == 0:
        return MOST_CATEGORIES
    room = min(room, _MOST_CATEGORIES * 3)
    return int(np.clip(MOST_CATEGORIES + room // n_many, MOST_CATEGORIES, _MOST_CATEGORIES))


def _guesses(table: pd.DataFrame, sides: list[Side], own: OwnTable | None) -> dict[str, Role]:
    guesses = guess_roles(table, checkpoint)
    for name, role in guesses.items():
        if own and own.parsed.guesses[name].reason in NOT_MEASURED:
            # A counter of the rows is plain to see in its own table, but not once two are joined.
            guesses[name] = own.parsed.guesses[name]
        elif _is_numbers_on_one_side(name, table[name], sides):
            guesses[name] = guess_role(name, pd.Series(as_numbers(table[name])))
        elif role.name == LEFT_OUT and role.gaps > 0 and _has_values_on_a_side(name, sides):
            # That a column has gone missing on one side is the very thing to find.
            known = guess_role(name, table[name].dropna())
            is_constant = table[name].nunique() == 1 and known.name == LEFT_OUT
            guesses[name] = known._replace(
                name=CATEGORY if is_constant else known.name, gaps=role.gaps
            )
    return guesses


def _is_numbers_on_one_side(name: str, column: pd.Series, sides: list[Side]) -> bool:
    """And on the other, text that mostly spells numbers, as another reader may have left it."""
    are_numbers = [side.table[name].dtype.kind in "iuf" for side in sides]
    if holds_floats(column.dtype) or not any(are_numbers):
        return False
    text = sides[are_numbers.index(False)].table[name].dropna().head(len(column))
    return len(text) > 0 and np.isnan(as_numbers(text)).mean() < 0.5


def _has_values_on_a_side(name: str, sides: list[Side]) -> bool:
    return any(side.table[name].notna().mean() >= 0.5 for side in sides)


def _rare_value_notes(table: pd.DataFrame, preparation: TablePreparation) -> list[str]:
    most = preparation.max_categories
    names = [name for name in preparation.categories_ if table[name].nunique() > most]
    if not names:
        return []
    return [
        f"Only the {most} commonest values of {first_few(map(repr, names))} are told apart. The "
        "rarer ones count as one."
    ]


def _shared_columns(sides: list[Side]) -> tuple[list[str], list[str]]:
    """The names that all sides have, and notes on the others."""
    shared = [name for name in sides[0].table.columns if name in sides[-1].table.columns]
    notes = []
    for side in sides:
        if only := side.table.columns.difference(shared, sort=False).tolist():
            notes.append(
                f"Not compared, as only {side.name} has it: {first_few(map(repr, only), 30)}."
            )
    if not shared:
        raise ValueError(" ".join(["The two sides have no column of the same name.", *notes]))
    return shared, notes


def _choices(own: OwnTable | None, shared: list[str]) -> ColumnChoices:
    if own is None:
        return ColumnChoices()
    wanted = own.choices.columns
    if wanted is not None:
        wanted = tuple({*wanted, own.choices.target or ""} & set(shared))
    roles = {name: role for name, role in own.choices.roles.items() if name in shared}
    return replace(own.choices, columns=wanted, roles=roles)


def _kept_places(side: Side, most_rows: int, seed: int) -> Array:
    """They keep their order, so that the test still sees which rows were neighbours."""
    n_rows = len(side.table)
    return np.arange(n_rows)[sample_positions(n_rows, most_rows, np.random.default_rng(seed))]


def _sampled(side: Side, most_rows: int, seed: int) -> Side:
    return replace(side, table=side.table.iloc[_kept_places(side, most_rows, seed)])


def _stacked(sides: list[Side], columns: list[str]) -> pd.DataFrame:
    return pd.concat([side.table[columns] for side in sides], ignore_index=True)
