"""Every setting of learning from the target, in one table.

`benchmarks/learner.py` turns each stage off in turn, and takes any other change to try. The values
were chosen on the tuning tables of `benchmarks/tables.py`. Below, n is the number of rows.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StraightCandidate:
    """A Gaussian prior on the frequencies. It counts for less as n grows."""

    ridge: float  # on the coefficients, as a multiple of the noise's variance
    smoothness: float  # a ridge penalty on the frequencies
    group_lasso: float  # a penalty on the norm of each input's frequencies, which drops inputs
    easing: float = 0.0  # makes the group lasso concave, so that it spares the inputs that help
    rows_for_growth: float = float("inf")  # beyond these, the group lasso grows like √n


@dataclass(frozen=True, kw_only=True)
class BentCandidate:
    """Each penalty is divided by √n, as the pull of noise on a parameter is."""

    share: float  # of the features, when several candidates stand side by side
    intervals: int  # between the knots of an input, at most
    all_intervals: int  # of all inputs together, at most
    rate: float  # Adam's, at its peak
    dropout: float = 0.12
    group_lasso: float = 0.0  # on all that one input adds to one angle
    spike: float = 0.0  # how freely a knot can move by itself, to fit values that recur


BALANCED = StraightCandidate(ridge=100, smoothness=0.3, group_lasso=1.2)
FEW_INPUTS = StraightCandidate(
    ridge=50, smoothness=0.06, group_lasso=6.5, easing=0.125, rows_for_growth=400
)

GENERAL = BentCandidate(share=1 / 2, intervals=32, all_intervals=1500, rate=0.03, group_lasso=0.02)
SPARSE = BentCandidate(share=1 / 8, intervals=32, all_intervals=1500, rate=0.05, group_lasso=0.3)
FINE = BentCandidate(share=1 / 8, intervals=255, all_intervals=800, rate=0.03, dropout=0.2, spike=1)


@dataclass(kw_only=True)
class Settings:
    """Of several candidates, the favourite comes first."""

    # Model selection
    least_rows: int = 20  # with fewer, only one bandwidth for all inputs is learned
    held_out_share: float = 0.25
    most_held_out_rows: int = 2000
    enough_held_out_rows: int = 300  # a small table has several folds, until it has these
    most_folds: int = 3
    margin: float = 1.5  # the standard errors by which the favourite must be beaten

    # Straight angles
    straight: tuple[StraightCandidate, ...] = (BALANCED, FEW_INPUTS)
    most_learned_features: int = 128  # the others are the kernel's own
    batch_rows: int = 256
    most_batches_a_step: int = 5
    frequency_rate: float = 0.2
    phase_rate: float = 0.06
    noise_floor: float = 0.7  # the least share of the held-out error that is taken for noise
    least_norm: float = 0.04  # an input whose frequencies have a smaller one is dropped
    pursuit_candidates: int = 1024
    pursuit_threshold: float = 20  # in variances of noise; chance gives the best about 15

    # Bent angles
    bent: tuple[BentCandidate, ...] = (GENERAL, SPARSE, FINE)
    least_rows_to_bend: int = 40
    most_inputs_to_bend: int = 1024  # for knots="auto", whose time and memory grow with them
    least_rows_an_interval: int = 12
    bent_held_out_share: float = 0.2
    most_bent_held_out_rows: int = 4000
    updates: float = 9  # times √n, in each of the two stages
    least_updates: int = 250
    second_rate: float = 0.7  # the peak of the second stage, as a share of the first's
    head_scale: float = 4  # the length of a row's features, as the head sees them

    # Stacking, for knots="auto"
    straight_share: float = 1 / 8
    linear_log_odds: tuple[float, float] = (4.5, 6.5)  # its prior, for numbers and for classes
    least_weight: float = 0.12  # a candidate with less is dropped
    temper: float = 0.7  # below 1, the weights stay nearer to equal than the likelihood says


SETTINGS = Settings()
