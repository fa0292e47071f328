"""Harvest rules: what each advises, given the spawning stock that the manager sees.

A rule is a plain function of its settings and that SSB. The engine compiles it, so it may use
only arithmetic and `if`. `rule.schedule` is this year's entry of the schedule.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from quotalab.units import SHARE

Advise = Callable[[Any, float], float]


@dataclass(frozen=True)
class RuleKind:
    name: str
    advise: Advise
    label: str
    words: str
    """The rule as a sentence, with its settings in braces."""
    uses: tuple[str, ...]
    """The settings that it reads, the main one first."""
    advises_catch: bool = False
    """Whether the advice is a catch, and not a fishing pressure."""
    adapts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Changes to the wording and range of settings under this rule."""


RULES: dict[str, RuleKind] = {}


def rule_kind(name: str, **description: Any) -> Callable[[Advise], Advise]:
    def register(advise: Advise) -> Advise:
        RULES[name] = RuleKind(name, advise, **description)
        return advise

    return register


_SHARE_OF_SURPLUS = {
    "rule.target": {
        "label": "Share of the surplus",
        "doc": "How much of the spawning stock above the closing level is caught each year.",
        "unit": SHARE,
        "bounds": (0, 1),
        "softbounds": (0, 1),
        "step": 0.01,
    }
}


@rule_kind("constant", label="Constant", words="Fish at {target} every year.", uses=("target",))
def constant(rule: Any, ssb: float) -> float:
    return rule.target


@rule_kind(
    "threshold",
    label="Threshold",
    words="Fish at {target} while the spawning stock is above {limit}; otherwise close.",
    uses=("target", "limit"),
)
def threshold(rule: Any, ssb: float) -> float:
    return rule.target if ssb > rule.limit else 0.0


@rule_kind(
    "ramp",
    label="Ramp",
    words="Fish at {target} above {trigger} of spawning stock, easing to a closure at {limit}.",
    uses=("target", "limit", "trigger"),
)
def ramp(rule: Any, ssb: float) -> float:
    if ssb <= rule.limit:
        return 0.0
    if ssb >= rule.trigger:
        return rule.target
    return rule.target * (ssb - rule.limit) / (rule.trigger - rule.limit)


@rule_kind(
    "two-step",
    label="Two steps",
    words="Fish at {target} above {trigger} of spawning stock, at half that down to {limit}, "
    "then close.",
    uses=("target", "limit", "trigger"),
)
def two_step(rule: Any, ssb: float) -> float:
    if ssb <= rule.limit:
        return 0.0
    return rule.target if ssb > rule.trigger else rule.target / 2


@rule_kind(
    "surplus",
    label="Surplus",
    words="Catch {target} of the spawning stock in excess of {limit}.",
    uses=("target", "limit"),
    advises_catch=True,
    adapts=_SHARE_OF_SURPLUS,
)
def surplus(rule: Any, ssb: float) -> float:
    return rule.target * max(ssb - rule.limit, 0.0)


@rule_kind(
    "two-step-surplus",
    label="Surplus in two steps",
    words="Catch {target} of the spawning stock in excess of {limit}, or half that while it is "
    "under {trigger}.",
    uses=("target", "limit", "trigger"),
    advises_catch=True,
    adapts=_SHARE_OF_SURPLUS,
)
def two_step_surplus(rule: Any, ssb: float) -> float:
    share = rule.target if ssb > rule.trigger else rule.target / 2
    return share * max(ssb - rule.limit, 0.0)


@rule_kind(
    "fixed-catch",
    label="Fixed catch",
    words="Catch {catch} every year, as far as the stock can give it.",
    uses=("catch",),
    advises_catch=True,
)
def fixed_catch(rule: Any, ssb: float) -> float:
    return rule.catch


@rule_kind(
    "schedule",
    label="Year by year",
    words="Fish at {schedule} in successive years, and keep to the last.",
    uses=("schedule",),
)
def schedule(rule: Any, ssb: float) -> float:
    return rule.schedule


@rule_kind(
    "by-stage",
    label="Juveniles and adults",
    words="Fish juveniles at {juvenile} and adults at {adult} every year.",
    uses=("adult", "juvenile"),
)
def by_stage(rule: Any, ssb: float) -> float:
    """The higher of the two levels; the selectivity scales it down for the other stage."""
    return max(rule.juvenile, rule.adult)
