"""The `qmcviz` command: serve the dashboard on this computer."""

import argparse
from dataclasses import fields

from . import __version__, explore
from .data.tables.formats import FORMATS
from .data.tables.reading import Options


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535; got {text}")
    return int(text)


def name_and_role(text: str) -> tuple[str, str]:
    name, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be COLUMN=ROLE, such as sold=date; got {text}")
    return name, role


def add_reader_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table", "Each overrides a guess.").add_argument
    add("--format", choices=list(FORMATS))
    add("--encoding", help="such as cp1252")
    add("--separator", type=lambda text: text.replace("\\t", "\t"), help="one character, or \\t")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names")
    add("--skip-rows", type=int, metavar="N", help="the number of rows above that first row")
    add("--sheet", help="the name of a sheet, or of a MATLAB variable")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 07/03/2025 is in March")
    add("--missing", action="append", metavar="MARKER", help="such as -999; it may be repeated")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qmcviz", description="Serve the qmcviz dashboard on localhost."
    )
    parser.add_argument(
        "table", nargs="?", help="a file to open, or the name of a built-in data set"
    )
    parser.add_argument(
        "--target", metavar="COLUMN", help="the table's column to predict or group by"
    )
    parser.add_argument(
        "--role",
        action="append",
        type=name_and_role,
        metavar="COLUMN=ROLE",
        help="number, category, date or 'left out'; it may be repeated",
    )
    parser.add_argument("--port", type=port, default=5006, help="default: 5006; 0 picks a free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"qmcviz {__version__}")
    add_reader_options(parser)
    return parser


def main(arguments: list[str] | None = None) -> None:
    parser = make_parser()
    options = parser.parse_args(arguments)
    reader_options = {each.name: getattr(options, each.name) for each in fields(Options)}
    roles = dict(options.role) if options.role else None
    try:
        explorer = explore(options.table, target=options.target, roles=roles, **reader_options)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if options.table:
        explorer.settings.view = "data"
    try:
        explorer.show(port=options.port, open=not options.no_browser)
    except OSError as error:
        parser.error(
            f"cannot serve on port {options.port}: {error.strerror}. Pick another with --port."
        )


if __name__ == "__main__":
    main()
