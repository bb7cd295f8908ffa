"""Names for the kinds of value that the library passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

# A table of floats: a NumPy array, a SciPy CSR matrix or a Dask array. They share no base class.
Rows: TypeAlias = Any
