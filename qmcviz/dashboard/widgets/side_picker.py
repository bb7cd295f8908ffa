"""Picking the two sides of the Drift view: the uploads, and menus of a table's own names."""

from qmcviz.data.own import OWN, OwnTable, Parsed
from qmcviz.experiments.studies.drift.study import FILE_ORDER
from .buttons import Button, ButtonRow
from .context import Context
from .elements import Box, Fold, Html, note_list, shortened
from .file_reader import FileReader
from .form import Field
from .roles import menu_names
from .setting_fields import settings_form
from .upload import own_table_reader


class SidePicker:
    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._way = ""
        self._first = own_table_reader(context, "Upload a table", self._use_first)
        self._second = FileReader(
            context,
            "Upload a second table",
            current=lambda: self._settings.other,
            prepare=lambda parsed: parsed,
            use=self._use_second,
        )
        self._remove = ButtonRow(margin=0)
        self._menus = settings_form(context.settings, is_toolbar=True, css_classes=["filling"])
        self._second_notes = Html()
        self.layout = Box(
            Box(self._first.button, self._second.button, self._remove, self._menus, kind="wrap"),
            self._first.problem,
            self._second.problem,
        )
        self.overrides = Fold("Override how the files are read", self._overrides)

    def show(self, way: str, groups: list[str]) -> None:
        """`groups` are those that can be picked, once the study has found them."""
        self._way = way
        other = self._settings.other
        self._menus.offer([*self._column_menus(), *self._group_menus(groups)])
        self._remove.visible = other is not None
        if other:
            self._remove.offer([Button(f"Remove {shortened(other.label)}", self._remove_second)])
        self._second_notes.markup = note_list(other.notes) if other else ""
        self._first.show()
        self._second.show()

    def _column_menus(self) -> list[Field]:
        own = self._settings.own if self._settings.data == OWN else None
        if own and self._way == "groups":
            return [self._column_menu("group_by", own, {0: "(a guess)"})]
        if own and self._way == "order":
            orders = {0: "(its date, if it has one)", FILE_ORDER: "(the file's order)"}
            return [self._column_menu("order_by", own, orders)]
        return []

    def _column_menu(self, setting: str, own: OwnTable, others: dict[int, str]) -> Field:
        """It shows names, for a setting that holds a place counted from 1."""
        place = getattr(self._settings, setting)
        names = list(own.roles)
        places = {name: k for k, name in enumerate(names, 1)}
        chosen = names[place - 1] if 0 < place <= len(names) else ""
        labels = others | {places[name]: name for name in menu_names(names, chosen)}
        labels.setdefault(place, f"(no column {place})")
        return _menu(setting, str(self._settings.declared()[setting].label), labels, place)

    def _group_menus(self, groups: list[str]) -> list[Field]:
        if self._way != "groups" or not groups:
            return []
        labels = dict(enumerate(groups, 1))
        first = min(self._settings.first_class, len(groups))
        second = min(self._settings.second_class, len(groups))
        return [
            _menu("first_class", "First group", labels, first),
            _menu("second_class", "Second group", labels | {first: "(all others)"}, second),
        ]

    def _overrides(self) -> Box:
        return Box(
            Html("<h3>The first table</h3>"),
            self._first.overrides,
            Html("<h3>The second table</h3>"),
            self._second.overrides,
            self._second_notes,
        )

    def _use_first(self, own: OwnTable) -> None:
        settings = self._settings
        sides = "auto" if settings.sides == "example" else settings.sides
        settings.use_table(own, sides=sides)

    def _use_second(self, other: Parsed) -> None:
        """It is compared with the user's own table, unless built-in data was picked for that."""
        data = self._settings.data if self._way == "tables" else OWN
        self._settings.param.update(other=other, sides="tables", data=data)

    def _remove_second(self) -> None:
        settings = self._settings
        changes = {"sides": "auto"} if settings.sides == "tables" else {}
        if settings.data == OWN and settings.own is None:
            changes["data"] = settings.defaults()["data"]
        settings.param.update(other=None, **changes)


def _menu(name: str, label: str, labels: dict[int, str], place: int) -> Field:
    options = [(str(k), words) for k, words in labels.items()]
    return Field(name=name, kind="menu", label=label, text=str(place), options=options)
