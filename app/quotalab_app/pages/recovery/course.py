"""Which recovery the page follows, and what it keeps of one policy's."""

import math
from typing import NamedTuple

import numpy as np

from quotalab.analysis.curves import unfished
from quotalab.analysis.recovery import over_years, recovery, years_until
from quotalab.arrays import Array
from quotalab.cache import remember
from quotalab.errors import InputError
from quotalab.snapshot import Snapshot
from quotalab.units import BIOMASS
from quotalab_app.limits import MAX_STOCK_YEARS
from quotalab_app.plots.fan import Fan, fan_of
from quotalab_app.words import shown


def starting_ssb(snapshot: Snapshot) -> float:
    if snapshot.uses("start.ssb"):
        return float(snapshot["start.ssb"])

    def compute() -> float:
        first_year = over_years(unfished(snapshot), 0)
        ssb = snapshot.stock.project([first_year], ["ssb"], 1)["ssb"].mean()
        return float(f"{ssb:.3g}")

    return remember(("starting ssb", snapshot.world_key), compute)


def is_supposed(snapshot: Snapshot) -> bool:
    """Whether the scenario has nothing to rebuild, so that the page supposes a depleted start."""
    target = snapshot["reference.rebuild_ssb"]
    return not snapshot.uses("start.ssb") and starting_ssb(snapshot) >= target > 0


def depleted(snapshot: Snapshot) -> Snapshot:
    if not is_supposed(snapshot):
        return snapshot
    size = float(f"{snapshot['reference.rebuild_ssb'] / 3:.2g}")
    return snapshot.replace({"start.kind": "ssb", "start.ssb": size})


def followed(snapshot: Snapshot) -> Snapshot:
    """The depleted stock, for twice the deadline so that late recoveries show too."""
    years, replicates = 2 * snapshot["reference.rebuild_years"], snapshot["run.replicates"]
    if (years + 1) * replicates > MAX_STOCK_YEARS:
        raise InputError(
            f"This page follows each future for {years} years, twice the deadline, which allows at "
            f"most {MAX_STOCK_YEARS // (years + 1):,} futures. Shorten the deadline, or choose "
            "fewer futures under Simulation."
        )
    return over_years(depleted(snapshot), years)


class Course(NamedTuple):
    snapshot: Snapshot
    ssb: Fan
    catch: Fan
    """Both in the display's unit."""
    chance_by_year: Array
    total_catch: float
    """Before the deadline, on average."""
    held: float
    """The share of futures that are at or above the target at the deadline itself."""

    @property
    def target(self) -> float:
        return self.snapshot["reference.rebuild_ssb"]

    @property
    def deadline(self) -> int:
        return self.snapshot["reference.rebuild_years"]

    @property
    def horizon(self) -> int:
        return len(self.chance_by_year) - 1

    @property
    def chance(self) -> float:
        return float(self.chance_by_year[self.deadline])

    @property
    def margin(self) -> float:
        """How far `chance` may be off: the longer side of Wilson's 95% interval."""
        if not self.snapshot.stock.is_random(self.snapshot):
            return 0.0
        share, weight = self.chance, 1.96**2 / self.snapshot["run.replicates"]
        half = math.sqrt(weight * share * (1 - share) + weight**2 / 4)
        return (half + weight * abs(0.5 - share)) / (1 + weight)

    def time_in_words(self, chance: float) -> str:
        """How long it takes until this share of futures has reached the target."""
        years = years_until(self.chance_by_year, chance)
        return f"over {in_years(self.horizon)}" if years is None else in_years(years)

    def closure(self) -> "Course":
        return course_of(unfished(self.snapshot))


def in_years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"


def course_of(snapshot: Snapshot) -> Course:
    def compute() -> Course:
        result, size = recovery(snapshot, threads=1), shown(BIOMASS, snapshot.stock).size
        years = np.arange(len(result.ssb), dtype=float)
        fans = fan_of(years, result.ssb, size), fan_of(years, result.catch, size)
        total = float(result.catch_by_deadline.mean())
        return Course(snapshot, *fans, result.chance_by_year, total, result.held)

    return remember(("course", snapshot.key()), compute)
