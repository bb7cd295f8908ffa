"""Ways of learning frequencies. A new one is a function and an entry in `LEARNERS`."""

from collections.abc import Callable
from dataclasses import dataclass

from . import box, data, target
from .descent import OPTIMIZERS
from .problem import OnStep, Problem, Step

__all__ = ["LEARNERS", "OPTIMIZERS", "Problem", "Step", "uses_target"]


@dataclass(frozen=True)
class Learner:
    """`memory(s, n_rows, d, optimizer)` is about the most floats that `run` holds at once."""

    label: str
    run: Callable[[Problem, OnStep], None]
    memory: Callable[[int, int, int, str], int]
    uses_box: bool = True
    grows: bool = False  # whether a step adds a frequency, so that there are s steps
    uses_target: bool = False  # then it finds the bandwidths itself, and has its own optimiser


LEARNERS: dict[str, Learner] = {
    "global": Learner("Global", box.move_all, box.memory_to_move),
    "greedy": Learner("Greedy (herding)", box.add_greedily, box.memory_to_add, grows=True),
    "weighted": Learner("Weighted", box.learn_weights, box.memory_to_weigh),
    "data": Learner("From the data", data.learn_from_rows, data.memory, uses_box=False),
    "target": Learner(
        "From the target", target.learn_from_target, target.memory, uses_box=False, uses_target=True
    ),
}


def uses_target(learn: object) -> bool:
    """Whether `learn` names a way of learning that needs a target."""
    return isinstance(learn, str) and learn in LEARNERS and LEARNERS[learn].uses_target
