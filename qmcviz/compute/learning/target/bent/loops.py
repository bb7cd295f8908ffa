"""The compiled updates of bent angles. They hold no lock, so candidates train side by side.

At knot k of input j, angle l gets a_j (W_jl z_k + c Σ_(i ≤ k) U_il + spike · U_kl) radians, less
its mean over the rows. Here z is the scaled input, a the input's gain, W a slope, and U the rise
over an interval. The factor c keeps the sum of many rises as large as that of a few.

The table of those values is built once for each update. It is 0 at each input's most common knot,
so a row costs nothing for the inputs that have their usual value, as most one-hot columns do.
"""

from typing import Any, NamedTuple

import numpy as np

from qmcviz.compute.support.compiling import compiled_sum
from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import SERIES, fill_waves
from .knots import Basis

F = np.float32
_SINE, _COSINE = SERIES[np.dtype(F)]
_TURNS_A_RADIAN = F(1 / (2 * np.pi))
_USUAL_KNOTS = 16  # an input with more has c below 1
_SMOOTHING = F(1e-4)  # keeps the gradient of a norm finite at 0


class Parameters(NamedTuple):
    """Views of one flat array, `all`."""

    all: Array
    slopes: Array  # W, laid out (inputs, angles)
    rises: Array  # U, laid out (knots, angles)
    head: Array  # laid out (outputs, features)
    phases: Array
    biases: Array
    gains: Array

    @classmethod
    def zeros(cls, d: int, n_knots: int, s: int, n_features: int, n_outputs: int) -> "Parameters":
        shapes = [(d, s), (n_knots, s), (n_outputs, n_features), (s,), (n_outputs,), (d,)]
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        flat = np.zeros(ends[-1], F)
        parts = np.split(flat, ends[:-1])
        return cls(flat, *(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)))


class Penalties(NamedTuple):
    """Both are float32."""

    group_lasso: Any
    spike: Any


class Batches(NamedTuple):
    positions: Array  # of each row among each input's knots
    Y: Array
    places: Array  # laid out (updates, rows)
    masks: Array  # for dropout: 0, or what the head multiplies a feature by
    offsets: Array  # where each row's masks begin, laid out as `places`
    are_classes: bool


class Optimiser(NamedTuple):
    """Adam's memory."""

    mean: Array
    mean_square: Array
    gradient: Parameters
    state: Array  # the updates so far, and the mean squared error of the latest


@compiled_sum
def fill_table(p: Parameters, basis: Basis, spike: Any, table: Array, shift: Array) -> None:
    """In turns. `shift` is the angle of a row that has the usual value of every input."""
    s = len(shift)
    sums = np.empty(s, F)
    for k in range(s):
        shift[k] = p.phases[k] * _TURNS_A_RADIAN
    for j in range(len(p.gains)):
        start, end = basis.starts[j], basis.starts[j + 1]
        gain = p.gains[j] * _TURNS_A_RADIAN
        c = _rise_factor(end - start)
        slopes = p.slopes[j]
        sums[:] = 0
        for knot in range(start, end):
            row, rises, z = table[knot], p.rises[knot], basis.scaled[knot]
            for k in range(s):
                sums[k] += c * rises[k]
                row[k] = gain * (slopes[k] * z + sums[k] + spike * rises[k])
        usual = table[start + int(basis.usual[j])]
        for k in range(s):
            sums[k] = usual[k]
        for knot in range(start, end):
            row, share = table[knot], basis.shares[knot]
            for k in range(s):
                row[k] -= sums[k]
                shift[k] -= share * row[k]


@compiled_sum
def _rise_factor(n_knots: int) -> Any:
    return F(min(1.0, np.sqrt(_USUAL_KNOTS / n_knots)))


@compiled_sum
def fill_gradient(
    p: Parameters, basis: Basis, data: Batches, t: int, spike: Any, noise: Any, out: Parameters
) -> Any:
    """Of batch t's mean loss: the cross-entropy, or the squared error over 2 `noise`.

    It gives the batch's mean squared error.
    """
    table = np.empty(p.rises.shape, F)
    shift = np.empty(len(p.phases), F)
    fill_table(p, basis, spike, table, shift)
    in_table = np.zeros(p.rises.shape, F)
    out.head[:] = 0
    out.phases[:] = 0
    out.biases[:] = 0
    squared_error = _add_rows(p, basis, data, t, table, shift, noise, in_table, out)
    _from_table(p, basis, spike, in_table, out)
    return squared_error


@compiled_sum
def _add_rows(
    p: Parameters,
    basis: Basis,
    data: Batches,
    t: int,
    table: Array,
    shift: Array,
    noise: Any,
    in_table: Array,
    out: Parameters,
) -> Any:
    """Each row goes forward to its outputs, and back to the head and to the table."""
    s = len(shift)
    n_outputs, m = p.head.shape
    n_rows = data.places.shape[1]
    turns, waves, ones = np.empty((1, s), F), np.empty((1, 2 * s), F), np.ones(s, F)
    angles, cosines, sines = turns[0], waves[0, :s], waves[0, s:]
    features, in_features = np.empty(m, F), np.zeros(2 * s, F)
    in_cosines, in_sines = in_features[:s], in_features[s:]
    outputs = np.empty(n_outputs, F)
    unit = F(1 / n_rows) if data.are_classes else F(1 / (n_rows * noise))
    squared_error = F(0)
    for b in range(n_rows):
        i = data.places[t, b]
        positions = data.positions[i]
        masks = data.masks[data.offsets[t, b] :]
        _interpolate(table, basis, positions, angles)
        fill_waves(turns, shift, ones, _SINE, _COSINE, waves)
        for k in range(m):
            features[k] = waves[0, k] * masks[k]
        for o in range(n_outputs):
            total = p.biases[o]
            for k in range(m):
                total += p.head[o, k] * features[k]
            outputs[o] = total
        if data.are_classes:
            _softmax(outputs)

        in_features[:] = 0
        for o in range(n_outputs):
            residual = outputs[o] - data.Y[i, o]
            squared_error += residual * residual
            residual *= unit
            out.biases[o] += residual
            for k in range(m):
                in_features[k] += residual * p.head[o, k]
                out.head[o, k] += residual * features[k]
        for k in range(m):
            in_features[k] *= masks[k]
        for k in range(s):
            angles[k] = in_sines[k] * cosines[k] - in_cosines[k] * sines[k]
            out.phases[k] += angles[k]
        _spread(angles, basis, positions, in_table)
    return squared_error / n_rows


@compiled_sum
def _interpolate(table: Array, basis: Basis, positions: Array, out: Array) -> None:
    out[:] = 0
    for j in range(len(positions)):
        if positions[j] != basis.usual[j]:
            knot = basis.starts[j] + int(positions[j])
            share = positions[j] - np.floor(positions[j])
            above = knot + (share > 0)
            for k in range(len(out)):
                out[k] += table[knot, k] + share * (table[above, k] - table[knot, k])


@compiled_sum
def _spread(in_angles: Array, basis: Basis, positions: Array, in_table: Array) -> None:
    """The transpose of `_interpolate`."""
    for j in range(len(positions)):
        if positions[j] != basis.usual[j]:
            knot = basis.starts[j] + int(positions[j])
            share = positions[j] - np.floor(positions[j])
            rest = F(1) - share
            for k in range(len(in_angles)):
                in_table[knot, k] += rest * in_angles[k]
            if share > 0:
                for k in range(len(in_angles)):
                    in_table[knot + 1, k] += share * in_angles[k]


@compiled_sum
def _softmax(outputs: Array) -> None:
    largest = outputs.max()
    total = F(0)
    for o in range(len(outputs)):
        outputs[o] = np.exp(max(outputs[o] - largest, F(-20)))  # a smaller one would be subnormal
        total += outputs[o]
    for o in range(len(outputs)):
        outputs[o] /= total


@compiled_sum
def _from_table(p: Parameters, basis: Basis, spike: Any, in_table: Array, out: Parameters) -> None:
    """The transpose of `fill_table`."""
    s = len(p.phases)
    sums = np.empty(s, F)
    for j in range(len(p.gains)):
        start, end = basis.starts[j], basis.starts[j + 1]
        sums[:] = 0
        for knot in range(start, end):
            row, share = in_table[knot], basis.shares[knot]
            for k in range(s):
                row[k] -= share * out.phases[k]
                sums[k] += row[k]
        usual = in_table[start + int(basis.usual[j])]
        for k in range(s):
            usual[k] -= sums[k]

        gain, c = p.gains[j], _rise_factor(end - start)
        slopes, in_slopes = p.slopes[j], out.slopes[j]
        in_gain = F(0)
        in_slopes[:] = 0
        sums[:] = 0
        for knot in range(end - 1, start - 1, -1):
            row, z = in_table[knot], basis.scaled[knot]
            rises, in_rises = p.rises[knot], out.rises[knot]
            can_rise = F(knot > start and end - start > 2)  # two knots need only the slope
            for k in range(s):
                sums[k] += row[k]
                in_rise = can_rise * (c * sums[k] + spike * row[k])
                in_rises[k] = gain * in_rise
                in_slopes[k] += gain * z * row[k]
                in_gain += in_rise * rises[k] + z * row[k] * slopes[k]
        out.gains[j] = in_gain


@compiled_sum
def add_group_lasso(p: Parameters, starts: Array, strength: Any, out: Parameters) -> None:
    """Its gradient. It is a penalty on the norm of each input's part in each angle."""
    s = len(p.phases)
    pulls = np.empty(s, F)
    for j in range(len(p.gains)):
        slopes, in_slopes = p.slopes[j], out.slopes[j]
        for k in range(s):
            pulls[k] = slopes[k] * slopes[k] + _SMOOTHING
        for knot in range(starts[j] + 1, starts[j + 1]):
            rises = p.rises[knot]
            for k in range(s):
                pulls[k] += rises[k] * rises[k]
        for k in range(s):
            pulls[k] = strength / np.sqrt(pulls[k])
            in_slopes[k] += pulls[k] * slopes[k]
        for knot in range(starts[j] + 1, starts[j + 1]):
            rises, in_rises = p.rises[knot], out.rises[knot]
            for k in range(s):
                in_rises[k] += pulls[k] * rises[k]


@compiled_sum
def _adam(values: Array, adam: Optimiser, rate: Any) -> None:
    t = adam.state[0]
    step = F(rate * np.sqrt(1 - 0.98**t) / (1 - 0.9**t))
    gradient, mean, mean_square = adam.gradient.all, adam.mean, adam.mean_square
    for k in range(len(values)):
        mean[k] = F(0.9) * mean[k] + F(0.1) * gradient[k]
        mean_square[k] = F(0.98) * mean_square[k] + F(0.02) * gradient[k] * gradient[k] + F(1e-18)
        values[k] -= step * mean[k] / np.sqrt(mean_square[k])


@compiled_sum
def run_updates(
    p: Parameters, basis: Basis, data: Batches, rates: Array, penalties: Penalties, adam: Optimiser
) -> None:
    for t in range(len(rates)):
        error = fill_gradient(p, basis, data, t, penalties.spike, adam.state[1], adam.gradient)
        if penalties.group_lasso > 0:
            add_group_lasso(p, basis.starts, penalties.group_lasso, adam.gradient)
        adam.state[0] += 1
        adam.state[1] += 0.2 * (error + 1e-6 - adam.state[1])
        _adam(p.all, adam, rates[t])
