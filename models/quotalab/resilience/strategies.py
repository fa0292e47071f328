"""Which of juvenile-only, equal and adult-only fishing suits a life history."""

from typing import NamedTuple

import numpy as np

from quotalab.arrays import Array
from quotalab.resilience.disturbance import ANY
from quotalab.resilience.fan import STRATEGIES, best_levels, fan, lightest
from quotalab.resilience.steady import SteadyModel

CLOSE = 0.05
"""A lead of less than this share, on any measure, makes a borderline case."""


class Choice(NamedTuple):
    strategy: str | None
    """One of the `STRATEGIES`; None if none of them can be advised."""
    lead: float
    """For a single stage: its smallest relative lead over the others, on any measure."""

    @property
    def borderline(self) -> bool:
        return self.strategy is None or self.lead < CLOSE


def choose(model: SteadyModel, share: float) -> Choice:
    """The criterion of Lundström et al.'s Figure 4.

    Each strategy is fished just hard enough to give this share of the MSY. Fishing one stage is
    advised only if it is then best on all four measures; otherwise equal fishing is.
    """
    juvenile, adult, rays = fan(model, rays=8, points=16)
    most = model.by_stage(*best_levels(model, juvenile, adult)).catch[0]
    three = list(rays.values())
    levels = lightest(model, juvenile[three], adult[three], share * most)
    able = ~np.isnan(levels[:, 0])
    names = [name for name, reaches in zip(STRATEGIES, able, strict=True) if reaches]
    steady = model.by_stage(*levels[able].T)
    times = steady.return_time(ANY).mean
    harms = np.array(
        [steady.impact_biomass, steady.impact_size, 1 / steady.reproduction_ratio, times]
    )
    for place, name in enumerate(names):
        if name != "equal" and (lead := _lead(harms, place)) > 0:
            return Choice(name, lead)
    return Choice("equal" if "equal" in names else None, np.inf)


def _lead(harms: Array, place: int) -> float:
    rivals = np.delete(harms, place, axis=1)
    return float(((rivals - harms[:, [place]]) / np.abs(rivals)).min(initial=np.inf))
