"""Ways of learning frequencies. A new one is a function and an entry in `LEARNERS`."""

from collections.abc import Callable
from dataclasses import dataclass

from . import box, data
from .descent import OPTIMIZERS
from .problem import OnStep, Problem

__all__ = ["LEARNERS", "OPTIMIZERS", "Problem"]


@dataclass(frozen=True)
class Learner:
    """`memory(s, n_rows, d, optimizer)` is about the most floats that `run` holds at once."""

    label: str
    run: Callable[[Problem, OnStep], None]
    memory: Callable[[int, int, int, str], int]
    uses_box: bool = True
    grows: bool = False  # whether a step adds a frequency, so that there are s steps


LEARNERS: dict[str, Learner] = {
    "global": Learner("Global", box.move_all, box.memory_to_move),
    "greedy": Learner("Greedy", box.add_greedily, box.memory_to_add, grows=True),
    "weighted": Learner("Weighted", box.learn_weights, box.memory_to_weigh),
    "data": Learner("From the data", data.learn_from_rows, data.memory, uses_box=False),
}
