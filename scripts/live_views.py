"""The views of the built manual, which can be dragged and played with no server.

All share one copy of BokehJS and one of the board's script.
"""

import json
import re
from pathlib import Path
from typing import Any

from qmcviz import explore
from qmcviz.dashboard.page import Page
from qmcviz.dashboard.plotting.board import PLAIN_INTERACTION, STYLE, interaction_of
from qmcviz.dashboard.plotting.offline_page import OfflineBoard, bokeh_script
from qmcviz.dashboard.runtime.scripts import joined
from qmcviz.dashboard.state.tour import WHEN_QMC_PAYS
from qmcviz.dashboard.views import VIEWS, sweep_panel

# By the name of the picture that each replaces.
SETTINGS: dict[str, dict[str, Any]] = {name: {"view": name} for name in VIEWS}
SETTINGS["drift-in-time"] = {"view": "drift", "sides": "example", "example": "unknown_time"}
SETTINGS["sweep"] = {"view": "gram", **WHEN_QMC_PAYS}

_STYLE = ":host { display: block; font-size: 13px; line-height: 1.3 } .answer { font-weight: 600 }"
_PICTURE = re.compile(r"^!\[(.*)\]\(pictures/([\w-]+)\.png\)$", re.MULTILINE)
_SCRIPTS = ("live/bokeh.min.js", "live/views.js")


def with_live_views(markdown: str) -> str:
    """A reader without JavaScript still sees the pictures."""
    place = r'<div class="live-view" data-view="\2"><img src="pictures/\2.png" alt="\1"></div>'
    tags = [f'<script defer src="{name}"></script>' for name in _SCRIPTS]
    return "\n\n".join([_PICTURE.sub(place, markdown), *tags])


def files() -> dict[str, str]:
    """By their places in the site. The scripts are no modules, which a folder cannot serve."""
    entries = []
    for name, settings in SETTINGS.items():
        board = _board(settings)
        kind = interaction_of(board.script or PLAIN_INTERACTION)
        texts = f"answer: {json.dumps(board.answer)}, scene: {json.dumps(board.scene)}"
        entries.append(f"{json.dumps(name)}: {{ {texts}, Interaction: {kind} }}")
    start = f"showLiveViews({{ {', '.join(entries)} }}, {json.dumps(STYLE + _STYLE)})"
    script = f'(() => {{\n"use strict"\n{script_of_all_boards()}\n{start}\n}})()\n'
    return dict(zip(_SCRIPTS, [bokeh_script(), script], strict=True))


def script_of_all_boards() -> str:
    own = [view.script for view in VIEWS.values() if view.script] + [sweep_panel.SCRIPT]
    return joined([Path(__file__).resolve().with_suffix(".js"), PLAIN_INTERACTION, *own])


def _board(settings: dict[str, Any]) -> OfflineBoard:
    page = Page(explore(**settings).settings, alone=True)
    try:
        page.view.catch_up(seconds=600)
        return page.view.offline_board()
    finally:
        page.close()
