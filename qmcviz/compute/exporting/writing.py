"""`export`, which chooses a format by the suffix and writes its files."""

import os
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sklearn.pipeline import Pipeline

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.doubts import collected
from ..estimators.inputs import checked_rows
from ..estimators.pipelines import Model, parts_of
from ..estimators.table_models import TableModel
from ..maps.extent import Extent
from ..support import checks, dask_arrays
from ..support.files import replacing
from .c.files import c_files
from .describing import describe, plain_map
from .description.inputs import PlainInputs
from .description.models import Description
from .python.module import python_files
from .report import ExportReport, errors_on
from .rounding import BITS, table_bytes
from .single_precision import check_single_precision

Files = dict[str, bytes]  # by suffix
Writer = Callable[[Description, str, Extent | None], Files]  # also given the file's stem


def export(
    model: Model | TableModel | Pipeline,
    path: str | os.PathLike[str],
    *,
    bits: int = 32,
    rows: Any = None,
) -> ExportReport:
    """Write a fitted model as Python, C or ONNX, to run where qmcviz is not installed.

    Parameters
    ----------
    model : estimator or Pipeline
        Anything that `save` takes, unless its features are quantized or complex.
    path : path
        Its suffix chooses the format. ".py" is a module that needs only NumPy. ".c" is C99, with a
        header beside it. ".onnx" is a graph of standard operators, and needs the package onnx. An
        existing file is replaced whole or not at all.
    bits : {32, 16, 8}
        The precision of the stored parameters. With 16 or 8 they are quantized, that is, rounded to
        integers: the tables of angles to that many bits, and the linear model's coefficients to 16.
        With 32 they are float32, or float64 where float32 would change the predictions.
    rows : table, optional
        Raw rows on which to measure the quantization error.

    Returns
    -------
    ExportReport
        It has the `paths` that were written and the `table_bytes`. With `rows`, it also has the
        `rms_error`, `largest_error` and `relative_error` against the library's own output, and for
        classes the share of `changed_labels`.

    Examples
    --------
    >>> import runpy
    >>> from sklearn.datasets import make_friedman1
    >>> import qmcviz
    >>> X, y = make_friedman1(1000, noise=1.0, random_state=0)
    >>> model = qmcviz.FourierRegressor().fit(X, y)
    >>> qmcviz.export(model, "model.py", bits=8, rows=X).relative_error < 0.02
    True
    >>> runpy.run_path("model.py")["predict"](X[:5]).shape
    (5,)
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a path that ends in .py, .c or .onnx; got {path!r}.")
    path = Path(path)
    writer = checks.choice("The suffix of path", path.suffix, WRITERS)
    if checks.count("bits", bits) not in BITS:
        raise ValueError(f"bits must be 32, 16 or 8; got {bits!r}.")
    preparation, numeric = parts_of(model)
    extent = plain_map(numeric).extent or _extent_of(preparation, numeric, rows)
    if extent is None and bits < 32:
        warnings.warn(
            "The model does not know where its training rows lie, as it is from an older release "
            "or from lazy rows. So its frequencies keep 64 bits. To round them, pass some as rows.",
            stacklevel=2,
        )
    exported = describe(preparation, numeric, bits, extent)
    errors = {} if rows is None else errors_on(rows, model, exported)
    files = writer(exported, path.stem, extent)
    paths = tuple(path.with_suffix(suffix) for suffix in files)
    _write_together(dict(zip(paths, files.values(), strict=True)))
    return ExportReport(paths=paths, table_bytes=table_bytes(exported), **errors)


def has_onnx() -> bool:
    return find_spec("onnx") is not None


def _extent_of(preparation: TablePreparation | None, model: Model, rows: Any) -> Extent | None:
    if rows is None:
        return None
    with collected([]):  # it is for `errors_on` to warn
        X = preparation.prepared(rows) if preparation else checked_rows(model, rows, reset=False)
        return Extent.of(X.compute() if dask_arrays.is_lazy(X) else X)


def _write_together(contents: dict[Path, bytes]) -> None:
    """No file is replaced until all are written."""
    with ExitStack() as stack:
        for path, content in contents.items():
            if path.is_dir():
                raise IsADirectoryError(f"Cannot export to {str(path)!r}, which is a folder.")
            file = stack.enter_context(replacing(path))
            file.write(content)
            file.flush()


def _onnx_files(model: Description, stem: str, extent: Extent | None) -> Files:
    if not has_onnx():
        raise ImportError(
            "Exporting to ONNX needs the package onnx. Install it with: pip install onnx"
        )
    from .onnx.file import onnx_files

    if isinstance(model.inputs, PlainInputs):
        advice = "Fit it after a TablePreparation, whose graph takes float64, or export .c or .py."
        check_single_precision(model, extent, advice)
    return onnx_files(model)


WRITERS: dict[str, Writer] = {
    ".py": lambda model, stem, extent: python_files(model),
    ".c": lambda model, stem, extent: c_files(model, stem),
    ".onnx": _onnx_files,
}
