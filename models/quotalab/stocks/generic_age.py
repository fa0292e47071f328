"""The age model of Lundström et al. (2019), equations 1 to 7.

Weight follows von Bertalanffy, `s_max (1 - exp(-K (a - a0)))^3`. A share is fished at the start of
the year, and of the rest a share S survives. Next year's age 0 follows a Beverton-Holt curve of
steepness h. The fecundity c and the sex ratio cancel, so eggs are measured as spawning stock.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import param

from quotalab.arrays import Array
from quotalab.engine import noise
from quotalab.life_table import LifeTable, Recruitment
from quotalab.resilience.means import equilibrium_means
from quotalab.settings import Count, Quantity, never
from quotalab.snapshot import Snapshot
from quotalab.stocks.base import biomass_settings
from quotalab.stocks.tabular import TableStock
from quotalab.units import RECRUITS, SHARE, YEARS

_LIGHT = {"softbounds": (0, 0.25), "step": 0.005}


class Biology(param.Parameterized):
    """Biology"""

    survival = Quantity(
        0.8,
        bounds=(0.05, 0.99),
        softbounds=(0.5, 0.95),
        step=0.01,
        unit=SHARE,
        label="Yearly survival (S)",
        doc="The share of fish that live through a year when none is caught.",
    )
    maturity_age = Count(
        8,
        bounds=(1, 19),
        softbounds=(3, 15),
        unit=YEARS,
        label="Age of maturity",
        doc="Fish count, and are caught, as adults from this age. They first spawn a year later.",
    )
    steepness = Quantity(
        0.7,
        bounds=(0.201, 0.999),
        softbounds=(0.25, 0.95),
        step=0.01,
        label="Young from a small stock (steepness h)",
        doc="The share of the usual number of young that a fifth of the unfished spawning stock "
        "gives. Near 1, a small stock has nearly as many young as a large one.",
    )
    growth = Quantity(
        0.23,
        bounds=(0.01, 5),
        softbounds=(0.1, 1),
        step=0.01,
        unit="per year",
        label="Growth rate (K)",
        doc="How quickly a fish nears its full length.",
    )
    age_zero = Quantity(
        -2.0,
        bounds=(-10, -0.01),
        softbounds=(-3, -0.2),
        step=0.1,
        unit=YEARS,
        label="Age at zero length (a0)",
        doc="Where the growth curve starts. The further under 0, the heavier the young fish.",
    )
    max_age = Count(
        100,
        bounds=(20, 200),
        softbounds=(20, 120),
        step=5,
        unit=YEARS,
        label="Oldest age",
        doc="No fish lives longer. Return times depend on it, since every age must settle.",
    )
    max_weight = Quantity(
        1.0,
        bounds=(0.01, 100),
        softbounds=(0.2, 3),
        step=0.1,
        unit="units",
        label="Full-grown weight (smax)",
        doc="It scales the stock and the catch, and changes no conservation measure.",
    )
    unfished_recruits = Quantity(
        1.0,
        bounds=(0.01, 100),
        softbounds=(0.2, 3),
        step=0.1,
        unit=RECRUITS,
        label="Young of an unfished stock (R0)",
        doc="It scales the stock and the catch, and changes no conservation measure.",
    )


class GenericAge(TableStock):
    id = "generic-age"
    name = "Generic fish, by age"
    order = 5
    source = "Lundström et al. (2019), The American Naturalist 193: 373-390"
    about = """\
No real stock, but the textbook one: set its growth, maturity and survival to those of any fish.

- Ages 0 to 100, with von Bertalanffy growth and the same natural survival at every age.
- Young fish follow a Beverton-Holt curve of steepness h, times `exp(u - SD^2 / 2)` with normal
  noise u. The paper has no noise by default; add some to try rules that answer the stock.
- Fishing takes a share at the start of each year. Fish count as adults from the age of maturity,
  and first spawn a year later.
- Biomass has no real unit. Under steady fishing and no noise, mean catch and mean stock are those
  of the equilibrium.
- The paper has no safe limit. Ours starts at a fifth of the default unfished spawning stock.
"""
    unit = recruit_unit = "units"
    display_unit = ("units", 1.0)
    by_ratio = True
    sections = {"biology": Biology}
    adapts = biomass_settings(blim=0.12, trigger=0.24, top=0.6, step=0.01, catch=0.04) | {
        "rule.kind": {"default": "by-stage"},
        "rule.target": _LIGHT | {"default": 0.06},
        "rule.juvenile": _LIGHT | {"default": 0.06},
        "rule.adult": {"default": 0.06, "softbounds": (0, 0.5), "step": 0.005},
        "rule.schedule": {"default": (0.1, 0.08, 0.06)},
        "gear.first_age": {"softbounds": (0, 15)},
        "gear.shape": {
            "default": "knife-edge",
            "options": {"knife-edge": "All ages alike"},
            "matters": never,
        },
        "environment.sd": {
            "default": 0.0,
            "doc": "The standard deviation of the logarithm of each year's young. Their mean "
            "stays the same. The paper tries 0 to 0.5.",
        },
        "start.f": _LIGHT | {"default": 0.06},
        "run.years": {"default": 150},
        "run.replicates": {"default": 200},
    }

    def life_table(self, snapshot: Snapshot) -> LifeTable:
        biology = {name: snapshot[f"biology.{name}"] for name in Biology.param if name != "name"}
        ages = np.arange(biology["max_age"] + 1.0)
        length = 1 - np.exp(-biology["growth"] * (ages - biology["age_zero"]))
        weight = biology["max_weight"] * length**3
        spawns = (ages > biology["maturity_age"]).astype(float)

        steepness, recruits = biology["steepness"], biology["unfished_recruits"]
        ssb_per_recruit = float(spawns * weight @ biology["survival"] ** ages)
        saturation = (steepness - 0.2) / (0.8 * steepness)
        alpha, beta = ssb_per_recruit * (1 - saturation), saturation / recruits
        return LifeTable(
            ages,
            stock_weight=weight,
            catch_weight=weight,
            maturity=spawns,
            natural_mortality=np.full(len(ages), -np.log(biology["survival"])),
            fleet=np.ones(len(ages)),
            recruitment=Recruitment("beverton-holt", a=1 / alpha, b=beta / alpha),
            recruit_lag=1,
            by_ratio=True,
            adult=(ages >= biology["maturity_age"]).astype(float),
        )

    def drivers(self, snapshot: Snapshot) -> Array:
        return np.exp(noise.environment(snapshot) - snapshot["environment.sd"] ** 2 / 2)[None]

    def exact(self, snapshots: Sequence[Snapshot], names: Sequence[str]) -> dict[str, Array]:
        return equilibrium_means(snapshots, names)

    def project(
        self,
        snapshots: Sequence[Snapshot],
        names: Sequence[str],
        threads: int | None = None,
        **changes: Any,
    ) -> dict[str, Array]:
        """With no noise, the default here, one future of a hundred ages stands for them all."""
        world = snapshots[0]
        if changes or self.is_random(world):
            return super().project(snapshots, names, threads, **changes)
        alone = [world.replace({"run.replicates": 1}), *snapshots[1:]]
        series = super().project(alone, names, threads)
        return {name: one.repeat(world["run.replicates"], axis=-1) for name, one in series.items()}


STOCK = GenericAge()
