"""Where a walk takes place. Each knows the settings in its own way, and not from the controls."""

from urllib.parse import urlsplit

from qmcviz.dashboard.state import link


def _values(query):
    values, problems = link.read(link.arguments_of(query), has_table=True, has_photo=True)
    assert problems == []
    return values


class Served:
    """The link has the settings."""

    keeps_uploads = False

    def __init__(self, visitor, server):
        self.visitor = visitor
        self._server = server
        self._history = {}  # the last settings of each entry

    def settings(self):
        return _values(self.visitor.page.evaluate("location.search"))

    def remember(self, values):
        """What Back should bring, once the present entry of the history has been left."""
        self._history[self.visitor.page.evaluate("navigation.currentEntry.key")] = values

    def go_back(self):
        """The settings that it should return to, if there is an entry before this one."""
        earlier = "navigation.entries()[navigation.currentEntry.index - 1]?.key"
        values = self._history.get(self.visitor.page.evaluate(earlier))
        if values:
            self.visitor.page.go_back(wait_until="commit")
        return values

    def reload(self):
        self.visitor.page.reload(wait_until="commit")
        self.visitor.settled()

    def log(self):
        return self._server.log()


class InNotebook:
    """The kernel writes the settings to a file at each change."""

    keeps_uploads = True
    CELL = """
from pathlib import Path

from walking.quick import shrink_defaults

import qmcviz
from qmcviz.dashboard.state import link

shrink_defaults()
explorer = qmcviz.explore()

def write(*events):
    Path("new.txt").write_text(link.query(explorer.settings.param.values()))
    Path("new.txt").replace("settings.txt")

write()
explorer.settings.param.watch(write, list(explorer.settings.declared()))
explorer
"""

    def __init__(self, notebook):
        self.visitor = notebook.visitor
        self._notebook = notebook

    def settings(self):
        return _values(urlsplit((self._notebook.folder / "settings.txt").read_text()).query)

    def remember(self, values):
        """A notebook has no history."""

    def go_back(self):
        return None

    def reload(self):
        self._notebook.save_and_reload()

    def log(self):
        return self._notebook.errors()
