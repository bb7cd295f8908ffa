"""Every link of the page on the papers opens, and the claims that are quick to check hold."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import theorems

from qmcviz import box_discrepancy, explore
from qmcviz.dashboard.page import Page
from qmcviz.dashboard.state import link
from qmcviz.data.builtin import BUILTIN

DOCS = Path(__file__).parent.parent / "docs"
TEXT = (DOCS / "papers.md").read_text(encoding="utf-8")
LINK = re.compile(r"\]\(http://localhost:5006/app(\?[^)]*)\)")
QUICKER = {"s": 24, "trials": 2, "tests": 12, "rows": 40, "train_rows": 100, "max_iter": 3}


def settings_of(query):
    values, problems = link.read(link.arguments_of(query))
    assert problems == []
    return values


def needs_a_download(query):
    return BUILTIN[settings_of(query).get("data", "diabetes")].openml_id is not None


def opened(words):
    """The link with these words, but for its sweep."""
    (query,) = re.findall(rf"\[{words}{LINK.pattern}", TEXT)
    return explore(**settings_of(query))


@pytest.mark.slow
@pytest.mark.parametrize("query", sorted(set(LINK.findall(TEXT))))
def test_a_link_opens_on_an_answer_and_has_no_idle_setting(query):
    values = settings_of(query)
    if needs_a_download(query):
        values["data"] = "diabetes"
    settings = explore(**values | QUICKER).settings
    acting = {*settings.study().used(), "view", "over", "gain"}
    assert set(values) <= acting
    page = Page(settings, alone=True)
    page.view.catch_up(seconds=120)
    assert page.view.result.progress == 1
    assert (page.view.sweep_result is not None) == ("over" in values)
    page.close()


def test_a_row_that_needs_a_download_also_has_a_link_that_does_not():
    rows = [LINK.findall(line) for line in TEXT.splitlines() if LINK.search(line)]
    assert any(needs_a_download(query) for row in rows for query in row)
    assert [row for row in rows if all(map(needs_a_download, row))] == []


def test_each_claim_has_a_link_and_a_verdict():
    rows = re.findall(r"^\| \*\*.*", TEXT, re.MULTILINE)
    verdict = r"\| (Holds|Holds in part|Does not hold|Cannot be checked) \|$"
    assert len(rows) >= 24
    assert [row for row in rows if not (LINK.search(row) and re.search(verdict, row))] == []


@pytest.mark.parametrize("name", theorems.CHECKS)
def test_a_theorem_measures_as_the_manual_says(name):
    published = pd.read_csv(DOCS / "results" / "theorems.csv", index_col="Check")
    assert theorems.CHECKS[name]().measured == pytest.approx(published.measured[name], rel=0.01)


def test_theorem_9_has_the_talks_constant_and_our_discrepancy_is_its_integral():
    assert theorems.average_case().measured == pytest.approx(np.pi, rel=1e-8)
    ours = box_discrepancy(theorems.W, theorems.BOX) ** 2
    assert ours == pytest.approx(theorems.mean_squared_error(), rel=1e-8)


def test_the_points_view_averages_to_its_closed_form():
    table = opened("averaged directly").result()
    closed = table.query("plot == 'box' and method == 'sobol'").y
    np.testing.assert_allclose(table.query("plot == 'box_direct_mean'").y, closed, rtol=0.1)


@pytest.mark.parametrize("kernel", ["gaussian", "laplacian", "cauchy", "matern32"])
def test_the_integrand_swings_several_times(kernel):
    y = explore(kernel=kernel, s=4).result("kernel").query("plot == 'integrand'").y
    assert np.count_nonzero(np.diff(np.sign(y))) >= 8


@pytest.mark.slow
def test_the_sequences_beat_monte_carlo_in_the_spectral_norm():
    explorer = opened("on breast cancer")
    sequences = ["halton_rr2", "sobol", "lattice", "digital_net"]
    cells = explorer.sweep(sequence=sequences, s=[400])
    assert (cells.value < cells.baseline).all()


@pytest.mark.slow
def test_the_bandwidth_decides_whether_the_whole_box_misleads():
    cells = opened("against σ on breast cancer").sweep(sigma=[1, 4])
    narrow, wide = cells.value / cells.baseline
    assert narrow > 1.2
    assert wide < 0.5


@pytest.mark.slow
def test_by_the_authors_protocol_rounding_afresh_costs_stochastic_rounding_power():
    explorer = opened("the authors' test")
    explorer.settings.param.update(s=30, tests=600, quantizer="stochastic", sigma=0.08)
    afresh, once = explorer.sweep(afresh=[True, False]).value
    assert afresh < once - 0.1
