"""The subcommands. Each module here that has a `COMMAND` is one.

All are imported for every command, so each imports what is slow only when it is performed.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple


class Command(NamedTuple):
    name: str
    summary: str
    add_arguments: Callable[[ArgumentParser], None]
    perform: Callable[[Namespace], int | None]
