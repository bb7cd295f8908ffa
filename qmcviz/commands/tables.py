"""The options that say how a table is read, which all the tasks share."""

import argparse
from dataclasses import fields
from typing import Any

from ..data.tables.formats import FORMATS
from ..data.tables.reading import Options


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


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--target", metavar="COLUMN", help="the table's column to predict or group by"
    )
    parser.add_argument(
        "--role",
        action="append",
        type=name_and_role,
        metavar="COLUMN=ROLE",
        help="number, category, date, group, time or 'left out'; it may be repeated",
    )
    add_reader_options(parser)


def reader_arguments(options: argparse.Namespace) -> dict[str, Any]:
    return {each.name: getattr(options, each.name) for each in fields(Options)}


def explorer_arguments(options: argparse.Namespace) -> dict[str, Any]:
    roles = dict(options.role) if options.role else None
    return {"target": options.target, "roles": roles, **reader_arguments(options)}
