"""One future in which a player sets each year's quota, and a good rule to hold them against."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from quotalab.analysis.curves import msy, under_rule
from quotalab.arrays import Array
from quotalab.cache import remember
from quotalab.errors import InputError
from quotalab.simulation import evaluate
from quotalab.snapshot import Snapshot
from quotalab.stocks.yearly import YearlyStock

YEARS = 20

_SERIES = ("ssb", "ssb_estimate", "catch")
# The rule is chosen on a seed that no game has, and over a run too long to mine the stock in.
_TUNING = {"run.seed": 0, "run.years": 80, "run.score_years": 60, "run.replicates": 200}


class History(NamedTuple):
    """By year. The stock has one more year than the catch: what is left to the next manager."""

    ssb: Array
    estimate: Array
    catch: Array

    def years_under(self, limit: float) -> int:
        """The first year is left out, since it is nobody's doing."""
        return int((self.ssb[1:] < limit).sum())

    @property
    def swings(self) -> float:
        """As the indicator `catch_change`."""
        return float(np.abs(np.diff(self.catch)).sum() / (self.catch.sum() or 1))


def game_world(snapshot: Snapshot, future: int, assessment_sd: float) -> Snapshot:
    """The scenario's stock, gear and nature, in one future with this much assessment noise."""
    if not isinstance(snapshot.stock, YearlyStock):
        raise InputError(
            f"{snapshot.stock.name} has no years to set quotas for. Choose another stock."
        )
    run = {"run.years": YEARS + 1, "run.score_years": None, "run.replicates": 1, "run.seed": future}
    errors = {"errors.assessment_sd": assessment_sd, "errors.advice_sd": 0}
    return under_rule(snapshot, "fixed-catch", {"rule.catch": 1.0}).replace(run | errors)


def _history(series: dict[str, Array], years: int) -> History:
    ssb, estimate, catch = (series[name][0, :, 0] for name in _SERIES)
    return History(ssb[: years + 1], estimate[: years + 1], catch[:years])


def play(world: Snapshot, quotas: Sequence[float]) -> History:
    """What has happened after these quotas. `world` is from `game_world`."""
    assert isinstance(world.stock, YearlyStock)
    if len(quotas) > YEARS:
        raise InputError(f"A game has {YEARS} years, so it cannot take {len(quotas)} quotas.")
    # The world's rule advises a catch of 1, and the engine scales each year's advice by a factor.
    factors = np.zeros((YEARS + 1, 1))
    factors[: len(quotas), 0] = quotas
    mistakes = world.stock.world(world)[1].mistakes._replace(advice=factors)
    return _history(world.stock.project([world], _SERIES, 1, mistakes=mistakes), len(quotas))


def follow(world: Snapshot, rule: Snapshot) -> History:
    """The whole game under a rule that reads the same assessments' errors as the player."""
    return _history(world.stock.project([world.replace(rule.policy)], _SERIES, 1), YEARS)


def good_rule(world: Snapshot) -> Snapshot:
    """The ramp with the largest long-run catch, of those that add no more than the acceptable
    risk to that of no fishing. It closes at the safe limit, and has not seen the game's future."""
    trial = world.replace(_TUNING)

    def compute() -> Snapshot:
        best, limit = msy(trial, threads=1).policy, trial["reference.blim"]
        top = min(1.5 * best["rule.target"], best.settings["rule.target"].bounds[1])
        targets = (float(f"{target:.2g}") for target in np.linspace(0, top, 19))
        levels = {"rule.limit": limit, "rule.trigger": 2 * limit}
        rules = [under_rule(trial, "ramp", levels | {"rule.target": f}) for f in targets]
        catch, risk = evaluate(rules, ("catch_mean", "risk_mean"), threads=1).values()
        is_safe = risk <= risk[0] + trial["reference.risk_standard"]
        return rules[int(np.argmax(np.where(is_safe, catch, -1)))]

    return remember(("good rule", trial.key()), compute)
