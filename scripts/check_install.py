"""Use an installed copy from outside the checkout: `python scripts/check_install.py BIN_FOLDER`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from check_view import check_points_view
from driver import PATIENCE, ROOT, free_port, open_browser, running

_LIBRARY_USE = f"""
import qmcviz
assert not qmcviz.__file__.startswith({str(ROOT / "qmcviz")!r})
assert qmcviz.QuantizedFeatures().fit([[0.0], [1.0]]).encode([[0.5]]).shape == (1, 64)
assert len(qmcviz.explore("wine", s=8).result("data"))
"""

if __name__ == "__main__":
    programs, port = Path(sys.argv[1]).absolute(), free_port()
    command = [str(programs / "qmcviz"), "--port", str(port), "--no-browser"]
    with tempfile.TemporaryDirectory() as elsewhere:
        use = [str(programs / "python"), "-c", _LIBRARY_USE]
        subprocess.run(use, cwd=elsewhere, check=True, timeout=3 * PATIENCE)
        with running(command, port, "/app", cwd=elsewhere) as server, open_browser() as browser:
            check_points_view(browser, server)
    print("The installed library and command work.")
