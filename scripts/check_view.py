"""Serve `app.py` with this Python, and open one view in Chromium."""

import sys

from driver import Server, Visitor, open_browser, serving
from playwright.sync_api import Browser


def check_points_view(browser: Browser, server: Server) -> None:
    visitor = Visitor(browser, server.url).settled()
    if visitor.problems or "the square is filled" not in visitor.answer or not visitor.charts():
        sys.exit(f"{visitor.answer} {visitor.problems}\n{server.log()}")


if __name__ == "__main__":
    with serving() as server, open_browser() as browser:
        check_points_view(browser, server)
    print(f"{sys.prefix} serves the page.")
