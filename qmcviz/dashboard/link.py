"""Settings as the query of a link, and back."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import panel as pn
import param

from ..data.own import OWN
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
    values, problems, declared = {}, [], Settings.declared()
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


class BrowserWindow(pn.custom.JSComponent):
    """Keeps the address current, and sets the size of the type.

    Panel's own location would add an entry to the history at every move of a slider.
    """

    query = param.String()
    dark = param.Boolean()
    large = param.Boolean()

    _esm = """
    export function render({ model }) {
      let timer
      const write = () => {
        history.replaceState(null, "", model.query + (model.dark ? "&theme=dark" : ""))
        document.documentElement.style.fontSize = model.large ? "20px" : ""
      }
      model.on(["query", "dark"], () => { clearTimeout(timer); timer = setTimeout(write, 150) })
      write()
    }
    """
