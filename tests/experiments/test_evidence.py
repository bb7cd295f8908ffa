"""An answer names a difference only when chance is ruled out."""

import numpy as np
import pytest
from scipy import stats

from qmcviz import explore
from qmcviz.experiments.framework.evidence import LEVEL, from_paired_successes, from_trials


def test_trials_are_judged_as_by_scipys_t_test_on_their_logarithms(rng):
    verdicts = []
    for _ in range(200):
        first = rng.lognormal(rng.normal(), 0.3, rng.integers(2, 12))
        second = rng.lognormal(0, 0.3, rng.integers(2, 12))
        verdicts.append(from_trials(first, second, least_ratio=1).is_clear)
        assert verdicts[-1] == (stats.ttest_ind(np.log(first), np.log(second)).pvalue < LEVEL)
    assert 0 < sum(verdicts) < 200


def test_one_trial_or_a_slight_difference_is_never_clear():
    assert not from_trials([1.0], [100.0]).is_clear
    assert not from_trials([1.0] * 9, [1.05] * 9).is_clear
    assert not from_trials([0.0] * 9, [1e-9] * 9).is_clear


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (9, 0), (10, 0), (40, 70), (30, 70)])
def test_paired_successes_are_judged_as_by_scipys_binomial_test(wins, losses):
    subject = [True] * wins + [False] * losses + [True, False] * 50
    other = [False] * wins + [True] * losses + [True, False] * 50
    pvalue = stats.binomtest(wins, wins + losses).pvalue if wins else 1
    assert from_paired_successes(subject, other).is_clear == (pvalue < LEVEL)


@pytest.mark.parametrize("view", ["points", "kernel"])
@pytest.mark.parametrize("s", [1, 8, 300])
def test_random_points_are_not_said_to_beat_random_points(view, s):
    explorers = (explore(sequence="mc", s=s, seed=seed) for seed in range(20))
    assert not any(each.settings.study(view).result().finding.is_clear for each in explorers)
