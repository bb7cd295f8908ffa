"""See, then use, quasi-Monte Carlo and quantized Fourier features for kernel methods.

The names in `__all__` are the public interface; the subpackages are not.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .compute.discrepancy import box_discrepancy
from .compute.features import FourierFeatures
from .compute.kernels import gram
from .compute.mmd import mmd_test
from .compute.quantized import QuantizedFeatures
from .compute.sequences import point_set
from .compute.storage import load, save
from .data.tables import read_table

if TYPE_CHECKING:
    from .dashboard.explorer import Explorer

__version__ = "0.1.0"
__all__ = [
    "FourierFeatures",
    "QuantizedFeatures",
    "box_discrepancy",
    "explore",
    "gram",
    "load",
    "mmd_test",
    "point_set",
    "read_table",
    "save",
]


def explore(
    data: Any = None,
    *,
    view: str | None = None,
    columns: Iterable[Any] | None = None,
    target: Any = None,
    **settings: Any,
) -> "Explorer":
    """The dashboard, to show in a notebook or to serve.

    `data` is the name of a built-in data set, a path, an array or a DataFrame. `columns` and
    `target` pick from a table of your own. `view` shows one view alone, with its controls.
    `settings` have the names that they have in a link.

    `explorer.settings.s = 512` updates the page live, and `explorer.result(view)` computes the
    DataFrame that a view plots, with no page needed.
    """
    from .dashboard.explorer import Explorer  # Panel loads only once it is needed

    return Explorer(data, view=view, columns=columns, target=target, **settings)
