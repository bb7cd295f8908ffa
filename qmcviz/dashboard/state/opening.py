"""What a tab or the tour sets for its own sake ends with it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .settings import Settings
from .tour import step_settings

Values = dict[str, Any]


class _Loan(NamedTuple):
    borrowed: Values
    before: Values


class Opening:
    """A tab borrows settings, so that its view opens on something worth seeing.

    They go back at the next click, unless the visitor has changed them. The tour borrows all
    settings, and gives all back.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._loan = _Loan({}, {})
        self._last_loans: dict[str, _Loan] = {}  # by view
        # A visit may start within the tour. Only what its step has set is then not the visitor's.
        step = step_settings(settings.tour)
        self._before_the_tour = {
            name: default if getattr(settings, name) == step.get(name) else getattr(settings, name)
            for name, default in settings.defaults().items()
        }

    def changes_for(self, view: str, wanted: Callable[[Settings], Values]) -> Values:
        """For a click on a tab. `wanted` is shown the settings as the visitor has chosen them."""
        returned = self._give_back()
        values = self._settings.param.values() | returned
        del values["name"]
        self._loan = self._last_loans[view] = _Loan(wanted(Settings(**values)), values)
        return returned | self._loan.borrowed

    def changes_for_step(self, number: int) -> Values:
        """For a step of the tour."""
        self._enter_the_tour()
        return self._settings.defaults() | step_settings(number) | {"tour": number}

    def prepare_return_to(self, view: str, tour: int) -> None:
        """Before the browser's history brings back settings, some of which were borrowed."""
        if tour:
            self._enter_the_tour()
        else:
            self._loan = self._last_loans.get(view, _Loan({}, {}))

    def _enter_the_tour(self) -> None:
        if not self._settings.tour:
            own = self._settings.param.values() | self._give_back()
            self._before_the_tour = {name: own[name] for name in self._settings.defaults()}

    def _give_back(self) -> Values:
        settings = self._settings
        (borrowed, before), self._loan = self._loan, _Loan({}, {})
        if settings.tour:
            return self._before_the_tour | {"tour": 0}
        untouched = [name for name, value in borrowed.items() if getattr(settings, name) == value]
        if "data" in borrowed and "data" not in untouched:
            settings.has_named_data = True
        return {name: before[name] for name in untouched}
