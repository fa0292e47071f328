"""The same policies under harder assumptions, on the same random numbers."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from quotalab.analysis.comparison import Table, measured
from quotalab.arrays import Array
from quotalab.errors import InputError, nearest, quoted
from quotalab.indicators import INDICATORS
from quotalab.sections import POLICY
from quotalab.settings import Values
from quotalab.snapshot import Snapshot

RED, FEWER_YOUNG, BIAS, OVERSHOOT = 0.7, 0.7, 0.4, 0.25

_HELD = (*POLICY, "start.", "reference.", "run.")


class Stress(NamedTuple):
    title: str
    changes: dict[str, Any]
    left_out: str = ""
    """Why it cannot be tried on this scenario, if it cannot."""


def raised(world: Snapshot, key: str, by: float) -> dict[str, Any]:
    """A bias on top of the one that is already assumed."""
    return {key: round((1 + world[key]) * (1 + by) - 1, 12)}


def _usual(world: Snapshot) -> Iterator[Stress]:
    colour = world["environment.autocorrelation"]
    redder = min(max(RED, round((1 + colour) / 2, 12)), 0.99)
    yield Stress("Red noise", {"environment.autocorrelation": redder})
    young = world["environment.productivity"]
    fewer: dict[str, Any] = {"environment.productivity": round(FEWER_YOUNG * young, 12)}
    if young == 1:  # otherwise the scenario's own spell is deepened
        fewer |= {"environment.productivity_from": 1, "environment.productivity_years": None}
    yield Stress("Poor recruitment", fewer)
    yield Stress("Biased assessment", raised(world, "errors.assessment_bias", BIAS))
    yield Stress("Quotas overshot", raised(world, "errors.catch_bias", OVERSHOOT))


def own_keys(world: Snapshot) -> list[str]:
    """What a stress may change: nature and the errors, but not the start, yardsticks or seed."""
    return [k for k in world.in_use if not k.startswith(_HELD) and k not in world.stock.presets]


def own_stress(world: Snapshot, changes: Values) -> Stress:
    """From values or their text. Raises InputError if one is bad."""
    allowed = own_keys(world)
    for key in changes:
        if key not in allowed:
            raise InputError(f"A stress cannot change {quoted(key)}. {nearest(key, allowed)}")
    return Stress("Your own", {k: world.settings[k].read(k, given) for k, given in changes.items()})


def _checked(stress: Stress, policies: Sequence[Snapshot]) -> Stress:
    world = policies[0]
    changes = {key: value for key, value in stress.changes.items() if value != world[key]}
    if not all(map(world.uses, changes)):
        return stress._replace(left_out="this model has no such setting")
    try:
        changed = [policy.replace(changes) for policy in policies]
    except InputError as error:
        return stress._replace(left_out=str(error).rstrip("."))
    if not any(policy.matters(key) for policy in changed for key in changes):
        return stress._replace(left_out="it would change nothing in this scenario")
    return Stress(stress.title, changes)


def stresses_for(policies: Sequence[Snapshot], own: Values | None = None) -> list[Stress]:
    """For policies that share a world: that world, the usual stresses, and the user's own."""
    world = policies[0]
    stresses = [*_usual(world), *([own_stress(world, own)] if own else [])]
    return [Stress("As assumed", {}), *(_checked(stress, policies) for stress in stresses)]


def stress_steps(
    policies: Sequence[Snapshot], stresses: Sequence[Stress], names: Sequence[str]
) -> Iterator[Table | None]:
    """Yields None after each simulation, and last each indicator by policy and stress."""
    table = {name: np.empty((len(policies), len(stresses))) for name in names}
    for column, stress in enumerate(stresses):
        for row, policy in enumerate(policies):
            for name, values in measured([policy.replace(stress.changes)], names).items():
                table[name][row, column] = values[0]
            yield None
    yield table


def worst_case(name: str, values: Array) -> list[int]:
    """For each policy, the place of the stress under which it does worst; the first, in a tie."""
    harm = -values if INDICATORS[name].better == "high" else values
    return np.nan_to_num(harm, nan=-np.inf).argmax(axis=1).tolist()
