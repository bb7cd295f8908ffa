"""See, then use, quasi-Monte Carlo and quantized Fourier features for kernel methods.

The names in `__all__` are the public interface; the subpackages are not.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from .added_sequences import add_sequence
from .compute.changes.finding import find_changes
from .compute.estimators import old_pickles
from .compute.estimators.fourier_classifier import FourierClassifier
from .compute.estimators.fourier_features import FourierFeatures
from .compute.estimators.fourier_regressor import FourierRegressor
from .compute.estimators.quantized_features import QuantizedFeatures
from .compute.estimators.saving import load, save
from .compute.estimators.table_models import TableClassifier, TableRegressor
from .compute.exporting import skl2onnx_hook
from .compute.exporting.writing import export
from .compute.kernels import gram
from .compute.quality.box import box_discrepancy
from .compute.sequences import point_set
from .compute.two_sample.change import find_change
from .compute.two_sample.mmd import mmd_test
from .data.tables import read_table
from .preparation import TablePreparation
from .preparation.arrangement import split_rows

if TYPE_CHECKING:
    from .dashboard.explorer import Explorer

__version__ = "0.1.0"
__all__ = [
    "FourierClassifier",
    "FourierFeatures",
    "FourierRegressor",
    "QuantizedFeatures",
    "TableClassifier",
    "TablePreparation",
    "TableRegressor",
    "add_sequence",
    "box_discrepancy",
    "explore",
    "export",
    "find_change",
    "find_changes",
    "gram",
    "load",
    "mmd_test",
    "point_set",
    "read_table",
    "save",
    "split_rows",
]

old_pickles.add_aliases()
skl2onnx_hook.install()


def explore(
    data: Any = None,
    other: Any = None,
    *,
    view: str | None = None,
    columns: Iterable[Any] | None = None,
    target: Any = None,
    roles: Mapping[Any, str] | None = None,
    **settings: Any,
) -> "Explorer":
    """The dashboard, to show in a notebook or to serve.

    Parameters
    ----------
    data : str, path, array or data frame, optional
        The name of a built-in data set, or a table of your own. Whatever is guessed about your
        table is printed.
    other : path, array or data frame, optional
        A second table. The page then opens on the Drift view, which compares it with `data`.
    view : str, optional
        The name of a view to show alone, with its controls.
    columns : list of str, optional
        The only columns of your table to use.
    target : str, optional
        The column of your table to predict, or to group by.
    roles : dict, optional
        The role of any column of your table: "number", "category", "date" or "left out". With
        "group" or "time", whole groups or the latest rows are held out.
    **settings : optional
        Any settings, under the names that they have in a link. Also any options of `read_table`,
        such as `decimal` or `missing`, which hold for both tables.

    Returns
    -------
    Explorer
        It shows itself as the last line of a cell. Its `settings` update the page live, and its
        `result` and `plot` give a view's numbers and plots with no page.

    Examples
    --------
    >>> import qmcviz
    >>> explorer = qmcviz.explore("wine", view="points", s=16)
    >>> explorer.settings.s = 32
    >>> len(explorer.result().query("plot == 'square' and method == 'sobol'"))
    32
    """
    from .dashboard.explorer import Explorer  # Panel loads only once it is needed

    return Explorer(data, other, view=view, columns=columns, target=target, roles=roles, **settings)
