"""Publishing with no page, for the explorer's `publish` and for the command."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..compute.support import checks
from . import course
from .site import building, writing
from .site.sheet import Sheet
from .state.axes import can_be_swept
from .state.parameters import listed
from .state.settings import Settings
from .views import VIEWS
from .views.stills import sheet_of

Place = str | os.PathLike[str]


def publish_view(folder: Place, settings: Settings, view: str, lists: Mapping[str, Any]) -> Path:
    """A list of one value fixes that setting."""
    offered = {n: each for n, each in settings.declared().items() if can_be_swept(each)}
    checked = {
        name: list(dict.fromkeys(listed(checks.choice("A published setting", name, offered), each)))
        for name, each in lists.items()
    }
    values = settings.param.values() | {n: each[0] for n, each in checked.items() if len(each) == 1}
    del values["name"]
    values["tour"] = 0
    varied = {name: each for name, each in checked.items() if len(each) > 1}
    sheet = sheet_of(VIEWS[view], Settings(**values), view, varied)
    _check_that_they_act(sheet)
    return _publish(folder, [sheet], {})


def publish_course(folder: Place) -> Path:
    if writing.is_one_file(Path(folder)):
        raise ValueError(f"The course needs a folder; got the file {os.fspath(folder)!r}.")
    return _publish(folder, course.sheets(), course.pages())


def _check_that_they_act(sheet: Sheet) -> None:
    study = sheet.settings_at({}).study()
    if unknown := [name for name in sheet.lists if name not in study.settings()]:
        known = [name for name in study.used() if name in Settings.declared()]
        view = sheet.values["view"]
        raise ValueError(f"The {view} view has the settings {known}; got {unknown[0]!r}.")
    if idle := sorted(set(sheet.lists) - sheet.acting()):
        warnings.warn(f"With these settings, {idle} change nothing.", stacklevel=4)


def _publish(folder: Place, sheets: Sequence[Sheet], pages: Mapping[str, str]) -> Path:
    path = Path(folder).expanduser()
    writing.check_destination(path)
    if warning := building.privacy_warning(sheets):
        print(warning, file=sys.stderr)
    n_cells = sum(len(sheet.cells) for sheet in sheets)
    with tqdm(total=n_cells, desc="Computing", unit="setting") as bar:
        site = building.built(
            sheets,
            lambda estimate: bar.write(str(estimate), file=sys.stderr),
            lambda share: bar.update(round(share * n_cells) - bar.n),
            in_processes=len(sheets) > 1,
        )
    if site.failures:
        problem = f"{len(site.failures)} of the settings could not be computed, as the site says."
        warnings.warn(f"{problem} {site.failures[0]}", stacklevel=4)
    return writing.write(replace(site, pages=pages), path)
