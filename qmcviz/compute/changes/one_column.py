"""The changes in one column: first of its level, then of the spread and the shape of its noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..support.types import Array
from .autoregression import Autoregression
from .cleaning import blurred, dithered, grows_by_shares, in_local_units, without_spikes
from .kinds import (
    BENDS,
    FALLS,
    LEVEL,
    RISES,
    RISES_AND_FALLS,
    SHAPE,
    SHARES,
    SLOPE,
    SPREAD,
    WANDERS,
)
from .placing import Found
from .seasons import Clock, Season, seasonal_part, seasons_in
from .signals import Account, Signal, account_of

_SHAPE_WAVES = np.arange(1, 5)
_QUANTILES = np.linspace(0, 1, 33)
_ROWS_FOR_QUANTILES = 50_000
_WANDERING = 8  # a series wanders if it forgets its past fewer times than this
_BREAK_REBATE = 12  # in deviance, when breaks compete with a season of an unusual period
_SEASON_COST = 20
_SEASON_PASSES = 3
_CYCLES_OF_SPREAD = 6


@dataclass(frozen=True, eq=False)
class ColumnAccount:
    breaks: list[tuple[str, Found]]  # each with its kind
    periods: list[float]
    trend: str  # empty if it has none
    adjusted: Array  # the values, less their seasons and their smooth trend
    ranks: Array  # of the innovations, from 0 to 1


class _Level(NamedTuple):
    account: Account
    seasons: list[Season]
    plain: Array  # the values without those seasons, and without spikes

    def score(self, break_rebate: float) -> float:
        rebate = break_rebate * len(self.account.breaks)
        return self.account.fit.score - rebate + _SEASON_COST * len(self.seasons)


def column_account(
    values: Array, clock: Clock, alpha: float, share: float, seed: int, *, has_shape: bool
) -> ColumnAccount:
    """The values vary, and none is missing. The column has a `share` of the chance `alpha`."""
    values = _standardised(np.log(values) if grows_by_shares(values) else values)
    values = without_spikes(dithered(values, np.random.default_rng([seed, 0])))
    seasons = seasons_in(values, clock)
    sure = [season for season in seasons if season.is_sure]
    rivals = [
        _level(values, clock, some, alpha, share * SHARES[LEVEL], seed)
        for some in ([sure] if sure == seasons else [sure, seasons])
    ]
    rebate = 0 if all(season.may_be_sharp for season in seasons) else _BREAK_REBATE
    level, seasons, plain = min(rivals, key=lambda rival: rival.score(rebate))
    breaks = [(SLOPE if each.is_bend else LEVEL, each) for each in level.breaks]
    periods = [season.period for season in seasons]
    residuals = (plain - level.level)[:, None]
    innovations = Autoregression.unweighted(residuals).innovations(residuals)[:, 0]
    ranks = _ranks(in_local_units(innovations))

    if has_shape:
        sizes = _sizes(innovations, clock)
        features = {
            SPREAD: lambda rows: sizes[rows, None],
            SHAPE: lambda rows: np.cos(np.pi * np.outer(ranks[rows], _SHAPE_WAVES)),
        }
        for kind, feature in features.items():
            cuts = [each.position for _, each in breaks]
            signal = Signal(feature, clock.ticks, cuts=cuts, periods=periods)
            found = account_of(signal, alpha, share * SHARES[kind]).breaks
            breaks += [(kind, each) for each in found]
    return ColumnAccount(breaks, periods, _trend_in_words(level), plain - level.trend, ranks)


def _standardised(values: Array) -> Array:
    """From −1 to 1, so that no square overflows."""
    values = values / np.abs(values).max()
    values = values - np.median(values)
    return values / np.abs(values).max()


def _level(
    values: Array, clock: Clock, seasons: list[Season], alpha: float, share: float, seed: int
) -> _Level:
    level = np.zeros(len(values))
    for _ in range(_SEASON_PASSES if seasons else 1):  # steps spoil the first estimate of a season
        plain = without_spikes(values - seasonal_part(values - level, clock, seasons))
        plain = blurred(plain, np.random.default_rng([seed, 1]))
        signal = Signal(plain[:, None].__getitem__, clock.ticks, is_level=True)
        account = account_of(signal, alpha, share)
        level = account.level
        if not account.breaks:
            break
    return _Level(account, seasons, plain)


def _sizes(innovations: Array, clock: Clock) -> Array:
    """On a scale that tames the large ones, and less any season, such as that of quiet nights."""
    sizes = np.log1p((innovations / np.abs(innovations).mean()) ** 2)
    seasons = [each for each in seasons_in(sizes, clock) if each.n_cycles >= _CYCLES_OF_SPREAD]
    return sizes - seasonal_part(sizes, clock, seasons)


def _ranks(values: Array) -> Array:
    sample = values[:: len(values) // _ROWS_FOR_QUANTILES + 1]
    return np.interp(values, np.quantile(sample, _QUANTILES), _QUANTILES)


def _trend_in_words(level: Account) -> str:
    fit = level.fit
    if any(each.is_bend for each in level.breaks):
        return BENDS
    if fit.outline.degree == 0:
        return WANDERS if fit.noise.taps.sum() * len(fit.residuals) < _WANDERING else ""
    net = level.trend[-1] - level.trend[0]
    if abs(net) < np.ptp(level.trend) / 2:
        return RISES_AND_FALLS
    return RISES if net > 0 else FALLS
