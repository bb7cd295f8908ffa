"""The values that a control gets on a site, where nobody has listed them."""

from typing import Any

import numpy as np

from qmcviz.data.builtin import BUILTIN
from qmcviz.data.own import OWN
from ..state import exploring
from ..state.axes import RANGES
from ..state.parameters import Choice, Count, Number, Setting
from ..state.settings import Settings

MOST_RUNGS = 8
_RUNGS: dict[str, list[Any]] = {
    "s": [2**power for power in range(2, 11)],
    "b": [0.1, 0.25, 0.5, 1.0],
    "bits": [1, 2, 3, 4, 6, 8],
    "gap": [0.0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.07],
}
_ROUND_NUMBERS = [float(f"{digit}e{power}") for power in range(-6, 4) for digit in (1, 2, 5)]


def ladder(settings: Settings, name: str, most: int = MOST_RUNGS) -> list[Any]:
    """The present value, and up to `most` others that are spread over the usual range."""
    setting = settings.declared()[name]
    present = getattr(settings, name)
    others = [value for value in _usual_values(settings, setting) if value != present]
    if len(others) > most and isinstance(setting, Number):
        others = [others[int((k + 0.5) * len(others) / most)] for k in range(most)]
    return [present, *others[:most]]


def _usual_values(settings: Settings, setting: Setting) -> list[Any]:
    if setting.name in _RUNGS:
        return _RUNGS[setting.name]
    if isinstance(setting, Choice):
        downloads = [name for name, entry in BUILTIN.items() if entry.openml_id]
        return [name for name in setting.table if name not in (OWN, "mc", *downloads)]
    if not isinstance(setting, Number):
        return [False, True]
    is_sigma = setting.name == "sigma"
    low, high = RANGES.get(setting.name, setting.span)
    if is_sigma:
        low, high = exploring.sigma_range(settings, settings.view)
    if is_sigma or setting.slider == "log":
        values = [value for value in _ROUND_NUMBERS if low <= value <= high]
    else:
        rounded = (float(f"{value:.2g}") for value in np.linspace(low, high, MOST_RUNGS + 1))
        values = [min(max(value, low), high) for value in rounded]
    return list(dict.fromkeys(map(round, values))) if isinstance(setting, Count) else values
