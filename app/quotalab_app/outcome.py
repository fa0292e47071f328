"""What pages show of one simulated policy. It is small, so it is cached and shared."""

from typing import NamedTuple

from quotalab.arrays import Array
from quotalab.cache import remember
from quotalab.indicators import Cost, indicators_for
from quotalab.simulation import series_needed, simulate
from quotalab.snapshot import Snapshot
from quotalab.units import BIOMASS
from quotalab_app.plots.fan import Fan, fan_of
from quotalab_app.words import shown

HEADLINE = ("catch_mean", "ssb_mean", "risk_mean", "catch_change", "closed_share")
_LIVE = (*HEADLINE, "ssb_low", "risk_mean_se", "capped_share")


class Outcome(NamedTuple):
    ssb: Fan
    catch: Fan
    """Both in the display's unit."""
    risk_by_year: Array
    indicators: dict[str, float | None]


def outcome_of(snapshot: Snapshot) -> Outcome:
    def compute() -> Outcome:
        offered = indicators_for(snapshot, Cost.LIVE)
        names = [name for name in _LIVE if name in offered]
        result = simulate(snapshot, series=series_needed(names), threads=1)
        ssb, size = result.series["ssb"], shown(BIOMASS, snapshot.stock).size
        return Outcome(
            fan_of(result.years, ssb, size),
            fan_of(result.years, result.series["catch"], size),
            (ssb < snapshot["reference.blim"]).mean(axis=1),
            result.measure(names),
        )

    return remember(("outcome", snapshot.key()), compute)
