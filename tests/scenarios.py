"""Short ways to make and run scenarios."""

from quotalab import Scenario, simulate

COD, HERRING = "baltic-cod", "norwegian-herring"
NO_NOISE = {"environment.sd": 0, "run.years": 1500, "run.score_years": 1, "run.replicates": 1}
SMALL = {"run.years": 40, "run.replicates": 20}


def snapshot(stock=COD, *changes):
    return Scenario(stock, {k: v for change in changes for k, v in change.items()}).snapshot()


def run(stock=COD, *changes):
    return simulate(snapshot(stock, *changes))


def measured(name, stock=COD, *changes):
    return run(stock, *changes).measure([name])[name]
