"""The whole course as a site: the views, their presets, the tour and a worksheet."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt

from .site.ladders import MOST_RUNGS, ladder
from .site.sheet import Lists, Sheet, Values, every_combination, one_at_a_time
from .site.writing import plain_page
from .state import exploring
from .state.settings import Settings
from .state.tour import STEPS
from .views import GROUPS, VIEWS
from .views.stills import sheet_of

WORKSHEET = Path(__file__).with_name("worksheet.md").read_text(encoding="utf-8")
ANSWERS = "## Answers for the teacher"
_CONTROLS = ("sequence", "s", "sigma", "b", "bits", "independent")
_QUICK_VIEWS = ("points", "kernel", "curve", "data")
# The values that a control has beside its own. The time and the size of the course depend on them.
_QUICK_RUNGS: Lists = {"sequence": ["sobol", "halton", "lattice"]}
_SLOW_RUNGS: Lists = {
    "sequence": ["sobol", "halton"],
    "s": [16, 64],
    "b": [0.25, 1],
    "bits": [2, 8],
}
_SLOW_SIGMAS = 2
_CROSSED = ("sequence", "s", "sigma")  # where a quick view opens


def sheets() -> list[Sheet]:
    views = [view for group in GROUPS.values() for view in group]
    return [*(sheet for view in views for sheet in _of_view(view)), *map(_of_step, STEPS)]


def pages() -> dict[str, str]:
    """The students' copy of the worksheet has no answers. It stands one folder below the index."""
    tasks = WORKSHEET.partition(ANSWERS)[0].replace("](index.html", "](../index.html")
    return {"Worksheet": plain_page("Worksheet", MarkdownIt().render(tasks))}


def opening_settings(view: str) -> Settings:
    """As a click on its tab leaves them."""
    return Settings(**VIEWS[view].opening_changes(Settings()), view=view)


def _of_view(view: str) -> Iterator[Sheet]:
    kind = VIEWS[view]
    opening = opening_settings(view)
    presets = [Settings(**preset.changes, view=view) for preset in kind.presets]
    if not any(_is_the_same(opening, each) for each in presets):
        cells = _crossed if view in _QUICK_VIEWS else one_at_a_time
        yield sheet_of(kind, opening, view, _lists(opening), cells)
    for preset, settings in zip(kind.presets, presets, strict=True):
        sheet = sheet_of(kind, settings, view, _lists(settings), one_at_a_time)
        yield replace(sheet, label=preset.label, words=preset.claim_without_server or preset.claim)


def _of_step(number: int) -> Sheet:
    step = STEPS[number]
    settings = Settings(**step.changes, tour=number)
    lists = {name: ladder(settings, name) for name in step.controls if _acts(settings, name)}
    sheet = sheet_of(VIEWS[settings.view], settings, settings.view, lists)
    return replace(sheet, words=step.text_without_server or step.text)


def _is_the_same(settings: Settings, other: Settings) -> bool:
    return settings.study().key() == other.study().key() and settings.over == other.over


def _lists(settings: Settings) -> Lists:
    is_quick = settings.view in _QUICK_VIEWS
    rungs = _QUICK_RUNGS if is_quick else _SLOW_RUNGS

    def values_of(name: str) -> list[Any]:
        if name in rungs:
            checked = map(settings.declared()[name].checked, rungs[name])
            return list(dict.fromkeys([getattr(settings, name), *checked]))
        return ladder(settings, name, MOST_RUNGS if is_quick else _SLOW_SIGMAS)

    return {name: values_of(name) for name in _CONTROLS if _acts(settings, name)}


def _crossed(values: Values, lists: Lists) -> list[Values]:
    """Every combination of the controls in `_CROSSED`, and the others one at a time."""
    narrowed = {name: each if name in _CROSSED else [values[name]] for name, each in lists.items()}
    cells = every_combination(values, narrowed)
    return cells + [cell for cell in one_at_a_time(values, lists) if cell not in cells]


def _acts(settings: Settings, name: str) -> bool:
    """A sweep already shows many settings, and so gets no controls."""
    used = settings.study().used()
    is_turned_off = name == "bits" and "quantized" in used and not settings.quantized
    is_swept = exploring.chosen_sweep(settings, settings.view) is not None
    return name in used and not (is_turned_off or is_swept)
