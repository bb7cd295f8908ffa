"""One candidate of bent angles, while it is trained."""

from functools import partial

import numpy as np

from qmcviz.compute.support.bends import Bends
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import SERIES, fill_waves
from ..settings import SETTINGS, BentCandidate
from ..training_set import TrainingSet
from . import loops
from .knots import Values, knots_and_basis
from .loops import Batches, F, Optimiser, Parameters, Penalties

_MASKS = 2**16
_BATCH_ROWS = 128, 512  # the least and the most
_STEEPEST_START = 3  # a heavy-tailed kernel's frequencies are clipped to this
_BLOCK_ROWS = 8192


class BentAngles:
    """`raw` are the table's own rows, and `start` the kernel's frequencies, one for each angle."""

    def __init__(
        self,
        candidate: BentCandidate,
        raw: Array,
        inputs: list[Values],
        *,
        n_intervals: int,
        start: Array,
        n_features: int,
        rows: TrainingSet,
        rng: np.random.Generator,
    ) -> None:
        self.candidate = candidate
        self.n_features = n_features
        self.rate = candidate.rate
        self._raw = raw
        self._rng = rng
        self._knots, self._basis = knots_and_basis(inputs, n_intervals)
        self._positions = self._knots.positions(raw)
        s, d = start.shape
        self._zeros = partial(
            Parameters.zeros, d, len(self._knots.values), s, n_features, rows.Y.shape[1]
        )
        self._parameters = p = self._zeros()
        p.slopes[:] = start.T.clip(-_STEEPEST_START, _STEEPEST_START) / np.sqrt(d)
        p.phases[:] = rng.uniform(0, 2 * np.pi, s)
        p.gains[:] = 1
        if rows.class_unit:
            p.biases[:] = np.log(np.average(rows.Y > 0, axis=0, weights=rows.weights) + 1e-3)
        self._head_scale = SETTINGS.head_scale / np.sqrt(s)
        is_kept = rng.random(_MASKS + n_features) >= candidate.dropout
        self._masks = (is_kept * self._head_scale / (1 - candidate.dropout)).astype(F)

    def start(self, rows: TrainingSet) -> int:
        self._rows = rows
        self._targets = np.zeros((len(self._raw), rows.Y.shape[1]), F)
        self._targets[rows.places] = rows.Y > 0 if rows.class_unit else rows.Y
        mean, mean_square = np.zeros((2, len(self._parameters.all)), F)
        self._optimiser = Optimiser(mean, mean_square, self._zeros(), np.array([0.0, 1.0]))
        root_n = np.sqrt(rows.effective_rows)
        self._penalties = Penalties(
            group_lasso=F(self.candidate.group_lasso / root_n / np.sqrt(len(self.phases))),
            spike=F(self.candidate.spike),
        )
        return int(np.clip(len(rows) ** 0.5, *_BATCH_ROWS))

    def update(self, batches: Array, rates: Array) -> float:
        rows = self._rows
        offsets = self._rng.integers(_MASKS, size=batches.shape)
        places, are_classes = rows.places[batches], bool(rows.class_unit)
        data = Batches(self._positions, self._targets, places, self._masks, offsets, are_classes)
        p, adam = self._parameters, self._optimiser
        loops.run_updates(p, self._basis, data, self.rate * rates, self._penalties, adam)
        return float(adam.state[1]) * (rows.class_unit or 1) ** 2

    @property
    def phases(self) -> Array:
        return self._parameters.phases

    @property
    def head(self) -> tuple[Array, Array]:
        """The coefficients, with a column for each output, and the intercepts."""
        return self._head_scale * self._parameters.head.T.astype(float), self._parameters.biases

    def bends_and_turns(self) -> tuple[Bends, Array]:
        """The angles are the sums of the bends, plus these turns."""
        table = np.empty_like(self._parameters.rises)
        shift = np.empty_like(self.phases)
        loops.fill_table(self._parameters, self._basis, F(self.candidate.spike), table, shift)
        return Bends(self._knots, table), shift

    def input_variances(self) -> Array:
        """For each input, the variance that it gives an angle, summed over the angles."""
        bends, _ = self.bends_and_turns()
        starts, shares = self._basis.starts[:-1], self._basis.shares[:, None]
        radians = 2 * np.pi * bends.table.astype(float)
        means = np.add.reduceat(shares * radians, starts)
        return np.sum(np.add.reduceat(shares * radians**2, starts) - means**2, axis=1).clip(0)

    def features(self, rows: TrainingSet) -> Array:
        bends, shift = self.bends_and_turns()
        features = np.empty((len(rows), self.n_features), F)
        for block in slices(len(rows), _BLOCK_ROWS):
            turns = np.zeros((block.stop - block.start, len(shift)), F)
            bends.add_sums(self._raw[rows.places[block]], turns)
            fill_waves(turns, shift, np.ones_like(shift), *SERIES[np.dtype(F)], features[block])
        return features
