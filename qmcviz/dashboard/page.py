"""One showing of an explorer: the sidebar, the tabs and the open view."""

from collections.abc import Iterable
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from .controls import Controls
from .elements import Box, Fold, Html, notice
from .host import Host
from .link import AddressBar, query
from .settings import Settings
from .views import VIEWS, View

SHARED = ("data", "kernel", "sequence", "s", "b", "sigma", "quantizer", "bits", "seed")
_THEME = {
    "chart_style": "standard",
    "palette": {"primary": {"main": "#1769aa"}},
    "components": {"MuiButton": {"styleOverrides": {"root": {"textTransform": "none"}}}},
}


class Page:
    """With `alone`, it shows one view and only the controls that act on it."""

    def __init__(self, settings: Settings, *, alone: bool, problems: list[str]) -> None:
        self.settings, self.alone = settings, alone
        self.host, self.controls = Host(), Controls(settings)
        self.view: View = VIEWS[settings.view](self)
        self._stage = Box(self.view.layout)
        self._notice = Html(notice(problems), visible=bool(problems))
        self._shared, self._rare = Box(kind="controls"), Box(kind="controls")
        self._more = Fold("More controls", lambda: self._rare)
        self._more.param.watch(lambda event: self._refresh(), "open")
        self._tabs = pmui.TabMenu(
            items=[view.label for view in VIEWS.values()],
            variant="scrollable",
            margin=0,
            sizing_mode="stretch_width",
            sx={"& .MuiTab-root": {"textTransform": "none", "fontSize": "1rem", "minWidth": 0}},
        )
        self._address = AddressBar(margin=0)
        self._theme = "&theme=dark" if pn.config.theme == "dark" else ""
        self._refresh()
        self._tabs.param.watch(self._open_tab, "active")
        self._watcher = settings.param.watch(self._changed, [*settings.declared(), "table"])
        self.host.on_end(self.close)

    def in_cell(self) -> pn.viewable.Viewable:
        """The page without a template, for a notebook or another app's layout."""
        tabs = [] if self.alone else [self._tabs]
        body = Box(
            Box(self._shared, self._more, kind="controls"),
            Box(self._notice, self._stage),
            kind="beside",
        )
        return pmui.Paper(
            Box(*tabs, body, margin=12),
            elevation=0,
            theme_config=_THEME,
            sizing_mode="stretch_width",
        )

    def in_window(self) -> pmui.Page:
        """The page in its template, with its state in the address."""
        self._tabs.sx = self._tabs.sx | {
            "& .MuiTab-root, & .MuiTab-root.Mui-selected": {"color": "white"},
            "& .MuiTabs-indicator": {"backgroundColor": "white", "height": 3},
        }
        page = pmui.Page(
            title="qmcviz",
            header=[] if self.alone else [self._tabs],
            sidebar=[Box(self._shared, self._more, kind="controls", margin=(14, 14))],
            main=[
                Box(
                    self._notice,
                    self._stage,
                    self._address,
                    margin=(8, 16),
                )
            ],
            sidebar_width=280,
            busy_indicator=None,
            theme_config=_THEME,
        )
        # The template follows the whole server's busy flag, so each visitor's every click would
        # update all the others' pages.
        with edit_readonly(page):
            page.busy = False
        page.param.watch(self._change_theme, "dark_theme")
        return page

    def allowed(self, names: Iterable[str], *, among: list[str]) -> list[str]:
        """Those of the controls `names` that may show."""
        return [name for name in names if name in among]

    def restart(self, changes: dict[str, Any]) -> None:
        """The defaults of the open view, with `changes`."""
        defaults = {name: setting.default for name, setting in self.settings.declared().items()}
        self.settings.param.update(defaults | {"view": self.settings.view} | changes)

    def close(self) -> None:
        self.settings.param.unwatch(self._watcher)
        self.view.close()

    def _open_tab(self, event: Any) -> None:
        self.settings.view = list(VIEWS)[event.new]

    def _change_theme(self, event: Any) -> None:
        self._theme = "&theme=dark" if event.new else ""
        self._open_view()  # Bokeh reads a title's colour only when it first draws it
        self._refresh()

    def _open_view(self) -> None:
        self.view.close()
        self.view = VIEWS[self.settings.view](self)
        self._stage.objects = [self.view.layout]

    def _changed(self, *events: Any) -> None:
        with pn.io.hold():
            for event in events:
                self.controls.show(event.name)
            if not isinstance(self.view, VIEWS[self.settings.view]):
                self._open_view()
            self._refresh()

    def _refresh(self) -> None:
        study = self.settings.study()
        self.view.update(study)
        used, declared = study.used(), self.settings.declared()
        shared = self.allowed(SHARED, among=used if self.alone else list(SHARED))
        self.controls.place(self._shared, shared)
        for name in shared:
            self.controls[name].mark(idle=name not in used)
        if self._more.open:
            rare = [name for name in declared if name not in (*SHARED, *self.view.toolbar)]
            self.controls.place(self._rare, self.allowed(rare, among=used))
        self._tabs.active = list(VIEWS).index(self.settings.view)
        self._address.query = query(self.settings.param.values()) + self._theme
