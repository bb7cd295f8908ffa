"""A board as one HTML file, with all its scripts inside, that needs no server and no internet."""

import json
from html import escape
from pathlib import Path
from typing import NamedTuple

from bokeh.util.paths import static_path

from qmcviz.experiments.framework.users_text import printable
from .board import STYLE, script_of_board

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{question}</title>
<link rel="icon" href="data:,">
<style>
:root {{ color-scheme: light dark; font: 15px Roboto, sans-serif; }}
body {{ max-width: 1200px; margin: 1em auto; padding: 0 1em; }}
h1 {{ margin: 0; font-size: 1.5em; font-weight: 500; }}
.answer {{ margin: 0.3em 0 0.6em; font-size: 1.3em; }}
.note {{ opacity: 0.75; }}
{style}
</style>
<script>{bokeh}</script>
</head>
<body>
<h1>{question}</h1>
<p class="answer">{answer}</p>
<main></main>
<p class="note">{note}</p>
<script type="module">
{script}
const withoutServer = {{ scene: {scene}, on() {{}}, send_msg() {{}} }}
document.querySelector("main").append(render({{ model: withoutServer }}))
</script>
</body>
</html>
"""


class OfflineBoard(NamedTuple):
    scene: str  # as the board takes it
    script: Path | None  # the view's
    question: str
    answer: str  # with the name of its data
    note: str


def offline_page(board: OfflineBoard) -> str:
    return _PAGE.format(
        question=escape(printable(board.question)),
        answer=escape(printable(board.answer)),
        note=escape(printable(board.note)),
        style=STYLE,
        bokeh=bokeh_script(),
        script=script_of_board(board.script),
        # With no "<" in it, a user's name cannot end the script.
        scene=json.dumps(board.scene).replace("<", "\\u003c"),
    )


def bokeh_script() -> str:
    return (static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
