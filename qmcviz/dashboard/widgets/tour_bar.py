"""The banner that shows a step of the tour."""

from collections.abc import Callable
from html import escape

import panel_material_ui as pmui

from ..state.tour import STEPS
from .elements import Box, Html


def tour_bar(number: int, go_to: Callable[[int], None], *, linked: bool) -> Box:
    def button(label: str, target: int, variant: str = "text") -> pmui.Button:
        return pmui.Button(
            label=label,
            variant=variant,
            size="small",
            margin=0,
            on_click=lambda event: go_to(target),
        )

    where = f"Step {number} of {len(STEPS)}"
    if linked:
        where = f'<a href="?tour={number}">{where}</a>'
    text = escape(STEPS[number - 1].text)
    bar = Box(Html(f'<p class="tour">{where}: {text}</p>', css_classes=["words"]), kind="banner")
    if number > 1:
        bar.append(button("Back", number - 1))
    if number < len(STEPS):
        bar.append(button("Next", number + 1, "contained"))
    bar.append(button("End tour", 0))
    return bar
