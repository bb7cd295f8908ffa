"""What a site is made of. A sheet is one view with some controls, and a still one setting of it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.grid import Grid
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.studies import STUDIES
from ..state.settings import Settings

MOST_CELLS = 2000

Values = dict[str, Any]  # of settings, by name
Lists = Mapping[str, Sequence[Any]]  # the values of each control


@dataclass(frozen=True)
class Still:
    question: str = ""
    answer: str = ""
    data_name: str = ""
    note: str = ""
    scene: str = ""  # as a board takes it
    script: Path | None = None  # how its plots respond
    sigma: float | None = None  # the bandwidth that a rule such as "auto" has found
    controls: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # what each shows
    failure: str = ""  # why it has nothing else


@dataclass(frozen=True)
class Sheet:
    title: str  # its view's
    values: Values  # all settings, as it opens
    lists: Lists
    cells: list[Values]  # the combinations of the controls that are computed
    still_of: Callable[[Settings, Sequence[str]], Still]  # with the controls of these names
    label: str = ""  # of a preset
    words: str = ""  # a preset's claim, or the text of a step of the tour

    def settings_at(self, cell: Values) -> Settings:
        return Settings(**self.values | cell)

    def acting(self) -> set[str]:
        """The settings and uploads that matter in any of its cells."""
        kind: type[Study] = STUDIES[self.values["view"]]
        values = self.settings_at({}).study().settings()
        return {name for cell in self.cells for name in kind.from_settings(values | cell).used()}


def every_combination(values: Values, lists: Lists) -> list[Values]:
    sizes = [len(each) for each in lists.values()]
    if math.prod(sizes) > MOST_CELLS:
        raise ValueError(
            f"These lists make {' × '.join(map(str, sizes))} = {math.prod(sizes):,} settings, and "
            f"a site may have {MOST_CELLS:,}. Shorten them, or publish several sites."
        )
    grid = Grid(lists)
    return list(map(grid.point, grid.places()))


def one_at_a_time(values: Values, lists: Lists) -> list[Values]:
    """The opening cell, and those that differ from it in a single control."""
    opening = {name: values[name] for name in lists}
    changes = [{name: value} for name in lists for value in lists[name] if value != opening[name]]
    return [opening, *(opening | change for change in changes)]


def values_to_publish(settings: Settings, view: str, lists: Lists) -> Values:
    """A control opens on the present value, or else on the first of its list."""
    values = settings.param.values() | {"view": view, "present": False, "embed": False}
    del values["name"]
    return values | {name: each[0] for name, each in lists.items() if values[name] not in each}
