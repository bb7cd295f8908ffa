"""The plots of a sweep. Their titles, axes and colours follow what is swept."""

from qmcviz.experiments.exploring.drawing import LINE, MAP, SweepResult
from .plot import Plot


def sweep_plots(result: SweepResult) -> list[Plot]:
    quantity = result.quantity
    across, *upward = result.sweep.axes
    name = quantity.name[0].upper() + quantity.name[1:]
    log = "x" * (across.scale == "log") + "y" * quantity.is_error
    if not upward:
        return [Plot(LINE, name, across.label, quantity.name, log, columns=12)]
    title, colours = name, "errors" if quantity.is_error else "scores"
    if result.shows_gain:
        title, colours = f"Gain over {quantity.plain}", "gain"
    row = upward[0].words[result.present[1]]
    return [
        Plot(MAP, title, across.label, upward[0].label, colours=colours, columns=7),
        Plot(LINE, f"At {row}", across.label, quantity.name, log, columns=5),
    ]
