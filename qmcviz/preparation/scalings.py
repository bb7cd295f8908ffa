"""The ways to bring prepared columns to one scale, so that each counts alike in a distance."""

from dataclasses import dataclass
from typing import TypeAlias

from sklearn.preprocessing import MinMaxScaler, StandardScaler

from .columns import Floats

Scaler: TypeAlias = MinMaxScaler | StandardScaler


@dataclass(frozen=True)
class Scaling:
    label: str
    kind: type[Scaler] | None

    def fitted(self, rows: Floats) -> Scaler | None:
        """It gives arrays, also where scikit-learn is set to give DataFrames."""
        return self.kind().set_output(transform="default").fit(rows) if self.kind else None


SCALINGS = {
    "unit": Scaling("To [0, 1]", MinMaxScaler),
    "standard": Scaling("Standardised", StandardScaler),
    "none": Scaling("Left alone", None),
}
