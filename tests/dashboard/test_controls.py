"""A page with no browser: what its controls show, and what a click leaves behind."""

import json

import numpy as np
import pandas as pd
import pytest
from walking.files import PHOTOS, TABLES

from qmcviz import explore
from qmcviz.dashboard.page import Page
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.parameters import Number
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import VIEWS
from qmcviz.dashboard.widgets.file_input import FileInput

TABLE = pd.DataFrame(np.random.default_rng(0).random((60, 3)), columns=list("abc"))


@pytest.fixture
def page_of():
    pages = []

    def page_of(*data, **settings):
        pages.append(Page(explore(*data, **settings).settings, alone=False))
        return pages[-1]

    yield page_of
    for page in pages:
        page.close()


def shown(page, name):
    return {field["name"]: field for field in json.loads(page.sidebar.fields)}[name]


def ask(page, name, text):
    page.sidebar._handle_msg({"id": "1", "name": name, "text": text})


def answer(page):
    page.view.catch_up(120)
    return page.view._answer.layout.markup


@pytest.mark.parametrize(
    ("view", "name", "text"),
    [("gram", "rows", "3000"), ("gram", "seed", "-3"), ("mmd", "n", "1000")],
)
def test_a_refused_value_is_named_and_the_box_shows_the_setting(view, name, text, page_of):
    page = page_of(view=view, trials=1, tests=1)
    before = shown(page, name)["text"]
    ask(page, name, text)
    assert shown(page, name)["text"] == before
    assert shown(page, name)["complaint"].endswith(f"got {text}.")
    ask(page, name, "20")
    assert (shown(page, name)["text"], shown(page, name)["complaint"]) == ("20", "")


def test_the_box_of_a_rule_shows_the_bandwidth_that_it_found(page_of):
    page = page_of("digits")
    answer(page)
    assert (shown(page, "sigma")["text"], shown(page, "sigma")["symbol"]) == ("auto", "σ = 3.09")


@pytest.mark.parametrize(
    ("settings", "name", "text", "remark"),
    [
        ({"view": "quantize", "bits": 1}, "bits", "2", "In place of 1, Phase uses 2"),
        ({"view": "quantize", "bits": 1, "schemes": ["beta"]}, "bits", "1", "Phase uses 2"),
        ({"view": "quantize", "quantizer": "sigma_delta", "order": 2}, "block", "3", "of 4"),
        ({"view": "mmd", "alpha": 0.002}, "permutations", "499", "no p-value could reach α"),
        ({"view": "learn", "learn": "greedy", "stages": "5"}, "s", "8", "stopped with 6"),
        ({"view": "points", "x_axis": 50}, "x_axis", "10", "In place of 50"),
        ({"view": "mmd", "samples": "classes", "second_class": 7}, "second_class", "2", "of 7"),
    ],
)
def test_a_control_shows_the_value_in_use_and_says_why(settings, name, text, remark, page_of):
    page = page_of(s=8, trials=1, tests=1, **settings)
    answer(page)
    assert shown(page, name)["text"] == text
    assert remark in shown(page, name)["remark"]


@pytest.mark.parametrize("name", Settings.declared())
def test_every_stop_of_a_slider_is_a_value_that_it_takes_and_returns_to(name):
    setting = Settings.declared()[name]
    stops = setting.stops() if isinstance(setting, Number) and setting.slider else []
    places = [setting.nearest_stop(setting.parse(f"{stop:g}")) for stop in stops]
    assert places == list(range(len(stops)))


@pytest.mark.parametrize("view", VIEWS)
def test_the_core_controls_are_never_folded(view, page_of):
    page = page_of(view=view, learned=True, learn="global", quantized=True, versus="quantizers")
    core = {"sequence", "s", "b", "sigma", "bits"} & set(page.settings.study().used())
    assert [name for name in core if shown(page, name)["is_folded"]] == []


@pytest.mark.parametrize("last_step", STEPS)
def test_the_tour_gives_back_every_setting(last_step, page_of):
    page = page_of(TABLE, view="data", s=20, trials=4)
    before = {name: getattr(page.settings, name) for name in Settings.defaults()}
    page._go_to_step(1)
    page._go_to_step(last_step)
    page._go_to_step(0)
    page._click_tab("data")
    assert page.settings.param.values().items() >= before.items()


def test_a_visit_that_starts_in_the_tour_leaves_it_with_the_defaults(page_of):
    page = page_of(tour=1)
    page._go_to_step(0)
    assert (page.settings.view, page.settings.trials, page.settings.s) == ("gram", 10, 256)


def test_a_preset_of_drift_keeps_the_own_table_for_the_next_comparison(page_of):
    page = page_of(TABLES["plain.csv"], view="drift")
    page.view._presets.press("No change")
    assert "Example: No change" in answer(page)
    ask(page, "sides", "order")
    assert '"data-name">Your table<' in answer(page)


def test_a_preset_of_picture_stays_on_the_own_photograph_or_offers_the_way_back(page_of, tmp_path):
    (tmp_path / "mine.png").write_bytes(PHOTOS["one.png"])
    page = page_of(view="picture", picture=tmp_path / "mine.png", s=4, seeds=1)
    presets = page.view._presets
    presets.press("A smear")
    assert (page.settings.picture, page.settings.s) == ("own", 16)
    assert "seen on “A flower”" in presets.content["after"]
    presets.press("Sharp edges")
    assert page.settings.picture == "pattern"
    presets.press("Back to mine.png")
    assert page.settings.picture == "own"


def test_size_asks_for_a_target_if_it_aims_at_a_score(page_of):
    assert "Which column" in answer(page_of(TABLE, view="size", goal="score"))


@pytest.mark.parametrize(
    ("parts", "outcome"),
    [
        ([(4, 0, b"ab"), (4, 2, b"cd")], b"abcd"),
        ([(4, 0, b"ab"), (2, 0, b"xy")], b"xy"),
        ([(0, 0, b"")], "t.csv is empty."),
        ([(10**7 + 1, 0, None)], "t.csv is larger than 10 MB."),
        ([(6, 0, b"ab"), (6, 4, b"ef")], "t.csv did not arrive whole: send it again."),
    ],
)
def test_an_upload_arrives_whole_or_is_refused(parts, outcome):
    outcomes = []
    button = FileInput(
        "Upload",
        10**7,
        on_file=lambda name, data: outcomes.append(data),
        on_refusal=lambda error: outcomes.append(str(error)),
    )
    for size, start, part in parts:
        button.take({"name": "t.csv", "size": size, "start": start, "part": part})
    assert outcomes == [outcome]


def test_a_visit_that_starts_in_the_tour_keeps_the_visitors_own_choices(page_of):
    page = page_of(TABLE, tour=3, kernel="laplacian")
    page._click_tab("kernel")
    assert (page.settings.data, page.settings.kernel, page.settings.s) == ("own", "laplacian", 256)


def test_back_does_not_make_what_a_tab_borrowed_last(page_of):
    page = page_of(s=16, sigma=2)
    page._click_tab("picture")
    in_picture = link.query(page.settings.param.values())
    page._click_tab("data")
    page._window._handle_msg({"returnedTo": in_picture})
    assert page.settings.s == 512
    page._click_tab("kernel")
    assert (page.settings.s, page.settings.sigma) == (16, 2)


def test_a_presentations_b_stays_through_the_tabs_and_bits_is_no_b(page_of):
    page = page_of(present=True, controls="view,b", s=8, trials=1)
    for tab in ("gram", "points"):
        page._click_tab(tab)
        assert shown(page, "b")["text"] == "0.25"
    assert not page_of(view="gram", present=True, controls="s,bits").settings.detail


def test_steering_waits_for_no_measurement_and_ends_only_with_its_learning(page_of):
    page = page_of(view="learn", s=8, max_iter=4, stages="2")
    answer(page)
    page.settings.param.update(x_axis=3, rows=50)
    answer(page)
    for request in ({"move": "1:0:0"}, {"move": "1:1:1"}, {"steer": "resume"}):
        page.view.take_from_board(request)
    assert page.settings.stages == (2, (1, 1, 1), "end")
    page.settings.x_axis = 1
    assert page.settings.stages == ("end",)


def test_a_link_with_an_impossible_move_can_start_again(page_of):
    page = page_of(view="learn", s=8, stages="3,20:0:0")
    assert "cannot be moved" in answer(page)
    assert json.loads(page.view._board.scene)["steering"] == ["undo"]


def test_an_upload_that_a_change_of_tab_cuts_off_is_named(page_of):
    page = page_of(view="data")
    (button,) = page._context.file_inputs
    button.take({"name": "t.csv", "size": 4, "start": 0, "part": b"ab"})
    page._click_tab("points")
    assert page._notice.lines == ["Leaving the view has ended the upload of t.csv."]
