"""The stress test: every policy under each harder assumption, and its worst case."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from htpy import Node, div, li, p, small, span, strong, ul

from quotalab.analysis.comparison import Table
from quotalab.analysis.stress import Stress, own_keys, stress_steps, stresses_for, worst_case
from quotalab.cache import remember
from quotalab.errors import InputError
from quotalab.indicators import INDICATORS
from quotalab.settings import Setting
from quotalab.snapshot import Snapshot
from quotalab_app.controls.rail import fold
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card, hint, message, table
from quotalab_app.pages.compare import results
from quotalab_app.pages.compare.lineup import Entry, named, policies_of
from quotalab_app.words import setting_text

OWN = "own."
"""Begins the name of each option that belongs to the user's own stress."""


class Tested(NamedTuple):
    tried: list[Stress]
    left_out: list[Stress]
    values: Table


def own_settings(world: Snapshot) -> dict[str, Setting]:
    """An option for each assumption, which follows the scenario until it is moved."""

    def adapt() -> dict[str, Setting]:
        return {OWN + k: world.settings[k].adapted(default=world[k]) for k in own_keys(world)}

    return remember(("own stress settings", world.world_key), adapt)


def own_changes(view: View) -> dict[str, Any]:
    own = {k.removeprefix(OWN): v for k, v in view.options.items() if k.startswith(OWN)}
    return {key: value for key, value in own.items() if value != view.snapshot[key]}


def own_controls(view: View, entries: Sequence[Entry]) -> Node:
    changes = own_changes(view)
    try:
        worlds = [policy.replace(changes) for policy in policies_of(entries)]
    except InputError:  # the stress test says why
        worlds = policies_of(entries)
    keys = [k for k in own_keys(view.snapshot) if any(world.matters(k) for world in worlds)]
    return fold(
        "Your own stress",
        p(".muted")["Move any of these to add a column. The scenario itself stays as it is."],
        action("Remove your stress", "unstress") if changes else None,
        [view.option(OWN + key) for key in keys],
    )


def shown_indicators(view: View) -> list[str]:
    ranked = [name for name in results.added(view) if INDICATORS[name].better]
    return list(dict.fromkeys(["risk_mean", "catch_mean", *ranked]))


def job(view: View, entries: Sequence[Entry]) -> Job:
    policies, own = policies_of(entries), own_changes(view)
    names = list(dict.fromkeys([*results.JUDGED, *shown_indicators(view)]))

    def steps() -> Iterator[Tested | None]:
        stresses = stresses_for(policies, own)
        tried = [stress for stress in stresses if not stress.left_out]
        left_out = [stress for stress in stresses if stress.left_out]
        for values in stress_steps(policies, tried, names):
            yield Tested(tried, left_out, values) if values else None

    return Job((*(policy.key() for policy in policies), *own.items(), *names), steps)


def story(world: Snapshot, stress: Stress) -> str:
    changes = (
        f"{world.settings[key].label}: {setting_text(world, key, value)} in place of "
        f"{setting_text(world, key, world[key])}."
        for key, value in stress.changes.items()
    )
    return " ".join(changes) or "The scenario's own assumptions."


def _tested(view: View, entries: Sequence[Entry]) -> Tested | None:
    """The latest result, if it has the rows and indicators that are wanted now."""
    tested = view.jobs["stress"].value
    fits = tested and all(
        len(tested.values.get(name, ())) == len(entries) for name in shown_indicators(view)
    )
    return tested if fits else None


def _standings(view: View, tested: Tested) -> list[list[str]]:
    rows, columns = tested.values["risk_mean"].shape
    return [
        [results.standing(view, tested.values, (row, column)) for column in range(columns)]
        for row in range(rows)
    ]


def _worst_standing(standings: Sequence[str]) -> str:
    return max(standings, key=("meets", "close", "misses").index)


def verdict(view: View, entries: Sequence[Entry]) -> Node:
    tested = _tested(view, entries)
    if not tested or len(tested.tried) == 1:
        return results.verdict(view, entries)
    standings = [_worst_standing(row) for row in _standings(view, tested)]
    catch, risk = tested.values["catch_mean"], tested.values["risk_mean"]
    worst = {"catch_mean": catch.min(axis=1), "risk_mean": risk.max(axis=1)}
    words = results.judgement(view, entries, standings, worst, " under every stress")
    return div(class_={"stale": view.jobs["stress"].stale})[words]


def _card(view: View, entries: Sequence[Entry], tested: Tested, name: str) -> Node:
    about, values = INDICATORS[name], tested.values[name]
    worst = worst_case(name, values)
    after: list[list[Node]] = [[None] * (len(tested.tried) + 1) for _ in entries]
    if name == "risk_mean":
        standings = _standings(view, tested)
        after = [[*map(results.standing_mark, (_worst_standing(row), *row))] for row in standings]
    for row, place, each in zip(after, worst, values, strict=True):
        case = "In every case" if np.ptp(each) == 0 else tested.tried[place].title
        row[0] = [row[0], " ", small[case]]
    # The worst case comes first, since a phone shows only the first columns.
    grid = np.column_stack([values[np.arange(len(values)), worst], values])
    cells = results.shaded(view, name, grid.ravel(), [extra for row in after for extra in row])
    width = grid.shape[1]
    rows = ([named(e), *cells[at * width : (at + 1) * width]] for at, e in enumerate(entries))
    titles = (
        span(".with-hint")[stress.title, hint(stress.title, story(view.snapshot, stress))]
        for stress in tested.tried
    )
    title = f"{about.label} under stress"
    return card(
        title,
        table(title, ["Policy", "Worst case", *titles], rows),
        p(".aside")[results.standing_key(view)] if name == "risk_mean" else None,
        help=f"{about.doc} Each column changes the assumptions and keeps the random numbers.",
        tools=view.option("also", compact=True) if name == "risk_mean" else None,
        stale=view.jobs["stress"].stale,
        classes="wide stressed",
    )


def cards(view: View, entries: Sequence[Entry]) -> Node:
    tested = _tested(view, entries)
    if not tested:
        return results.waiting("Stress test", view.jobs["stress"].error)
    stories = ul(".stories")[
        (li[strong[s.title, ". "], story(view.snapshot, s)] for s in tested.tried[1:]),
        (li(".muted")[strong[s.title], f" is left out: {s.left_out}."] for s in tested.left_out),
    ]
    advice = p(".aside.on-page")["To add a case, open “Your own stress” among the controls."]
    if len(tested.tried) == 1:
        none = message("None of the usual stresses applies here.")
        return card("The stresses", none, stories, advice, classes="wide")
    return [
        [_card(view, entries, tested, name) for name in shown_indicators(view)],
        card("The stresses", stories, advice, classes="wide"),
    ]
