"""Settings as the query of a link, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qs, urlencode

from qmcviz.data.own import OWN
from .settings import Settings
from .tour import PICTURE_S, step_settings

_PANELS_OWN = ("theme", "bokeh-")
_LONGEST_NOTICE = 400


def query(values: Mapping[str, Any]) -> str:
    declared = Settings.declared()
    texts = {name: declared[name].format(values[name]) for name in values if name in declared}
    return "?" + urlencode(texts, safe=",:")


def arguments_of(text: str) -> dict[str, list[bytes]]:
    """A query as the server would hand it over."""
    pairs = parse_qs(text.removeprefix("?"), keep_blank_values=True)
    return {name: [value.encode() for value in values] for name, values in pairs.items()}


def with_implied(values: dict[str, Any], *, has_table: bool = False) -> dict[str, Any]:
    """The values, after those that they imply and do not themselves give.

    A step of the tour has its settings. And the Kernel view draws the quantized map only in
    detail, so a link about the quantizer opens that, as it would otherwise show nothing of it.
    The Picture view has its own s, and there such a link turns the quantizer on.
    Likewise the Drift view compares the groups of built-in data that is named, not an example.
    With a table of one's own, naming `tune` or a ridge overrules the tuning that it would get.
    Naming the earlier share fixes the cut there. A presentation's b opens the plot that it acts on.
    """
    if has_table and {"tune", "ridge"} & set(values):
        values = {"tune_own": values.get("tune", False)} | values
    if "earlier" in values:
        values = {"fixed_cut": True} | values
    values = step_settings(values.get("tour", 0)) | values
    defaults = Settings.defaults()
    shown = Settings.declared()["controls"].checked(values.get("controls", ()))
    names_quantizer = any(
        values.get(name, defaults[name]) != defaults[name] or name in shown
        for name in ("quantizer", "bits")
    )
    if values.get("view") == "kernel" and names_quantizer and not values.get("quantized"):
        return {"detail": True} | values
    if "b" in shown and values.get("view", "points") in ("points", "gram"):
        return {"detail": True} | values
    if values.get("view") == "picture":
        is_quantized = {"quantizer", "bits"} & {*values, *shown}
        return {"s": PICTURE_S} | ({"quantized": True} if is_quantized else {}) | values
    if values.get("view") == "drift" and values.get("data", OWN) != OWN:
        return {"sides": "groups"} | values
    return values


def names_data(values: Mapping[str, Any]) -> bool:
    """Whether someone asked for the data. The page's own links hold every setting."""
    return "data" in values and len(values) < len(Settings.declared()) / 2


def read(
    arguments: Mapping[str, list[bytes]], *, has_table: bool = False, has_photo: bool = False
) -> tuple[dict[str, Any], list[str]]:
    """The good values of a link, and what is wrong with each of the others."""
    declared = Settings.declared()
    values = {}
    problems = []
    for name, given in arguments.items():
        if name in declared:
            try:
                values[name] = declared[name].parse(given[-1].decode(errors="replace"))
            except (TypeError, ValueError) as error:
                problems.append(str(error))
        elif not name.startswith(_PANELS_OWN):
            problems.append(f"There is no setting called {name!r}.")
    if values.get("data") == OWN and not has_table:
        del values["data"]
        problems.append("A link never holds a table of your own: upload it in the Data view.")
    if values.get("picture") == OWN and not has_photo:
        del values["picture"]
        problems.append("A link never holds a picture of your own: upload it again.")
    return values, [problem[:_LONGEST_NOTICE] for problem in problems]
