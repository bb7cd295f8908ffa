"""`qmcviz publish`: write a site that needs no server."""

import argparse
from typing import Any

from .. import explore
from .tables import add_table_options, explorer_arguments

_EXAMPLE = "For example: qmcviz publish site gram s=16,64,256 sequence=sobol,halton data=wine"


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qmcviz publish",
        description="Compute many settings, and write a site that needs no server and no internet.",
        epilog=_EXAMPLE,
    )
    parser.add_argument("folder", help="where to write index.html, or a file that ends in .html")
    parser.add_argument("view", nargs="?", help="such as gram. With none, the whole course")
    parser.add_argument(
        "settings",
        nargs="*",
        metavar="NAME=VALUES",
        help="as in a link. Several values, with commas between them, make a control",
    )
    parser.add_argument("--table", help="a file of your own to show")
    add_table_options(parser)
    return parser


def main(arguments: list[str]) -> None:
    from ..dashboard import publishing  # Panel loads only once it is needed

    parser = make_parser()
    options = parser.parse_intermixed_args(arguments)
    of_the_table = explorer_arguments(options)
    try:
        if options.view is None:
            if options.table or any(value is not None for value in of_the_table.values()):
                raise ValueError("The course has its own data. To show a table, name a view.")
            index = publishing.publish_course(options.folder)
        else:
            fixed, lists = _settings(options.settings)
            data = options.table or fixed.pop("data", None)
            explorer = explore(data, view=options.view, **fixed, **of_the_table)
            index = explorer.publish(options.folder, options.view, **lists)
    except (OSError, TypeError, ValueError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Any earlier site is as it was.\n")
    print(f"Open {index}")


def _settings(words: list[str]) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Those with one value, and those with several."""
    from ..compute.support import checks
    from ..dashboard.state.axes import can_be_swept
    from ..dashboard.state.settings import Settings

    offered = {name: each for name, each in Settings.declared().items() if name != "view"}
    fixed = {}
    lists = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            raise ValueError(f"A setting must be NAME=VALUES, such as s=16,64; got {word!r}.")
        setting = checks.choice("A setting's name", name, offered)
        if "," in text and can_be_swept(setting):
            lists[name] = list(map(setting.parse, text.split(",")))
        else:
            fixed[name] = setting.parse(text)
    return fixed, lists
