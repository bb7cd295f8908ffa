import os
import shutil

import pytest
from driver import PATIENCE, Visitor, open_browser, serving
from playwright.sync_api import expect

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="module")  # Playwright holds the thread's event loop while it is open
def browser():
    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with open_browser() as browser:
        yield browser


@pytest.fixture(scope="module")  # a server that lived on would keep its memory
def server():
    with serving() as server:
        yield server


@pytest.fixture
def visit(browser, server):
    """Opens the page with a query. No visit may log an error or reach beyond this machine."""
    visitors, logged = [], len(server.log())

    def visit(query="", url=server.url, **options):
        visitors.append(Visitor(browser, f"{url}?{query}", **options))
        return visitors[-1].settled()

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert visitor.problems == []
    assert "Traceback" not in server.log()[logged:]
