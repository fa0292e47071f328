"""The Kobe plot: each policy's stock and fishing against those that give the most catch."""

from collections.abc import Iterator, Sequence

import numpy as np
from htpy import Node, p, span

from quotalab.analysis.comparison import Kobe, kobe
from quotalab.units import BIOMASS, PRESSURE
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import Cell, card, hint, table
from quotalab_app.pages.compare.lineup import (
    BADGES,
    FEW,
    Entry,
    badge,
    badge_layers,
    named,
    policies_of,
)
from quotalab_app.pages.compare.results import waiting
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import EACH, Columns, boxes, labels, lines
from quotalab_app.words import amount, number, percent

KOBE = Chart(
    {
        "quadrants": boxes(alpha=EACH),
        "corners": labels(colours.GHOST, EACH, EACH),
        "spread": lines(width=1.5, alpha=0.7),
        **BADGES,
    }
)
QUADRANTS = (
    ("Healthy", colours.CATCH, "The stock is at least Bmsy, and fishing at most Fmsy."),
    ("Fished hard", colours.OTHER, "Overfishing: above Fmsy, while the stock is still large."),
    ("Stock low", colours.OTHER, "Overfished: under Bmsy, although fishing is at most Fmsy."),
    ("Both", colours.RISK, "The stock is under Bmsy, and fishing is above Fmsy."),
)
_HELP = (
    "Fmsy is the steady fishing that gives the most catch with a policy's own gear, and Bmsy the "
    f"mean spawning stock that it leaves. A ring is a policy's mean. With up to {FEW} policies, a "
    "cross holds nine years in ten. At the upper left the stock is both low and fished hard."
)


def job(view: View, entries: Sequence[Entry]) -> Job:
    policies = policies_of(entries)

    def steps() -> Iterator[list[Kobe | None] | None]:
        found = []
        for policy in policies:
            found.append(kobe(policy))
            yield None
        yield found

    return Job(tuple(policy.key() for policy in policies), steps)


def _tip(view: View, entry: Entry, place: Kobe) -> str:
    bmsy, fmsy = amount(place.bmsy, BIOMASS, view.stock), amount(place.fmsy, PRESSURE, view.stock)
    return (
        f"{entry.name}\nStock: {number(place.stock[1])} times Bmsy ({bmsy})\n"
        f"Fishing: {number(place.pressure[1])} times Fmsy ({fmsy})"
    )


def _plot(view: View, placed: Sequence[tuple[Entry, Kobe]]) -> Node:
    stock = np.reshape([place.stock for _, place in placed], (-1, 3))
    pressure = np.reshape([place.pressure for _, place in placed], (-1, 3))
    if len(placed) > FEW:  # the crosses would hide each other, and squeeze the rings together
        stock, pressure = stock[:, [1, 1, 1]], pressure[:, [1, 1, 1]]
    right, top = (max(2.0, float(np.ceil(2.2 * v.max(initial=0)) / 2)) for v in (stock, pressure))
    x, y, tints = stock[:, 1], pressure[:, 1], [entry.colour for entry, _ in placed]
    data: dict[str, Columns] = {
        "quadrants": {
            "left": [1, 1, 0, 0],
            "right": [right, right, 1, 1],
            "bottom": [0, 1, 0, 1],
            "top": [1, top, 1, top],
            "colour": [colour for _, colour, _ in QUADRANTS],
            "alpha": [0.2, 0.1, 0.1, 0.24],
        },
        "corners": {
            "x": [right, right, 0, 0],
            "y": [0, top, 0, top],
            "text": [f" {name} " for name, _, _ in QUADRANTS],
            "align": ["right", "right", "left", "left"],
            "baseline": ["bottom", "top"] * 2,
        },
        "spread": {
            "xs": [*stock[:, [0, 2]], *stock[:, [1, 1]]],
            "ys": [*pressure[:, [1, 1]], *pressure[:, [0, 2]]],
            "colour": tints * 2,
        },
        **badge_layers([entry for entry, _ in placed], x, y, [_tip(view, *at) for at in placed]),
    }
    along = Axis("Spawning stock over Bmsy", (-0.03 * right,), snug=True)  # room for a ring at 0
    up = Axis("Fishing over Fmsy", (-0.06 * top,), snug=True)
    return view.plot("kobe", KOBE, data, x=along, y=up)


def _hidden(placed: Sequence[tuple[Entry, Kobe]]) -> Node:
    means = np.reshape([(place.stock[1], place.pressure[1]) for _, place in placed], (-1, 2))
    near = np.abs(means[:, None] - means).max(axis=2) <= 0.03
    covered = [[badge(e), " "] for at, (e, _) in enumerate(placed) if near[at, at + 1 :].any()]
    return p(".aside")["Under another policy's ring: ", covered] if covered else None


def cards(view: View, entries: Sequence[Entry]) -> Node:
    progress, title = view.jobs["kobe"], "Kobe plot"
    if not progress.value or len(progress.value) != len(entries):
        return waiting(title, progress.error)
    pairs = list(zip(entries, progress.value, strict=True))
    placed = [(entry, place) for entry, place in pairs if place]
    no_msy = Cell("No MSY: its gear can give no lasting catch.", colspan=4, class_="words")
    rows = (
        [named(entry), *(map(percent, place.quadrants) if place else [no_msy])]
        for entry, place in pairs
    )
    head = ["Policy", *(span(".with-hint")[name, hint(name, doc)] for name, _, doc in QUADRANTS)]
    no_peak = [[badge(entry), " "] for entry, place in placed if not place.has_peak]
    caveat = "The catch still rises at the heaviest fishing allowed, which stands in for Fmsy."
    return [
        card(title, _plot(view, placed), _hidden(placed), help=_HELP, stale=progress.stale),
        card(
            "Share of years in each corner",
            table("Share of years in each corner of the Kobe plot", head, rows),
            p(".aside")[no_peak, caveat] if no_peak else None,
            stale=progress.stale,
        ),
    ]
