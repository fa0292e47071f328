"""`quotalab compile`: every kernel, compiled now so that no visitor waits for it."""

import sys
from argparse import Namespace

from quotalab.indicators import indicators_for
from quotalab.indicators.base import Cost
from quotalab.scenario import Scenario
from quotalab.simulation import simulate
from quotalab.stocks import all_stocks
from quotalab_app.commands import Command


def perform(options: Namespace) -> None:
    from quotalab.analysis.survey import fit_survey
    from quotalab.fitting.counts import DRAW_LIMITS, simulate_counts
    from quotalab.readers import read_files
    from quotalab.readers.template import template_csv
    from quotalab.stocks.imported import ImportedStock
    from quotalab.stocks.skagerrak_cod.parameters import SOUTH

    scenarios = [Scenario(stock) for stock in all_stocks().values()]
    example = ImportedStock(read_files({"template.csv": template_csv()}))
    scenarios.append(Scenario(example, {"biology.fbar_ages": "3-6"}))
    for scenario in scenarios:
        snapshot = scenario.snapshot()
        simulate(snapshot).measure(list(indicators_for(snapshot, Cost.ON_REQUEST)))
        print(f"Ready: {snapshot.stock.id}", file=sys.stderr)
    fit_survey(simulate_counts(SOUTH, range(1960, 2000)), DRAW_LIMITS[0])
    print("Ready: the survey fit", file=sys.stderr)


COMMAND = Command(
    "compile", "Compile every simulation now, and not at its first use.", lambda _: None, perform
)
