import pickle
import tracemalloc

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, signal, stats

from qmcviz import find_change, find_changes
from qmcviz.compute.changes import finding
from qmcviz.compute.changes.autoregression import Autoregression, robust_deviance
from qmcviz.compute.changes.gains import Gains
from qmcviz.compute.changes.model import Break, Outline, Problem, fit


def remembering(memory, noise):
    return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise, axis=0)[200:]


def wave(period, n):
    return np.sin(2 * np.pi * np.arange(n) / period)


def positions(X, **options):
    return [change.position for change in find_changes(X, rng=0, **options)]


def kinds(X):
    return [(c.position, c.moves[0].kind) for c in find_changes(X, rng=0)]


def test_innovations_whiten_the_covariance_that_the_coefficients_imply(rng):
    series = signal.lfilter([1], [1, -0.9, 0.4], rng.normal(size=5000))[:, None]
    noise = Autoregression.unweighted(series)
    np.testing.assert_allclose(noise.taps, [1, -0.9, 0.4], atol=0.03)
    response = signal.lfilter([1], noise.taps, np.eye(500)[0])
    covariance = linalg.toeplitz([response[: 500 - lag] @ response[lag:] for lag in range(8)])
    W = noise.innovations(np.eye(8))
    np.testing.assert_allclose(W @ covariance @ W.T, np.eye(8), atol=1e-9)
    np.testing.assert_allclose(noise.transposed(np.eye(8)), W.T)
    assert noise.cost(1) - noise.penalty == pytest.approx(np.linalg.slogdet(covariance)[1])


def test_the_robust_deviance_is_that_of_students_distribution(rng):
    values = rng.standard_t(3, 4000)
    expected = stats.t.nnlf(stats.t.fit(values, f0=3, floc=0), values)
    assert robust_deviance(values) == pytest.approx(2 * expected + 2, abs=0.1)


@pytest.mark.parametrize("is_bend", [False, True])
def test_gains_are_those_of_fitting_again(is_bend, rng):
    series = remembering(0.7, rng.normal(size=(400, 1)))
    weights = rng.uniform(0.5, 1, 200)
    problem = Problem(series, weights, np.zeros((200, 0)), 5, 15.0, is_level=True)
    fitted = fit(problem, Outline(1, (Break(60), Break(120, is_bend=True))))

    def squares(outline):
        both = np.c_[series, problem.regressors(outline)]
        white = weights[:, None] * fitted.noise.innovations(both)
        return np.linalg.lstsq(white[:, 1:], white[:, 0])[1][0]

    gains, outline, new = Gains(problem, fitted), fitted.outline, Break(90, is_bend)
    variance = squares(outline) / 200
    fewer = outline.without(Break(60))
    expected = [
        squares(outline) - squares(outline.plus(new)),
        squares(fewer) - squares(fewer.plus(new)),
        squares(fewer) - squares(outline),
    ]
    found = [gains.of_new(is_bend)[90], gains.of_moved(0, is_bend)[90], gains.of_present()[0]]
    np.testing.assert_allclose(variance * np.array(found), expected, rtol=1e-3)


STATIONARY = {
    "AR(0.9)": lambda rng, n: remembering(0.9, rng.normal(size=n + 200)),
    "moving average": lambda rng, n: np.convolve(rng.normal(size=n + 9), np.ones(10), "valid"),
    "heavy tails": lambda rng, n: rng.standard_t(2, n),
    "counts": lambda rng, n: rng.poisson(0.5, n),
    "a day": lambda rng, n: 3 * wave(24, n) + rng.normal(size=n),
    "a weekend": lambda rng, n: 3 * (np.arange(n) % 7 > 4) + rng.normal(size=n),
    "held readings": lambda rng, n: rng.normal(size=n).repeat(6)[:n],
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", STATIONARY)
def test_stationary_series_seldom_have_a_change(kind, rng):
    assert np.mean([bool(positions(STATIONARY[kind](rng, 500))) for _ in range(50)]) <= 0.08


@pytest.mark.slow
def test_means_of_blocks_raise_no_more_alarms_than_rows(rng):
    assert np.mean([bool(positions(STATIONARY["AR(0.9)"](rng, 9000))) for _ in range(50)]) <= 0.08


@pytest.mark.slow
@pytest.mark.parametrize("n_columns", [1, 4])
def test_seven_steps_are_all_found_nine_times_in_ten(n_columns, rng):
    def is_right():
        X = rng.normal(size=(800, n_columns))
        X[:, 0] += np.repeat(np.cumsum(rng.choice([-3, 3], 8)), 100)
        found = np.array(positions(X))
        return all(np.abs(found - true).min(initial=99) <= 5 for true in range(100, 800, 100))

    assert sum(is_right() for _ in range(10)) >= 9


def test_even_switching_is_no_season(rng):
    changes = find_changes(np.tile([0, 4], 4).repeat(125) + rng.normal(size=1000), rng=0)
    np.testing.assert_allclose([each.position for each in changes], range(125, 1000, 125), atol=2)
    assert changes.seasons == {}


def test_each_kind_of_change_is_found_and_named(rng):
    before, after = rng.normal(size=(2, 600, 3))
    cases = {
        "level": after + np.array([2, 0, 0]),
        "slope": after + np.outer(np.arange(600), [0.1, 0, 0]),
        "spread": after * [3, 1, 1],
        "shape": np.c_[rng.exponential(size=600) - 1, after[:, 1:]],
        "correlation": np.c_[0.9 * after[:, 1] + 0.44 * after[:, 0], after[:, 1:]],
    }
    for kind, changed in cases.items():
        assert kinds(np.vstack([before, changed])) == [(pytest.approx(600, abs=40), kind)]


def test_a_small_shift_of_many_columns_shows_in_whole_rows(rng):
    X = rng.normal(size=(400, 20))
    X[200:] += 0.25
    assert positions(X) == [pytest.approx(200, abs=15)]


@pytest.mark.parametrize(
    ("curve", "word"),
    [
        (lambda t: 6 * t, "rises"),
        (lambda t: -np.exp(3 * t), "falls"),
        (lambda t: 8 / (1 + np.exp(5 - 10 * t)), "rises"),
        (lambda t: 20 * (t - 0.5) ** 2, "rises and falls"),
    ],
)
def test_a_smooth_trend_is_no_staircase_and_hides_no_step(curve, word, rng):
    table = pd.DataFrame({"x": curve(np.linspace(0, 1, 800)) + rng.normal(size=800)})
    changes = find_changes(table, rng=0)
    assert (changes, changes.trends) == ([], {"x": word})
    table.loc[500:, "x"] += 5
    assert positions(table) == [500]


@pytest.mark.parametrize("place", [0, 1, 25, 49])
def test_fifty_rows_show_a_step_and_no_spike(place, rng):
    values = rng.normal(size=50)
    values[place] = 1e6
    assert positions(values) == []
    values[30:] += 6
    assert positions(values) == [30]


def test_a_long_log_has_its_changes_placed_at_their_rows(rng):
    n = 60_000
    X = rng.normal(size=(n, 2)) + 2 * wave(1440, n)[:, None]
    X[12_345:, 0] += 6
    X[40_007:40_107, 1] += 6
    changes = find_changes(X, rng=0)
    assert [change.position for change in changes] == [12_345, 40_007, 40_107]
    assert list(changes.seasons.values()) == [[1440], [1440]]


@pytest.fixture
def windows_of_1000(monkeypatch):
    """Each also sees 50 rows past either end."""
    monkeypatch.setattr(finding, "_MOST_ROWS", 1000)


@pytest.mark.usefixtures("windows_of_1000")
@pytest.mark.parametrize("place", [948, 950, 953, 999, 1000, 1001, 1047, 1050, 1052])
def test_a_change_where_windows_meet_is_reported_once(place, rng):
    values = rng.normal(size=3000)
    values[place:2500] += 12
    assert positions(values) == [place, 2500]


@pytest.mark.usefixtures("windows_of_1000")
def test_windows_give_one_account_of_a_table(rng):
    rows = np.arange(3000)
    table = pd.DataFrame(
        {
            "when": pd.date_range("2025-01-01", periods=3000, freq="h"),
            "heat": 5 * wave(24, 3000) + rng.normal(size=3000),
            "wear": rows / 100 + rng.normal(size=3000),
            "stock": rng.normal(10 * np.sin(np.pi * rows / 3000)),
            "status": np.where(rows < 2345, "OK", "FAULT"),
            "plant": 7.0,
        }
    )
    changes = find_changes(table[::-1], rng=0)
    assert [(each.position, each.time) for each in changes] == [(2345, table.when[2345])]
    assert set(changes.left_out) == {"when", "plant"}
    assert changes.trends == {"wear": "rises", "stock": "rises and falls"}
    assert changes.seasons == {"heat": [24]}


@pytest.mark.usefixtures("windows_of_1000")
def test_windows_share_the_chance_of_a_false_alarm_as_bonferroni_asks(monkeypatch, rng):
    monkeypatch.setattr(finding, "_OVERLAP", 0)
    values = rng.normal(size=4000)
    values[500:] += 1
    (alone,), (of_four,) = find_changes(values[:1000], rng=0), find_changes(values, rng=0)
    assert of_four.pvalue / alone.pvalue == pytest.approx(4)


def test_memory_does_not_grow_past_one_window(monkeypatch, rng):
    monkeypatch.setattr(finding, "_MOST_ROWS", 40_000)

    def peak(n_rows):
        values = rng.normal(size=n_rows)
        tracemalloc.start()
        find_changes(values, rng=0)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(3000)  # compiling takes memory too
    assert peak(320_000) < 1.5 * peak(80_000)


@pytest.fixture
def log(rng):
    table = pd.DataFrame(
        {
            "when": pd.date_range("2025-01-01", periods=720, freq="h"),
            "heat": 5 * wave(24, 720) + rng.normal(size=720),
            "flow": rng.normal(np.repeat([10, 16], [200, 520])),
            "status": np.repeat(["OK", "FAULT"], [400, 320]),
            "sensor": np.where(np.arange(720) < 600, rng.normal(size=720), np.nan),
            "plant": 7.0,
        }
    )
    return table.drop(range(300, 311)).sample(frac=1, random_state=0)


def test_a_raw_table_is_put_in_order_and_described(log):
    changes = find_changes(log, rng=0)
    hours = [(each.time - pd.Timestamp("2025-01-01")) / pd.Timedelta("1h") for each in changes]
    assert hours == [200, 400, 600]
    assert [each.column_effects.idxmax() for each in changes] == ["flow", "status", "sensor"]
    assert all(each.pvalue < 1e-6 and each.effect_size > 0.95 for each in changes)
    assert changes.left_out == {"when": "orders the rows", "plant": "one value in all rows"}
    assert changes.seasons == {"heat": [24]}  # although rows are lost
    table = changes.table().set_index("column")
    flow = log.flow.sort_index()
    assert (table.before.flow, table.after.flow) == (
        flow.loc[:199].median(),
        flow.loc[200:399].median(),
    )
    assert (table.measure.sensor, table.after.sensor) == ("share of missing", 1)


def test_time_and_roles_can_be_given(log):
    assert positions(log, time=False) == []
    assert positions(log, roles={"status": "left out", "sensor": "left out"}) == [200]
    assert positions(dd.from_pandas(log, 3, sort=False)) == positions(log)


@pytest.mark.parametrize("step", ["s", "15min", "h", "D", "B", "W", "MS", "QS", "YS"])
def test_an_index_of_dates_gives_the_time_at_any_step(step, rng):
    dates = pd.date_range("1900-01-01", periods=200, freq=step)
    series = pd.Series(rng.normal(np.repeat([0, 9], 100)) + 2 * wave(4, 200), dates, name="x")
    (change,) = find_changes(series, rng=0)
    assert (change.time, change.column_effects.idxmax()) == (dates[100], "x")


def test_rounding_is_no_change():
    assert positions(np.repeat([0.1 + 0.2, 0.3], 50)) == []


def test_a_result_survives_a_pickle(log):
    changes = find_changes(log, rng=0)
    copy = pickle.loads(pickle.dumps(changes))
    pd.testing.assert_frame_equal(copy.table(), changes.table())
    assert copy.left_out == changes.left_out


def test_column_effects_are_kolmogorov_and_smirnovs(rng):
    X = np.c_[rng.normal(size=(600, 2)), np.ones(600)]
    X[300:, 1] += 2
    (change,) = find_changes(X, rng=0)
    expected = [stats.ks_2samp(*np.split(x, [change.position])).statistic for x in X.T[:2]]
    np.testing.assert_allclose(change.column_effects, [*expected, 0], atol=0.03)


@pytest.mark.parametrize("unit", [1e-200, -3, 1e200])
def test_units_do_not_matter(unit, rng):
    values = rng.normal(np.repeat([0, 9, 1], 80))
    assert positions(unit * values) == positions(list(values)) == [80, 160]


def test_a_smaller_alpha_reports_only_stronger_evidence(rng):
    counts = np.zeros(3)
    for _ in range(12):
        values = rng.normal(np.repeat([0, 0.8], 60))
        for k, alpha in enumerate([1e-4, 0.05, 0.5]):
            changes = find_changes(values, alpha=alpha, rng=0)
            assert all(0 <= change.pvalue <= alpha for change in changes)
            counts[k] += len(changes)
    assert counts[0] < counts[1] < counts[2]


def test_a_lone_column_that_only_rises_is_judged():
    table = pd.DataFrame({"people": 10**8 + 1357 * np.arange(200) ** 2})
    assert find_changes(table, rng=0).trends == {"people": "rises"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_any_small_table_gives_ordered_changes_within_it(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(10, 120)
    columns = [
        np.zeros(n),
        np.arange(n),
        np.arange(n) % 2,
        np.arange(n) == rng.integers(n),
        np.arange(n) > rng.integers(n),
        rng.standard_cauchy(n).cumsum(),
        rng.choice([0.5, 2, np.nan, np.inf], n),
        wave(7, n),
        np.exp(np.arange(n)),
    ]
    X = np.column_stack(columns)[:, rng.choice(len(columns), rng.integers(1, 5))]
    changes = find_changes(X, rng=seed)
    assert np.all(np.diff([0, *(change.position for change in changes), n]) > 0)
    assert changes.table().effect_size.between(0, 1).all()


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (np.zeros(9), {}, "X.*10"),
        (np.zeros(50), {"alpha": 1}, "alpha must be.*got 1"),
        (pd.DataFrame({"x": np.ones(50)}), {"time": "t"}, "time must be.*'t'"),
        (pd.DataFrame({"x": ["a"] * 50}), {}, "no column.*'x': one value"),
    ],
)
def test_bad_arguments_are_named(X, options, message):
    with pytest.raises(ValueError, match=message):
        find_changes(X, **options)


@pytest.mark.parametrize("prepare", [False, True])
def test_find_change_names_the_column_that_it_cannot_judge(prepare, rng):
    table = pd.DataFrame({"calm": rng.normal(size=600), "walk": rng.normal(size=600).cumsum()})
    with pytest.warns(UserWarning, match="cause is column 'walk'.*use find_changes"):
        change = find_change(table, prepare=prepare, rng=0)
    assert change.dependent_columns == ("walk",)
