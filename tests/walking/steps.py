"""What a walker can do. A step gives the settings that it should lead to, or None if it cannot."""

from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
from page_reading import download, points
from playwright.sync_api import expect

from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import VIEWS
from qmcviz.dashboard.widgets import sweep_fields
from qmcviz.data.own import OwnTable, Parsed
from qmcviz.data.picture_files import read_picture
from qmcviz.data.tables.reading import Options, Reading
from qmcviz.preparation.choices import ColumnChoices
from . import files
from .rule import controls_in_sight, sweep_of

_QUICK_RANGES = {"s": (1, 100), "tolerance": (0.1, 0.5), "least_score": (0, 0.8), "n": (2, 80)}
_BAD_TEXTS = ("-3", "many", "1e30", "<b>")


def _some_control(walk, *kinds):
    found = [control for control in controls_in_sight(walk.page) if control["kind"] in kinds]
    return walk.choice(found) if found else None


def _button(walk, label):
    return walk.page.get_by_role("button", name=label, exact=True)


def _press(walk, label):
    """Whether there was such a button to press."""
    button = _button(walk, label)
    if can_press := button.count() and button.is_enabled():
        button.click()
    return can_press


def _quick_values(name):
    setting = Settings.declared()[name]
    if setting.slider:
        low, high = _QUICK_RANGES.get(name, setting.span)
        return [stop for stop in setting.stops() if low <= stop <= high]
    low, high = _QUICK_RANGES.get(name, (setting.bounds[0], 2 * setting.default + 3))
    return list(range(low, min(high, setting.bounds[1]) + 1))


def _parsed(name, text):
    return {name: Settings.declared()[name].parse(text)}


def type_a_value(walk):
    if control := _some_control(walk, "slider", "counter"):
        name = control["name"]
        rules = ["auto", "median"] * 10 if name == "sigma" else []
        text = walk.choice([*(f"{value:g}" for value in _quick_values(name)), *rules])
        box = walk.visitor.control(name).get_by_role("textbox")
        box.clear()
        box.press_sequentially(text)
        box.press(walk.choice(["Enter", "Tab"]))
        return _parsed(name, text)
    return None


def type_a_bad_value(walk):
    if control := _some_control(walk, "slider", "counter"):
        name = control["name"]
        walk.visitor.type(name, walk.choice(_BAD_TEXTS))
        expect(walk.visitor.control(name).get_by_role("alert")).to_contain_text(f"{name} must be")
        return {name: getattr(walk.settings, name)}
    return None


def count_up(walk):
    control = _some_control(walk, "counter")
    if (
        control
        and not control["remark"]
        and int(control["text"]) + 2 in _quick_values(control["name"])
    ):
        walk.visitor.control(control["name"]).get_by_label("One more").click()
        return {control["name"]: int(control["text"]) + 1}
    return None


def slide(walk):
    """Past several stops without waiting, as a hand does."""
    control = _some_control(walk, "slider")
    if not control or control["remark"] or control["name"] == "bits":  # those may spring back
        return None
    name = control["name"]
    stops = Settings.declared()[name].stops()
    goal = stops.index(walk.choice(_quick_values(name)))
    n_presses = int(np.clip(goal - control["position"], -5, 5))
    for _ in range(abs(n_presses)):
        key = "ArrowRight" if n_presses > 0 else "ArrowLeft"
        walk.visitor.control(name).get_by_role("slider").press(key)
    return _parsed(name, f"{stops[control['position'] + n_presses]:g}") if n_presses else None


def pick(walk):
    if not (control := _some_control(walk, "menu")):
        return None
    name = control["name"]
    menu = walk.visitor.control(name).get_by_role("combobox")
    options = menu.evaluate("menu => [...menu.options].map(option => option.value)")
    if not (others := [text for text in options if text != control["text"]]):
        return None
    text = walk.choice(others)
    menu.select_option(value=text)
    if name in Settings.declared():
        return _parsed(name, text)
    if name in sweep_fields.MENUS:
        return _after_sweeping(walk, name, text)
    own = walk.uploads["own"]
    try:
        choices = replace(own.choices, **{"target_kind": "guess", name: text})
        walk.uploads["own"] = OwnTable.choose(own.parsed, choices)
    except ValueError as error:
        expect(walk.page.get_by_role("alert").filter(has_text=str(error))).to_be_visible()
    return {}


def _after_sweeping(walk, field, text):
    return {"over": sweep_fields.over_after(walk.settings.over, field, text)}


def sweep_a_control(walk):
    menus = [c for c in controls_in_sight(walk.page) if c["name"] in sweep_fields.MENUS]
    if not menus:
        return None
    name = menus[-1]["name"]
    menu = walk.visitor.control(name).get_by_role("combobox")
    text = walk.choice(menu.evaluate("menu => [...menu.options].map(option => option.value)"))
    if text == menus[-1]["text"]:
        return None
    menu.select_option(value=text)
    return _after_sweeping(walk, name, text)


def change_a_range(walk):
    if not (control := _some_control(walk, "box")):
        return None
    low, high, n_steps = control["text"].split(", ")
    text = f"{low}, {high}, {3 if n_steps == '2' else 2}"
    walk.visitor.type(control["name"], text)
    return _after_sweeping(walk, control["name"], text)


def pick_a_cell(walk):
    """By a click on the map, or by the keys on the line."""
    result = sweep_of(walk.settings)
    if result is None or isinstance(result, Exception):
        return None
    grid = result.sweep.grid
    place = walk.choice(grid.places())
    if len(place) == 2:
        walk.page.mouse.click(*walk.visitor.on_screen("sweep_map", *place))
    else:
        canvas = walk.visitor.figure("sweep_line").locator(".canvas")
        for key in [*["ArrowLeft"] * len(grid.places()), *["ArrowRight"] * place[0], "Enter"]:
            canvas.press(key)
    expect(walk.page.locator(".board output").first).to_have_text(result.readout(place))
    return grid.point(place)


def pin_or_unpin(walk):
    pins = walk.settings.pin
    crosses = walk.page.locator(".board").last.get_by_label("Unpin")
    if crosses.count() and walk.choice([True, False, False]):
        place = walk.choice(range(len(pins)))
        crosses.nth(place).click()
        return {"pin": pins[:place] + pins[place + 1 :]}
    button = walk.page.locator(".board .pin:visible").last
    if not (button.count() and button.is_enabled()):
        return None
    button.dblclick()
    walk.visitor.until(lambda: len(walk.place.settings()["pin"]) == len(pins) + 1)
    return {}


def tick(walk):
    if not (control := _some_control(walk, "checklist", "switch")):
        return None
    name = control["name"]
    root = walk.visitor.control(name)
    value = getattr(walk.settings, name)
    if control["kind"] == "switch":
        root.get_by_role("switch").click()
        return {name: not value}
    if not root.locator("details[open]").count():
        root.locator("summary").click()
    entry = walk.choice([e for e in Settings.declared()[name].table if e not in control["fixed"]])
    root.locator(f'input[value="{entry}"]').click()
    return {name: tuple(e for e in value if e != entry) if entry in value else (*value, entry)}


def toggle_more_controls(walk):
    more = walk.page.locator(".form .summary:visible")
    if not more.count():
        return None
    more.click()
    return {}


def toggle_more_plots(walk):
    toggle = walk.page.locator(".board .toggle:visible")
    if not toggle.count():
        return None
    toggle.click()
    return {"detail": not walk.settings.detail}


def change_tab(walk):
    name = walk.choice([name for name in VIEWS if name != walk.settings.view])
    walk.page.locator(".tab-bar").get_by_role("tab", name=VIEWS[name].label, exact=True).click()
    walk.hidden_series.clear()
    return {"view": name, "tour": 0, "detail": False, "over": (), "pin": ()}


def type_and_leave_at_once(walk):
    """Leaving the box is what sends its text."""
    if walk.settings.tour or "seed" not in [c["name"] for c in controls_in_sight(walk.page)]:
        return None
    seed = walk.choice(range(5, 50))
    walk.visitor.control("seed").get_by_role("textbox").fill(str(seed))
    walk.place.remember(walk.place.settings() | {"seed": seed})
    return change_tab(walk) | {"seed": seed}


def try_a_preset(walk):
    preset = walk.choice(VIEWS[walk.settings.view].presets)
    if not _press(walk, preset.label):
        return None
    walk.hidden_series.clear()
    expect(walk.page.locator('.canvas.zoomed, .legend [aria-pressed="false"]')).to_have_count(0)
    own = {name: "own" for name in ("data", "picture") if getattr(walk.settings, name) == "own"}
    return Settings(**own | preset.changes | {"pin": walk.settings.pin}).param.values() | _display(
        walk.settings
    )


def _display(settings):
    return {name: getattr(settings, name) for name in ("view", "tour", "present", "controls")}


def hide_a_series_and_zoom(walk):
    entries = walk.page.locator('.legend button[aria-pressed="true"]:visible')
    if not entries.count():
        return None
    entry = entries.nth(walk.choice(range(entries.count())))
    walk.hidden_series.add(entry.inner_text())
    entry.click()
    walk.page.get_by_title("Zoom in", exact=True).first.click()
    return {}


def enter_the_tour(walk):
    if not walk.settings.tour:
        walk.before_the_tour = walk.settings
    _press(walk, "Tour")
    if walk.settings.tour != 1:
        walk.hidden_series.clear()
    return STEPS[1].changes | {"tour": 1}


def move_in_the_tour(walk):
    label, step = walk.choice([("Next", 1), ("Next", 1), ("Next", 1), ("Back", -1)])
    if not (walk.settings.tour and _press(walk, label)):
        return None
    walk.hidden_series.clear()
    number = walk.settings.tour + step
    return Settings(**STEPS[number].changes, tour=number).param.values()


def leave_the_tour(walk):
    """What the tour set ends with it."""
    if not _press(walk, "End tour"):
        return None
    walk.hidden_series.clear()
    before = walk.before_the_tour
    lasting = ("compare", "kernel", "seed", "bits", "gap") if before else ()
    return {name: getattr(before, name) for name in lasting} | {"tour": 0}


def upload(walk):
    inputs = walk.page.locator('.buttons input[type="file"]')
    if not inputs.count() or walk.settings.view == "predict":
        return None
    place = walk.choice(range(inputs.count()))
    is_photo = walk.settings.view == "picture"
    good = files.PHOTOS if is_photo else files.TABLES
    name = walk.choice([*good, *good, *files.REFUSED])
    data = (good | files.REFUSED)[name]
    walk.visitor.upload(name, data, place)
    if name in files.REFUSED:
        cause = "is empty" if not data else "no PNG" if is_photo else "a pickle"
        expect(walk.page.get_by_role("alert").filter(has_text=cause).first).to_be_visible()
        return {}
    if is_photo:
        walk.uploads["photo"] = read_picture(data, name)
        return {"picture": "own"}
    parsed = Parsed.read(data, Reading(Options()), name)
    if place == 1:
        walk.uploads["other"] = parsed
        return {"sides": "tables"}
    walk.uploads["own"] = OwnTable.choose(parsed, ColumnChoices())
    return {"data": "own"}


def predict_new_rows(walk):
    """They are the table's own."""
    settings = walk.settings
    has_model = settings.view == "predict" and not isinstance(walk.outcome, Exception)
    if not has_model or settings.data != "own" or settings.tour:
        return None
    parsed = walk.uploads["own"].parsed
    name = f"rows {walk.taken.total()}"
    walk.visitor.upload(f"{name}.csv", parsed.source, 0)
    expect(walk.page.locator(".new-rows")).to_contain_text(f"{name}-predictions.csv")
    found = pd.read_csv(download(walk.visitor, "Predictions (CSV)"))
    assert found.prediction.notna().sum() == len(parsed.table)
    return {}


@contextmanager
def _unfolded(walk, *titles):
    """Any of these folds is open within the block."""
    buttons = (walk.page.locator("button.summary", has_text=title) for title in titles)
    folds = [button for button in buttons if button.is_visible()]
    for fold in folds:
        fold.click()
    yield
    for fold in folds:
        fold.click()


def _shows_own_table(walk):
    settings = walk.settings
    is_example = settings.view == "drift" and settings.study().way == "example"
    has_table = settings.own and settings.data == "own" and not is_example
    return has_table and settings.view in ("data", "drift") and not settings.tour


def change_a_role(walk):
    if not _shows_own_table(walk) or len((own := walk.uploads["own"]).roles) < 3:
        return None
    name = walk.choice(["a", "b"])
    with _unfolded(walk, "Change the roles of the columns"):
        menu = walk.page.get_by_label(f"Role of {name}", exact=True)
        role = walk.choice(sorted({"number", "left out", "group", "time"} - {menu.input_value()}))
        menu.select_option(role)
        expect(menu.locator("xpath=ancestor::tr")).to_contain_text("your choice")
        expect(menu).to_have_value(role)
    walk.uploads["own"] = OwnTable.choose(own.parsed, own.choices.with_role(name, role))
    return {}


def set_the_order_of_dates(walk):
    if not _shows_own_table(walk):
        return None
    own = walk.uploads["own"]
    dayfirst = not own.parsed.options.dayfirst
    with _unfolded(walk, "Override how the file is read", "Override how the files are read"):
        walk.visitor.choose("dayfirst", "day first" if dayfirst else "month first")
    parsed = Parsed.read(own.parsed.source, Reading(Options(dayfirst=dayfirst)), own.parsed.name)
    walk.uploads["own"] = OwnTable.choose(parsed, own.choices)
    return {}


def return_to_own_data(walk):
    """It must be one click away in every view that could show it."""
    settings = walk.settings
    name = "picture" if settings.view == "picture" else "data"
    file = settings.upload_names().get(name)
    is_shown = file and file in settings.study().data_name()
    if not file or is_shown or settings.tour or settings.view in ("curve", "mmd"):
        return None
    _button(walk, f"Back to {file}").click()
    walk.hidden_series.clear()
    return {name: "own"}


def remove_the_second_table(walk):
    other = walk.uploads.get("other")
    if not (other and _press(walk, f"Remove {other.label}")):
        return None
    del walk.uploads["other"]
    expect(_button(walk, f"Remove {other.label}")).to_have_count(0)
    return {}


def steer_learning(walk):
    stages = walk.settings.stages
    if walk.settings.view != "learn" or walk.settings.tour:
        return None
    if walk.choice([True, False]) and _press(walk, "Resume"):
        return {"stages": (*stages, "end")}
    if len(stages) > 3 and _press(walk, "Start again"):
        return {"stages": ("end",)}
    canvas = walk.visitor.figure("frequencies").locator('.canvas[role="application"]')
    if not canvas.count() or not len(points(walk.visitor, "frequencies")):
        return None
    for key in ("Escape", "Enter", walk.choice(["ArrowUp", "ArrowLeft"]), "Escape"):
        canvas.press(key)
    walk.visitor.until(lambda: walk.place.settings()["stages"] != stages)
    return {}


def look_at_the_changes(walk):
    """Enter goes round them all, and the download lists the same."""
    changes = getattr(walk.outcome, "changes", [])
    canvas = walk.visitor.figure("log").locator('.canvas[role="application"]')
    if not changes or not canvas.count():
        return None
    words = walk.page.locator(".bar output")
    seen = set()
    for _ in changes:
        canvas.press("Enter")
        seen.add(words.inner_text().split(", at ")[1].split(": ")[0])
    assert seen == {change.when for change in changes}
    listed = pd.read_csv(download(walk.visitor, "Changes (CSV)"))
    assert set(listed.row) == {change.row for change in changes}
    return {}


def take_the_numbers_home_twice(walk):
    outcome = sweep_of(walk.settings) or walk.outcome
    if walk.settings.tour or isinstance(outcome, Exception):
        return None
    column, expected = "y", outcome.table()
    if outcome is not walk.outcome:
        column, expected = "value", outcome.sweep.table(outcome.cells)
    if not walk.page.get_by_role("button", name="Numbers (CSV)").count():
        walk.visitor.click("Take it home")
    for _ in range(2):
        numbers = pd.read_csv(download(walk.visitor, "Numbers (CSV)"))
        np.testing.assert_allclose(numbers[column], expected[column], rtol=1e-6, atol=1e-9)
    walk.visitor.click("Take it home")
    expect(walk.page.get_by_role("button", name="Numbers (CSV)")).to_have_count(0)
    return {}


def take_a_page_with_sliders_home(walk):
    """Its one control is the seed, whose cells cost no more than the view itself."""
    settings = walk.settings
    if settings.view not in ("points", "kernel", "curve") or settings.tour or settings.over:
        return None
    if isinstance(walk.outcome, Exception):
        return None
    with _unfolded(walk, "Take it home"):
        included = walk.visitor.control("included")
        if not included.locator("details[open]").count():
            included.locator("summary").click()
        for name, is_wanted in (("s", False), ("seed", True)):
            included.locator(f'input[value="{name}"]').set_checked(is_wanted)
        expect(included.locator("summary")).to_have_text("Seed")
        walk.visitor.click("Compute")
        page = download(walk.visitor, "Page with sliders").read().decode()
        assert f'"seed":"{settings.seed}"' in page
        assert f'"s":"{settings.s}"' in page
    expect(walk.visitor.control("included")).to_be_hidden()
    return {}


def go_back(walk):
    earlier = walk.place.go_back()
    if earlier is None:
        return None
    if (earlier["view"], earlier["tour"]) != (walk.settings.view, walk.settings.tour):
        walk.hidden_series.clear()
    walk.before_the_tour = None
    return _without_lost_uploads(earlier, walk.uploads)


def reload(walk):
    if not walk.place.keeps_uploads:
        walk.uploads.clear()
    walk.place.reload()
    walk.hidden_series.clear()
    walk.before_the_tour = None
    return _without_lost_uploads(walk.settings.param.values(), walk.uploads)


def _without_lost_uploads(values, uploads):
    needs = {"data": "own", "picture": "photo"}
    lost = {name for name in needs if values[name] == "own" and needs[name] not in uploads}
    return {name: values[name] for name in Settings.declared() if name not in lost}


# How often each is tried.
WEIGHTS = {
    type_a_value: 14,
    type_a_bad_value: 3,
    count_up: 2,
    slide: 7,
    pick: 14,
    tick: 7,
    sweep_a_control: 5,
    change_a_range: 8,
    pick_a_cell: 14,
    pin_or_unpin: 7,
    toggle_more_controls: 5,
    toggle_more_plots: 3,
    change_tab: 11,
    type_and_leave_at_once: 2,
    try_a_preset: 6,
    hide_a_series_and_zoom: 2,
    enter_the_tour: 1,
    move_in_the_tour: 30,
    leave_the_tour: 8,
    upload: 22,
    predict_new_rows: 30,
    change_a_role: 15,
    set_the_order_of_dates: 10,
    return_to_own_data: 6,
    remove_the_second_table: 4,
    steer_learning: 25,
    look_at_the_changes: 25,
    take_the_numbers_home_twice: 2,
    take_a_page_with_sliders_home: 1,
    go_back: 4,
    reload: 1.5,
}
