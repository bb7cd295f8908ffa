"""A user's own table, with the columns and rows that the views will use."""

import os
import uuid
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from qmcviz.preparation.arrangement import Arrangement, arranging_columns
from qmcviz.preparation.choices import (
    ColumnChoices,
    chosen_roles,
    guess_roles,
    left_out_notes,
    preparation_for,
    prepared_width,
    rare_value_notes,
)
from qmcviz.preparation.column_fitting import as_numbers
from qmcviz.preparation.comparing.matching import matching_names, role_beside
from qmcviz.preparation.doubts import collected, first_few
from qmcviz.preparation.guessing import CATEGORY, DATE, NUMBER
from qmcviz.preparation.record import Record
from qmcviz.preparation.roles import DATES, INPUT_ROLES, LEFT_OUT, NO_VALUES, Role
from .columns import leaks
from .columns.dependence import warnings_about
from .columns.targets import TargetValues, chosen_target, likely_target, target_values
from .dataset import Dataset
from .split import split_places
from .tables import limits, read
from .tables.reading import Options, Reading

OWN = "own"  # the value of the `data` setting
LEAST_ROWS = 10
LEAK = "gives the target away"

Checkpoint = Callable[[], None]


@dataclass(frozen=True, eq=False)
class Parsed:
    """A table as read, and all it takes to read it again. `name` is "" for one in memory."""

    name: str
    source: Any
    options: Options
    table: pd.DataFrame
    notes: list[str]
    doubts: list[str]  # those of the notes that tell of something which may have lost data
    guesses: dict[str, Role]
    digest: str = field(default_factory=lambda: uuid.uuid4().hex)  # to key caches on

    @classmethod
    def read(cls, source: Any, reading: Reading, name: str = "") -> "Parsed":
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else name
        table = read(source, reading)
        del table.attrs["notes"]  # pandas would copy them for each column that is looked at
        guesses = guess_roles(table, reading.checkpoint)
        return cls(name, source, reading.options, table, reading.notes, reading.doubts, guesses)

    @property
    def label(self) -> str:
        return os.path.basename(self.name) or "Your table"

    def code(self, variable: str, in_memory: str) -> str:
        """Python that reads the table again. A user's text enters it only by way of `repr`."""
        options = asdict(self.options).items()
        given = [f"{key}={value!r}" for key, value in options if value not in (None, ())]
        call = f"read_table({', '.join([repr(self.name) if self.name else in_memory, *given])})"
        return f"{variable} = {call}" + ("" if self.name else "  # what you gave to explore")


@dataclass(frozen=True, eq=False)
class OwnTable:
    parsed: Parsed
    choices: ColumnChoices  # with the target no longer left to a guess
    roles: dict[str, Role]
    dataset: Dataset
    notes: list[str]
    suggested_target: str  # if there is no target
    warnings: list[str]  # those of the notes that bear on a model's score

    @property
    def digest(self) -> str:
        """To key caches on."""
        return f"{self.parsed.digest} {self.choices!r}"

    def roles_beside(self, other: Parsed | None) -> dict[str, Role]:
        """The roles, once a second table has shown more of some columns."""
        if other is None:
            return self.roles
        guesses = dict.fromkeys(Record.of(other.table).empty, Role(LEFT_OUT, NO_VALUES, 1))
        guesses |= other.guesses
        pairs = matching_names(list(self.roles), list(guesses)).items()
        return self.roles | {
            name: role_beside(self.roles[name], guesses[its]) for name, its in pairs
        }

    @classmethod
    def choose(
        cls, parsed: Parsed, choices: ColumnChoices, checkpoint: Checkpoint = lambda: None
    ) -> "OwnTable":
        target = chosen_target(parsed.table, choices)
        roles = chosen_roles(parsed.table, parsed.guesses, choices, target)
        preparation = preparation_for(roles)
        table, steps, notes = _rows_to_use(parsed.table, target, checked_width(parsed.table, roles))
        values = target_values(table[target], choices.target_kind) if target else TargetValues(None)

        arranged_by = arranging_columns(roles)
        arrangement = Arrangement.of(table, **arranged_by)
        training = _training_places(len(table), arrangement)
        inputs = table.drop(columns=target) if target else table
        checkpoint()
        doubts: list[str] = []
        with collected(doubts):
            preparation.fit(inputs.iloc[training])
            checkpoint()
            X = preparation.prepared(inputs)
        reading = ["from qmcviz import read_table\n", parsed.code("table", "data"), *steps]
        naming_x = f"X = table.drop(columns={target!r})" if target else "X = table"
        dataset = Dataset(
            parsed.label,
            X,
            values.y,
            values.classes,
            class_values=values.class_values,
            labels=tuple(preparation.sources()),
            preparation=preparation,
            arrangement=arrangement,
            arranged_by=arranged_by,
            code="\n".join([*reading, naming_x]),
            target_code=f"y = table[{target!r}].to_numpy()",
        )
        suggested = "" if target else likely_target(table, roles)
        warnings = []
        if target:
            roles = _with_leaks(roles, table, values, training[: leaks.MOST_ROWS], checkpoint)
            warnings = _leak_notes(roles) + warnings_about(table, roles, dataset)
        notes = [
            *parsed.notes,
            *_column_notes(roles),
            *warnings,
            *filter(None, [dataset.held_out_note]),
            *rare_value_notes(preparation),
            *notes,
            *doubts,
            _target_note(target, values, suggested),
        ]
        choices = replace(choices, target=target)
        return cls(parsed, choices, roles, dataset, notes, suggested, warnings)


def _training_places(n_rows: int, arrangement: Arrangement | None) -> np.ndarray:
    training, held_out = split_places(n_rows, arrangement=arrangement)
    if len(training) < LEAST_ROWS // 2 or len(held_out) < LEAST_ROWS // 3:
        raise ValueError(
            f"These groups or times leave {len(training):,} rows to train on and {len(held_out):,} "
            "to hold out, which is too few."
        )
    return training


def checked_width(table: pd.DataFrame, roles: dict[str, Role]) -> int:
    if (width := prepared_width(table, roles)) > limits.MOST_COLUMNS:
        raise ValueError(
            f"With a column for each category, the table would have more than "
            f"{limits.MOST_COLUMNS:,}. Write the categories as numbers, or leave some out."
        )
    return width


def _rows_to_use(
    table: pd.DataFrame, target: str, width: int
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The rows, the lines of Python that pick the same ones, and notes on any that are left out."""
    steps = []
    notes = []
    if target:
        column = table[target]
        is_gap = (
            np.isnan(as_numbers(column)) if is_numeric_dtype(column) else column.isna().to_numpy()
        )
        if is_gap.any():
            table = table[~is_gap]
            rows = first_few(np.flatnonzero(is_gap) + 1)
            notes.append(f"Left out {is_gap.sum():,} rows that have no target: data row {rows}.")
            infinite = f'table[{target!r}].isin([float("inf"), -float("inf")])'
            steps.append(f"table = table[table[{target!r}].notna() & ~{infinite}]")
    if len(table) < LEAST_ROWS:
        kind = "rows with a target" if notes else "rows"
        raise ValueError(f"The table has only {len(table)} {kind}; {LEAST_ROWS} are needed.")
    if len(table) > (most := limits.MOST_CELLS // width):
        table = table.sample(most, random_state=0)
        notes.append(
            f"With a column for each category, there is room for a sample of {most:,} rows."
        )
        steps.append(f"table = table.sample({most}, random_state=0)")
    return table, steps, notes


def _with_leaks(
    roles: dict[str, Role],
    table: pd.DataFrame,
    values: TargetValues,
    places: np.ndarray,
    checkpoint: Checkpoint,
) -> dict[str, Role]:
    test = leaks.LeakTest(values.y[places], are_classes=bool(values.classes))
    roles = dict(roles)
    for name, column in table.iloc[places].items():
        checkpoint()
        role = roles[name]
        is_used = role.name in (NUMBER, CATEGORY)
        if is_used and test.gives_away(column, is_category=role.name == CATEGORY):
            roles[name] = role._replace(reason=LEAK)
    return roles


def _column_notes(roles: dict[str, Role]) -> list[str]:
    def named(is_meant: Callable[[Role], bool]) -> str:
        used = (name for name, role in roles.items() if role.name in INPUT_ROLES)
        return first_few((repr(name) for name in used if is_meant(roles[name])), 8)

    notes = left_out_notes(roles)
    if any(role.reason == DATES for role in roles.values()):
        notes.append("The role 'date' would use dates or times.")
    if categories := named(lambda role: role.name == CATEGORY):
        notes.append(f"Used as categories: {categories}.")
    if dates := named(lambda role: role.name == DATE):
        notes.append(f"Used as dates: {dates}.")
    if with_gaps := named(lambda role: role.gaps > 0):
        notes.append(f"Gaps are filled in {with_gaps}.")
    return notes


def _leak_notes(roles: dict[str, Role]) -> list[str]:
    leaking = first_few((repr(name) for name, role in roles.items() if role.reason == LEAK), 8)
    advice = "Leave it out unless it is known before the target is."
    return [f"By itself, {leaking} {LEAK}. {advice}"] if leaking else []


def _target_note(target: str, values: TargetValues, suggested: str) -> str:
    if not target:
        return "There is no target." + (f" It may be {suggested!r}." if suggested else "")
    classes = values.classes
    note = f"The target is {target!r}: " + (f"{len(classes)} classes." if classes else "numbers.")
    if len({name.casefold().rstrip(".") for name in classes}) < len(classes):
        note += f" Some differ only in case or a full stop: {first_few(classes, 12)}."
    return note
