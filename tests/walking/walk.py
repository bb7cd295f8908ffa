"""The walker."""

import random
import time
from collections import Counter

from driver import PATIENCE

from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.settings import TABLES, Settings
from .rule import disagreements, outcome_of
from .steps import WEIGHTS


class Walk:
    def __init__(self, place, seed):
        self.place = place
        self.visitor = place.visitor
        self.page = place.visitor.page
        self.uploads = {}  # what the page has been sent, read here a second time
        self.hidden_series = set()
        self.before_the_tour = None  # if it is known
        self.taken = Counter()
        self._random = random.Random(seed)
        self._trail = []

    def choice(self, options):
        return self._random.choice(list(options))

    def run(self, n_steps):
        self._arrive({})
        while self.taken.total() < n_steps:
            (step,) = self._random.choices(list(WEIGHTS), list(map(self._weight, WEIGHTS)))
            try:
                if (expected := step(self)) is not None:
                    self.taken[step.__name__] += 1
                    self._trail.append(f"{step.__name__} {self._news(expected)}")
                    self._arrive(expected)
            except Exception as error:
                error.add_note(f"In {step.__name__}, at step {self.taken.total()}, after:")
                error.add_note("\n".join(self._trail[-12:]))
                error.add_note(link.query(self.settings.param.values()))
                raise

    def _weight(self, step):
        """A kind of step that has not yet come is likelier, so that a short walk has most kinds."""
        return WEIGHTS[step] + 20 * (step.__name__ not in self.taken)

    def _news(self, expected):
        declared = expected.keys() & Settings.declared().keys()
        return {k: expected[k] for k in declared if expected[k] != getattr(self.settings, k)}

    def _arrive(self, expected):
        """Wait until the settings are as expected, and the page agrees with them."""
        deadline = None
        while problems := self._problems(expected):
            deadline = deadline or time.monotonic() + PATIENCE
            assert time.monotonic() < deadline, problems
            self.page.wait_for_timeout(60)
        self.place.remember(self.place.settings())
        assert not self.visitor.problems, self.visitor.problems
        assert "Traceback" not in self.place.log()

    def _problems(self, expected):
        values = self.place.settings()
        if set(values) != set(Settings.declared()):
            return ["the link lacks some settings"]
        if missed := {k: values[k] for k in values if expected.get(k, values[k]) != values[k]}:
            return [f"the settings have {missed}"]
        self.settings = Settings(**values, **{name: self.uploads.get(name) for name in TABLES})
        self.outcome = outcome_of(self.settings)
        problems = disagreements(self.visitor, self.settings, self.outcome, self.hidden_series)
        return problems or (["the settings moved on"] if self.place.settings() != values else [])
