"""Rooms and the people in them, for the tests of the store and of the screens."""

from quotalab_app.workshop.facilitator import open_room
from quotalab_app.workshop.freedom import Freedom
from quotalab_app.workshop.guest import Guest
from quotalab_app.workshop.rooms import CLOSED, REVEALED, hashed
from tests.scenarios import COD, SMALL, snapshot

ONLY_TARGET = Freedom(("constant", "ramp"), ("rule.target",))


def secret_of(name):
    return hashed(f"the browser of {name}")[:32]


def new_room(base=None, freedom=ONLY_TARGET, opener="host", **texts):
    base = base or snapshot(COD, SMALL, {"rule.kind": "ramp"})
    return open_room(secret_of(opener), base, freedom, **texts)


def joined(host, name, target=None):
    guest = Guest(host.code, secret_of(name))
    guest.join(name)
    if target is not None:
        guest.submit(host.read().latest.number, {"rule.target": target})
    return guest


def reveal(host):
    for state in (CLOSED, REVEALED):
        host.move(host.read().latest.number, state)


def targets(room):
    return {entry.name: entry.policy["rule.target"] for entry in room.entries}


def votes(room):
    return {entry.name: entry.votes for entry in room.entries}
