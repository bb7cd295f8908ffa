"""What the parts of one page share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..runtime.host import Host
from ..runtime.window import BrowserWindow
from ..state.settings import Settings
from .file_input import FileInput


@dataclass(frozen=True)
class Context:
    settings: Settings
    host: Host
    window: BrowserWindow
    show_controls: Callable[[], None]  # to call when a result tells more of the values in use
    file_inputs: list[FileInput] = field(default_factory=list)  # those of the open view
