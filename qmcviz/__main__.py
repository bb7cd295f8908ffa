"""The `qmcviz` command: serve the dashboard on this computer."""

import argparse

from . import __version__, explore


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535; got {text}")
    return int(text)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="qmcviz", description="Serve the qmcviz dashboard on localhost."
    )
    parser.add_argument(
        "table", nargs="?", help="a file to open, or the name of a built-in data set"
    )
    parser.add_argument(
        "--target", metavar="COLUMN", help="the table's column to predict or group by"
    )
    parser.add_argument("--port", type=port, default=5006, help="default: 5006; 0 picks a free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"qmcviz {__version__}")
    options = parser.parse_args(arguments)
    try:
        explorer = explore(options.table, target=options.target)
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
