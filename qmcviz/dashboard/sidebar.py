"""The controls that all views share, and the rarer ones folded away below them."""

from typing import TYPE_CHECKING

from .elements import Box, Fold

if TYPE_CHECKING:
    from .page import Page

SHARED = ("data", "kernel", "sequence", "s", "b", "sigma", "quantizer", "bits", "seed")


class Sidebar:
    def __init__(self, page: "Page") -> None:
        self._page = page
        self._shared, self._rare = Box(kind="controls"), Box(kind="controls")
        self._rare_names: list[str] = []
        self._more = Fold("More controls", self._open_more)
        self.layout = Box(self._shared, self._more, kind="controls")

    def update(self, used: list[str]) -> None:
        page, settings = self._page, self._page.settings
        rare = [name for name in settings.declared() if name not in (*SHARED, *page.view.toolbar)]
        rare = page.allowed(rare, among=used)
        shared = page.allowed(SHARED, among=used if page.alone else list(SHARED))
        page.controls.place(self._shared, shared + rare if settings.present else shared)
        for name in shared:
            page.controls[name].mark(idle=name not in used)
        self._more.visible = bool(rare) and not settings.present
        self._rare_names = [] if settings.present else rare
        if len(self._more) > 1:
            page.controls.place(self._rare, self._rare_names)

    def _open_more(self) -> Box:
        self._page.controls.place(self._rare, self._rare_names)
        return self._rare
