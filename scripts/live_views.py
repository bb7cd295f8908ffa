"""The views of the built manual: a published site, with a frame in the place of each picture."""

import re
import tempfile
from html import escape
from pathlib import Path
from typing import Any

from qmcviz.dashboard.course import opening_settings
from qmcviz.dashboard.site import building, writing
from qmcviz.dashboard.site.ladders import ladder
from qmcviz.dashboard.site.sheet import Sheet, one_at_a_time
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.state.tour import WHEN_QMC_PAYS
from qmcviz.dashboard.views import VIEWS
from qmcviz.dashboard.views.stills import sheet_of

# By the name of the picture that each replaces.
SETTINGS: dict[str, dict[str, Any]] = {name: {"view": name} for name in VIEWS}
SETTINGS["drift-in-time"] = {"view": "drift", "sides": "example", "example": "eventful"}
SETTINGS["sweep"] = {"view": "gram", **WHEN_QMC_PAYS}

_CONTROLS = {name: ["s", "sigma"] for name in ("kernel", "curve", "gram")}
_CONTROLS |= {name: ["s"] for name in ("picture", "learn", "mmd", "predict")}
_CONTROLS |= {"points": ["sequence", "s"], "quantize": ["s", "bits"], "data": ["sigma"]}
_PICTURE = re.compile(r"^!\[(.*)\]\(pictures/([\w-]+)\.png\)$", re.MULTILINE)


def with_live_views(markdown: str) -> str:
    def frame(picture: re.Match[str]) -> str:
        title, name = picture.groups()
        query = link.query(SETTINGS[name] | {"embed": True}) + "&theme=default"
        look = 'loading="lazy" style="width: 100%; height: 580px; border: 0"'
        return f'<iframe title="{title}" src="live/index.html{escape(query)}" {look}></iframe>'

    return _PICTURE.sub(frame, markdown)


def files(names: tuple[str, ...] = tuple(SETTINGS)) -> dict[str, bytes]:
    """By their places in the manual."""
    with tempfile.TemporaryDirectory() as folder:
        writing.write(building.built(list(map(_sheet, names))), Path(folder, "live"))
        paths = (path for path in Path(folder).rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _sheet(name: str) -> Sheet:
    settings = opening_settings(name) if name in VIEWS else Settings(**SETTINGS[name])
    lists = {control: ladder(settings, control) for control in _CONTROLS.get(name, [])}
    return sheet_of(VIEWS[settings.view], settings, settings.view, lists, one_at_a_time)
