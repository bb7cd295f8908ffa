"""Reading an uploaded file: its button, and the controls that override each guess."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.data.own import Parsed
from qmcviz.data.tables.formats import FORMATS
from qmcviz.data.tables.formats.delimited import SEPARATORS
from qmcviz.data.tables.limits import MOST_BYTES
from qmcviz.data.tables.reading import Options, Reading
from .context import Context
from .elements import Html, cause_of, notice
from .file_input import FileInput
from .form import Field, Form

LIMIT = f"{MOST_BYTES // 10**6} MB"
_MENUS: dict[str, tuple[str, dict[Any, str]]] = {
    "format": ("Format", {name: kind.label for name, kind in FORMATS.items()}),
    "separator": ("Separator", SEPARATORS),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "header": ("First row", {True: "holds names", False: "holds data"}),
    "dayfirst": ("Order of dates", {True: "day first", False: "month first"}),
}
_BOXES = {
    "encoding": "Encoding",
    "skip_rows": "Rows to skip",
    "sheet": "Sheet or variable",
    "missing": "Missing marker",
}


class FileReader:
    """Nothing is used until a table has been read whole, so a bad file loses nothing.

    `current` gives the table in use. `prepare` takes a new one, off the event loop, and `use` takes
    what that returns.
    """

    def __init__(
        self,
        context: Context,
        label: str,
        *,
        current: Callable[[], Parsed | None],
        prepare: Callable[[Parsed], Any],
        use: Callable[[Any], None],
    ) -> None:
        self._current = current
        self._prepare = prepare
        self._use = use
        self._runner = context.host.runner(self._finish)
        self._tried: tuple[str, Any, Options] | None = None  # while it is read, or if it failed
        self.problem = Html()
        self.overrides = Form(self._override, is_toolbar=True)
        self.button = FileInput(
            label,
            MOST_BYTES,
            on_file=lambda name, data: self._read(name, data, Options()),
            on_refusal=lambda error: self._finish(error, finished=True),
        )
        context.file_inputs.append(self.button)

    def show(self) -> None:
        file = self._file()
        self.overrides.offer([*self._choice_of_file(), *_fields(file[2] if file else Options())])

    def _choice_of_file(self) -> list[Field]:
        """An override may mend a file that was refused, so it is for that one until told not."""
        table = self._current()
        if not (table and self._tried) or self._tried[1] is table.source:
            return []
        files = [("tried", self._tried[0]), ("in use", table.label)]
        return [Field(name="file", kind="menu", label="For the file", text="tried", options=files)]

    def _file(self) -> tuple[str, Any, Options] | None:
        """The name, the source and the options of the file that an override is for."""
        table = self._current()
        if self._tried or table is None:
            return self._tried
        return table.name, table.source, table.options

    def _override(self, option: str, text: str) -> None:
        if option == "file":
            self._runner.cancel()
            self._tried = None
            self.problem.markup = ""
            self.show()
            return
        file = self._file()
        if file is None:
            raise ValueError("Upload a table first.")
        name, source, options = file
        self._read(name, source, replace(options, **{option: _value(option, text)}))

    def _read(self, name: str, source: Any, options: Options) -> None:
        def work(report: Any) -> Any:
            return self._prepare(Parsed.read(source, Reading(options, checkpoint), name))

        self._tried = name, source, options
        self.show()
        self._runner.start(work)

    def _finish(self, outcome: Any, finished: bool) -> None:
        with pn.io.hold():
            if not finished:
                self.problem.markup = '<progress aria-label="Reading the table"></progress>'
            elif isinstance(outcome, Exception):
                sentences = [cause_of(outcome), "The data in use has not changed."]
                self.problem.markup = notice(sentences)
            else:
                self.problem.markup = ""
                self._tried = None
                self._use(outcome)


def _fields(options: Options) -> list[Field]:
    texts = {name: "" if value is None else str(value) for name, value in vars(options).items()}
    texts["missing"] = " ".join(map(str, options.missing))
    fields = []
    for name, (label, entries) in _MENUS.items():
        labels = {"": "guess"} | {str(value): words for value, words in entries.items()}
        labels.setdefault(texts[name], repr(texts[name]))  # `explore` takes any separator
        choices = list(labels.items())
        fields.append(Field(name=name, kind="menu", label=label, text=texts[name], options=choices))
    for name, label in _BOXES.items():
        fields.append(Field(name=name, kind="box", label=label, text=texts[name]))
    return fields


def _value(option: str, text: str) -> Any:
    """An empty text leaves the option to a guess."""
    if option == "missing":
        return tuple(text.split())
    if option in ("header", "dayfirst"):
        return {"True": True, "False": False}.get(text)
    if option == "skip_rows" and text.isdecimal():
        return int(text)
    return text or None
