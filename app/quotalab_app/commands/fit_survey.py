"""`quotalab fit-survey`: the Skagerrak model fitted to a table of counts."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from quotalab.fitting.counts import DRAWS
from quotalab_app.commands import Command
from quotalab_app.commands.scenario_arguments import warn
from quotalab_app.words.survey import HEADINGS, counts_in_words, estimate_rows


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "counts", metavar="COUNTS", help="a CSV or .xlsx table of year, 0-group and 1-group"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    parser.add_argument("--output", metavar="FILE.toml", help="save the fitted stock as a scenario")
    parser.add_argument(
        "--draws", type=int, default=DRAWS, metavar="N", help=f"in each chain (default {DRAWS})"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the sampler's seed")


def perform(options: Namespace) -> None:
    from quotalab.analysis.survey import fit_survey
    from quotalab.readers.survey import read_survey

    fit = fit_survey(read_survey(options.counts), options.draws, options.seed)
    if options.json:
        output = {
            "years": [int(fit.counts.years[0]), int(fit.counts.years[-1])],
            "estimates": {name: asdict(found) for name, found in fit.estimates.items()},
            "converged": fit.converged,
            "divergences": fit.divergences,
            "dispersion": fit.dispersion,
            "warnings": fit.warnings,
        }
        print(json.dumps(output, indent=2))
    else:
        state = "converged" if fit.converged else "has not converged"
        print(f"{counts_in_words(fit)}. The sampler {state}.\n")
        for row in [HEADINGS, *estimate_rows(fit)]:
            print("{:<34}{:>9}{:>20}{:>8}{:>17}".format(*row))
    for warning in fit.warnings:
        warn(warning)
    if options.output:
        fit.scenario().save(options.output)


COMMAND = Command(
    "fit-survey", "Fit the Skagerrak cod model to survey counts.", add_arguments, perform
)
