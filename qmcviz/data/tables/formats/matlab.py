"""MATLAB's mat files of versions 5 to 7, by SciPy. Only matrices of real numbers are read."""

import io

import pandas as pd
from scipy import sparse
from scipy.io import loadmat

from qmcviz.preparation.doubts import first_few
from ..limits import check_size
from ..reading import Reading
from .matlab_variables import Variable, file_of, variables_in

_MOST_NAMED = 20


def read_matlab(data: bytes, reading: Reading) -> pd.DataFrame:
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("It has version 7.3. In MATLAB, save it with the option -v7.")
    chosen = _chosen(_matrices(variables_in(data, reading), reading), reading)
    shapes = [_upright(variable) for variable in chosen]
    check_size(shapes[0][0], sum(width for _, width in shapes))
    loaded = loadmat(io.BytesIO(file_of(chosen, data)), spmatrix=False)
    parts = []
    for variable, (n_rows, width) in zip(chosen, shapes, strict=True):
        reading.checkpoint()
        name = variable.name
        matrix = loaded[name]
        if sparse.issparse(matrix):
            matrix.check_format(full_check=True)
            matrix = matrix.toarray()
        labels = [name] if width == 1 else [f"{name} {k + 1}" for k in range(width)]
        parts.append(pd.DataFrame(matrix.reshape(n_rows, width).astype(float), columns=labels))
    return pd.concat(parts, axis=1)


def _upright(matrix: Variable) -> tuple[int, int]:
    """A row vector is read as a column."""
    n_rows, width = matrix.shape
    return (width, 1) if n_rows == 1 else (n_rows, width)


def _matrices(variables: dict[str, Variable], reading: Reading) -> dict[str, Variable]:
    """The matrices of real numbers. The user is told what the other variables are."""
    matrices = {name: each for name, each in variables.items() if not each.obstacle}
    others = {name: each.obstacle for name, each in variables.items() if each.obstacle}
    listed = first_few((f"{name!r} ({kind})" for name, kind in others.items()), _MOST_NAMED)
    if (asked := reading.options.sheet) in others:
        raise ValueError(
            f"The variable {asked!r} holds {others[asked]}, and only a matrix of real numbers "
            "can be read."
        )
    if not matrices:
        raise ValueError(f"It holds no matrix of real numbers. Its variables: {listed or 'none'}.")
    if others:
        reading.doubt(f"Left out variables that are no real matrices: {listed}.")
    return matrices


def _chosen(matrices: dict[str, Variable], reading: Reading) -> list[Variable]:
    """The matrix asked for, or the largest one and all others with as many rows."""
    if (asked := reading.options.sheet) is not None:
        if asked not in matrices:
            raise ValueError(f"sheet must be one of the matrices {list(matrices)}; got {asked!r}.")
        return [matrices[asked]]
    by_size = sorted(matrices.values(), key=lambda each: -each.shape[0] * each.shape[1])
    n_rows, _ = _upright(by_size[0])
    chosen = [each for each in by_size if _upright(each)[0] == n_rows]
    reading.note(f"Variables: {first_few(repr(each.name) for each in chosen)}.")
    others = [each for each in matrices.values() if _upright(each)[0] != n_rows]
    if single := [repr(each.name) for each in others if each.shape == (1, 1)]:
        reading.note(f"Left out single numbers: {first_few(single, _MOST_NAMED)}.")
    if larger := [repr(each.name) for each in others if each.shape != (1, 1)]:
        reading.doubt(
            f"Left out variables with other numbers of rows: {first_few(larger, _MOST_NAMED)}. "
            "Set sheet to read one."
        )
    return chosen
