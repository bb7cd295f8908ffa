"""A guided tour: one idea a step, and each step a link, `?tour=3`."""

from typing import Any, NamedTuple


class Step(NamedTuple):
    text: str
    changes: dict[str, Any]  # to the defaults


STEPS = (
    Step(
        "A kernel is an average of cosines, and a feature map keeps s of them. Raise s, and watch "
        "the estimates settle on the grey curve.",
        {"view": "kernel", "s": 8},
    ),
    Step(
        "Each cosine's frequency is made from a point in the unit cube. Random points clump and "
        "leave gaps; a quasi-Monte Carlo sequence gives each cell its share. Change the seed.",
        {"view": "points", "s": 64},
    ),
    Step(
        "Evener points need fewer frequencies for the same error on real rows. Switch the data to "
        "Digits: with more columns, the gain shrinks.",
        {"view": "gram", "compare": ()},
    ),
    Step(
        "An optimiser can place the frequencies better than any fixed sequence. Press Play.",
        {"view": "learn", "s": 32},
    ),
    Step(
        "A feature needs far fewer than 32 bits. Move the bits slider, and read the error against "
        "the memory that a row takes.",
        {"view": "quantize", "schemes": ("stochastic", "sigma_delta")},
    ),
    Step(
        "Mean features tell two samples apart. Close the gap, and the power falls to the false "
        "alarm rate α.",
        {"view": "mmd", "schemes": ()},
    ),
    Step(
        "Prediction forgives a rough kernel: a small map already does as well as the exact one.",
        {"view": "predict", "data": "cosines", "s": 64},
    ),
    Step(
        "Name the error that you can live with, and apply the smallest map that meets it. To do "
        "this for your own table, upload it in the Data view.",
        {"view": "size", "schemes": ()},
    ),
)


def step_settings(number: int) -> dict[str, Any]:
    """The changes of a step counted from 1. Step 0, no tour, has none."""
    return STEPS[number - 1].changes if number else {}
