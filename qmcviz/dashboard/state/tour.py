"""A guided tour for someone who has never met a Fourier feature. Each step is a link, `?tour=3`."""

from typing import Any, NamedTuple


class Step(NamedTuple):
    text: str
    changes: dict[str, Any]  # to the defaults
    controls: tuple[str, ...] = ()  # the only ones that it shows
    plots: tuple[str, ...] = ()  # if named, these alone are shown, without the view's answer
    has_bar: bool = False  # whether it shows the player or the slider under the plots


STEPS = (
    Step(
        "Many methods learn from how alike every two rows of a table are. That is the kernel, "
        "on the left, and for a million rows it is a million million numbers. Fourier features "
        "rebuild it, on the right, from a few numbers for each row. Raise s to give it more.",
        {"view": "gram", "s": 4, "compare": (), "trials": 1},
        controls=("s",),
        plots=("exact", "estimate"),
    ),
    Step(
        "How can so few numbers do that? The kernel falls as two rows move apart, and that grey "
        "curve is an average of waves. So we pick a few waves and average those, here in two ways. "
        "Press Play to add them one at a time.",
        {"view": "kernel", "s": 32},
        plots=("curve",),
        has_bar=True,
    ),
    Step(
        "Each wave's frequency is made from a point in a square. Random points, called Monte "
        "Carlo, clump and leave gaps. Quasi-Monte Carlo points, such as these of Sobol', spread "
        "evenly. Move the slider to turn the points into frequencies.",
        {"view": "points", "s": 64},
        has_bar=True,
    ),
    Step(
        "Even points need fewer waves for the same error: their line falls more steeply. Switch "
        "the data to Digits. With more columns, the gain shrinks.",
        {"view": "gram", "compare": ()},
        controls=("data",),
    ),
    Step(
        "We can also fit the frequencies to the table itself. Press Play, and watch them move "
        "while the error falls.",
        {"view": "learn", "s": 32},
        has_bar=True,
    ),
    Step(
        "A feature is just an angle on its wave, and a rough angle will do. Rounding it to one of "
        "16 steps takes 4 bits instead of 64. Change the bits, and watch the dial and the error.",
        {"view": "quantize"},
        controls=("bits",),
    ),
    Step(
        "Features can tell whether two samples come from the same source: just compare their "
        "averages. Here Y ripples about X. Close the gap, and the test finds a difference only by "
        "accident.",
        {"view": "mmd", "gap": 0.04},
        controls=("gap",),
    ),
    Step(
        "And they predict. With enough features, a model comes close to the exact kernel, and a "
        "few that are learned from the target do better still. Lower s to see how few will do, "
        "and then open Data to try a table of your own.",
        {"view": "predict", "data": "friedman", "ridge": 0.01, "trials": 3, "compare": ()},
        controls=("s",),
    ),
)


def step_settings(number: int) -> dict[str, Any]:
    """The changes of a step counted from 1. Step 0, no tour, has none."""
    return STEPS[number - 1].changes if number else {}
