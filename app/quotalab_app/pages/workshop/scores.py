"""The results that a screen shows of a round, and the work that is still to do for them."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

from quotalab.arrays import Array
from quotalab.snapshot import Snapshot
from quotalab_app.drawing.jobs import Job
from quotalab_app.plots import colours
from quotalab_app.workshop.results import find_field, known_field, known_measures, measure_in_steps
from quotalab_app.workshop.rooms import REVEALED, Entry, Room
from quotalab_app.workshop.surprises import Surprise


class Scored(NamedTuple):
    entry: Entry
    colour: str
    now: Array
    """The `MEASURES`, under the surprise if one has been sprung."""
    expected: Array


def sprung(room: Room) -> Surprise | None:
    """The facilitator's screen is on the wall, so it too shows no surprise before the reveal."""
    return room.shown.surprise if room.shown.state == REVEALED else None


@lru_cache(maxsize=512)
def _changed(policy: Snapshot, changes: tuple[tuple[str, Any], ...]) -> Snapshot:
    return policy.replace(dict(changes))


def under(surprise: Surprise | None, policy: Snapshot) -> Snapshot:
    return _changed(policy, tuple(surprise.changes.items())) if surprise else policy


def _world(surprise: Surprise | None, room: Room) -> Snapshot:
    """Not from the cache, which would take it for any base that differs only in unused values."""
    return room.base.replace(surprise.changes) if surprise else room.base


def jobs(room: Room) -> dict[str, Job]:
    """Only for what nobody has found yet, so that most screens draw a reveal in one go.

    The facilitator's screen knows of a coming surprise, and works it out before the reveal.
    """
    found: dict[str, Job] = {}
    coming, freedom = room.shown.surprise, room.shown.freedom
    entered = [entry.policy for entry in room.entries]
    policies = (*entered, *(under(coming, policy) for policy in entered))
    if any(known_measures(policy) is None for policy in policies):
        found["scores"] = Job(policies, partial(measure_in_steps, policies))
    worlds = {"field": _world(sprung(room), room)}
    if coming and not sprung(room):
        worlds["coming field"] = _world(coming, room)
    for name, world in worlds.items():
        if known_field(world, freedom) is None:
            found[name] = Job((room.code, world, freedom), partial(find_field, world, freedom))
    return found


def field_of(room: Room) -> Array | None:
    return known_field(_world(sprung(room), room), room.shown.freedom)


def scored_in(room: Room) -> list[Scored]:
    """An entry that has only just come waits for its scores."""
    surprise, scored = sprung(room), []
    for place, entry in enumerate(room.entries):
        now, expected = known_measures(under(surprise, entry.policy)), known_measures(entry.policy)
        if now is not None and expected is not None:
            scored.append(Scored(entry, colours.PINS[place % len(colours.PINS)], now, expected))
    return scored
