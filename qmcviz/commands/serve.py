"""`qmcviz`: serve the dashboard."""

import argparse
import ipaddress
import socket
import sys

from .. import __version__, explore
from .tables import add_table_options, explorer_arguments

_NO_LOGIN = (
    "There is no login: anyone who can reach this computer can use the page, and see any table "
    "that it was started with."
)


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"must be from 0 to 65535; got {text}")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qmcviz",
        description="Serve the qmcviz dashboard, on localhost unless you give --address.",
        epilog="See also: qmcviz predict --help, and qmcviz publish --help.",
    )
    parser.add_argument(
        "table", nargs="?", help="a file to open, or the name of a built-in data set"
    )
    parser.add_argument("--port", type=port, default=5006, help="default: 5006; 0 picks a free one")
    parser.add_argument(
        "--address", default="localhost", help="where to listen; 0.0.0.0 serves a whole room"
    )
    parser.add_argument(
        "--host",
        action="append",
        metavar="NAME[:PORT]",
        help="what visitors type to reach this computer; it may be repeated. The default is the "
        "address, or the computer's name",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"qmcviz {__version__}")
    add_table_options(parser)
    return parser


def is_local(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def hosts_of(address: str, names: list[str] | None, port: int) -> list[str]:
    """Each with its port. The page stays blank for a visitor who comes by any other name."""
    if not names:
        is_everywhere = address in ("", "0.0.0.0", "::")
        names = [socket.gethostname() if is_everywhere else address]
    for name in names:
        host, _, own_port = name.partition(":")
        if not host or "/" in name or not (own_port or "0").isdecimal():
            raise ValueError(f"--host must be a name, such as lecture.example.org; got {name!r}.")
    return [name if ":" in name else f"{name}:{port}" for name in names]


def main(arguments: list[str]) -> None:
    parser = make_parser()
    options = parser.parse_args(arguments)
    address = options.address
    serving = {"port": options.port, "open": not options.no_browser, "address": address}
    try:
        if options.host or address != "localhost":
            if options.port == 0:
                raise ValueError("--address and --host need a port that is known; got --port 0.")
            hosts = hosts_of(address, options.host, options.port)
            serving["websocket_origin"] = [f"localhost:{options.port}", *hosts]
            print(f"Visitors open http://{hosts[0]}", file=sys.stderr)
        explorer = explore(options.table, **explorer_arguments(options))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if options.host or not is_local(address):
        print(_NO_LOGIN, file=sys.stderr)
    if options.table:
        explorer.settings.view = "data"
    try:
        explorer.show(**serving)
    except OSError as error:
        parser.error(
            f"cannot serve on port {options.port} of {address}: {error.strerror}. Pick another "
            "with --port or --address."
        )
