"""Write each component's script into build/joined, as the browser gets it, for ESLint to check.

Only there does it show if two modules have the same top-level name, or if an import renames one.
"""

import shutil
from pathlib import Path

from live_views import script_of_all_boards

from qmcviz.dashboard.plotting.board import script_of_board
from qmcviz.dashboard.runtime.scripts import script_beside
from qmcviz.dashboard.views import VIEWS

ROOT = Path(__file__).parent.parent
JOINED = ROOT / "build" / "joined"

if __name__ == "__main__":
    shutil.rmtree(JOINED, ignore_errors=True)
    JOINED.mkdir(parents=True)
    for script in {None, *(view.script for view in VIEWS.values())}:
        name = script.name if script else "board.js"
        (JOINED / name).write_text(script_of_board(script), encoding="utf-8")
    for script in ROOT.glob("qmcviz/dashboard/*/*.js"):
        if "export function render" in script.read_text(encoding="utf-8"):
            text = script_beside(str(script))
            (JOINED / f"widget_{script.name}").write_text(text, encoding="utf-8")
    (JOINED / "manual.js").write_text(script_of_all_boards(), encoding="utf-8")
