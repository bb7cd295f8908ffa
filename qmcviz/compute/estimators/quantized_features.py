"""Quantized Fourier features as a scikit-learn transformer."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from ..maps.building import Fit, quantize
from ..maps.quantized import QuantizedMap
from ..prediction.target import Target
from ..quantizers import Quantizer, make_quantizer
from ..quantizers.shaping import MOST_ORDER
from ..support import checks, dask_arrays
from ..support.columns import Names
from ..support.types import Array, Rows, Seed
from .base import KernelTransformer
from .default_features import WithDefaultFeatures
from .fourier_features import FourierFeatures


class QuantizedFeatures(KernelTransformer, WithDefaultFeatures):
    """Quantized Fourier features, which are rounded so that each takes only a few bits.

    The scalar quantizers round each cosine on its own. "nearest" takes the nearest of evenly spaced
    levels, and "lloyd_max" the nearest of the levels with the least mean squared error.
    "stochastic" picks a neighbouring level at random, so that it is unbiased. "universal" keeps
    only the sign, and "semi" does so for just one of the two rows that a kernel compares.

    "sigma_delta" and "beta" use noise shaping: they carry each rounding error into the next values,
    so that the errors cancel in a weighted sum. They then condense each block of values into that
    sum. "phase" rounds the angle, so that one code gives both a cosine and a sine.

    Parameters
    ----------
    features : FourierFeatures or None
        The feature map to quantize. It is cloned and set to the form that the quantizer needs, and
        its `n_components` is rounded down to whole blocks. None is `FourierFeatures()`.
    quantizer : str
        "phase", "lloyd_max", "stochastic", "nearest", "universal", "semi", "sigma_delta" or "beta".
    bits : int or None
        The bit depth, which is the number of bits of one value, up to 8. None is 4 for "phase" and
        "nearest", 1 for "universal" and "semi", and 2 for the others.
    order : {1, 2, 3}
        The order of "sigma_delta".
    beta : float
        The base of "beta", between 1 and 2.
    block : int or None
        The number λ of values that "sigma_delta" and "beta" condense into one feature.
    random_state : None, int, Generator or RandomState
        The seed of the rounding noise, and of `features` too unless that has its own.

    Attributes
    ----------
    features_ : FourierFeatures
        The fitted feature map before quantization.
    bits_ : int
        The bit depth in use.
    bits_per_row_ : int
        The number of bits in which `encode` stores a row.

    References
    ----------
    Zhang, Kannan, Cloninger and Saab (2024). Sigma-Delta and distributed noise-shaping quantization
    methods for random Fourier features. Information and Inference 13(1).

    Li and Li (2021). Quantization algorithms for random Fourier features. International Conference
    on Machine Learning.

    Zhang, May, Dao and Ré (2019). Low-precision random Fourier features for memory-constrained
    kernel approximation. International Conference on Artificial Intelligence and Statistics.

    Boufounos, Rane and Mansour (2015). Representation and coding of signal geometry.
    arXiv:1512.07636.

    Schellekens and Jacques (2020). Breaking the waves: asymmetric random periodic features for
    low-bitrate kernel machines. arXiv:2004.06560.

    Examples
    --------
    >>> import numpy as np
    >>> from qmcviz import FourierFeatures, QuantizedFeatures
    >>> X = np.random.default_rng(0).random((100, 4))
    >>> small = QuantizedFeatures(FourierFeatures(256), bits=4).fit(X)
    >>> codes = small.encode(X)
    >>> codes.shape, small.decode(codes).shape
    ((100, 64), (100, 256))
    """

    map_: QuantizedMap
    features_: FourierFeatures

    def __init__(
        self,
        features: FourierFeatures | None = None,
        *,
        quantizer: str = "phase",
        bits: int | None = None,
        order: int = 1,
        beta: float = 1.5,
        block: int | None = None,
        random_state: Seed = None,
    ) -> None:
        self.features = features
        self.quantizer = quantizer
        self.bits = bits
        self.order = order
        self.beta = beta
        self.block = block
        self.random_state = random_state

    @property
    def uses_target(self) -> bool:
        return isinstance(self.features, FourierFeatures) and self.features.uses_target

    @property
    def given_task(self) -> str:
        return self._given_features().given_task

    @property
    def depends_on_rows(self) -> bool:
        return self._given_features().depends_on_rows

    def fit_checked(self, rows: Rows, names: Names | None, target: Target | None) -> Fit:
        quantizer = self._quantizer()
        rng = checks.generator("random_state", self.random_state)
        features = self._features_for(quantizer)
        if features.random_state is None:
            features.set_params(random_state=int(rng.integers(2**32)))
        fit = features.fit_checked(rows, names, target)
        self.features_ = features
        self._note_columns(rows, names)
        self.dtype_ = rows.dtype
        self.map_ = quantize(features.map_, quantizer, rng, has_phases=features.uses_target)
        features.map_ = self.map_.plain  # quantizing has given it phases
        return replace(fit, map=self.map_.plain, head=None)  # a head suits only exact features

    @property
    def bits_(self) -> int:
        check_is_fitted(self)
        return self.map_.quantizer.bits

    @property
    def bits_per_row_(self) -> int:
        check_is_fitted(self)
        return self.map_.bits_per_row

    def transform(self, X: Any) -> Array:
        """The quantized features of each row, in the precision of the rows that `fit` saw.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of shape (n, m)
            The m features of each row.
        """
        rows = self._checked(X)
        return dask_arrays.by_rows(partial(self.map_.transform, dtype=self.dtype_), rows)

    def encode(self, X: Any) -> Array:
        """Each row as `bits_per_row_` bits, packed into bytes.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of uint8
            The packed codes, with one row for each row of `X`.
        """
        X = self._checked(X)
        return dask_arrays.by_rows(self.map_.encode, X)

    def decode(self, codes: Any) -> Array:
        """What `transform` gives for the rows that were encoded.

        Parameters
        ----------
        codes : array of uint8
            The packed codes that `encode` gave.

        Returns
        -------
        array of shape (n, m)
            The m features of each row.
        """
        check_is_fitted(self)
        if not dask_arrays.is_lazy(codes):
            codes = np.asarray(codes)
        width = self.map_.bytes_per_row
        if codes.dtype != np.uint8 or codes.shape[1:] != (width,):
            raise ValueError(
                f"codes must be a uint8 array of shape (n, {width}), as encode gives; "
                f"got {codes.dtype} of shape {codes.shape}."
            )
        return dask_arrays.by_rows(partial(self.map_.decode, dtype=self.dtype_), codes)

    def _quantizer(self) -> Quantizer:
        return make_quantizer(
            self.quantizer,
            self.bits,
            order=checks.count("order", self.order, most=MOST_ORDER),
            beta=checks.between("beta", self.beta, 1, 2),
            block=None if self.block is None else checks.count("block", self.block),
        )

    def _named_features(self, features: Any) -> FourierFeatures | None:
        return FourierFeatures() if features is None else None

    def _given_features(self) -> FourierFeatures:
        features = self._named_features(self.features) or self.features
        if not isinstance(features, FourierFeatures):
            raise TypeError(f"features must be a FourierFeatures or None; got {features!r}.")
        return features

    def _features_for(self, quantizer: Quantizer) -> FourierFeatures:
        features = self._given_features()
        m = quantizer.whole_blocks(checks.count("n_components", features.n_components))
        if m == 0:
            raise ValueError(
                f"n_components must be at least {quantizer.block}, one block of the "
                f"{self.quantizer!r} quantizer; got {features.n_components}."
            )
        if quantizer.condenses and features.learn is not None:
            raise ValueError(
                f"quantizer={self.quantizer!r} cannot use learn={features.learn!r}: condensing "
                "gives the frequencies weights of its own, which undoes what was learned. "
                "Use learn=None, or a quantizer that does not condense, such as 'phase'."
            )
        return clone(features).set_params(n_components=m, form=quantizer.form)
