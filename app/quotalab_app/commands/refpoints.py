"""`quotalab refpoints`: ICES-style reference points and next year's catch options."""

import json
from argparse import ArgumentParser, Namespace

from quotalab.analysis.catch_options import catch_options
from quotalab.analysis.reference_points import LEVELS, reference_points
from quotalab_app.commands import Command
from quotalab_app.commands.scenario_arguments import add_scenario_arguments, scenario_from, warn
from quotalab_app.words.reference_points import option_rows, point_rows


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")


def perform(options: Namespace) -> None:
    snapshot = scenario_from(options).snapshot
    points = reference_points(snapshot)
    choices = catch_options(snapshot, points)
    for note in points.notes:
        if note not in snapshot.stock.doubts(snapshot):  # those were given as it was read
            warn(note)
    if options.json:
        output = vars(points) | {
            "curves": {"levels": LEVELS} | {k: v.tolist() for k, v in points.curves.items()},
            "catch_options": [choice._asdict() for choice in choices],
        }
        print(json.dumps(output, allow_nan=False))
        return
    print(f"{snapshot.stock.name}\n")
    for name, value, meaning in point_rows(points, snapshot):
        print(f"{name:<26}{value:>18}  {meaning}")
    print()
    for basis, *cells in option_rows(choices, snapshot):
        print(f"{basis:<26}" + "".join(f"{cell:>18}" for cell in cells))


COMMAND = Command("refpoints", "Find Fmsy, Fp05 and the other points.", add_arguments, perform)
