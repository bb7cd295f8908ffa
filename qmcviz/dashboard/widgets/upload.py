"""Loading a user's table: the upload, the preview, and the controls that override each guess."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from ...compute.support.cancel import checkpoint
from ...data.columns.choices import ColumnChoices
from ...data.own import OWN, OwnTable, Parsed
from ...data.tables.formats import FORMATS
from ...data.tables.formats.delimited import SEPARATORS
from ...data.tables.limits import MOST_BYTES
from ...data.tables.reading import Options, Reading
from .context import Context
from .elements import FIT, Box, Fold, Html, note_list, notice, table
from .roles import ColumnPicker

_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 30
_LIMIT = f"{MOST_BYTES // 10**6} MB"
_MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "format": ("Format", {kind.label: name for name, kind in FORMATS.items()}),
    "separator": ("Separator", {label: mark for mark, label in SEPARATORS.items()}),
    "decimal": ("Decimal mark", {"point": ".", "comma": ","}),
    "header": ("First row", {"holds names": True, "holds data": False}),
}
_BOXES = {
    "encoding": "Encoding",
    "skip_rows": "Rows to skip",
    "sheet": "Sheet or variable",
    "missing": "Missing marker",
}


class FileInput(pmui.FileInput):
    """Says why the browser refused a file, where Material's own input would just raise.

    It keeps that input's name, by which the browser finds its code.
    """

    def __init__(self, on_refusal: Callable[[str], None], **options: Any) -> None:
        super().__init__(**options)
        self._on_refusal = on_refusal

    def _handle_msg(self, msg: Any) -> None:
        if msg["status"] == "error":
            self._on_refusal(msg["error"])
        else:
            super()._handle_msg(msg)


class Upload:
    """The settings change only once a table has been read whole, so a bad file loses nothing."""

    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._runner = context.host.runner(self._finish)
        self._shown: OwnTable | None = None
        self._showing = False
        self._file: tuple[str, Any] | None = None  # the last one tried, which may have failed
        self._input = FileInput(
            self._refused,
            label="Upload a table",
            max_file_size=MOST_BYTES,
            chunk_size=4 * 2**20,
            size="small",
            margin=0,
        )
        self._input.param.watch(self._uploaded, "value")
        self._options: dict[str, Any] = {}
        self._problem = Html()
        self._preview = Html()
        self._picker = ColumnPicker(context, lists_columns=True)
        hint = (
            f'<span class="note">Text, spreadsheets, Parquet, JSON lines and more, up to '
            f"{_LIMIT}. Only you see it.</span>"
        )
        self.layout = Box(
            Box(self._input, Html(hint, sizing_mode=None), kind="wrap"),
            self._problem,
            self._picker.layout,
            self._preview,
            Fold("Override how the file is read", self._option_widgets),
        )

    def show(self) -> None:
        """Bring the preview up to date with the table in use."""
        own = self._settings.own if self._settings.data == OWN else None
        if own is not self._shown:
            self._shown = own
            self._preview.markup = _preview(own) if own else ""
        self._picker.show()

    def _option_widgets(self) -> Box:
        for name, (label, entries) in _MENUS.items():
            self._options[name] = pmui.Select(
                label=label, options={"guess": None, **entries}, size="small", **FIT
            )
        for name, label in _BOXES.items():
            self._options[name] = pmui.TextInput(label=label, size="small", **FIT)
        self._show_options(self._settings.own.parsed.options if self._settings.own else Options())
        return Box(*self._watched(self._options, self._reread), kind="toolbar")

    def _watched(self, widgets: dict[str, Any], action: Any) -> list[Any]:
        for name, widget in widgets.items():
            widget.css_classes = [f"control-{name}"]
            widget.param.watch(lambda event: None if self._showing else action(), "value")
        return list(widgets.values())

    def _set(self, widget: Any, **values: Any) -> None:
        self._showing = True
        try:
            widget.param.update(**values)
        finally:
            self._showing = False

    def _show_options(self, options: Options) -> None:
        values = vars(options) | {"missing": " ".join(map(str, options.missing))}
        for name, widget in self._options.items():
            value = values[name]
            if name in _BOXES:
                value = "" if value is None else str(value)
            self._set(widget, value=value)

    def _refused(self, reason: str) -> None:
        is_large = "exceeds maximum" in reason  # the browser's own words count in MiB
        cause = f"The file is larger than {_LIMIT}." if is_large else reason
        self._finish(ValueError(cause), finished=True)

    def _uploaded(self, event: Any) -> None:
        if event.new is not None:
            self._file = self._input.filename, event.new
            self._input.value = None  # so that the same file can be sent again
            self._show_options(Options())
            self._reread()

    def _reread(self) -> None:
        own = self._settings.own
        file = self._file or (own and (own.parsed.name, own.parsed.source))
        if not file:
            return
        name, source = file
        values: dict[str, Any] = {
            key: None if widget.value == "" else widget.value
            for key, widget in self._options.items()
        }
        if (values.get("skip_rows") or "").isdecimal():
            values["skip_rows"] = int(values["skip_rows"])
        values["missing"] = tuple((values.get("missing") or "").split())

        def work(report: Any) -> OwnTable:
            parsed = Parsed.read(source, Reading(Options(**values), checkpoint), name)
            if (
                own
                and source is own.parsed.source
                and parsed.table.dtypes.equals(own.parsed.table.dtypes)
            ):
                return OwnTable.choose(parsed, own.choices, checkpoint)
            return OwnTable.choose(parsed, ColumnChoices(), checkpoint)

        self._runner.start(work)

    def _finish(self, outcome: OwnTable | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, OwnTable):
                self._problem.markup = ""
                self._settings.param.update(own=outcome, data=OWN)
            elif finished:
                self._problem.markup = notice([str(outcome), "The data in use has not changed."])
            else:
                self._problem.markup = '<progress aria-label="Reading the table"></progress>'


def _preview(own: OwnTable) -> str:
    head = own.parsed.table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    rows = [[_cell(value) for value in row] for row in head.itertuples(index=False)]
    return table(list(head.columns), rows) + note_list(own.notes)


def _cell(value: Any) -> str:
    if value is None or value is pd.NA or value != value:
        return "missing"
    return f"{value:.8g}" if isinstance(value, float) else str(value)[:40]
