"""A table of numbers, with an optional target."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """`y` holds real values, or, if there are `classes`, each row's position among them."""

    name: str
    X: NDArray[np.float64]
    y: NDArray[Any] | None = None
    classes: tuple[str, ...] = ()
    columns: tuple[str, ...] = field(default=(), kw_only=True)
    code: str = field(default="", kw_only=True)  # Python that sets X to the same rows

    @cached_property
    def digest(self) -> str:
        """A hash of everything in the data set, to key caches on."""
        digest = hashlib.sha256(
            repr((self.name, self.X.shape, self.classes, self.columns, self.code)).encode()
        )
        for values in (self.X, self.y):
            if values is not None:
                digest.update(np.ascontiguousarray(values).data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.X)} rows, {self.X.shape[1]} columns)"
