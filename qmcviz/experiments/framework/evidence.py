"""Whether a difference between two methods is more than chance.

The level is strict because a reader tries many seeds, and none of them may mislead.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from qmcviz.compute.support.types import Array

Figures = Sequence[float] | Array

LEVEL = 0.002  # the chance of naming a difference where there is none
_NEGLIGIBLE = 1e-7  # a root mean square this small is rounding


@dataclass(frozen=True)
class Finding:
    """The one comparison that an answer makes: its subject's figure beside another's."""

    subject: float
    other: float
    is_clear: bool  # whether the answer may name a difference

    @property
    def is_lower(self) -> bool:
        return self.subject < self.other

    @property
    def ratio(self) -> float:
        """The larger figure over the smaller."""
        low, high = sorted(max(figure, _NEGLIGIBLE) for figure in (self.subject, self.other))
        return high / low


def from_trials(subject: Figures, other: Figures, least_ratio: float = 1.1) -> Finding:
    """Compare the means of two sets of positive figures, by Student's test on their logarithms."""
    logs = [np.log(np.maximum(figures, _NEGLIGIBLE)) for figures in (subject, other)]
    finding = Finding(float(np.mean(subject)), float(np.mean(other)), is_clear=False)
    freedom = sum(len(each) - 1 for each in logs)
    if freedom < 2 or finding.ratio < least_ratio:
        return finding
    variance = sum(len(each) * each.var() for each in logs) / freedom
    standard_error = np.sqrt(variance * sum(1 / len(each) for each in logs))
    gap = (logs[1].mean() - logs[0].mean()) * (1 if finding.is_lower else -1)
    is_clear = gap > special.stdtrit(freedom, 1 - LEVEL / 2) * standard_error
    return Finding(finding.subject, finding.other, bool(is_clear))


def from_trials_or_wins(subject: Figures, other: Figures, least_ratio: float) -> Finding:
    """The same, but also clear if one side wins nearly every trial, by the sign test.

    A few very bad trials of one side can hide a steady lead from Student's test.
    """
    finding = from_trials(subject, other, least_ratio)
    wins = from_paired_successes(np.less(subject, other), np.greater(subject, other))
    is_steady = wins.is_clear and wins.is_lower != finding.is_lower and finding.ratio >= least_ratio
    return Finding(finding.subject, finding.other, finding.is_clear or is_steady)


def from_paired_successes(subject: Figures, other: Figures) -> Finding:
    """Compare two rates of success in the same trials, by McNemar's exact test."""
    n_wins = int(np.sum(np.greater(subject, other)))
    n_losses = int(np.sum(np.less(subject, other)))
    pvalue = 2 * special.bdtr(min(n_wins, n_losses), n_wins + n_losses, 0.5)
    return Finding(float(np.mean(subject)), float(np.mean(other)), bool(pvalue < LEVEL))


def from_paired_losses(subject: Array, other: Array) -> Finding:
    """Compare two models' mean losses on the same rows, by Student's paired test."""
    differences = subject - other
    standard_error = differences.std(ddof=1) / np.sqrt(len(differences))
    least_gap = special.stdtrit(len(differences) - 1, 1 - LEVEL / 2) * standard_error
    is_clear = abs(differences.mean()) > max(least_gap, _NEGLIGIBLE * other.mean())
    return Finding(float(subject.mean()), float(other.mean()), bool(is_clear))


def from_paired_losses_in_clusters(subject: Array, other: Array, clusters: Array) -> Finding:
    """The same, where the rows of a cluster depend on each other, so that it counts only once."""
    _, places = np.unique(clusters, return_inverse=True)
    is_clear = places.max() > 0 and (
        from_paired_losses(np.bincount(places, subject), np.bincount(places, other)).is_clear
    )
    return Finding(float(subject.mean()), float(other.mean()), bool(is_clear))


def from_paired_losses_by_class(subject: Array, other: Array, classes: Array) -> Finding:
    """The same, where each class has its own variance, as in DeLong's test of two AUCs.

    The degrees of freedom are Welch's, so a few rows of a rare class count as few.
    """
    differences = subject - other
    groups = [differences[classes == each] for each in np.unique(classes)]
    groups = [group for group in groups if len(group) > 1]
    sizes = np.array([len(group) for group in groups])
    variances = sizes * np.array([group.var(ddof=1) for group in groups]) / len(differences) ** 2
    least_gap = 0.0
    if variances.any():
        freedom = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1))
        least_gap = special.stdtrit(freedom, 1 - LEVEL / 2) * np.sqrt(variances.sum())
    is_clear = abs(differences.mean()) > max(least_gap, _NEGLIGIBLE)
    return Finding(float(subject.mean()), float(other.mean()), bool(is_clear))


def from_one_run(subject: float, other: float, least_ratio: float) -> Finding:
    """For work too slow to repeat. Only a ratio beyond what seeds give by chance is named."""
    return Finding(subject, other, Finding(subject, other, is_clear=False).ratio >= least_ratio)
