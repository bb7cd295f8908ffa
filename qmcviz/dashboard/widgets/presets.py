"""A view's things to try, and the way back to the visitor's own data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from qmcviz.experiments.framework.study import Study
from ..state.axes import name_of
from ..state.settings import Settings
from .buttons import Button, ButtonRow
from .elements import FIT, shortened


@dataclass(frozen=True)
class Preset:
    """The defaults with a few changes, and what there is to see then."""

    label: str
    claim: str
    changes: dict[str, Any]
    claim_without_server: str = ""  # if the claim asks for what only a server can do


class PresetRow(ButtonRow):
    """A preset stays on the visitor's own data, unless it names other data."""

    def __init__(self, settings: Settings, apply: Callable[[Mapping[str, Any]], None]) -> None:
        super().__init__(**FIT)
        self._settings = settings
        self._apply = apply
        self.fetch: Button | None = None  # in the presets' place, while the data is missing

    def follow(
        self, presets: Sequence[Preset], study: Study, way_back: tuple[str, dict[str, Any]] | None
    ) -> None:
        """A preset's claim shows for as long as the settings are its own, whatever the seed."""
        start = self._settings.starting_point()
        buttons = []
        claim = ""
        for preset in presets:
            values = start | preset.changes
            is_on = self._study_at(values, study).key() == study.key()
            is_on = (
                self._has_its_sweep(values, study)
                if values["over"]
                else is_on and not self._settings.over
            )
            claim = self._claim(preset, study) if is_on else claim
            buttons.append(Button(preset.label, partial(self._apply, values), preset.claim, is_on))
        if self.fetch:
            buttons = [self.fetch]
        if way_back:
            name, changes = way_back
            buttons.append(Button(f"Back to {shortened(name)}", partial(self._apply, changes)))
        self.offer(buttons, before="" if self.fetch else "Try this:", after=claim)

    def _has_its_sweep(self, values: Mapping[str, Any], study: Study) -> bool:
        """Whichever of its cells is the present one."""
        swept = {name: getattr(self._settings, name) for name in map(name_of, values["over"])}
        is_same_study = self._study_at({**values, **swept}, study).key() == study.key()
        return is_same_study and values["over"] == self._settings.over

    def _study_at(self, values: Mapping[str, Any], study: Study) -> Study:
        free = {"seed": self._settings.seed, "detail": self._settings.detail}
        return self._settings.frozen(type(study), **{**values, **free})

    def _claim(self, preset: Preset, study: Study) -> str:
        """It was checked on built-in data, and says so beside any other."""
        checked_on = self._study_at(self._settings.defaults() | preset.changes, study).data_name()
        if checked_on == study.data_name():
            return preset.claim
        return f"{preset.claim} That was seen on “{checked_on}”, and yours may differ."
