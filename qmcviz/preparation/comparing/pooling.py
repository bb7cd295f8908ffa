"""The tables of a test, as rows that are prepared alike."""

from dataclasses import dataclass
from typing import Any

from ..columns import Floats
from .encoding import Encoding
from .gathering import Gathered, gather


@dataclass(frozen=True, eq=False)
class Pooled(Gathered):
    encoding: Encoding
    rows: Floats


def pool(raw: list[Any], given: dict[str, str], scaling: str, time: Any = None) -> Pooled:
    gathered = gather(raw, given, time)
    used = {name: gathered.roles[name] for name in gathered.table}
    encoding = Encoding.fitted(gathered.table, used, scaling)
    return Pooled(**vars(gathered), encoding=encoding, rows=encoding.rows(gathered.table))
