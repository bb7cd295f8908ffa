"""Settings as the query of a link, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from ...data.own import OWN
from .settings import Settings

_PANELS_OWN = ("theme", "bokeh-")
_LONGEST_NOTICE = 400


def query(values: Mapping[str, Any]) -> str:
    declared = Settings.declared()
    texts = {name: declared[name].format(values[name]) for name in values if name in declared}
    return "?" + urlencode(texts, safe=",")


def read(
    arguments: Mapping[str, list[bytes]], *, has_table: bool = False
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
    return values, [problem[:_LONGEST_NOTICE] for problem in problems]
