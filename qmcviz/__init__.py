"""See, then use, quasi-Monte Carlo and quantized Fourier features for kernel methods.

The names in `__all__` are the public interface; the subpackages are not.
"""

from .compute.discrepancy import box_discrepancy
from .compute.features import FourierFeatures
from .compute.kernels import gram
from .compute.mmd import mmd_test
from .compute.quantized import QuantizedFeatures
from .compute.sequences import point_set

__version__ = "0.1.0"
__all__ = [
    "FourierFeatures",
    "QuantizedFeatures",
    "box_discrepancy",
    "gram",
    "mmd_test",
    "point_set",
]
