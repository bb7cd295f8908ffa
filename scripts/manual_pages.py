"""MkDocs hooks for the pages that have their source elsewhere.

The front page is the README, the lessons are the notebooks with their stored outputs, and the
reference is the docstrings.
"""

import re
import sys
import textwrap
from pathlib import Path
from typing import Any

import nbformat
from mkdocs.structure.files import File, Files
from nbconvert import MarkdownExporter

import qmcviz
from qmcviz.dashboard.course import WORKSHEET

sys.path.append(str(Path(__file__).parent))  # MkDocs loads this file by its path

import live_views

ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
RETURNED = [
    "qmcviz.dashboard.explorer.Explorer",
    "qmcviz.compute.exporting.report.ExportReport",
    "qmcviz.compute.two_sample.result.MMDResult",
    "qmcviz.compute.two_sample.change.ChangeResult",
    "qmcviz.compute.changes.result.Changes",
    "qmcviz.compute.changes.result.Change",
]


def on_config(config: Any) -> None:
    (section,) = (entry["Lessons"] for entry in config.nav if "Lessons" in entry)
    section.extend(f"lessons/{path.stem}.md" for path in LESSONS)


def on_files(files: Files, config: Any) -> Files:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    pages: dict[str, str | bytes] = {
        "index.md": readme.replace("](docs/", "](").replace("](LICENSE)", "](licence.txt)"),
        "licence.txt": (ROOT / "LICENSE").read_bytes(),
        "worksheet.txt": WORKSHEET,
        "reference.md": _reference(),
        **live_views.files(),
    }
    for path in LESSONS:
        pages |= _lesson(path)
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, page: Any, **context: Any) -> str:
    """A link to a notebook leads to its page, and the views' pictures come alive."""
    if page.file.src_uri == "views.md":
        page.meta["hide"] = ["toc"]  # the plots need the room
        markdown = live_views.with_live_views(markdown)
    markdown = markdown.replace("](../qmcviz/dashboard/worksheet.md)", "](worksheet.txt)")
    return re.sub(r"\]\((?:\.\./)?notebooks/(\w+)\.ipynb\)", r"](lessons/\1.md)", markdown)


def _reference() -> str:
    names = [*(f"qmcviz.{name}" for name in qmcviz.__all__), *RETURNED]
    return "\n\n".join(["# Reference", *(f"::: {name}" for name in names)])


def _lesson(path: Path) -> dict[str, str | bytes]:
    """Its page and its pictures, by their places in the site."""
    lesson = nbformat.read(path, as_version=4)
    lesson.cells = [_for_reading(cell) for cell in lesson.cells]
    text, resources = MarkdownExporter().from_notebook_node(lesson, {"unique_key": path.stem})
    pictures = {f"lessons/{name}": data for name, data in resources["outputs"].items()}
    return {f"lessons/{path.stem}.md": text, **pictures}


def _for_reading(cell: Any) -> Any:
    """A solution is folded away, and a live view is shown by its picture."""
    tags = cell.metadata.get("tags", ())
    code = f"```python\n{cell.source.removeprefix('# Solution').strip()}\n```"
    if "solution" in tags:
        return nbformat.v4.new_markdown_cell(
            f'??? note "Solution"\n\n{textwrap.indent(code, " " * 4)}'
        )
    if "live" in tags:
        (view,) = re.findall(r'view="(\w+)"', cell.source)
        picture = f"![The {view} view](../pictures/{view}.png)"
        caption = "*In a notebook this view is live. The picture shows it at its defaults.*"
        return nbformat.v4.new_markdown_cell(f"{code}\n\n{picture}\n\n{caption}")
    return cell
