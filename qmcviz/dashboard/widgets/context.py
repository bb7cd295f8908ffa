"""What the parts of one page share."""

from collections.abc import Callable
from dataclasses import dataclass

from ..runtime.host import Host
from ..runtime.window import BrowserWindow
from ..state.settings import Settings


@dataclass(frozen=True)
class Context:
    settings: Settings
    host: Host
    window: BrowserWindow
    show_controls: Callable[[], None]  # to call when a result tells more of the values in use
