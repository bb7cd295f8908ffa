"""Ways of learning frequencies. A new one is a function and an entry in `LEARNERS`."""

from collections.abc import Callable
from dataclasses import dataclass

from . import box, data
from .descent import OPTIMIZERS
from .problem import OnStep, Problem

__all__ = ["LEARNERS", "OPTIMIZERS", "Problem"]


@dataclass(frozen=True)
class Learner:
    label: str
    run: Callable[[Problem, OnStep], None]
    uses_box: bool = True
    grows: bool = False  # whether a step adds a frequency, so that there are s steps


LEARNERS: dict[str, Learner] = {
    "global": Learner("Global", box.move_all),
    "greedy": Learner("Greedy", box.add_greedily, grows=True),
    "weighted": Learner("Weighted", box.learn_weights),
    "data": Learner("From the data", data.learn_from_rows, uses_box=False),
}
