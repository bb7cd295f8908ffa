"""Each column's role, from the user's choices where there are any, and else from a guess."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from .column_fitting import as_numbers
from .columns import CYCLES, CategoryColumn
from .dates import date_formats, unix_format
from .doubts import first_few
from .guessing import CATEGORY, DATE, MOST_CATEGORIES, NUMBER, sample_of
from .names import name_keys, places_of_all
from .roles import (
    DATES,
    GROUP,
    INPUT_ROLES,
    LEFT_OUT,
    TARGET,
    TIME,
    Role,
    guess_role,
    obstacle_to_use,
)
from .transformer import TablePreparation

CHOSEN = "your choice"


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
        is_single = role in (GROUP, TIME)
        others = {
            other: its for other, its in self.roles.items() if not (is_single and its == role)
        }
        return replace(self, target=target, roles={**others, name: role})


def guess_roles(
    table: pd.DataFrame, checkpoint: Callable[[], None] = lambda: None
) -> dict[str, Role]:
    roles = {}
    for name, column in table.items():
        checkpoint()
        roles[name] = guess_role(name, column)
    return roles


def roles_for_a_model(
    table: pd.DataFrame, y: Any, kinds: TablePreparation, group: str | None, time: str | None
) -> dict[str, Role]:
    """`kinds` names the only columns of some kinds. A column that is `y` itself is the target.

    The column of times is an input too if `kinds` names it, and that of groups never is.
    """
    guesses = guess_roles(table)
    given = kinds.given_names()
    roles = {name: LEFT_OUT for name, role in guesses.items() if given.get(role.name) is not None}
    for kind, names in given.items():
        places = places_of_all(names or [], name_keys(names or [], {}), list(table), {})
        roles |= dict.fromkeys(table.columns[places], kind)
    if time is not None and roles.get(time, LEFT_OUT) == LEFT_OUT:
        roles[time] = TIME
    if group is not None:
        roles[group] = GROUP
    target = str(y.name) if isinstance(y, pd.Series) else ""
    is_y = target in guesses and table[target].equals(y.reset_index(drop=True))
    return chosen_roles(table, guesses, ColumnChoices(roles=roles), target if is_y else "")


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
        if name and name == target:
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
    return DATE if guess.reason == DATES and has_dates(column) else CATEGORY


def has_dates(column: pd.Series) -> bool:
    sample = sample_of(column).values
    is_unix = bool(unix_format(as_numbers(pd.Series(sample))))
    return bool(sample) and (is_unix or bool(date_formats(sample, least_share=0.5)))


def _as_chosen(column: pd.Series, guess: Role, role: str) -> Role:
    if role == DATE:
        if not has_dates(column):
            raise ValueError(
                f"Column {column.name!r} holds no dates in a known format, such as 2024-12-31."
            )
    elif role in INPUT_ROLES and (obstacle := obstacle_to_use(column)):
        advice = " It can be a date." if obstacle == DATES else ""
        raise ValueError(
            f"Column {column.name!r} holds {obstacle}, so it cannot be a {role}.{advice}"
        )
    if role == NUMBER:
        gaps = float(pd.isna(as_numbers(column)).mean())
        if gaps == 1:
            raise ValueError(f"Column {column.name!r} holds no numbers. It can be a category.")
        guess = guess._replace(gaps=gaps)
    return guess._replace(name=role, reason=CHOSEN)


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


def preparation_for(roles: dict[str, Role]) -> TablePreparation:
    """Not yet fitted."""
    numbers, categories, dates = (
        [name for name, role in roles.items() if role.name == kind] for kind in INPUT_ROLES
    )
    return TablePreparation(numbers, categories, dates=dates or None)


def prepared_width(table: pd.DataFrame, roles: dict[str, Role]) -> int:
    """The most columns that the prepared rows can have."""
    width = sum(role.name == NUMBER for role in roles.values())
    width += (1 + 2 * len(CYCLES)) * sum(role.name == DATE for role in roles.values())
    for name in (name for name, role in roles.items() if role.name == CATEGORY):
        n_values = table[name].nunique(dropna=False)
        width += min(n_values, MOST_CATEGORIES) if n_values > 2 else 1
    return width


def rare_value_notes(preparation: TablePreparation) -> list[str]:
    """Of a fitted one. A single category that has no column is still told from the others."""
    columns = (each for each in preparation.schema_.columns if isinstance(each, CategoryColumn))
    names = first_few(repr(each.name) for each in columns if len(each.others) > 1)
    note = f"Only the {preparation.max_categories} commonest values of {names} are told apart."
    return [note] if names else []


def left_out_notes(roles: dict[str, Role]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, role in roles.items():
        if role.name == LEFT_OUT:
            by_reason.setdefault(role.reason, []).append(repr(name))
    return [f"Left out {first_few(names, 8)}: {reason}." for reason, names in by_reason.items()]
