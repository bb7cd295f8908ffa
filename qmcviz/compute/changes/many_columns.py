"""Changes that no column shows alone: in how two go together, or a little in each of many."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from ..estimators.fourier_features import FourierFeatures
from ..maps.protocol import real_features
from ..support.types import Array
from .kinds import CORRELATION, JOINT, SHARES
from .placing import Found
from .signals import Signal, account_of
from .tracks import Track

_MOST_COLUMNS = 200
_MOST_PAIRS = 6  # that are searched, of those whose correlation varies most
_STRETCHES = 8
_FEATURES = 64


@dataclass(frozen=True, eq=False)
class Searched:
    """A track, with what the search of it alone has left. Its arrays have an entry for each row."""

    track: Track
    breaks: list[tuple[str, Found]]
    periods: list[float]
    trend: str
    adjusted: Array  # with NaN for a gap
    scores: Array | None  # the ranks of its innovations from −1 to 1, unless it has just two values


def joint_breaks(
    searched: list[Searched], ticks: Array, alpha: float, share: float, seed: int
) -> Iterator[tuple[str, tuple[Searched, ...], Found]]:
    """Each with its kind and its tracks. The tracks have a `share` of the chance `alpha`."""
    scores_of = {each: each.scores for each in searched if each.scores is not None}
    columns = list(scores_of)[:_MOST_COLUMNS]
    if len(columns) < 2:
        return

    def scores(some: list[Searched], rows: Array) -> Array:
        return np.column_stack([scores_of[each][rows] for each in some]).astype(float)

    def product(pair: list[Searched], rows: Array) -> Array:
        return scores(pair, rows).prod(axis=1, keepdims=True)

    pairs = list(combinations(columns, 2))
    variations = _variation_of_pairs([scores_of[each] for each in columns])
    cuts = []
    for place in np.argsort(-variations)[:_MOST_PAIRS]:
        pair = list(pairs[place])
        signal = Signal(partial(product, pair), ticks, cuts=_cuts(pair), periods=_periods(pair))
        for found in account_of(signal, alpha, share * SHARES[CORRELATION] / len(pairs)).breaks:
            cuts.append(found.position)
            yield CORRELATION, tuple(pair), found

    features = FourierFeatures(_FEATURES, sigma=np.sqrt(len(columns)), random_state=seed)
    fitted = features.fit(np.zeros((2, len(columns)))).map_
    signal = Signal(
        lambda rows: real_features(fitted, scores(columns, rows)),
        ticks,
        cuts=sorted({*cuts, *_cuts(searched)}),
        periods=_periods(columns),
    )
    for found in account_of(signal, alpha, share * SHARES[JOINT]).breaks:
        yield JOINT, tuple(columns), found


def _variation_of_pairs(scores: list[Array]) -> Array:
    """The variance of each pair's mean product, over some stretches of the rows."""
    stretches = zip(*(np.array_split(each, _STRETCHES) for each in scores), strict=True)
    products = [rows @ rows.T / rows.shape[1] for rows in map(np.array, stretches)]
    return np.var(products, axis=0)[np.triu_indices(len(scores), 1)]


def _cuts(searched: list[Searched]) -> list[int]:
    return sorted({found.position for each in searched for _, found in each.breaks})


def _periods(searched: list[Searched]) -> list[float]:
    return sorted({period for each in searched for period in each.periods if period % 1 == 0})
