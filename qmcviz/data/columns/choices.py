"""Each column's role, from the user's choices where there are any, and else from a guess."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from qmcviz.preparation.column_fitting import as_numbers
from qmcviz.preparation.guessing import CATEGORY, DATE, NUMBER, date_formats, sample_of
from ..tables.reading import first_few
from .roles import DATES, INPUT_ROLES, LEFT_OUT, TARGET, Role, guess_role, obstacle_to_use
from .targets import named_target

_CHOSEN = "your choice"


@dataclass(frozen=True)
class ColumnChoices:
    """None leaves a choice to a guess, and a `target` of "" is none at all."""

    columns: tuple[str, ...] | None = None  # the only ones to use
    target: str | None = None
    target_kind: str = "guess"
    roles: Mapping[str, str] = field(default_factory=dict)  # these count before all else

    def with_role(self, name: str, role: str) -> "ColumnChoices":
        if role == TARGET:
            return replace(self, target=name, target_kind="guess")
        target = "" if self.target == name else self.target
        return replace(self, target=target, roles={**self.roles, name: role})


def guess_roles(table: pd.DataFrame, checkpoint: Callable[[], None]) -> dict[str, Role]:
    roles = {}
    for name, column in table.items():
        checkpoint()
        roles[name] = guess_role(name, column)
    return roles


def chosen_target(table: pd.DataFrame, choices: ColumnChoices) -> str:
    if choices.target is None:
        return named_target(table, choices.columns or ())
    if choices.target and choices.target not in table:
        examples = first_few(map(repr, table))
        raise ValueError(f"target must be a column, such as {examples}; got {choices.target!r}.")
    return choices.target


def chosen_roles(
    table: pd.DataFrame, guesses: dict[str, Role], choices: ColumnChoices, target: str
) -> dict[str, Role]:
    wanted = None if choices.columns is None else set(choices.columns)
    for argument, names in (("columns", choices.columns or ()), ("roles", choices.roles)):
        if unknown := [repr(name) for name in names if name not in guesses]:
            examples = first_few(map(repr, table))
            raise ValueError(f"{argument} must be among {examples}; got {first_few(unknown)}.")
    roles = {}
    for name, guess in guesses.items():
        if name == target:
            roles[name] = guess._replace(name=TARGET, reason="what is to be predicted")
        elif name in choices.roles:
            roles[name] = _as_chosen(table[name], guess, choices.roles[name])
        elif wanted is not None and name not in wanted:
            roles[name] = guess._replace(name=LEFT_OUT, reason="not chosen")
        elif wanted is not None and guess.name == LEFT_OUT:
            roles[name] = _as_chosen(table[name], guess, _role_by_type(table[name], guess))
        else:
            roles[name] = guess
    return _with_a_feature(table, roles, choices)


def _role_by_type(column: pd.Series, guess: Role) -> str:
    if column.dtype.kind in "iuf":
        return NUMBER
    return DATE if guess.reason == DATES and _has_dates(column) else CATEGORY


def _has_dates(column: pd.Series) -> bool:
    return column.notna().any() and bool(date_formats(sample_of(column).values, least_share=0.5))


def _as_chosen(column: pd.Series, guess: Role, role: str) -> Role:
    if role == DATE:
        if not _has_dates(column):
            raise ValueError(
                f"Column {column.name!r} holds no dates in a known format, such as 2024-12-31."
            )
    elif role != LEFT_OUT and (obstacle := obstacle_to_use(column)):
        advice = " It can be a date." if obstacle == DATES else ""
        raise ValueError(
            f"Column {column.name!r} holds {obstacle}, so it cannot be a {role}.{advice}"
        )
    if role == NUMBER:
        gaps = float(pd.isna(as_numbers(column)).mean())
        if gaps == 1:
            raise ValueError(f"Column {column.name!r} holds no numbers. It can be a category.")
        guess = guess._replace(gaps=gaps)
    return guess if role == guess.name else guess._replace(name=role, reason=_CHOSEN)


def _with_a_feature(
    table: pd.DataFrame, roles: dict[str, Role], choices: ColumnChoices
) -> dict[str, Role]:
    """Whole numbers that were left out by a guess are used after all, if nothing else is left."""
    if any(role.name in INPUT_ROLES for role in roles.values()):
        return roles
    guessed = [name for name, role in roles.items() if role.name == LEFT_OUT and role.gaps < 1]
    spared = {
        name: roles[name]._replace(name=NUMBER, reason="there is nothing else to use")
        for name in guessed
        if choices.columns is None and name not in choices.roles and table[name].dtype.kind in "iuf"
    }
    if not spared:
        raise ValueError(
            " ".join(
                ["There is no column of numbers or categories to use.", *left_out_notes(roles)]
            )
        )
    return roles | spared


def left_out_notes(roles: dict[str, Role]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, role in roles.items():
        if role.name == LEFT_OUT:
            by_reason.setdefault(role.reason, []).append(repr(name))
    advice = {DATES: " The role 'date' would use them."}
    return [
        f"Left out {first_few(names, 8)}: {reason}.{advice.get(reason, '')}"
        for reason, names in by_reason.items()
    ]
