"""What a tab or the tour sets for its own sake ends with it."""

from collections.abc import Callable
from typing import Any

from .settings import Settings
from .tour import step_settings


class Opening:
    """A tab borrows settings, so that its view opens on something worth seeing.

    They go back at the next click, unless the visitor has changed them. The tour borrows all
    settings, and gives all back.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._borrowed: dict[str, Any] = {}
        self._before: dict[str, Any] = {}
        self._before_the_tour = settings.defaults()  # for a visit that starts within it

    def changes_for(self, wanted: Callable[[Settings], dict[str, Any]]) -> dict[str, Any]:
        """For a click on a tab. `wanted` is shown the settings as the visitor has chosen them."""
        returned = self._give_back()
        values = self._settings.param.values() | returned
        del values["name"]
        self._before = values
        self._borrowed = wanted(Settings(**values))
        return returned | self._borrowed

    def changes_for_step(self, number: int) -> dict[str, Any]:
        """For a step of the tour."""
        defaults = self._settings.defaults()
        if not self._settings.tour:
            own = self._settings.param.values() | self._give_back()
            self._before_the_tour = {name: own[name] for name in defaults}
        return defaults | step_settings(number) | {"tour": number}

    def _give_back(self) -> dict[str, Any]:
        settings = self._settings
        borrowed, self._borrowed = self._borrowed, {}
        if settings.tour:
            return self._before_the_tour | {"tour": 0}
        untouched = [name for name, value in borrowed.items() if getattr(settings, name) == value]
        if "data" in borrowed and "data" not in untouched:
            settings.has_named_data = True
        return {name: self._before[name] for name in untouched}
