"""A site as files. They are plain scripts and no modules, as a browser takes those from a file."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from string import Template

from bokeh.util.paths import static_path

from qmcviz.compute.support.files import replacing
from ..plotting.board import PLAIN_INTERACTION, STYLE, interaction_of
from ..runtime.scripts import joined
from ..widgets.elements import CSS
from ..widgets.form import FORM_CSS
from .building import Site

INDEX = "index.html"
FILES = "qmcviz-files"  # the folder beside the index
_HERE = Path(__file__).resolve().parent
_MARK = b'<meta name="generator" content="qmcviz">'
_PAGE = Template((_HERE / "page.html").read_text(encoding="utf-8"))
_SITE_CSS = (_HERE / "site.css").read_text(encoding="utf-8")


def script_of_site(scripts: Iterable[Path]) -> str:
    """With the `Interaction` of each of these views' scripts, under the name of its file."""
    scripts = [PLAIN_INTERACTION, *scripts]
    kinds = ", ".join(f"{json.dumps(path.stem)}: {interaction_of(path)}" for path in scripts)
    modules = joined([_HERE / "js" / "site.js", *scripts])
    return f'(() => {{\n"use strict"\n{modules}\nopenSite({{ {kinds} }})\n}})()\n'


def plain_page(title: str, markup: str) -> str:
    """A page of our own text, in the site's style."""
    body = f'<main class="text">{markup}</main>'
    return _PAGE.substitute(title=escape(title), style=_SITE_CSS, body=body)


def as_one_file(site: Site) -> str:
    packs = [_pack_script(pack) for pack in site.packs]
    tags = [f"<script>{text}</script>" for text in [*packs, *_programs(site)]]
    return _index(site, {}, tags)


def is_one_file(path: Path) -> bool:
    return path.suffix.lower() == ".html"


def check_destination(path: Path) -> None:
    """Before anything is computed."""
    index = path if is_one_file(path) else path / INDEX
    nearest = next(folder for folder in index.absolute().parents if folder.exists())
    if not nearest.is_dir():
        raise NotADirectoryError(f"Cannot publish to {str(path)!r}: {nearest} is no folder.")
    if index.is_dir():
        raise IsADirectoryError(f"Cannot publish to {str(index)!r}: it is a folder.")
    if not is_one_file(path) and index.exists() and _MARK not in index.read_bytes():
        raise FileExistsError(
            f"{str(index)!r} is no page of qmcviz's, and is left alone. Name another folder, or a "
            "file that ends in .html."
        )


def write(site: Site, path: Path) -> Path:
    """It gives the file to open."""
    check_destination(path)
    if not is_one_file(path):
        return _write_folder(site, path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(as_one_file(site).encode())
    return path


def _write_folder(site: Site, folder: Path) -> Path:
    """A file is named by its content, so a new site changes no file that an earlier one needs.

    Replacing the index then switches from one to the other, in a single step.
    """
    files: dict[Path, bytes] = {}

    def link_to(text: str, suffix: str) -> str:
        name = f"{FILES}/{_digest(text.encode())}{suffix}"
        files[folder / name] = text.encode()
        return name

    links = {
        "packFiles": [link_to(_pack_script(pack), ".js") for pack in site.packs],
        "pages": {title: link_to(page, ".html") for title, page in site.pages.items()},
    }
    tags = [f'<script src="{link_to(text, ".js")}"></script>' for text in _programs(site)]
    files[folder / INDEX] = _index(site, links, tags).encode()

    (folder / FILES).mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        with replacing(path) as file:
            file.write(content)
    for path in set((folder / FILES).iterdir()) - set(files):
        if path.is_file() and path.stem == _digest(path.read_bytes()):  # an earlier site's
            path.unlink()
    return folder / INDEX


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def _pack_script(pack: bytes) -> str:
    text = base64.b64encode(pack).decode()
    return f'(globalThis.qmcvizPacks ??= {{}})["{_digest(pack)}"] = "{text}"'


def _programs(site: Site) -> list[str]:
    bokeh = (static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
    return [bokeh, script_of_site(site.scripts)]


def _index(site: Site, links: Mapping[str, object], tags: list[str]) -> str:
    contents = {"sheets": site.contents, "packs": list(map(_digest, site.packs)), **links}
    # With no "<" in it, a user's name cannot end the script.
    text = json.dumps(contents | {"boardStyle": STYLE}, separators=(",", ":"))
    data = text.replace("<", "\\u003c")
    body = [
        "<noscript>The plots of this page need JavaScript.</noscript>",
        f'<script type="application/json" id="contents">{data}</script>',
        *tags,
    ]
    return _PAGE.substitute(title="qmcviz", style=CSS + FORM_CSS + _SITE_CSS, body="\n".join(body))
