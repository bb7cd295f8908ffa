"""A table of numbers, with an optional target."""

import hashlib
from dataclasses import dataclass, field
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
    digest: str = field(init=False)  # a hash of all the above, to key caches on

    def __post_init__(self) -> None:
        words = repr((self.name, self.X.shape, self.classes, self.columns, self.code))
        digest = hashlib.sha256(words.encode())
        for values in (self.X, self.y):
            if values is not None:
                digest.update(np.ascontiguousarray(values).data)
        object.__setattr__(self, "digest", digest.hexdigest())  # the class is frozen

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {len(self.X)} rows, {self.X.shape[1]} columns)"
