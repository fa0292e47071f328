"""`quotalab serve`: the dashboard."""

from argparse import ArgumentParser, Namespace

from quotalab.errors import InputError
from quotalab_app.commands import Command


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--address", default="127.0.0.1", metavar="A", help="default: loopback")
    parser.add_argument("--port", type=int, default=5006, metavar="P", help="default: 5006")
    parser.add_argument("--procs", type=int, default=1, metavar="N", help="server processes")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def perform(options: Namespace) -> None:
    if not 1 <= options.procs <= 64:
        raise InputError(f"--procs must be from 1 to 64, not {options.procs}.")
    from quotalab_app.server import serve

    serve(options.address, options.port, options.procs, open_browser=not options.no_browser)


COMMAND = Command("serve", "Serve the dashboard.", add_arguments, perform)
