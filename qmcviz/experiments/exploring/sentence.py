"""What a sweep shows, in one sentence that names only differences which its trials can tell."""

import numpy as np

from ..framework.grid import Place
from ..framework.headline import Headline
from ..framework.wording import counted, times
from .control_sweep import Axis, ControlSweep

_FLAT = 1.2  # the ratio of the highest to the lowest
_TELLING_SHIFT = 0.15  # as a share of an axis

Found = dict[Place, Headline]


def sentence(sweep: ControlSweep, found: Found, *, is_about_gain: bool) -> str:
    """A line is about its best value if that lies inside its range, or if its rival is flat."""
    sign = 1 if next(iter(found.values())).quantity.is_error else -1
    best = min(found, key=lambda place: sign * found[place].value)
    if len(sweep.axes) == 1:
        ends = (found[min(found)], found[max(found)])
        has_optimum = not any(_are_level(found[best], end) for end in ends)
        baselines = [each.baseline for each in found.values()]
        has_one_rival = max(baselines) < _FLAT * min(baselines)
        is_about_best = has_optimum or has_one_rival or sweep.axes[0].scale == "names"
        is_flat = all(_are_level(found[best], each) for each in found.values())
        is_about_gain = is_flat or not is_about_best
    has_rival = any(each.quantity.subject != each.quantity.plain for each in found.values())
    if is_about_gain and has_rival:
        return _of_the_gain(sweep, found)
    return _of_the_best(sweep, found, best)


def _are_level(best: Headline, other: Headline) -> bool:
    return max(best.low, other.low) <= min(best.high, other.high)


def _of_the_best(sweep: ControlSweep, found: Found, best: Place) -> str:
    headline = found[best]
    how = "low" if headline.quantity.is_error else "high"
    level = [place for place in found if place != best and _are_level(headline, found[place])]
    words = f"The {headline.quantity.name} is {how}est at {sweep.words_at(best)}"
    if not level:
        return f"{words}: {headline.value:.3g}."
    where = sweep.words_at(level[0]) if len(level) == 1 else counted(len(level), "other setting")
    return f"{words}, and about as {how} at {where}."


def _of_the_gain(sweep: ControlSweep, found: Found) -> str:
    quantities = [each.quantity for each in found.values()]
    subjects = {each.subject for each in quantities}
    subject = quantities[0].subject if len(subjects) == 1 else "the chosen method"
    plain = quantities[0].plain if len({each.plain for each in quantities}) == 1 else "its rival"
    clear = {place: each for place, each in found.items() if each.clear}
    if not clear:
        return f"Nowhere can these trials tell {subject} from {plain}."
    wins = {place: each for place, each in clear.items() if each.gain > 1}
    side, noun = (wins, "gain") if wins else (clear, "loss")
    most = max(side.values(), key=lambda each: abs(np.log(each.gain)))
    start = f"{subject[0].upper()}{subject[1:]} {'beats' if wins else 'loses to'} {plain}"
    if most.quantity.is_error:
        start += f" by up to {times(max(most.gain, 1 / most.gain))}"
    rest = [place for place in found if place not in side]
    if not rest:
        return f"{start}, at every one of these settings."
    ends = [_end_along(axis, k, list(side), rest) for k, axis in enumerate(sweep.axes)]
    if where := " and ".join(filter(None, ends)):
        return f"{start}, and the clear {noun} ends {where}."
    return f"{start}, at {len(side)} of these {len(found)} settings."


def _end_along(axis: Axis, k: int, inside: list[Place], outside: list[Place]) -> str:
    """Where the cells that are `inside` give way to the others, if they do along this axis."""
    ours, theirs = (np.array(places)[:, k] for places in (inside, outside))
    shift = (theirs.mean() - ours.mean()) / (len(axis.values) - 1)
    if axis.scale == "names" or abs(shift) < _TELLING_SHIFT:
        return ""
    if ours.max() < theirs.min():
        return f"above {axis.words[ours.max()]}"
    if ours.min() > theirs.max():
        return f"below {axis.words[ours.min()]}"
    return f"at {'large' if shift > 0 else 'small'} {axis.symbol}"
