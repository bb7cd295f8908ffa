"""Computing the stills of a site."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qmcviz.compute.support.threads import n_threads
from qmcviz.experiments.framework.grid import Failure, Grid, Place, Point
from .contents import contents_of
from .packing import Packed, packed, packs_of
from .sheet import Sheet, Still

MOST_BYTES = 10**9
_SCRIPT_BYTES = 1.4e6  # BokehJS and our own
_LEAST_SAMPLE = 5  # stills, from which the size is estimated
_BATCH_FOR_A_THREAD = 4  # so that a slow still seldom keeps the others waiting
_UPLOADS = {"table": "table", "own": "table", "other": "table", "photo": "photograph"}


@dataclass(frozen=True)
class Site:
    contents: list[dict[str, Any]]  # for each sheet, its controls and the addresses of its stills
    packs: list[bytes]
    scripts: list[Path]  # of its views
    failures: list[str]  # the cause for each still that could not be computed
    pages: Mapping[str, str] = field(default_factory=dict)  # further ones, by their titles


@dataclass(frozen=True)
class Estimate:
    n_settings: int
    n_bytes: float

    def __str__(self) -> str:
        noun = "setting" if self.n_settings == 1 else "settings"
        return f"A site of {self.n_settings:,} {noun} will take about {self.n_bytes / 1e6:,.1f} MB."


def privacy_warning(sheets: Sequence[Sheet]) -> str:
    """It is empty unless something of the user's own would go into the site."""
    shown = {
        noun
        for sheet in sheets
        for name, noun in _UPLOADS.items()
        if sheet.values["own" if name == "table" else name] is not None and name in sheet.acting()
    }
    if "photograph" in shown:
        return "The page will hold your own photograph. Anyone who gets the page can see it."
    if shown:
        return (
            "The page will hold plots of your own table, which can show its rows, its values and "
            "the names of its columns. Anyone who gets the page can read them."
        )
    return ""


def built(
    sheets: Sequence[Sheet],
    on_estimate: Callable[[Estimate], None] = lambda estimate: None,
    on_progress: Callable[[float], None] = lambda share: None,
    *,
    at_once: int = 0,
    in_processes: bool = False,
) -> Site:
    """A sample from all over the site comes first, and gives the estimate of its size.

    Stills are computed on all cores, unless `at_once` limits them. Processes are quicker than
    threads, but take seconds to start, and lack the sequences that a user has added.
    """
    jobs = [(sheet, cell) for sheet in sheets for cell in sheet.cells]
    found: dict[Place, Packed | Failure] = {}
    n_sampled = min(max(_LEAST_SAMPLE, len(jobs) // 20), len(jobs))
    at_once = at_once or _BATCH_FOR_A_THREAD * n_threads()
    for some in Grid({"job": jobs}).run(_compute, at_once=at_once, in_processes=in_processes):
        if len(found) < n_sampled <= len(found) + len(some):
            on_estimate(_estimate(list((found | some).values()), len(jobs)))
        found |= some
        on_progress(len(found) / len(jobs))

    outcomes = [found[place] for place in sorted(found)]
    failures = [each.cause for each in outcomes if isinstance(each, Failure)]
    if len(failures) == len(outcomes):
        raise ValueError(failures[0])
    stills = list(map(_as_a_still, outcomes))
    packs, addresses = packs_of(stills)
    scripts = sorted({still.script for still in stills if still.script})
    return Site(contents_of(sheets, stills, addresses), packs, scripts, failures)


def _compute(points: list[Point]) -> list[Packed]:
    jobs = (point["job"] for point in points)
    return [
        packed(sheet.still_of(sheet.settings_at(cell), list(sheet.lists))) for sheet, cell in jobs
    ]


def _as_a_still(outcome: Packed | Failure) -> Packed:
    return packed(Still(failure=outcome.cause)) if isinstance(outcome, Failure) else outcome


def _estimate(sample: list[Packed | Failure], n_settings: int) -> Estimate:
    packs, _ = packs_of(map(_as_a_still, sample))
    as_text = 4 / 3 * sum(map(len, packs))
    estimate = Estimate(n_settings, _SCRIPT_BYTES + as_text * n_settings / len(sample))
    if estimate.n_bytes > MOST_BYTES:
        raise ValueError(f"{estimate} The limit is {MOST_BYTES / 1e6:,.0f} MB: shorten the lists.")
    return estimate
