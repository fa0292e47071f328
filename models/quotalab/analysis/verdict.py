"""Whether a risk meets the standard, allowing for Monte Carlo error."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from quotalab.snapshot import Snapshot

_Z95 = 1.96


class Risk(NamedTuple):
    """The share of years under Blim, with its 95% interval."""

    mean: float
    low: float
    high: float

    def against(self, standard: float) -> Literal["meets", "misses", "close"]:
        if self.high <= standard:
            return "meets"
        return "misses" if self.low > standard else "close"


def risk_of(snapshot: Snapshot, indicators: Mapping[str, float | None]) -> Risk:
    """From `risk_mean` and `risk_mean_se`."""
    mean, error = indicators["risk_mean"] or 0.0, indicators["risk_mean_se"]
    if error is None or math.isnan(error):
        margin = 1.0
    elif error == 0 and snapshot.stock.is_random(snapshot):
        # No future differed from the rest. One that would is missed with 5% probability when its
        # share is 3 / n.
        margin = 3 / snapshot["run.replicates"]
    else:
        margin = _Z95 * error
    return Risk(mean, max(mean - margin, 0.0), min(mean + margin, 1.0))
