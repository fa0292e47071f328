"""`[FILE.toml] [--stock ID] [--set KEY=VALUE]...`, which most commands take."""

import sys
from argparse import ArgumentParser, Namespace

from quotalab.errors import InputError, quoted
from quotalab.scenario import files
from quotalab.scenario.pins import Saved
from quotalab.stocks import DEFAULT_STOCK, all_stocks, stock_named


def add_scenario_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE.toml", help="a saved scenario")
    parser.add_argument("--stock", metavar="ID", help=f"one of {', '.join(all_stocks())}")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting, such as rule.target=0.4; may be repeated",
    )


def warn(message: str) -> None:
    print(f"quotalab: warning: {message}", file=sys.stderr)


def key_and_value(text: str, flag: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{flag} takes KEY=VALUE, not {quoted(text)}.")
    return key.strip(), value.strip()


def scenario_from(options: Namespace, *, allow_unused: bool = False) -> Saved:
    changes = dict(key_and_value(text, "--set") for text in options.set)
    name = changes.pop("stock", options.stock)
    stock = None if name is None else stock_named(name)
    if options.file is None:
        saved = Saved((stock or stock_named(DEFAULT_STOCK)).defaults)
    else:
        saved = files.load(options.file, stock)
    snapshot = saved.snapshot.replace(changes, allow_unused=allow_unused)
    for key in changes:
        if (
            snapshot.uses(key)
            and not snapshot.matters(key)
            and snapshot[key] != saved.snapshot[key]
        ):
            warn(f"{key} has no effect with the other settings as they are.")
    return saved._replace(snapshot=snapshot)
