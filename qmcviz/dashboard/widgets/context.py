"""What the parts of one page share."""

from dataclasses import dataclass

from ..runtime.host import Host
from ..runtime.window import BrowserWindow
from ..state.settings import Settings
from .controls import Controls


@dataclass(frozen=True)
class Context:
    settings: Settings
    host: Host
    window: BrowserWindow
    controls: Controls
