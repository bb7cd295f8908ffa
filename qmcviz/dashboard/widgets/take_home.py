"""A view's numbers and pictures, and its map and its model as code and as files."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import panel as pn

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.export.study import Export, ModelExport, Saved
from .buttons import Button, ButtonRow
from .context import Context
from .elements import FIT, Box, Html, cause_of, notice
from .setting_fields import field_of, settings_form
from .standalone import Standalone

Changes = Mapping[str, Any]  # to the page's settings


class _Saved:
    """One saved estimator, and the code that rebuilds it."""

    def __init__(self, context: Context, name: str, use: str, on_fit: Callable[[], None]) -> None:
        self.name = name
        self._use = use
        self._on_fit = on_fit
        self._runner = context.host.runner(self._show)
        self.export: Export | None = None
        self.result: Saved | None = None
        self.code = Html(css_classes=[f"{name}-code"])

    def update(self, export: Export | None) -> None:
        """With None, there is nothing to offer."""
        self.code.visible = export is not None
        if (export and export.key()) == (self.export and self.export.key()):
            return
        self.export = export
        self.result = None
        self._runner.cancel()
        if export:
            self._runner.start(export.result_within_limits)

    def button(self, row: ButtonRow) -> Button:
        result = self.result
        return row.download(
            f"The {self.name} (.npz)",
            f"{self.name}.npz",
            (lambda: result.file) if result else None,
            f"qmcviz.load opens it. It {self._use} the raw table, with no more to prepare.",
        )

    def close(self) -> None:
        self._runner.cancel()

    def _show(self, outcome: Result | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, Exception):
                self.code.markup = notice([cause_of(outcome)])
            elif isinstance(outcome, Saved) and finished:
                self.result = outcome
                self._on_fit()
                self.code.markup = _code_block(f"The {self.name}, as code:", outcome.code)
            else:
                self.code.markup = f"<p>Fitting the {self.name}…</p>"


class TakeHome:
    def __init__(
        self,
        context: Context,
        download_picture: Callable[[str], None],
        offline_page: Callable[[], str],
        site_maker: Box,
    ) -> None:
        self._settings = context.settings
        self._download_picture = download_picture
        self._offline_page = offline_page
        self._result: Result | None = None
        self._given_bits: str | None = None  # for the tables of the model, by its view
        self._standalone = Standalone(context)
        self._model = _Saved(context, "model", "predicts from", self._offer)
        self._map = _Saved(context, "map", "takes", self._offer)
        self._buttons = ButtonRow(**FIT)
        self._switches = settings_form(context.settings, is_toolbar=True)
        self._code = Html(css_classes=["study-code"])
        codes = [self._code, self._model.code, self._switches, self._map.code]
        self.layout = Box(self._buttons, self._standalone.layout, site_maker, *codes)

    def update(
        self,
        result: Result | None,
        *,
        the_map: Export | None,
        switches: list[str],
        for_model: Changes | None,
    ) -> None:
        """Follow the settings, and the view's result for them. `switches` act on the map."""
        self._result = result
        self._switches.offer([field_of(self._settings, name) for name in switches])
        code = result.code if result else ""
        self._code.markup = _code_block("These numbers, as code:", code) if code else ""
        self._given_bits = (for_model or {}).get("export_bits")
        model = None if for_model is None else self._settings.frozen(ModelExport, **for_model)
        self._model.update(model)
        self._map.update(the_map)
        self._offer()

    def close(self) -> None:
        self._map.close()
        self._model.close()
        self._standalone.close()

    def _offer(self) -> None:
        saved = [each.button(self._buttons) for each in (self._model, self._map) if each.export]
        self._buttons.offer([*saved, *self._buttons_for_the_view()])
        exported = self._model if self._model.export else self._map
        self._standalone.offer(
            exported.result,
            exported.name,
            int(self._given_bits or self._settings.export_bits),
            can_choose_bits=self._given_bits is None,
        )

    def _buttons_for_the_view(self) -> list[Button]:
        name = self._settings.view
        result = self._result if self._result and self._result.series else None

        def picture(label: str, filename: str) -> Button:
            action = partial(self._download_picture, filename) if result else None
            return Button(label, action, downloads=True)

        numbers = (lambda: result.as_csv().encode("utf-8-sig")) if result else None
        page = (lambda: self._offline_page().encode()) if result else None
        return [
            self._buttons.download("Numbers (CSV)", f"{name}.csv", numbers),
            picture("Plots (PNG)", f"{name}.png"),
            picture("For slides (SVG)", f"{name}.svg"),
            self._buttons.download("Offline page (HTML)", f"{name}.html", page),
        ]


def _code_block(heading: str, code: str) -> str:
    return f'<p>{heading}</p><pre class="code" tabindex="0">{escape(code)}</pre>'
