"""One showing of an explorer: the sidebar, the tabs and the open view."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from ..experiments.studies.learn.stages import UNSTEERED
from .runtime.host import Host
from .runtime.window import BrowserWindow
from .state import link
from .state.opening import Opening
from .state.settings import TABLES, Settings
from .theme import LARGE_TYPE, THEME
from .views import GROUPS, VIEWS, View
from .widgets import sidebar
from .widgets.context import Context
from .widgets.elements import FIT, Box
from .widgets.notice_bar import NoticeBar
from .widgets.setting_fields import settings_form
from .widgets.tabs import Tabs
from .widgets.tour_bar import TourBar


class Page:
    """With `alone`, it shows one view and no tabs."""

    def __init__(self, settings: Settings, *, alone: bool) -> None:
        self.settings = settings
        self.alone = alone
        self.host = Host()
        self._window = BrowserWindow(
            on_return=self._return_to,
            on_lost_uploads=self._ask_for,
            margin=0,
            dark=pn.config.theme == "dark",
        )
        self._context = Context(settings, self.host, self._window, self._show_controls)
        self.view: View = VIEWS[settings.view](self._context)
        self._staged = self._staging()
        self.sidebar = settings_form(settings, css_classes=["sidebar"])
        self._opening = Opening(settings)
        self._notice = NoticeBar()
        self._stage = Box(self.view.layout)
        self._tour = Box()
        self._tour_bar: TourBar | None = None
        groups = [
            [title, [[name, VIEWS[name].label] for name in names]]
            for title, names in GROUPS.items()
        ]
        self._tabs = Tabs(
            on_tab=self._click_tab, on_tour=partial(self._go_to_step, 1), groups=groups, **FIT
        )
        self._refresh()
        self._watcher = settings.param.watch(self._changed, [*settings.declared(), *TABLES])
        self.host.on_end(self.close)

    def without_template(self) -> pn.viewable.Viewable:
        return Box(self._tabs, Box(self.sidebar, self._main(), kind="beside"))

    def in_window(self, problems: list[str]) -> pn.viewable.Viewable:
        """The page in its template, with its state in the address. `problems` are the link's."""
        self._window.owns_page = True
        self._tabs.css_classes = ["on-blue"]
        self._show_problems(problems)
        self._show_tour()
        if self.settings.embed:
            return self._embedded()
        self.sidebar.margin = 14
        is_large = self.settings.present
        page = pmui.Page(
            title="qmcviz",
            header=[self._tabs],
            sidebar=[pmui.Column(self.sidebar, **FIT)],
            main=[self._main(margin=(8, 16))],
            sidebar_width=320 if is_large else 280,
            sidebar_open=not is_large or bool(set(self.settings.controls) - {"view"}),
            busy_indicator=None,
            theme_config=THEME | (LARGE_TYPE if is_large else {}),
        )
        # The template follows the whole server's busy flag, so each visitor's every click would
        # update all the others' pages.
        with edit_readonly(page):
            page.busy = False
        page.param.watch(lambda event: self._follow_theme(dark=event.new), "dark_theme")
        self._window.param.watch(
            lambda event: self.host.post(partial(self._narrow, page)), "narrow"
        )
        return page

    def _embedded(self) -> pn.viewable.Viewable:
        """The plots come first and fit the frame, and the controls stand in a row below."""
        self.sidebar.is_toolbar = True
        return pmui.Paper(
            Box(self._main(), self.sidebar, margin=(6, 10)),
            elevation=0,
            square=True,
            dark_theme=self._window.dark,
            theme_config=THEME,
            styles={"--around": "245px", "--least-height": "190px", "min-height": "100vh"},
            **FIT,
        )

    def close(self) -> None:
        self.settings.param.unwatch(self._watcher)
        self.view.close()

    def _main(self, **options: Any) -> Box:
        return Box(self._notice, self._tour, self._stage, self._window, **options)

    def _follow_theme(self, *, dark: bool) -> None:
        self._window.dark = dark
        self._show_tour()

    def _narrow(self, page: pmui.Page) -> None:
        """On a phone, the sidebar is a drawer over the view."""
        page.sidebar_open = False
        self._show_controls()

    def _click_tab(self, name: str) -> None:
        if name in VIEWS and name != self.settings.view:
            self._open_tab(name)

    def _open_tab(self, name: str) -> None:
        changes = self._opening.changes_for(name, VIEWS[name].opening_changes)
        detail = VIEWS[name].presents_b(self.settings)
        self.settings.param.update(
            changes, view=name, detail=detail, stages=UNSTEERED, over=(), pin=()
        )

    def _go_to_step(self, number: int) -> None:
        """The tour ends as if the reader had clicked the tab of its last view."""
        if number:
            self.settings.param.update(self._opening.changes_for_step(number))
        else:
            self._open_tab(self.settings.view)

    def _return_to(self, query: str) -> None:
        values, problems = link.read(link.arguments_of(query), **self.settings.uploads())
        self._show_problems(problems)
        self._opening.prepare_return_to(values.get("view", ""), values.get("tour", 0))
        self.settings.param.update(values)
        self._refresh()

    def _show_problems(self, problems: list[str]) -> None:
        heading = "Some values of this link were not used; the others apply."
        self._notice.tell([heading, *problems] if problems else [])

    def _ask_for(self, lost_uploads: list[str]) -> None:
        names = " and ".join(lost_uploads)
        request = f"The page has been loaded again, and keeps no uploads. Upload {names} again."
        self.host.post(lambda: self._notice.tell([request]))

    def _changed(self, *events: Any) -> None:
        names = {event.name for event in events}
        with pn.io.hold():
            if names & {"view", "tour"}:
                self._window.start_history_entry()
            if not self._window.is_returning:  # an address has all of its settings
                self.settings.param.update(self.view.changes_implied_by(self.settings, names))
            if names & set(TABLES):
                self._notice.tell([])  # it may have asked for this very upload
            self._refresh()

    def _close_view(self) -> None:
        self.view.close()
        while self._context.file_inputs:
            if name := self._context.file_inputs.pop().arriving:
                self._notice.tell([f"Leaving the view has ended the upload of {name}."])

    def _staging(self) -> tuple[object, ...]:
        """The settings that a view is laid out for."""
        return self.settings.view, self.settings.tour, self.settings.present, self.settings.embed

    def _refresh(self) -> None:
        settings = self.settings
        if self._staging() != self._staged:
            self._staged = self._staging()
            self._close_view()
            self.view = VIEWS[settings.view](self._context)
            self._stage.objects = [self.view.layout]
        self.view.update(settings.study())
        self._show_tour()
        self._show_controls()
        self._tabs.param.update(
            active=settings.view,
            visible=not (self.alone or settings.embed)
            and (not settings.present or "view" in settings.controls),
            has_tour=not settings.present,
        )
        uploads = list(settings.upload_names().values())
        self._window.param.update(large=settings.present, uploads=uploads)
        self._window.show_query(link.query(settings.param.values()))

    def _show_tour(self) -> None:
        number = self.settings.tour
        if number:
            self._tour_bar = self._tour_bar or TourBar(self._context, self._go_to_step)
            self._tour_bar.show(number)
        else:
            self._tour_bar = None
        bars = [self._tour_bar.layout] if self._tour_bar else []
        if bars != self._tour.objects:
            self._tour.objects = bars
        self._tour.visible = bool(bars)

    def _show_controls(self) -> None:
        fields = sidebar.arranged(self.settings, self.view.fields(), self.view.controls)
        if self._tour_bar and self._window.narrow:
            self._tour_bar.controls.offer(fields)
            fields = []
        self.sidebar.offer(fields)
