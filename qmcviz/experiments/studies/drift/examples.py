"""Tables that the Drift view can open on, with nothing uploaded."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.datasets import load_wine

from .sides import Comparison, Side

Tables = tuple[pd.DataFrame, pd.DataFrame]

_IMPORTS = "import numpy as np\nimport pandas as pd\nfrom sklearn.datasets import load_wine"
_MADE_UP = "The readings are made up."


def pump_log(seed: int) -> pd.DataFrame:
    """Made-up readings from a pump. Its current follows its load."""
    rng = np.random.default_rng(seed)
    n = 400
    load = rng.normal(60, 10, n)
    readings = {
        "load": load,
        "current": 0.2 * load + rng.normal(0, 0.7, n),
        "temperature": rng.normal(70, 4, n),
        "vibration": rng.gamma(9, 0.25, n),
        "pressure": rng.normal(5, 0.4, n),
        "shift": rng.choice(["day", "night"], n, p=[0.6, 0.4]),
    }
    return pd.DataFrame(readings).round(2)


def worn_bearing() -> tuple[pd.DataFrame, pd.DataFrame]:
    later = pump_log(2)
    later.loc[::3, "vibration"] += 2.5
    later.loc[::3, "temperature"] += 5
    return pump_log(0), later


def broken_link() -> tuple[pd.DataFrame, pd.DataFrame]:
    return pump_log(0), pump_log(2).assign(current=pump_log(3)["current"])


def no_change() -> tuple[pd.DataFrame, pd.DataFrame]:
    return pump_log(4), pump_log(5)


def two_wines() -> tuple[pd.DataFrame, pd.DataFrame]:
    wines, grapes = load_wine(return_X_y=True, as_frame=True)
    return wines[grapes == 0], wines[grapes == 1]


def hourly_log(seed: int, memory: float) -> pd.DataFrame:
    """Made-up readings from a pump. Each keeps the share `memory` of the last one's swing."""
    n = 2400
    swings = np.random.default_rng(seed).normal(size=(n, 3))
    for hour in range(1, n):
        swings[hour] = memory * swings[hour - 1] + np.sqrt(1 - memory**2) * swings[hour]
    readings = swings * [4, 0.5, 0.4] + [70, 2.5, 5]
    table = pd.DataFrame(readings, columns=["temperature", "vibration", "pressure"]).round(2)
    return table.assign(time=pd.date_range("2025-03-01", periods=n, freq="h"))


def unknown_time() -> pd.DataFrame:
    table = hourly_log(0, memory=0.5)
    table.loc[table["time"] >= "2025-05-06", "vibration"] += 0.6
    return table


def eventful() -> pd.DataFrame:
    table = hourly_log(2, memory=0.5)
    time = table["time"]
    table["temperature"] += 8 * np.sin(2 * np.pi * time.dt.hour / 24).round(2)
    table["setpoint"] = np.where(time < "2025-03-20", 60, 75)
    table.loc[time >= "2025-03-20", "pressure"] += 1.2
    table.loc[time.between("2025-04-15", "2025-05-06", inclusive="left"), "vibration"] += 1.5
    is_late = time >= "2025-05-22"
    table.loc[is_late, "pressure"] = 6.2 + 3 * (table.loc[is_late, "pressure"] - 6.2)
    return table


def wandering() -> pd.DataFrame:
    return hourly_log(1, memory=0.9)


@dataclass(frozen=True)
class Log:
    """One table in time order."""

    label: str
    make: Callable[[], pd.DataFrame]

    def comparison(self) -> Comparison:
        code = [_IMPORTS, inspect.getsource(hourly_log), inspect.getsource(self.make)]
        code.append(f"table = {self.make.__name__}()")
        return Comparison([Side(self.label, self.make())], "\n\n".join(code), [_MADE_UP])


@dataclass(frozen=True)
class Pair:
    label: str
    make: Callable[[], Tables]
    names: tuple[str, str] = ("Last month", "This month")
    is_made_up: bool = True

    def comparison(self) -> Comparison:
        """Its code is the source of the functions above, so they name nothing else of ours."""
        functions: list[Callable[..., object]] = (
            [pump_log, self.make] if self.is_made_up else [self.make]
        )
        code = [_IMPORTS, *map(inspect.getsource, functions)]
        code.append(f"first, second = {self.make.__name__}()")
        sides = list(map(Side, self.names, self.make()))
        return Comparison(sides, "\n\n".join(code), [_MADE_UP] if self.is_made_up else [])


EXAMPLES: dict[str, Pair | Log] = {
    "worn_bearing": Pair("A worn bearing", worn_bearing),
    "broken_link": Pair("A broken link", broken_link),
    "no_change": Pair("No change", no_change),
    "wines": Pair("Two grapes' wines", two_wines, ("First grape", "Second grape"), False),
    "unknown_time": Log("A change at an unknown time", unknown_time),
    "eventful": Log("A log with several changes", eventful),
    "wandering": Log("Readings that only wander", wandering),
}
