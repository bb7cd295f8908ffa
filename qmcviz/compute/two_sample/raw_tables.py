"""What `prepare=True` does to the tables of a test."""

from typing import Any

from qmcviz.preparation.comparing.pooling import Pooled, pool
from qmcviz.preparation.roles import INPUT_ROLES, LEFT_OUT
from qmcviz.preparation.scalings import SCALINGS
from ..support import checks
from ..support.columns import Names
from ..support.types import Rows


def prepared(
    tables: list[Any], prepare: bool, roles: Any, scaling: str, time: Any = None
) -> Pooled | None:
    """It is None if they are to be taken as they are."""
    checks.choice("scaling", scaling, SCALINGS)
    if checks.flag("prepare", prepare):
        return pool(tables, checks.roles(roles, [*INPUT_ROLES, LEFT_OUT]), scaling, time)
    if roles is not None or scaling != "unit" or time is not None:
        raise ValueError("roles, scaling and time are for raw tables; give prepare=True too.")
    return None


def sources_of(rows: Rows, names: Names | None, table: Pooled | None) -> list[Any]:
    """For each column of the rows, the name that the caller knows it by, or else its place."""
    return table.encoding.sources if table else list(names or range(rows.shape[1]))
