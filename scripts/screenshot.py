"""Take the manual's picture of each view or, into a folder, every view and preset."""

import argparse
import io
from collections.abc import Iterator
from pathlib import Path

import live_views
from driver import ROOT, Visitor, open_browser, serving
from PIL import Image

from qmcviz.dashboard.state import link
from qmcviz.dashboard.views import VIEWS

PICTURES = ROOT / "docs" / "pictures"
LOOKS = {
    "light": ("", 1366, 768),
    "dark": ("&theme=dark", 1366, 768),
    "phone": ("", 390, 1700),
}


def picture_of(visitor: Visitor) -> Image.Image:
    return Image.open(io.BytesIO(visitor.painted().page.screenshot(animations="disabled"))).convert(
        "RGB"
    )


def with_few_colours(picture: Image.Image) -> Image.Image:
    """For a small file. The octree keeps the colours of thin lines, which few pixels have."""
    return picture.quantize(method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)


def scenes() -> Iterator[tuple[str, str]]:
    """The name and the query of each view and each preset."""
    for name, view in VIEWS.items():
        yield name, link.query({"view": name})
        for number, preset in enumerate(view.presets, 1):
            yield f"{name}-{number}", link.query({"view": name} | preset.changes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--looks", nargs="+", choices=LOOKS, default=list(LOOKS))
    parser.add_argument("--only", nargs="+", default=[""], help="the starts of the pictures' names")
    arguments = parser.parse_args()
    wanted = {
        PICTURES / f"{name}.png": (link.query(settings), "light")
        for name, settings in live_views.SETTINGS.items()
    }
    if arguments.folder:
        wanted = {
            arguments.folder / f"{name}-{look}.png": (query, look)
            for name, query in scenes()
            for look in arguments.looks
        }
    wanted = {path: wanted[path] for path in wanted if path.name.startswith(tuple(arguments.only))}
    with serving() as server, open_browser() as browser:
        for path, (query, look) in wanted.items():
            theme, width, height = LOOKS[look]
            visitor = Visitor(browser, f"{server.url}{query}{theme}", width, height).settled()
            visitor.page.locator('.answer[aria-busy="true"]').first.wait_for(state="detached")
            path.parent.mkdir(parents=True, exist_ok=True)
            with_few_colours(picture_of(visitor)).save(path, optimize=True)
            if visitor.problems:
                print(path.name, *visitor.problems)
            visitor.page.context.close()
