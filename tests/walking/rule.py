"""The one rule: all that is in sight agrees with the settings, as computed here a second time."""

import json
import re

import numpy as np

from qmcviz.dashboard.plotting.scene import scene
from qmcviz.dashboard.plotting.sweep_plots import sweep_plots
from qmcviz.dashboard.state import exploring
from qmcviz.dashboard.state.parameters import MultiChoice, Number
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import VIEWS
from qmcviz.dashboard.widgets import sweep_fields
from qmcviz.data.tables.reading import Options
from qmcviz.experiments.exploring.drawing import drawn
from qmcviz.experiments.framework.prepared import NoTargetError
from qmcviz.experiments.framework.result import as_bytes

CORE = {"sequence", "s", "b", "sigma", "bits"}
_CONTROLS = """all => all.filter(one => one.checkVisibility()).map(one => {
  const find = selector => one.querySelector(selector)
  const boxes = [...one.querySelectorAll('[role="group"] input')]
  const valueOf = input => input.type === "checkbox" ? String(input.checked) : input.value
  return {
    name: one.dataset.field,
    kind: one.classList[0],
    text: boxes.length ? "" : valueOf(find('select, input:not([type="range"])')),
    ticked: boxes.filter(box => box.checked && !box.disabled).map(box => box.value),
    fixed: boxes.filter(box => box.disabled).map(box => box.value),
    position: find('[type="range"]')?.valueAsNumber,
    symbol: find(".value span")?.textContent,
    remark: find(".remark").textContent,
    complaint: find(".notice").textContent,
    isUnderMore: one.parentElement.previousElementSibling?.matches(".summary") ?? false,
  }
})"""
_EXCEPTION = re.compile(r"[A-Z][a-z]+(Error|Exception)\b|qmcviz's own")


def controls_in_sight(page):
    return page.locator("[data-field]").evaluate_all(_CONTROLS)


def outcome_of(settings):
    """The result of the open view, or its refusal. Any other error ends the walk."""
    try:
        return exploring.pinned(settings, settings.view).result_within_limits(lambda partial: None)
    except ValueError as error:
        return error


def sweep_of(settings):
    """The result of the sweep, or its refusal. It is None if there is no sweep."""
    if not (sweep := exploring.chosen_sweep(settings, settings.view)):
        return None
    try:
        return drawn(sweep, sweep.cells_within_limits(lambda cells: None), shows_gain=settings.gain)
    except ValueError as error:
        return error


def disagreements(visitor, settings, outcome, hidden_series):
    page = visitor.page
    controls = controls_in_sight(page)
    found = [*_of_texts(page, settings, outcome), *_of_missing_controls(controls, settings)]
    for control in controls:
        found += _of_control(control, settings, outcome)
    if not (found or isinstance(outcome, Exception)):
        charts = {name: each for name, each in visitor.charts().items() if "sweep" not in name}
        found += _of_plots(charts, _plots_on_show(settings, outcome), outcome, hidden_series)
        found += _of_pins(page, settings, outcome)
    return found or list(_of_the_sweep(visitor, settings, outcome, hidden_series))


def _of_pins(page, settings, outcome):
    if settings.tour_step or not VIEWS[settings.view].can_pin:
        return
    shown = _texts(page.locator(".board").last, ".pinned [aria-pressed]")
    if shown != list(exploring.pins_in_words(settings, settings.view)):
        yield f"the legend has the pins {shown}"
    if outcome.headline and outcome.headline.in_words() not in _texts(page, ".headline"):
        yield f"the view does not say {outcome.headline.in_words()!r}"


def _of_the_sweep(visitor, settings, outcome, hidden_series):
    sweep = sweep_of(settings)
    answers = _texts(visitor.page, '.answer[aria-busy="false"]')
    charts = {name: each for name, each in visitor.charts().items() if "sweep" in name}
    if sweep is None:
        yield from ["a sweep is still on show"] * bool(charts or answers[1:])
    elif len(answers) != 2 or getattr(sweep, "answer", str(sweep)) not in answers[0]:
        yield f"the answers are {answers}, for the sweep's {getattr(sweep, 'answer', sweep)!r}"
    elif not isinstance(sweep, Exception):
        pins = exploring.pins_in_words(settings, settings.view)
        yield from _of_plots(charts, sweep_plots(sweep), sweep, hidden_series, pins)


def _texts(page, selector):
    return page.locator(selector).evaluate_all("all => all.map(one => one.textContent)")


def _of_texts(page, settings, outcome):
    view = VIEWS[settings.view]
    step = settings.tour_step
    if _texts(page, '[role="tab"][aria-selected="true"]:not([class*="lm-"])') != [view.label]:
        yield "another tab is marked"
    tours = _texts(page, "p.tour")
    wanted = f"Step {settings.tour} of {len(STEPS)}: {step.text}" if step else None
    if tours != [wanted] * bool(step):
        yield f"the tour says {tours}"
    if _texts(page, '.form[aria-busy="true"], .board.outdated'):
        yield "the page is still waiting"
    if errors := [text for text in _texts(page, ".notice, .failure") if _EXCEPTION.search(text)]:
        yield f"an exception is named: {errors}"
    if step and not step.has_bar and page.locator(".board .bar:visible").count():
        yield "the step shows a second control"
    if step and step.plots:
        return
    answer = " ".join(_texts(page, '.answer[aria-busy="false"]'))
    if isinstance(outcome, Exception):
        is_prompt = isinstance(outcome, NoTargetError) and "Which column" in answer
        if not (is_prompt or str(outcome) in answer):
            yield f"the answer is {answer!r}, and not the refusal {outcome}"
        return
    if not answer.endswith(outcome.answer) or settings.study().data_name() not in answer:
        yield f"the answer is {answer!r}, and not {outcome.answer!r} with its data"
    if not step and outcome.note not in _texts(page, "p.note"):
        yield f"the note is not {outcome.note!r}"


def _of_missing_controls(controls, settings):
    """The core controls that act stand before More controls. No changed one that acts is hidden."""
    places = {control["name"]: control["isUnderMore"] for control in controls}
    if step := settings.tour_step:
        of_a_sweep = {*sweep_fields.NAMES, "gain", "over"} if "over" in step.controls else set()
        if set(places) - of_a_sweep != set(step.controls) - of_a_sweep:
            yield f"the step shows {list(places)}"
        return
    declared = settings.declared()
    acting = set(settings.study().used()) & set(declared)
    for name in acting - set(VIEWS[settings.view].shows_itself):
        if name in CORE and places.get(name, True):
            yield f"{name} acts, and is not among the main controls"
        if name not in places and not declared[name].is_default(getattr(settings, name)):
            yield f"{name} is changed and hidden"


def _of_control(control, settings, outcome):
    name = control["name"]
    facts = getattr(outcome, "facts", {})
    if name in vars(Options()):
        yield "the reader's options are still unfolded"
        return
    if name in sweep_fields.MENUS:
        chosen = [*(text.partition(":")[0] for text in settings.over), "", ""]
        if control["text"] != chosen[sweep_fields.MENUS.index(name)]:
            yield f"{name} shows {control['text']!r}, for {settings.over}"
        return
    if name in sweep_fields.NAMES:
        if (place := sweep_fields.NAMES.index(name) // 2) >= len(settings.over):
            yield f"{name} is in sight, for {settings.over}"
            return
        text = settings.over[place]
        values = exploring.chosen_axis(settings, settings.view, text).values
        if list(map(float, control["text"].split(","))) != [values[0], values[-1], len(values)]:
            yield f"{name} shows {control['text']!r}, for {values}"
        return
    if name in ("target", "target_kind"):
        if not settings.own or control["text"] != getattr(settings.own.choices, name):
            yield f"{name} shows {control['text']!r}"
        return
    setting = settings.declared()[name]
    value = getattr(settings, name)
    if isinstance(setting, MultiChoice):
        if set(control["ticked"]) != set(value) - set(control["fixed"]):
            yield f"{name} has {control['ticked']} ticked, for {value}"
        return
    if name in ("first_class", "second_class") and settings.view == "drift":
        has_failed = isinstance(outcome, Exception)
        value = int(control["text"]) if has_failed else min(value, len(outcome.groups))
    adjustment = settings.study().adjustments(facts).get(name)
    if control["remark"] != (adjustment.reason if adjustment else ""):
        yield f"{name} remarks {control['remark']!r}, for {adjustment}"
    if adjustment and adjustment.value is not None:
        value = adjustment.value
    is_number = isinstance(setting, Number) and not isinstance(value, str)
    if control["text"] != (
        f"{value:g}" if control["kind"] == "slider" and is_number else setting.format(value)
    ):
        yield f"{name} shows {control['text']!r}, for {value!r}"
    if name == "sigma" and not is_number:
        value = facts.get("tuned", facts).get("sigma")
        if control["symbol"] != (f"σ = {value:.3g}" if value else "σ"):
            yield f"the box says {control['symbol']!r}, for σ = {value}"
    if control["kind"] == "slider" and value is not None:
        stops = setting.stops()
        around = stops[max(control["position"] - 1, 0) : control["position"] + 2]
        if not around[0] <= np.clip(value, stops[0], stops[-1]) <= around[-1]:
            yield f"the slider of {name} stands at {stops[control['position']]}, for {value}"


def _plots_on_show(settings, result):
    view = VIEWS[settings.view]
    step = settings.tour_step
    if step and step.plots:
        return [plot for plot in view.plots if plot.name in step.plots]
    filled = {series.plot for series in result.series}
    more = view.more_plots(settings) if settings.detail else []
    kept = [plot for plot in more if plot.name in filled or not view.omits_empty_plots]
    return view.main_plots(settings) + kept


def _of_plots(charts, plots, result, hidden_series, pins=()):
    if set(charts) != {plot.name for plot in plots}:
        yield f"the plots are {list(charts)}"
        return
    for plot, described in zip(plots, json.loads(scene(result, plots, []))["plots"], strict=True):
        layers = charts[plot.name]["layers"]
        all_series = [series for series in result.series if series.plot == plot.name]
        labels = [series["label"] for series in described["series"]]
        drawn_labels = {label for layer in layers for label in layer.get("label", [])}
        if extra := drawn_labels - {*labels, *result.pins, *pins, "", "Single cosines"}:
            yield f"{plot.name} still has {extra}"
        on_show = _drawn_numbers(layers)
        for ghost in described["ghosts"]:
            if ghost["label"] not in {*drawn_labels, *hidden_series} and not plot.name.startswith(
                "dependence"
            ):
                yield f"{plot.name} lacks the pin {ghost['label']}"
        for series, label in zip(all_series, labels, strict=True):
            is_past_frame = series.step is not None and series is not all_series[-1]
            is_off = label in hidden_series or is_past_frame or series.method == "guide"
            if not is_off and not _are_among(_numbers(series, plot), on_show):
                yield f"{plot.name} does not have the numbers of {series.method} {series.variant}"


def _numbers(series, plot):
    """What must be found in the plot: heights, lengths or colours."""
    if series.kind == "photo":
        return as_bytes(series.value).astype(float) @ [1, 2**8, 2**16] + 255 * 2**24
    if series.kind == "image":
        return series.value
    if series.kind in ("bar", "span"):
        return series.x
    heights = np.asarray(series.y, float)
    if plot.name == "state":  # it ends with the few values that Play goes through
        heights = heights[:4]
    return heights[heights > 0] if "y" in plot.log else heights


def _drawn_numbers(layers):
    parts = [np.zeros(0)]
    for layer in layers:
        for name in {"xs", "ys", "y", "image"} & set(layer):
            parts += [np.array(values, float).ravel() for values in layer[name]]
    numbers = np.concatenate(parts)
    return np.sort(numbers[np.isfinite(numbers)])


def _are_among(wanted, drawn):
    wanted = np.ravel(wanted).astype(float)
    wanted = wanted[np.isfinite(wanted)]
    slack = 1e-9 + 1e-7 * np.minimum(np.abs(wanted), 1e6)
    return (drawn.searchsorted(wanted - slack) < drawn.searchsorted(wanted + slack)).all()
