"""Choosing the target of a user's table, and the role of each of its columns."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.data.columns.targets import TARGET_KINDS
from qmcviz.data.own import LEAK, OWN, OwnTable
from qmcviz.preparation.choices import ColumnChoices
from qmcviz.preparation.roles import LEFT_OUT, ROLES, Role
from ..runtime.scripts import script_beside
from .buttons import Button, ButtonRow
from .context import Context
from .elements import CSS, FIT, Box, Html, cause_of, notice, shortened
from .form import Field, Form

_MOST_IN_A_MENU = 200


class RoleTable(JSComponent):
    columns = param.String("[]", doc="JSON: each column's name, role, reason, gaps and warning.")
    roles = param.List(list(ROLES))

    _stylesheets: ClassVar = [CSS]
    _esm = script_beside(__file__)

    def __init__(self, on_choice: Callable[[str, str], None], **options: Any) -> None:
        super().__init__(**options)
        self._on_choice = on_choice

    def draw_again(self) -> None:
        self._send_msg({})

    def _handle_msg(self, choice: Any) -> None:
        if choice["role"] in ROLES:
            self._on_choice(str(choice["name"]), choice["role"])


class ColumnPicker:
    """It shows nothing for built-in data. With `lists_columns` it has the table of roles too."""

    def __init__(self, context: Context, *, lists_columns: bool, picks_target: bool = True) -> None:
        self._settings = context.settings
        self._runner = context.host.runner(self._finish)
        self._shown: OwnTable | None = None
        self._lists_columns = lists_columns
        self._picks_target = picks_target
        self._problem = Html()
        self.layout = Box(visible=False)

    @property
    def has_table(self) -> bool:
        return self._shown is not None

    def show(self, in_use: Mapping[str, Role] = {}) -> None:
        """`in_use` has the roles that a view's result had, which may set more columns aside."""
        own = self._settings.own if self._settings.data == OWN else None
        is_new, self._shown = own is not self._shown, own
        self.layout.visible = own is not None
        if own and not self.layout.objects:
            self._build()
        if own and self._lists_columns:
            self._table.columns = _described(own.roles_beside(self._settings.other), in_use)
        if own and is_new:
            self._show_target(own, own.choices)
            if not self._lists_columns:
                self._problem.markup = notice(own.warnings)

    def _build(self) -> None:
        self._menus = Form(self._pick, is_toolbar=True, css_classes=["filling"])
        self._suggestion = ButtonRow(margin=0)
        self._table = RoleTable(self._set_role, **FIT)
        toolbar = Box(self._suggestion, self._menus, kind="wrap", visible=self._picks_target)
        self.layout.objects = [toolbar, self._problem, *[self._table] * self._lists_columns]

    def _show_target(self, own: OwnTable, choices: ColumnChoices) -> None:
        target = choices.target or ""
        names = menu_names(list(own.roles), target)  # the table of roles can pick any other
        options = [("", "(none)"), *((name, name) for name in dict.fromkeys(names))]
        menus = [Field(name="target", kind="menu", label="Target", text=target, options=options)]
        if target:
            kinds = list(TARGET_KINDS.items())
            label, kind = "The target holds", choices.target_kind
            menus += [Field(name="target_kind", kind="menu", label=label, text=kind, options=kinds)]
        self._menus.offer(menus)
        likely = own.suggested_target
        predict = partial(self._set_role, likely, "target")
        self._suggestion.offer([Button(f"Predict {shortened(likely)}", predict, primary=True)])
        self._suggestion.visible = bool(likely)

    def _pick(self, menu: str, text: str) -> None:
        if own := self._shown:
            changes: dict[str, Any] = {"target_kind": "guess", menu: text}
            self._choose(own, replace(own.choices, **changes))

    def _set_role(self, name: str, role: str) -> None:
        if (own := self._shown) and name in own.roles:
            self._choose(own, own.choices.with_role(name, role))

    def _choose(self, own: OwnTable, choices: ColumnChoices) -> None:
        self._show_target(own, choices)  # until they have been tried
        self._runner.start(lambda report: OwnTable.choose(own.parsed, choices, checkpoint))

    def _finish(self, outcome: OwnTable | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, OwnTable):
                self._problem.markup = ""
                if self._settings.own and self._settings.own.parsed is outcome.parsed:
                    self._settings.own = outcome
            elif outcome is None:
                self._problem.markup = '<progress aria-label="Preparing the columns"></progress>'
            else:
                sentences = [cause_of(outcome), "The data in use has not changed."]
                self._problem.markup = notice(sentences)
                if self._shown:
                    self._show_target(self._shown, self._shown.choices)
                    self._table.draw_again()


def menu_names(names: list[str], chosen: str) -> list[str]:
    """Of very many columns, the first few, the last few and the chosen one."""
    if len(names) <= _MOST_IN_A_MENU:
        return names
    half = _MOST_IN_A_MENU // 2
    return [*names[:half], *names[-half:], *filter(None, [chosen])]


def _described(roles: dict[str, Role], in_use: Mapping[str, Role]) -> str:
    rows = []
    for name, role in roles.items():
        if name in in_use and in_use[name].name == LEFT_OUT != role.name:
            role = role._replace(name=LEFT_OUT, reason=in_use[name].reason)
        gaps = f"{max(role.gaps, 0.01):.0%}" if role.gaps else "none"
        rows.append([name, role.name, role.reason, gaps, role.reason == LEAK])
    return json.dumps(rows)
