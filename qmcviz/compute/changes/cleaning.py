"""What keeps ties, spikes and noisy stretches from passing for changes of level."""

import numpy as np
from scipy import ndimage

from ..support.types import Array

SHORTEST = 5  # rows; whatever is over sooner is a spike
_SPIKE_IN_DEVIATIONS = 3.5
_LEAST_TIED_SHARE = 0.1
_LEAST_NOISE = 1e-6  # in standard deviations of the column
_ROWS_FOR_SIZE = 41
_SHARE_LEFT_ALONE = 0.95  # however long their tails, no more than the rest count as spikes
_STRETCHES = 6
_CLEARLY_LESS = 0.7
_BLUR = 0.05  # as a share of the drift over a tenth of the rows
_MOST_ROWS_FOR_DRIFT = 200


def dithered(values: Array, rng: np.random.Generator) -> Array:
    """With noise as wide as their resolution, as a run of equal values would seem certain."""
    jumps = np.abs(np.diff(values))
    has_ties = np.mean(jumps == 0) > _LEAST_TIED_SHARE
    resolution = np.quantile(jumps[jumps > 0], 0.25, method="lower") if has_ties else 0
    return values + max(resolution, _LEAST_NOISE * values.std()) * (rng.random(len(values)) - 0.5)


def without_spikes(values: Array) -> Array:
    """Each is drawn to near the running median, which keeps a step sharp."""
    padded = np.concatenate([_lead_in(values), values, _lead_in(values[::-1])[::-1]])
    median = ndimage.median_filter(padded, 2 * SHORTEST - 1)[SHORTEST:-SHORTEST]
    jumps = np.abs(np.diff(values, prepend=values[1]))
    deviation = np.sqrt(np.pi) / 2 * _local_size(jumps)  # as for independent normal values
    usual = np.quantile(np.abs(values - median), _SHARE_LEFT_ALONE)
    reach = np.maximum(_SPIKE_IN_DEVIATIONS * deviation, usual)
    return values.clip(median - reach, median + reach)


def _lead_in(values: Array) -> Array:
    """Values to go before these, on a line through the medians of their first two stretches."""
    first, second = np.median(values[: 2 * SHORTEST].reshape(2, SHORTEST), axis=1)
    return first + (second - first) / SHORTEST * (np.arange(-SHORTEST, 0) - SHORTEST // 2)


def grows_by_shares(values: Array) -> bool:
    """Whether the noise is in proportion to the level, so that logarithms suit them better."""
    if values.min() <= 0:
        return False
    starts = np.arange(_STRETCHES) * (len(values) - 1) // _STRETCHES
    levels = np.log([np.median(each) for each in np.split(values, starts[1:])])
    jumps = np.array([np.median(each) for each in np.split(np.abs(np.diff(values)), starts[1:])])
    if jumps.min() == 0 or np.ptp(levels) < np.log(1.5):
        return False
    return bool(np.var(np.log(jumps) - levels) < _CLEARLY_LESS * np.var(np.log(jumps)))


def blurred(values: Array, rng: np.random.Generator) -> Array:
    """With noise in proportion to how far they drift, which hides what no plot would show."""
    jumps = np.diff(values)
    reach = 4 * _local_size(np.abs(jumps))
    smooth = jumps.clip(-reach, reach).cumsum()
    lag = min(len(values) // 10, _MOST_ROWS_FOR_DRIFT)
    drift = np.median(np.abs(smooth[lag:] - smooth[:-lag]))
    return values + _BLUR * drift * rng.normal(size=len(values))


def in_local_units(innovations: Array) -> Array:
    """About their median, and over their size nearby. A wild spell then has the usual shape."""
    centred = innovations - np.median(innovations)
    return centred / _local_size(np.abs(centred))


def _local_size(sizes: Array) -> Array:
    """Their running mean, which a few large ones hardly move. A quiet stretch counts as usual."""
    usual = ndimage.median_filter(sizes, 2 * SHORTEST + 1, mode="mirror")
    bounded = np.minimum(sizes, 4 * np.maximum(usual, usual.mean()))
    means = ndimage.uniform_filter1d(bounded, _ROWS_FOR_SIZE, mode="mirror")
    return np.maximum(means, np.median(means) + 1e-300)


def noise_weights(series: Array) -> Array:
    """One over the size of the noise round each step. Beside a noisy stretch, that one counts."""
    jumps = np.linalg.norm(np.diff(series, axis=0, prepend=series[1:2]), axis=1)
    sizes = ndimage.maximum_filter1d(_local_size(jumps), _ROWS_FOR_SIZE)
    sizes = ndimage.uniform_filter1d(sizes, _ROWS_FOR_SIZE // 2)
    return np.median(sizes) / np.maximum(sizes, sizes.mean())
