"""How a reader has steered learning, in a form that a link can hold: `12,3:0.5:-1,end`.

That is twelve steps of the optimiser, then frequency 3 put at (0.5, −1) by hand, and then the
optimiser again until it ends by itself.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from qmcviz.experiments.framework.options import MOST_FREQUENCIES

END = "end"
MOST_STAGES = 40
_MOST_STEPS = 10**4
_FURTHEST = 1e12

# What a reader may do next.
STOP, RESUME, MOVE, UNDO = "stop", "resume", "move", "undo"


class Move(NamedTuple):
    frequency: int  # counted from 1
    x: float  # in the two coordinates that are drawn
    y: float


Stage = int | str | Move  # a number of steps, `END`, or a move
Stages = tuple[Stage, ...]
UNSTEERED: Stages = (END,)


def as_text(stages: Iterable[Stage]) -> str:
    return ",".join(
        ":".join(map(str, stage)) if isinstance(stage, tuple) else str(stage) for stage in stages
    )


def parsed(text: str) -> Stages:
    try:
        stages = tuple(_stage(part.strip()) for part in text.split(","))
    except ValueError:
        stages = ()
    if not 0 < len(stages) <= MOST_STAGES or isinstance(stages[0], Move):
        raise ValueError(
            f"stages must be up to {MOST_STAGES} of: a number of steps, 'end', or after one of "
            f"those a move such as 3:0.5:-1; got {text!r}."
        )
    return stages


def with_move(stages: Stages, text: str) -> Stages:
    """A drag is one move, however many places it passes."""
    move, last = _move(text), stages[-1]
    is_same_drag = isinstance(last, Move) and last.frequency == move.frequency
    moved = (*stages[:-1], move) if is_same_drag else (*stages, move)
    return moved if len(moved) <= MOST_STAGES else stages


def _stage(text: str) -> Stage:
    if text == END:
        return END
    if ":" in text:
        return _move(text)
    if not 0 <= int(text) <= _MOST_STEPS:
        raise ValueError(text)
    return int(text)


def _move(text: str) -> Move:
    frequency, x, y = text.split(":")
    move = Move(int(frequency), float(x), float(y))
    if not (1 <= move.frequency <= MOST_FREQUENCIES and math.hypot(move.x, move.y) < _FURTHEST):
        raise ValueError(text)
    return move
