"""How policies fare: those that guests submit, and the best that a round allows."""

from collections.abc import Generator, Sequence

import numpy as np

from quotalab.analysis.search.axes import has_range, on_slider
from quotalab.analysis.search.space import KIND, Space
from quotalab.arrays import Array
from quotalab.cache import recall, remember
from quotalab.rules import RULES
from quotalab.simulation import evaluate
from quotalab.snapshot import Snapshot
from quotalab_app.workshop.freedom import Freedom

MEASURES = ("catch_mean", "risk_mean", "ssb_low", "catch_change", "closed_share")

_SAMPLE = 300
_STOCK_YEARS_A_STEP = 3_000_000


def possible_policies(base: Snapshot, freedom: Freedom) -> list[Snapshot]:
    """A few hundred that guests could submit, spread over the free controls."""

    def draw() -> list[Snapshot]:
        free = tuple(key for key in freedom.keys if has_range(base.settings[key]))
        # Half keep the room's gear and change limit, which would otherwise seldom come together.
        main = {f"rule.{name}" for kind in freedom.kinds for name in RULES[kind].uses}
        policies: list[Snapshot] = []
        for keys in dict.fromkeys([tuple(key for key in free if key in main), free]):
            space = Space(base, {KIND: freedom.kinds, **dict.fromkeys(keys, "")}, on_slider)
            policies += map(space.policy, space.sample(_SAMPLE))
        return list(dict.fromkeys(policies))

    return remember(("possible policies", base.stock.key, *base.items(), freedom), draw)


def measure_in_steps(policies: Sequence[Snapshot]) -> Generator[None, None, Array]:
    """The `MEASURES` by policy, giving way between short steps.

    Each policy is remembered, since at a reveal the whole room asks for the same ones at once.
    """
    rows: list[Array] = []
    size = max((p["run.years"] * p["run.replicates"] for p in policies), default=1)
    step = min(max(1, _STOCK_YEARS_A_STEP // size), 30)
    for first in range(0, len(policies), step):
        keys = [("workshop measures", policy.key()) for policy in policies[first : first + step]]
        known = [recall(key) for key in keys]
        if new := [place for place, row in enumerate(known) if row is None]:
            table = evaluate([policies[first + place] for place in new], MEASURES, threads=1)
            for place, row in zip(new, np.transpose([table[n] for n in MEASURES]), strict=True):
                known[place] = remember(keys[place], row.copy)
            yield
        rows += known
    return np.reshape(rows, (len(policies), len(MEASURES)))
