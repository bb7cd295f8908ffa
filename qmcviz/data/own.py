"""A user's own table, with the columns and rows that the views will use."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_complex_dtype, is_numeric_dtype

from .dataset import Dataset
from .tables import read
from .tables.reading import Options, Reading, first_few

OWN = "own"  # the value of the `data` setting
LEAST_ROWS = 10
MOST_CLASSES = 100
TARGET_KINDS = {"guess": "Guess", "classes": "Classes", "numbers": "Numbers"}
_COUNTER_NAMES = ("id", "index", "row", "no", "nr", "#", "unnamed: 0")
_TARGET_NAMES = ("target", "label", "class")


@dataclass(frozen=True)
class ColumnChoices:
    """None leaves a choice to a guess, and a `target` of "" is none at all."""

    columns: tuple[str, ...] | None = None
    target: str | None = None
    target_kind: str = "guess"


@dataclass(frozen=True, eq=False)
class Parsed:
    """A table as read, and all it takes to read it again. `name` is "" for one in memory."""

    name: str
    source: Any
    options: Options
    table: pd.DataFrame

    @classmethod
    def read(cls, source: Any, reading: Reading, name: str = "") -> "Parsed":
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else name
        return cls(name, source, reading.options, read(source, reading))

    @property
    def numeric(self) -> list[str]:
        kinds = self.table.dtypes.items()
        return [str(name) for name, t in kinds if is_numeric_dtype(t) and not is_complex_dtype(t)]


@dataclass(frozen=True, eq=False)
class OwnTable:
    parsed: Parsed
    choices: ColumnChoices  # with nothing left to guess
    dataset: Dataset
    notes: list[str]

    @classmethod
    def choose(cls, parsed: Parsed, choices: ColumnChoices) -> "OwnTable":
        table = parsed.table
        target = choices.target
        if target is None:
            target = _guess_target(parsed, choices.columns or ())
        elif target and target not in table:
            raise ValueError(
                f"target must be a column, such as {first_few(map(repr, table))}; got {target!r}."
            )
        columns, notes = _columns(parsed, choices.columns, target)
        X = table[columns].to_numpy(float, na_value=np.nan)
        whole = np.isfinite(X).all(axis=1)
        if target:
            whole &= (table[target].notna() & ~table[target].isin([np.inf, -np.inf])).to_numpy()
        if not whole.all():
            rows = first_few(np.flatnonzero(~whole) + 1)
            notes.append(f"Left out {np.sum(~whole):,} rows that lack a number: data row {rows}.")
        if whole.sum() < LEAST_ROWS:
            worst = table[[*columns, *filter(None, [target])]].isna().sum().idxmax()
            hint = "" if whole.all() else f" Column {worst!r} has the most missing values."
            raise ValueError(
                f"Only {whole.sum()} rows are complete; {LEAST_ROWS} are needed.{hint}"
            )
        y, classes = _target(table[target][whole], choices.target_kind) if target else (None, ())
        if target:
            notes.append(
                f"The target is {target!r}: "
                + (f"{len(classes)} classes." if classes else "numbers.")
            )
        if len({name.casefold().rstrip(".") for name in classes}) < len(classes):
            notes.append(
                f"Some classes differ only in case or a full stop: {first_few(classes, 12)}."
            )
        label = os.path.basename(parsed.name) or "Your table"
        code = _code(parsed, columns, target, drops=not whole.all())
        firsts = np.unique(np.asarray(y), return_index=True)[1] if classes else np.empty(0, int)
        dataset = Dataset(
            label,
            X[whole],
            y,
            classes,
            class_values=tuple(table[target][whole].iloc[firsts].tolist()) if classes else (),
            columns=tuple(columns),
            labels=tuple(columns),
            code=code,
            target_code=f"y = table[{target!r}].to_numpy()",
        )
        chosen = replace(choices, columns=tuple(columns), target=target)
        return cls(parsed, chosen, dataset, [*table.attrs["notes"], *notes])


def _guess_target(parsed: Parsed, columns: Sequence[str]) -> str:
    """A column with a target's name that could serve as one, and is not wanted as a feature."""
    for name, column in parsed.table.items():
        is_named = name.lower() in _TARGET_NAMES and name not in columns
        if (
            is_named
            and column.notna().mean() > 0.5
            and (name in parsed.numeric or column.nunique() <= MOST_CLASSES)
        ):
            return name
    return ""


def _columns(
    parsed: Parsed, wanted: Sequence[str] | None, target: str
) -> tuple[list[str], list[str]]:
    """The columns to use, and why each of the others is left out."""
    table = parsed.table
    numeric = set(parsed.numeric)
    if unfit := [repr(name) for name in wanted or () if name not in numeric]:
        raise ValueError(
            f"columns must hold numbers, as {first_few(map(repr, parsed.numeric))} do; "
            f"got {first_few(unfit)}."
        )
    reasons: dict[str, list[str]] = {}
    for name in table.columns.drop(target, errors="ignore"):
        if name not in numeric:
            reason = "hold text or dates"
        elif wanted is not None:
            reason = "" if name in wanted else "are not chosen"
        elif table[name].isna().mean() > 0.5:
            reason = "are mostly missing"
        elif (
            name.lower().strip(".") in _COUNTER_NAMES and len(numeric) > 1 and table[name].is_unique
        ):
            reason = "only count the rows"
        else:
            reason = ""
        reasons.setdefault(reason, []).append(name)
    columns = reasons.pop("", [])
    notes = [
        f"Left out columns that {why}: {first_few(map(repr, names), 8)}."
        for why, names in reasons.items()
    ]
    if not columns:
        raise ValueError(" ".join(["There is no column of numbers to use.", *notes]))
    return columns, notes


def _target(column: pd.Series, kind: str) -> tuple[Any, tuple[str, ...]]:
    is_numeric = is_numeric_dtype(column)
    if kind == "guess":
        few = is_numeric and column.nunique() <= 10 and (column.astype(float) % 1 == 0).all()
        kind = "classes" if few or not is_numeric else "numbers"
    if kind == "numbers":
        if not is_numeric:
            raise ValueError(f"The target {column.name!r} holds text, so it can only be classes.")
        return column.to_numpy(float), ()
    # Texts stay Python's own: an array of them would give every row the room of the longest.
    codes, values = pd.factorize(column.astype(float) if is_numeric else column)
    names = np.array([value if is_numeric else str(value) for value in values], dtype=object)
    classes, positions = np.unique(names, return_inverse=True)
    if len(classes) > MOST_CLASSES:
        raise ValueError(
            f"The target {column.name!r} has {len(classes):,} classes; the limit is {MOST_CLASSES}."
        )
    return positions[codes], tuple(f"{c:.12g}" if is_numeric else str(c) for c in classes)


def _code(parsed: Parsed, columns: list[str], target: str, *, drops: bool) -> str:
    """Python that sets X. A user's text enters it only by way of `repr`."""
    given = {key: value for key, value in asdict(parsed.options).items() if value not in (None, ())}
    source = repr(parsed.name) if parsed.name else "data"
    arguments = ", ".join([source, *(f"{key}={value!r}" for key, value in given.items())])
    lines = [
        "from qmcviz import read_table\n",
        f"table = read_table({arguments})"
        + ("" if parsed.name else "  # what you gave to explore"),
        f"columns = {columns!r}",
    ]
    if drops:
        needed = f"[*columns, {target!r}]" if target else "columns"
        lines.append(
            f'table = table.replace([float("inf"), -float("inf")], None).dropna(subset={needed})'
        )
    return "\n".join([*lines, "X = table[columns].to_numpy(float)"])
