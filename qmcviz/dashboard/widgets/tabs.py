"""The views' tabs in named groups, and the button that starts the tour."""

from pathlib import Path
from typing import ClassVar

import param
from panel.custom import JSComponent

from .elements import CSS


class Tabs(JSComponent):
    groups = param.List(doc="For each group, its title and its tabs as pairs of name and label.")
    active = param.String()
    has_tour = param.Boolean()
    tour_starts = param.Integer(doc="Counted up by the browser.")

    _stylesheets: ClassVar = [CSS]
    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
