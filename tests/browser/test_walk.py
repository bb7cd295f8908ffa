"""`--steps 2000 --walk 7` takes a longer walk, along another path."""

from pathlib import Path

import pytest
import walking
from driver import Visitor, serving
from jupyter_lab import open_notebook, with_tests_on_the_path
from walking.places import InNotebook, Served
from walking.quick import shrink_defaults
from walking.walk import Walk

pytestmark = pytest.mark.walk


@pytest.fixture
def take_a_walk(request, monkeypatch, tmp_path, fresh_cache):
    shrink_defaults(monkeypatch.setattr)

    def take_a_walk(place, n_steps):
        walk = Walk(place, request.config.getoption("walk"))
        try:
            walk.run(request.config.getoption("steps") or n_steps)
        finally:
            place.visitor.page.screenshot(path=tmp_path / "last.png")
            print(dict(walk.taken), tmp_path)
        assert len(walk.taken) >= 10

    return take_a_walk


def test_the_served_page_agrees_with_its_link_after_every_step(browser, take_a_walk):
    app = Path(walking.__file__).with_name("app.py")
    with serving(app, env=with_tests_on_the_path()) as server:
        visitor = Visitor(browser, server.url).settled()
        take_a_walk(Served(visitor, server), 100)
        visitor.page.context.close()


def test_a_notebook_agrees_with_its_settings_after_every_step(browser, take_a_walk, tmp_path):
    with open_notebook(browser, tmp_path, [InNotebook.CELL]) as notebook:
        notebook.run(0)
        notebook.visitor.settled()
        take_a_walk(InNotebook(notebook), 40)
