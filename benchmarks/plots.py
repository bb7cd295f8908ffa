"""The plot of each table of results. As a script, it draws them all again from their files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from charts import dots, lines, save
from matplotlib.figure import Figure

RESULTS = Path(__file__).parent.parent / "docs" / "results"

Plot = Callable[[pd.DataFrame], Figure]
PLOTS: dict[str, Plot] = {}


def plot_of(*names: str) -> Callable[[Plot], Plot]:
    def register(plot: Plot) -> Plot:
        PLOTS.update(dict.fromkeys(names, plot))
        return plot

    return register


def draw(name: str) -> None:
    """Beside the table of that name, if it has a plot."""
    if name in PLOTS:
        save(PLOTS[name](pd.read_csv(RESULTS / f"{name}.csv")), RESULTS / f"{name}.svg")


def _panels(table: pd.DataFrame, by: list[str], index: str) -> dict[str, pd.DataFrame]:
    """A panel for each group of rows, with all the remaining columns."""
    groups = table.groupby(by, sort=False)
    return {", ".join(key): rows.drop(columns=by).set_index(index) for key, rows in groups}


def _spread(table: pd.DataFrame, index: str, columns: str, values: str) -> pd.DataFrame:
    return table.pivot_table(values, index, columns, sort=False)


@plot_of("learning-from-data")
def learning_from_data(table: pd.DataFrame) -> Figure:
    return dots(_panels(table, ["Width"], "Data"), "relative Gram error", log=True)


@plot_of("gram-error")
def gram_error(table: pd.DataFrame) -> Figure:
    return lines(_panels(table, ["Data"], "s"), "frequencies s", "spectral error", log="xy")


@plot_of("box-discrepancy")
def box_discrepancy(table: pd.DataFrame) -> Figure:
    cases = table.groupby("Case", sort=False)
    panels = {case: _spread(rows, "s", "Sequence", "Discrepancy") for case, rows in cases}
    return lines(panels, "frequencies s", "box discrepancy", log="xy")


@plot_of("learning-traces")
def learning_traces(table: pd.DataFrame) -> Figure:
    figure = lines(_panels(table, ["Case"], "Step"), "step", "share of the start", log="y")
    for line in (line for axes in figure.axes for line in axes.lines):
        line.set_markevery(0.2)
    return figure


@plot_of("learning-by-bandwidth")
def learning_by_bandwidth(table: pd.DataFrame) -> Figure:
    return lines(_panels(table, ["Case"], "σ"), "bandwidth σ", "share at the end", log="xy")


@plot_of("regression-classical", "regression-learned")
def regression(table: pd.DataFrame) -> Figure:
    panels = {}
    for column, whose in {"Error": "ours", "The paper's": "the paper's"}.items():
        for name, rows in table.groupby("Data", sort=False):
            panels[f"{name}, {whose}"] = _spread(rows, "s", "Method", column)
    figure = lines(panels, "frequencies s", "relative error")
    n_sets = len(panels) // 2
    for ours, theirs in zip(figure.axes[:n_sets], figure.axes[n_sets:], strict=True):
        ours.sharey(theirs)
        ours.autoscale()
    return figure


@plot_of("bit-budget")
def bit_budget(table: pd.DataFrame) -> Figure:
    errors = _spread(table, "Scheme", "Data", "Error")
    return dots({"": errors.sort_values(errors.columns[0])}, "RMS kernel error", log=True)


def quantized(value: str, log: str, table: pd.DataFrame) -> Figure:
    """Above against the features, below against the memory. A rival with no bits is in each."""
    has_no_bits = table.Scheme.str.startswith(("Semi", "Unquantized"))
    panels = {
        f"B = {bits}, by {unit.lower()}": _spread(
            table[(table.Bits == bits) | has_no_bits], unit, "Scheme", "Value"
        ).sort_index()
        for unit in ("Features", "Bits a row")
        for bits in table.Bits.unique()
    }
    return lines(panels, "", value, log=log)


PLOTS["quantized-ridge"] = partial(quantized, "mean squared error", "xy")
PLOTS["quantized-svm"] = partial(quantized, "accuracy in %", "x")
PLOTS["quantized-mmd"] = partial(quantized, "power", "x")


@plot_of("prediction")
def prediction(table: pd.DataFrame) -> Figure:
    errors = _spread(table, "Data", "Method", "Error")
    peers = ["Nystroem, 32", "RBFSampler, 256", "MLP, 32 units", "Gradient boosting"]
    ratios = errors[["Learned, 32", "Learned, 64", *peers]].div(errors["Nystroem, 256"], axis=0)
    value = "error, as a multiple of that of Nystroem with 256 columns"
    return dots({"": ratios}, value, log=True, band=(0.995, 1.005))


@plot_of("boosting")
def boosting(table: pd.DataFrame) -> Figure:
    errors = _spread(table[table.Role == "held out"], "Data", "Method", "Error")
    ratios = errors.drop(columns="Boosting").div(errors.Boosting, axis=0).sort_values("auto")
    value = "error, as a multiple of that of gradient boosting"
    return dots({"": ratios}, value, band=(0.997, 1.003))


@plot_of("coverage")
def coverage(table: pd.DataFrame) -> Figure:
    value = "share of targets inside the 95% band"
    return dots({"": table.set_index("Data")}, value, band=(0.949, 0.951))


@plot_of("shift")
def shift(table: pd.DataFrame) -> Figure:
    return lines({"": table.set_index("Shift")}, "shift, in widths σ", "Gram error", log="y")


@plot_of("peers")
def peers(table: pd.DataFrame) -> Figure:
    speed_ups = table.set_index(table.Work + "\nagainst " + table.Peer)[["Speed-up"]]
    return dots({"": speed_ups}, "times as fast as the peer", log=True, band=(0.99, 1.01))


@plot_of("encoding")
def encoding(table: pd.DataFrame) -> Figure:
    times = table.set_index("Quantizer")[["Default", "Hardest"]]
    return dots({"": times}, "time of encode, as a multiple of that of transform")


@plot_of("two-sample-power")
def power(table: pd.DataFrame) -> Figure:
    return dots({"": table.set_index("Problem")}, "power")


@plot_of("two-sample-level")
def level(table: pd.DataFrame) -> Figure:
    band = table["Band from"][0], table["Band to"][0]
    shares = table.set_index("Samples")[["False alarms"]]
    figure = dots({"": shares}, "share of false alarms", band=band)
    figure.axes[0].set_xlim(0, 0.1)
    return figure


@plot_of("two-sample-features")
def features_needed(table: pd.DataFrame) -> Figure:
    return dots({"": table.set_index("Problem")}, "power")


@plot_of("two-sample-seconds")
def power_against_seconds(table: pd.DataFrame) -> Figure:
    curves = _spread(table, "Seconds", "Test", "Power").sort_index()
    return lines({"": curves}, "seconds a test, on one core", "power", log="x")


if __name__ == "__main__":
    for each in PLOTS:
        draw(each)
