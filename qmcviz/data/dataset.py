"""A table of numbers, with an optional target."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..preparation import TablePreparation
from ..preparation.arrangement import Arrangement


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """`y` holds real values, or, if there are `classes`, each row's position among them."""

    name: str
    X: NDArray[np.float64]
    y: NDArray[Any] | None = None
    classes: tuple[str, ...] = ()
    class_values: tuple[Any, ...] = field(default=(), kw_only=True)  # if not the positions
    preparation: TablePreparation | None = field(default=None, kw_only=True)  # which made `X`
    arrangement: Arrangement | None = field(default=None, kw_only=True)  # if the rows have one
    arranged_by: dict[str, str] = field(default_factory=dict, kw_only=True)  # its columns, by role
    labels: tuple[str, ...] = field(default=(), kw_only=True)  # for the columns, in plots
    code: str = field(default="", kw_only=True)  # Python that sets X to the same rows, unprepared
    target_code: str = field(default="", kw_only=True)  # Python that then sets y
    digest: str = field(init=False)  # a hash of all the above, to key caches on

    def __post_init__(self) -> None:
        hashed_apart = ("X", "y", "preparation", "arrangement")
        words = repr([self.X.shape, *(v for k, v in vars(self).items() if k not in hashed_apart)])
        digest = hashlib.sha256(words.encode())
        for values in (self.X, self.y, self.arrangement and self.arrangement.turns()):
            if values is not None:
                digest.update(np.ascontiguousarray(values).data)
        object.__setattr__(self, "digest", digest.hexdigest())  # the class is frozen

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that a user's table gave, if this is one."""
        return tuple(self.preparation.input_names) if self.preparation else ()

    @property
    def held_out_note(self) -> str:
        """Which rows are held out, if not any at random."""
        group, time = (self.arranged_by.get(role) for role in ("group", "time"))
        if group is None:
            return "" if time is None else f"The held-out rows are the latest by {time!r}."
        latest = "" if time is None else f", the latest by {time!r}"
        return f"The held-out rows are new groups of {group!r}{latest}."

    def answer_about_held_out(self, answer: str) -> str:
        """The answer, which first says if it is about new groups or later rows."""
        if not self.arranged_by:
            return answer
        return f"On {'new groups' if 'group' in self.arranged_by else 'later rows'}: {answer}"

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
