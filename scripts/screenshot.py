"""Take the README's picture, or with a folder, every view in light, in dark and on a phone."""

import argparse
from itertools import product
from pathlib import Path

from driver import ROOT, Visitor, open_browser, serving

from qmcviz.dashboard.views import VIEWS

LOOKS = {
    "light": ("", 1366, 768),
    "dark": ("&theme=dark", 1366, 768),
    "phone": ("", 390, 1700),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    pictures = {ROOT / "docs" / "screenshot.png": ("points", "light")}
    if folder:
        pictures = {
            folder / f"{view}-{look}.png": (view, look) for view, look in product(VIEWS, LOOKS)
        }
    with serving() as server, open_browser() as browser:
        for path, (view, look) in pictures.items():
            theme, width, height = LOOKS[look]
            visitor = Visitor(browser, f"{server.url}?view={view}{theme}", width, height)
            visitor.settled().painted().page.screenshot(path=path)
            visitor.page.context.close()
