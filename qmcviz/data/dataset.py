"""A table of numbers, with an optional target."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..preparation import TablePreparation


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """`y` holds real values, or, if there are `classes`, each row's position among them."""

    name: str
    X: NDArray[np.float64]
    y: NDArray[Any] | None = None
    classes: tuple[str, ...] = ()
    class_values: tuple[Any, ...] = field(default=(), kw_only=True)  # if not the positions
    preparation: TablePreparation | None = field(default=None, kw_only=True)  # which made `X`
    labels: tuple[str, ...] = field(default=(), kw_only=True)  # for the columns, in plots
    code: str = field(default="", kw_only=True)  # Python that sets X to the same rows, unprepared
    target_code: str = field(default="", kw_only=True)  # Python that then sets y
    digest: str = field(init=False)  # a hash of all the above, to key caches on

    def __post_init__(self) -> None:
        words = repr(
            [
                self.X.shape,
                *(v for k, v in vars(self).items() if k not in ("X", "y", "preparation")),
            ]
        )
        digest = hashlib.sha256(words.encode())
        for values in (self.X, self.y):
            if values is not None:
                digest.update(np.ascontiguousarray(values).data)
        object.__setattr__(self, "digest", digest.hexdigest())  # the class is frozen

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that a user's table gave, if this is one."""
        return tuple(self.preparation.input_names) if self.preparation else ()

    def as_given(self, y: NDArray[Any]) -> NDArray[Any]:
        """Some values of `y`, as the table had them."""
        return np.array(self.class_values)[y] if self.class_values else y

    def sources(self) -> dict[str, list[int]]:
        """Each label, with the places of its columns in `X`."""
        labels = self.labels or [f"column {k + 1}" for k in range(self.X.shape[1])]
        places: dict[str, list[int]] = {}
        for place, label in enumerate(labels):
            places.setdefault(label, []).append(place)
        return places

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.X)} rows, {self.X.shape[1]} columns)"
