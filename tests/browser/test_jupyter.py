import os
import secrets
import sys

import nbformat
from driver import Visitor, free_port, running

CELLS = [
    'import qmcviz\nfirst = qmcviz.explore(view="points", s=32)\nfirst',
    'qmcviz.explore(view="kernel", s=32)',
    "first.settings.s = 100",
]


def test_embedded_views_are_live_independent_and_offline(browser, tmp_path):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "lesson.ipynb"
    )
    port, token = free_port(), secrets.token_hex()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={port}", f"--IdentityProvider.token={token}", "--expose-app-in-browser"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    homes = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / f".{kind}") for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    path = f"/doc/tree/lesson.ipynb?token={token}"
    with running(command, port, path, cwd=tmp_path, env=os.environ | homes) as server:
        visitor = Visitor(browser, server.url, height=2200)
        page = visitor.page

        def run(k):
            page.locator(".jp-CodeCell .cm-content").nth(k).click()
            page.keyboard.press("Control+Enter")

        def plotted():
            """How many points the first explorer shows, and the second one's estimate."""
            charts = visitor.charts()
            return len(charts["square"]["layers"][2]["x"]), charts["error"]["layers"][1]["ys"][:1]

        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        for k in (0, 1):
            run(k)
            page.locator('.answer[aria-busy="false"]').nth(k).wait_for()
        visitor.until(lambda: len(visitor.charts()) == 5 and plotted()[0] == 32 and plotted()[1])
        curve = plotted()[1]

        visitor.control("s").get_by_role("slider").press("Home")
        visitor.until(lambda: plotted()[0] == 1)
        run(2)
        visitor.until(lambda: plotted()[0] == 100)
        assert plotted()[1] == curve
        visitor.click("The formula")
        page.locator(".katex").first.wait_for()
        page.screenshot(path=tmp_path / "jupyter.png")
        page.context.close()
    assert visitor.problems == []
