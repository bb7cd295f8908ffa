"""A guided tour for someone who has never met a Fourier feature. Each step is a link, `?tour=3`."""

from typing import Any, NamedTuple

PICTURE_S = 512  # the frequencies at which Monte Carlo's streaks are plain on most seeds
WHEN_QMC_PAYS = {"data": "gaussian", "sigma": 1.0, "compare": (), "over": ("d", "sigma:0.09:4")}
_THE_MAP = (
    "So when do even points pay? This map tries every pair of a dimension d and a bandwidth σ. "
    "Blue is where Sobol' beats Monte Carlo, and a dot is where chance could explain the "
    "difference."
)


class Step(NamedTuple):
    text: str
    changes: dict[str, Any]  # to the defaults
    controls: tuple[str, ...] = ()  # the only ones that it shows
    plots: tuple[str, ...] = ()  # if named, these alone are shown, without the view's answer
    has_bar: bool = False  # whether it shows the player or the slider under the plots
    text_without_server: str = ""  # if the text asks for what only a server can do


# A released link keeps its step, and a step shows its link's number. So a new step comes last.
STEPS = {
    1: Step(
        "Many methods learn from how alike every two rows of a table are. That is the kernel, in "
        "the first plot, and for a million rows it is a million million numbers. The second plot "
        "rebuilds it from Fourier features: a few waves for each row. Raise s to give it more.",
        {"view": "gram", "s": 4, "compare": (), "trials": 1},
        controls=("s",),
        plots=("exact", "estimate"),
    ),
    2: Step(
        "Why waves? The kernel falls as two rows move apart, over a distance called its bandwidth, "
        "or length scale. That grey curve is an average of waves, so we pick a few waves and "
        "average those, here in two ways. Press Play to add them one at a time.",
        {"view": "kernel", "s": 32},
        plots=("curve",),
        has_bar=True,
    ),
    3: Step(
        "Each wave's frequency is made from a point in a square. Random points, called Monte "
        "Carlo, clump and leave gaps. Quasi-Monte Carlo uses a low-discrepancy sequence, such as "
        "Sobol', whose points spread evenly. Move the slider to turn the points into frequencies.",
        {"view": "points", "s": 64},
        has_bar=True,
    ),
    4: Step(
        "Low-discrepancy points need fewer waves for the same error: their line falls more "
        "steeply. Switch the data to Digits. With more columns, the gain shrinks.",
        {"view": "gram", "compare": ()},
        controls=("data",),
    ),
    5: Step(
        "We can also fit the frequencies to the table itself. Press Play, and watch them move "
        "while the error on held-out rows falls.",
        {"view": "learn", "s": 32},
        plots=("frequencies", "frobenius"),
        has_bar=True,
    ),
    6: Step(
        "A feature is just an angle on its wave, and a rough angle will do. Quantizing it, or "
        "rounding it to one of 16 steps, takes 4 bits instead of 64. Change the bits, and watch "
        "the dial and the error.",
        {"view": "quantize"},
        controls=("bits",),
    ),
    7: Step(
        "Features can tell whether two samples come from the same source: just compare their "
        "averages. Here Y ripples about X. The test's power is how often it finds that. Close the "
        "gap, and it finds a difference only by accident.",
        {"view": "mmd", "gap": 0.04},
        controls=("gap",),
    ),
    8: Step(
        "And they predict. With enough features, a model comes close to the exact kernel, and a "
        "few that are learned from the target do better still. Lower s to see how few will do.",
        {"view": "predict", "data": "friedman", "ridge": 0.01, "trials": 3, "compare": ()},
        controls=("s",),
    ),
    9: Step(
        "Enough waves can draw anything. Here they predict a photograph from a quarter of its "
        "pixels, with even frequencies and with random ones. Press Play to add them a few at a "
        "time.",
        {"view": "picture", "s": PICTURE_S},
        has_bar=True,
    ),
    10: Step(
        f"{_THE_MAP} Click a cell to see its own curves below, or open Data to try your own table.",
        {"view": "gram", **WHEN_QMC_PAYS},
        controls=("over",),
        text_without_server=f"{_THE_MAP} Point at a cell for its figures.",
    ),
}


def step_settings(number: int) -> dict[str, Any]:
    """The changes of the step with this link. Step 0, no tour, has none."""
    return STEPS[number].changes if number else {}
