"""The controls that all views share, and the rarer ones folded away below them."""

from collections.abc import Container

from .context import Context
from .elements import Box, Fold

SHARED = ("data", "kernel", "sequence", "s", "b", "sigma", "quantizer", "bits", "seed")


class Sidebar:
    """With `alone`, it leaves out even the shared controls that the view does not use."""

    def __init__(self, context: Context, *, alone: bool) -> None:
        self._settings = context.settings
        self._controls = context.controls
        self._alone = alone
        self._shared = Box(kind="controls")
        self._rare = Box(kind="controls")
        self._rare_names: list[str] = []
        self._more = Fold("More controls", self._open_more)
        self.layout = Box(self._shared, self._more, kind="controls")

    def update(self, used: list[str], in_toolbar: Container[str]) -> None:
        settings = self._settings
        shared = settings.offered(name for name in SHARED if name in used or not self._alone)
        rare = settings.offered(
            name
            for name in settings.declared()
            if name in used and name not in SHARED and name not in in_toolbar
        )
        self._controls.place(self._shared, shared + rare if settings.present else shared)
        for name in shared:
            self._controls[name].mark(unused=name not in used)
        self._rare_names = [] if settings.present else rare
        self._more.visible = bool(self._rare_names)
        if self._more.was_opened:
            self._controls.place(self._rare, self._rare_names)

    def _open_more(self) -> Box:
        self._controls.place(self._rare, self._rare_names)
        return self._rare
