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
        self._more = Fold("More controls", lambda: self._rare)
        self._more.param.watch(lambda event: self.update(page.settings.study().used()), "open")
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
        if self._more.open:
            page.controls.place(self._rare, [] if settings.present else rare)
