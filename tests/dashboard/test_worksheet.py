"""Each link of the worksheet is a setting of the published course, and each answer is right."""

import re
from functools import cache

import numpy as np
import pytest

from qmcviz.dashboard import course, sweeping
from qmcviz.dashboard.state import link

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("worksheet")]

LINKS = re.findall(r"\]\(index\.html(\?[^)]*)\)", course.WORKSHEET)
SHEETS = cache(course.sheets)


def opened(task, **moves):
    """The settings of the first published cell that has the link's, after moving some controls."""
    wanted, problems = link.read(link.arguments_of(LINKS[task - 1]))
    assert problems == []
    wanted = {"tour": 0} | wanted
    sheet, cell = next(
        (sheet, cell)
        for sheet in SHEETS()
        for cell in sheet.cells
        if wanted.items() <= (sheet.values | cell).items()
        and all(cell[name] == sheet.values[name] for name in set(cell) - set(wanted))
    )
    assert cell | moves in sheet.cells
    return sheet.settings_at(cell | moves)


def result(task, **moves):
    return opened(task, **moves).study().result()


def sweep(task):
    settings = opened(task)
    return sweeping.table(settings, settings.view, {}, None)


def test_there_is_a_link_and_an_answer_for_each_of_ten_tasks():
    answers = course.WORKSHEET.partition(course.ANSWERS)[2]
    assert len(LINKS) == len(re.findall(r"^\d+\. ", answers, re.MULTILINE)) == 10


def test_1_random_points_leave_20_cells_empty():
    def n_empty(plot, method):
        points = result(1).table().query("plot == @plot and method == @method")
        return 64 - len({(int(8 * x), int(8 * y)) for x, y in zip(points.x, points.y, strict=True)})

    assert n_empty("square", "sobol") == 0
    assert n_empty("square_mc", "mc") == 20
    assert round(64 * (63 / 64) ** 64) == 23


def test_2_sixteen_times_the_even_waves_gain_more_than_four_times():
    assert result(2).headline.value > 4 * result(2, s=256).headline.value


def test_3_four_times_the_random_waves_halve_the_error():
    rows = result(3).table().query("plot == 'frobenius' and method == 'mc' and variant == ''")
    errors = rows.set_index("x").y
    np.testing.assert_allclose([errors[16] / errors[64], errors[64] / errors[256]], 2, rtol=0.25)


def test_4_even_points_gain_nothing_with_many_columns_and_a_small_bandwidth():
    cells = sweep(4)
    assert not cells.query("d >= 16 and sigma <= 0.25").clear.any()
    assert cells.query("d <= 4 and sigma >= 1").clear.all()


def test_5_two_waves_leave_too_narrow_a_band():
    def width_at_the_ends(plot):
        band = result(5).table().query("plot == @plot").dropna(subset="low")
        return (band.high - band.low)[band.x.abs() > 5].mean()

    assert width_at_the_ends("features") < 0.5 * width_at_the_ends("exact")


def test_6_a_large_bandwidth_blurs():
    def contrast_of_neighbours(found):
        (photo,) = (series.value for series in found.series if series.plot == "rebuilt")
        return np.abs(np.diff(photo, axis=0)).mean()

    assert contrast_of_neighbours(result(6)) < 0.5 * contrast_of_neighbours(result(6, sigma=0.02))


def test_7_four_bits_give_less_error_in_the_same_memory():
    assert result(7).headline.gain > 3


def test_8_three_or_four_bits_are_best():
    assert sweep(8).set_index("bits").value.idxmin() in (3, 4)


def test_9_one_test_in_twenty_is_a_false_alarm():
    assert result(9).headline.value == pytest.approx(0.05, abs=0.02)


def test_10_only_independent_rows_raise_an_alarm():
    assert result(10).answer.startswith("No change was found")
    assert "by itself 'pressure' does" in result(10, independent=True).answer
