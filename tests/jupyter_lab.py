"""A notebook in JupyterLab, on loopback and in Chromium."""

import os
import secrets
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
from driver import Visitor, free_port, running

_IS_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"


class Notebook:
    def __init__(self, visitor, folder, server):
        self.visitor = visitor
        self.folder = folder
        self._server = server
        self._kernel_errors = []
        visitor.page.on("console", self._note)
        visitor.page.wait_for_function(_IS_IDLE)

    def _note(self, line):
        """Panel sends what goes wrong in a callback to the browser's console."""
        if "Traceback" in line.text or "Python failed" in line.text:
            self._kernel_errors.append(f"Traceback: {line.text}")

    def run(self, place):
        self.visitor.page.locator(".jp-CodeCell .cm-content").nth(place).click()
        self.visitor.page.keyboard.press("Control+Enter")

    def save_and_reload(self):
        page = self.visitor.page
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        page.reload(wait_until="commit")
        page.wait_for_function(_IS_IDLE)
        page.locator(".board").first.wait_for(state="attached")

    def errors(self):
        shown = self.visitor.page.locator('[data-mime-type$="stderr"]').all_inner_texts()
        return "\n".join([*self._kernel_errors, *shown, self._server.log()])


@contextmanager
def open_notebook(browser, folder, sources, height=2200):
    cells = list(map(nbformat.v4.new_code_cell, sources))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "lesson.ipynb")
    port, token = free_port(), secrets.token_hex()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={port}", f"--IdentityProvider.token={token}", "--expose-app-in-browser"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    kinds = ("CONFIG", "DATA", "RUNTIME")
    homes = {f"JUPYTER_{kind}_DIR": str(folder / f".{kind}") for kind in kinds}
    path = f"/doc/tree/lesson.ipynb?token={token}"
    with running(command, port, path, cwd=folder, env=with_tests_on_the_path() | homes) as server:
        visitor = Visitor(browser, server.url, height=height)
        try:
            yield Notebook(visitor, folder, server)
        finally:
            visitor.page.context.close()


def with_tests_on_the_path():
    """The environment for a process that imports from the tests."""
    paths = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
