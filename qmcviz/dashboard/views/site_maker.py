"""The part of Take it home that makes a page with sliders, which needs no server."""

from collections.abc import Callable
from html import escape

import panel as pn

from ..site import building, writing
from ..site.ladders import ladder
from ..site.sheet import Sheet
from ..state.axes import can_be_swept
from ..state.settings import CORE
from ..widgets.buttons import Button, ButtonRow
from ..widgets.context import Context
from ..widgets.elements import FIT, Box, Html, cause_of, notice
from ..widgets.form import Field, Form
from .description import Description
from .stills import sheet_of

MOST_SETTINGS = 150
FIELD = "included"


class SiteMaker:
    def __init__(self, context: Context, kind: type[Description]) -> None:
        self._settings = context.settings
        self._kind = kind
        self._runner = context.host.runner(self._show)
        self._included = ["s"]
        self._subject: object = None  # what the page is of, or is being made of
        self._page: bytes | None = None
        self._is_running = False
        self._form = Form(self._include, is_toolbar=True)
        self._buttons = ButtonRow(**FIT)
        self._words = Html()
        self.layout = Box(self._words, self._form, self._buttons)

    def update(self) -> None:
        """A change of the settings or of the controls to include discards the page."""
        offered = self._offered()
        self._included = [name for name in self._included if name in offered]
        options = [(name, str(self._settings.param[name].label)) for name in offered]
        text = ",".join(self._included)
        label = "Controls to include"
        self._form.offer(
            [Field(name=FIELD, kind="checklist", label=label, text=text, options=options)]
        )
        subject = self._settings.param.values(), text
        if subject != self._subject:
            self._subject = subject
            self._stop()

    def close(self) -> None:
        self._runner.cancel()

    def _offered(self) -> list[str]:
        used = self._settings.study().used()
        declared = self._settings.declared()
        names = dict.fromkeys([*self._kind.controls, *CORE])
        return [name for name in names if name in used and can_be_swept(declared[name])]

    def _include(self, name: str, text: str) -> None:
        self._included = [name for name in text.split(",") if name]
        self.update()

    def _sheet(self) -> Sheet:
        settings = self._settings
        lists = {name: ladder(settings, name) for name in self._included}
        sheet = sheet_of(self._kind, settings, settings.view, lists, within_limits=True)
        if len(sheet.cells) > MOST_SETTINGS:
            raise ValueError(
                f"These controls make {len(sheet.cells):,} settings, and the page allows "
                f"{MOST_SETTINGS}. Include fewer, or use explorer.publish in a notebook."
            )
        return sheet

    def _stop(self) -> None:
        self._runner.cancel()
        self._is_running = False
        self._page = None
        self._offer()

    def _start(self) -> None:
        sheet = self._sheet()

        def work(report: Callable[[str], None]) -> bytes:
            estimates = [""]
            site = building.built(
                [sheet],
                lambda estimate: estimates.append(str(estimate)),
                lambda share: report(f"{share:.0%} done. {estimates[-1]}"),
                at_once=1,
            )
            return writing.as_one_file(site).encode()

        self._is_running = True
        self._offer("Computing…")
        self._runner.start(work)

    def _show(self, outcome: bytes | str | Exception | None, finished: bool) -> None:
        self._is_running = not finished
        if isinstance(outcome, bytes):
            self._page = outcome
            self._offer(f"{len(outcome) / 1e6:.1f} MB")
        else:
            self._offer(cause_of(outcome) if isinstance(outcome, Exception) else outcome or "")

    def _offer(self, status: str = "") -> None:
        settings = self._settings
        warning = building.privacy_warning([sheet_of(self._kind, settings, settings.view, {})])
        try:
            sheet = self._sheet()
        except ValueError as error:
            self._words.markup = notice([str(error), warning])
            self._buttons.offer([])
            return
        page = self._page
        name = f"{self._settings.view}.html"
        n_settings = len(sheet.cells)
        compute = Button(f"Compute {n_settings} setting{'s' * (n_settings > 1)}", self._start)
        buttons = [
            Button("Stop computing", self._stop) if self._is_running else compute,
            self._buttons.download(
                "Page with sliders (HTML)", name, (lambda: page) if page else None
            ),
        ]
        with pn.io.hold():
            self._words.markup = f'<p class="notice">{escape(warning)}</p>' if warning else ""
            self._buttons.offer(buttons, after=status)
