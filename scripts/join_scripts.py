"""Write each component's script into build/joined, as the browser gets it, for ESLint to check.

Only there does it show if two modules have the same top-level name, or if an import renames one.
"""

import shutil
from pathlib import Path

from qmcviz.dashboard.plotting.board import script_of_board
from qmcviz.dashboard.runtime.scripts import script_beside
from qmcviz.dashboard.site.writing import script_of_site
from qmcviz.dashboard.views import VIEWS, sweep_panel

ROOT = Path(__file__).parent.parent
JOINED = ROOT / "build" / "joined"

if __name__ == "__main__":
    shutil.rmtree(JOINED, ignore_errors=True)
    JOINED.mkdir(parents=True)
    scripts = [sweep_panel.SCRIPT, *(view.script for view in VIEWS.values() if view.script)]
    for script in [None, *scripts]:
        name = script.name if script else "board.js"
        (JOINED / name).write_text(script_of_board(script), encoding="utf-8")
    for script in ROOT.glob("qmcviz/dashboard/*/*.js"):
        if "export function render" in script.read_text(encoding="utf-8"):
            text = script_beside(str(script))
            (JOINED / f"widget_{script.name}").write_text(text, encoding="utf-8")
    (JOINED / "site.js").write_text(script_of_site(scripts), encoding="utf-8")
