"""The verdict on a policy, in one plain sentence."""

from collections.abc import Mapping
from typing import NamedTuple

from quotalab.analysis.curves import unfished
from quotalab.analysis.verdict import Risk, risk_of
from quotalab.cache import remember
from quotalab.simulation import simulate
from quotalab.snapshot import Snapshot
from quotalab.units import BIOMASS
from quotalab_app.words import amount, number, percent

_SHORTEST_FOR_MSY = 20
"""Years. In a shorter run the largest catch comes from using up the starting stock."""


class Verdict(NamedTuple):
    tone: str
    """`good`, `bad` or `unsure`."""
    headline: str
    reason: str

    def __str__(self) -> str:
        return f"{self.headline} {self.reason}"


def _risk_unfished(snapshot: Snapshot) -> Risk:
    def compute() -> Risk:
        result = simulate(unfished(snapshot), series=["ssb"], threads=1)
        return risk_of(snapshot, result.measure(["risk_mean", "risk_mean_se"]))

    return remember(("risk unfished", snapshot.world_key), compute)


def verdict_on(snapshot: Snapshot, indicators: Mapping[str, float | None]) -> Verdict:
    standard = snapshot["reference.risk_standard"]
    risk, name = risk_of(snapshot, indicators), f"the {percent(standard)} standard"
    under = f"the stock is below its safe limit in {percent(risk.mean)} of years"
    outcome = risk.against(standard)
    if outcome == "meets":
        return Verdict("good", f"Meets {name}:", f"{under}.")
    natural = _risk_unfished(snapshot)
    if natural.mean > standard:
        sure = natural.against(standard) == "misses"
        effect = "adds" if risk.mean >= natural.mean else "takes off"
        return Verdict(
            "bad" if outcome == "misses" else "unsure",
            f"Even no fishing would {'' if sure else 'probably '}miss {name}:",
            f"{under}, against {percent(natural.mean)} unfished, so this rule {effect} "
            f"{points(abs(risk.mean - natural.mean))}."
            + (" It is too close to call." if outcome == "close" else ""),
        )
    if outcome == "misses":
        return Verdict("bad", f"Misses {name}:", f"{under}.")
    return Verdict(
        "unsure",
        "Too close to call:",
        f"{under}, but chance allows {percent(risk.low)} to {percent(risk.high)}, which spans "
        f"{name}; more futures would settle it.",
    )


def points(difference: float) -> str:
    """A difference between two shares."""
    return f"{number(round(100 * difference, 1), 2)} points"


def catch_against_msy(snapshot: Snapshot, catch: float, msy: float) -> str:
    if msy <= 0:
        return "Steady fishing can give no lasting catch with this gear."
    most = amount(msy, BIOMASS, snapshot.stock)
    share = f"Mean catch is {100 * catch / msy:.0f}% of the most that steady fishing can give"
    if snapshot["run.years"] < _SHORTEST_FOR_MSY:
        return f"{share} in so short a run ({most}), which may not last."
    return f"{share} (MSY, {most})."


def collapse_warning(indicators: Mapping[str, float | None]) -> str:
    if not (share := indicators.get("extinction")):
        return ""
    return f"The stock collapses{f' in {percent(share)} of futures' if share < 1 else ''}."
