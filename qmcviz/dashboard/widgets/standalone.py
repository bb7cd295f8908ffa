"""The downloads that run without qmcviz: Python, C and ONNX, each with its size."""

from html import escape

import panel as pn

from qmcviz.experiments.framework.wording import file_size
from qmcviz.experiments.studies.export.standalone import FORMATS, Download, Downloads, standalone
from qmcviz.experiments.studies.export.study import Saved
from .buttons import Button, ButtonRow
from .context import Context
from .elements import Box, Html, cause_of
from .setting_fields import field_of, settings_form


class Standalone:
    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._runner = context.host.runner(self._show)
        self._offered: tuple[Saved | None, int] = (None, 0)
        self._buttons = ButtonRow(margin=0)
        self._bits = settings_form(context.settings, is_toolbar=True, css_classes=["filling"])
        self._heading = Html()
        self._note = Html(css_classes=["standalone-note"])
        toolbar = Box(self._buttons, self._bits, kind="wrap")
        self.layout = Box(self._heading, toolbar, self._note, visible=False)

    def offer(self, saved: Saved | None, name: str, bits: int, *, can_choose_bits: bool) -> None:
        self._bits.offer([field_of(self._settings, "export_bits")] if can_choose_bits else [])
        self._heading.markup = f"<p>The {name} in {bits} bits, to run without qmcviz:</p>"
        self.layout.visible = saved is not None
        if (saved, bits) == self._offered:
            return
        self._offered = saved, bits
        self._runner.cancel()
        self._show(None, finished=False)
        if saved:
            self._runner.start(lambda report: standalone(saved, name, bits))

    def close(self) -> None:
        self._runner.cancel()

    def _show(self, outcome: Downloads | Exception | None, finished: bool) -> None:
        downloads = {}
        note = "Exporting…"
        if isinstance(outcome, Downloads):
            downloads, note = outcome.by_suffix, outcome.note
        elif outcome is not None:
            note = cause_of(outcome)
        buttons = [self._button(label, downloads.get(suffix)) for suffix, label in FORMATS.items()]
        with pn.io.hold():
            self._note.markup = f"<p>{escape(note)}</p>"
            self._buttons.offer(buttons)

    def _button(self, label: str, download: Download | None) -> Button:
        if download is None:
            return self._buttons.download(label, "", None)
        suffix = download.filename.rpartition(".")[2]
        label = f"{label} (.{suffix}, {file_size(len(download.content))})"
        return self._buttons.download(label, download.filename, lambda: download.content)
