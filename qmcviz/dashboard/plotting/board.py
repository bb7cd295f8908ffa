"""The board: a view's legend and plots, drawn in the browser by BokehJS.

The server sends one scene for each result. Whatever follows the hand, such as dragging, playing
and zooming, then happens in the browser alone. The scripts are in the folder `js`.
"""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from ..runtime.scripts import joined

_HERE = Path(__file__).resolve().parent
STYLE = (_HERE / "board.css").read_text(encoding="utf-8")
PLAIN_INTERACTION = _HERE / "js" / "interaction.js"


class Board(JSComponent):
    scene = param.String()
    is_outdated = param.Boolean(doc="Whether the scene is of settings that have since changed.")
    restarts = param.Integer(doc="Counted up to undo all that the reader has done to the plots.")

    _stylesheets: ClassVar = [STYLE]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # Called when the board or its script changes settings, with each as a link would write it.
        self.on_change: Callable[[dict[str, str]], None] = lambda texts: None

    def _handle_msg(self, texts: Any) -> None:
        self.on_change({str(name): str(text) for name, text in texts.items()})

    def download_picture(self, filename: str) -> None:
        """Have the browser save the plots and the legend, just as it shows them.

        The file is an SVG if its name says so, and else a PNG.
        """
        self._send_msg({"picture": filename})


@cache
def board_with(script: Path | None) -> type[Board]:
    """The kind of board whose plots respond as `script` says."""
    name = script.stem.title() if script else "Interaction"
    return type(f"{name}Board", (Board,), {"_esm": script_of_board(script)})


def script_of_board(script: Path | None) -> str:
    """One module that exports `render`. The default export of `script` is an `Interaction`."""
    script = script or PLAIN_INTERACTION
    entry = (
        f"export function render(parts) {{ return mountBoard(parts, {interaction_of(script)}) }}"
    )
    return f"{joined([_HERE / 'js' / 'board.js', script])}\n{entry}\n"


def interaction_of(script: Path) -> str:
    """The name of the class that it exports by default."""
    source = script.read_text(encoding="utf-8")
    (name,) = re.findall(r"^export default class (\w+)", source, re.MULTILINE)
    return name
