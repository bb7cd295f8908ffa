"""Take the README's picture: `python scripts/screenshot.py`."""

from driver import ROOT, Visitor, open_browser, serving

if __name__ == "__main__":
    with serving() as server, open_browser() as browser:
        visitor = Visitor(browser, server.url).settled()
        visitor.painted().page.screenshot(path=ROOT / "docs" / "screenshot.png")
