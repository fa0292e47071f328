"""A round's policies side by side: on the trade-off plot with its front, and in a table."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from htpy import Node, div, small, span, strong

from quotalab.analysis.pareto import front
from quotalab.arrays import Array
from quotalab.indicators import INDICATORS
from quotalab.snapshot import Snapshot
from quotalab.units import BIOMASS
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card, hint, legend, message, table
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.cloud import cloud_layers
from quotalab_app.plots.layers import EACH, Columns, lines, points, upright
from quotalab_app.plots.names import NAMES, name_layer
from quotalab_app.words import indicator_text, limit_name, percent, rule_in_brief, rule_in_words
from quotalab_app.workshop.freedom import Freedom
from quotalab_app.workshop.results import MEASURES, measure_in_steps, possible_policies
from quotalab_app.workshop.rooms import REVEALED, Entry, Room
from quotalab_app.workshop.surprises import Surprise

_ON_A_PHONE, _ON_THE_WALL = (260, 170), (560, 200)  # pixels; the wall allows for large type

BOARD = Chart(
    {
        "edge": lines(colours.STOCK, 3),
        "standard": upright(colours.RISK),
        "moves": lines(width=1.5, alpha=0.6, dash="dotted"),
        "expected": points(size=8, alpha=0.4),
        "entries": points(size=EACH, outline=colours.PAPER),
        "names": NAMES,
    }
)


class Scored(NamedTuple):
    entry: Entry
    colour: str
    now: Array
    """The `MEASURES`, under the surprise if one has been sprung."""
    expected: Array


def sprung(room: Room) -> Surprise | None:
    """The facilitator's screen is on the wall, so it too shows no surprise before the reveal."""
    return room.shown.surprise if room.shown.state == REVEALED else None


def as_it_turns_out(room: Room, policy: Snapshot) -> Snapshot:
    surprise = sprung(room)
    return policy.replace(surprise.changes) if surprise else policy


def _scores(policies: Sequence[Snapshot]) -> Iterator[dict[Snapshot, Array] | None]:
    yield dict(zip(policies, (yield from measure_in_steps(policies)), strict=True))


def _field(world: Snapshot, freedom: Freedom) -> Iterator[Array | None]:
    yield (yield from measure_in_steps(possible_policies(world, freedom)))


def jobs(room: Room) -> dict[str, Job]:
    entered = [entry.policy for entry in room.entries]
    policies = tuple(dict.fromkeys(entered + [as_it_turns_out(room, p) for p in entered]))
    world, freedom = as_it_turns_out(room, room.base), room.shown.freedom
    return {
        "scores": Job(policies, partial(_scores, policies)),
        "field": Job((room.code, world, freedom), partial(_field, world, freedom)),
    }


def _scored(view: View, room: Room) -> list[Scored]:
    """An entry that has only just come waits for its scores."""
    known, scored = view.jobs["scores"].value or {}, []
    for place, entry in enumerate(room.entries):
        now, expected = known.get(as_it_turns_out(room, entry.policy)), known.get(entry.policy)
        if now is not None and expected is not None:
            scored.append(Scored(entry, colours.PINS[place % len(colours.PINS)], now, expected))
    return scored


def _tip(view: View, each: Scored) -> str:
    results = (
        f"{INDICATORS[name].label}: {indicator_text(name, value, view.snapshot)}"
        for name, value in zip(MEASURES, each.now, strict=True)
    )
    return "\n".join((each.entry.name, rule_in_words(each.entry.policy), *results))


def _plot(view: View, room: Room, scored: Sequence[Scored]) -> Node:
    against, job = view.options["against"], view.jobs["field"]
    about, pair = INDICATORS[against], (against, "catch_mean")

    def placed(rows: Sequence[Array] | Array) -> Array:
        chosen = np.reshape(rows, (-1, len(MEASURES)))[:, [MEASURES.index(name) for name in pair]]
        return chosen / [view.size(INDICATORS[name].unit) for name in pair]

    now, expected = placed([s.now for s in scored]), placed([s.expected for s in scored])
    each = {"colour": [s.colour for s in scored]}
    tips = [_tip(view, s) for s in scored]
    data: dict[str, Columns] = {"entries": {"x": now[:, 0], "y": now[:, 1], "tip": tips, **each}}
    keys = [("Best trade-offs", colours.STOCK, "line")]
    best = now[:0]
    if job.value is not None:
        field = np.vstack([placed(job.value), now])
        on_front = front(dict(zip(pair, field.T, strict=True)), pair)
        every = np.ones(len(field), bool)
        cloud = cloud_layers(field[:, 0], field[:, 1], every, every, on_front, joined=True)
        data["edge"], best = cloud["edge"], field[on_front]
    if sprung(room):
        data["expected"] = {"x": expected[:, 0], "y": expected[:, 1], **each}
        moves = np.stack([expected, now], axis=2)
        data["moves"] = {"xs": list(moves[:, 0]), "ys": list(moves[:, 1]), **each}
        keys.append(("Before the surprise", colours.FAINT, "dot"))
    extent = np.nan_to_num(np.vstack([now, expected, best])).max(axis=0, initial=0)
    if limit := {"ssb_low": "reference.blim", "risk_mean": "reference.risk_standard"}.get(against):
        data["standard"] = {"x": [room.base[limit] / view.size(about.unit)]}
        extent[0] = max(extent[0], data["standard"]["x"][0])
        keys.append((limit_name(room.base, limit), colours.RISK, "dash"))
    own = room.my_entry
    is_mine = [s.entry is own for s in scored]
    data["entries"]["size"] = [20 if mine else 14 for mine in is_mine]
    order = np.argsort(np.logical_not(is_mine), stable=True)  # one's own name gets first choice
    names = ["You" if is_mine[place] else scored[place].entry.name for place in order]
    pixels = _ON_A_PHONE if room.me else _ON_THE_WALL
    data["names"] = name_layer(names, now[order], extent, pixels)
    x, y = view.axis(about.label, about.unit), view.axis("Mean catch", BIOMASS)
    return card(
        "Catch against",
        message(job.error, "bad") if job.error else view.plot("board", BOARD, data, x=x, y=y),
        legend(*keys),
        help="Each dot is a guest's policy. The blue line is the Pareto front of these and a few "
        "hundred others that this round allows: none gives more catch without "
        "doing worse on the other axis. "
        f"{about.label}: {about.doc}",
        tools=view.option("against", compact=True),
        stale=job.stale,
        classes="board-plot",
    )


def _result(view: View, room: Room, each: Scored, place: int) -> Node:
    name = MEASURES[place]
    text, before = (indicator_text(name, v[place], room.base) for v in (each.now, each.expected))
    is_unsafe = name == "risk_mean" and each.now[place] > room.base["reference.risk_standard"]
    return [
        strong(".worse")[text, " ▲"] if is_unsafe else text,
        small[f"was {before}"] if text != before else None,
    ]


def _votes(room: Room, entry: Entry) -> Node:
    is_mine = room.my_vote == entry.guest
    if entry.votes is not None:
        return [strong(".votes")[entry.votes], " ✓" if is_mine else None]
    return action(
        "Voted" if is_mine else "Vote",
        "vote",
        f"{room.shown.number} {entry.guest}",
        "primary" if is_mine else "",
        aria_label=f"Vote for {entry.name}",
        aria_pressed=str(is_mine).lower(),
    )


def _table(view: View, room: Room, scored: Sequence[Scored]) -> Node:
    has_votes = room.shown.state == REVEALED
    abouts = [INDICATORS[name] for name in MEASURES]
    head = ["Guest", *["Votes"] * has_votes]

    def row(each: Scored) -> list[Node]:
        entry, dot = each.entry, f"color: {colours.in_css(each.colour)}"
        you = span(".muted")[" (you)"] if entry == room.my_entry else None
        rule = small(data_tip=rule_in_words(entry.policy))[rule_in_brief(entry.policy)]
        return [
            [span(".key.dot", style=dot), span(".guest", dir="auto")[entry.name], you, rule],
            *[_votes(room, entry)] * has_votes,
            *(_result(view, room, each, place) for place in range(len(MEASURES))),
        ]

    if room.me is None:  # the wall leads with the news, while a guest's buttons must hold still
        newest_first = scored[::-1]
        scored = sorted(scored, key=lambda s: -(s.entry.votes or 0)) if has_votes else newest_first
    measures = [[about.label, hint(about.label, about.doc)] for about in abouts]
    standard = percent(room.base["reference.risk_standard"])
    return card(
        "Policies",
        table("The guests' policies", [*head, *measures], map(row, scored)),
        help=f"Every policy meets the same futures. ▲ marks a risk over the {standard} standard.",
        classes="board-table",
    )


def draw(view: View, room: Room) -> Node:
    scored, surprise, error = _scored(view, room), sprung(room), view.jobs["scores"].error
    news: Node = None
    if surprise:
        news = [strong[f"Surprise: {surprise.title.lower()}. "], surprise.story]
    return div(".fills.board", id="board")[
        div(id="surprise")[message(news, "unsure")] if news else None,
        div(id="board-error")[message(error, "bad")] if error else None,
        div(".fills", id="board-cards")[
            _plot(view, room, scored),
            _table(view, room, scored) if scored else None,
        ],
    ]
