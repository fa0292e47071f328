"""Which strategy suits which fish (the paper's Figure 4), and the biology behind it."""

from collections.abc import Iterator
from functools import partial
from urllib.parse import urlencode

import numpy as np
from htpy import Node, div, span, strong

from quotalab.analysis.landscape import biology_key
from quotalab.analysis.strategies import (
    CLOSE,
    JUVENILE_SHARES,
    SURVIVALS,
    Advice,
    Cell,
    advise,
    strategy_map,
)
from quotalab.cache import recall, remember
from quotalab.snapshot import Snapshot
from quotalab.stocks.textbook import LifeHistories, Portrait, Textbook
from quotalab_app.drawing.jobs import Job, at_once
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.pages.stages import scene
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import EACH, Columns, Fixed, boxes, labels, lines, points
from quotalab_app.words import percent, setting_text

MAP = Chart(
    {
        "cells": boxes(alpha=EACH),
        "landmarks": points(size=9, outline=colours.INK),
        "names": labels(colours.INK),
        "me": points(colours.INK, 15, outline=colours.PAPER),
    }
)
PORTRAIT = Chart({"curves": lines(width=EACH), "dots": points(size=5, alpha=0.75)})

_COLOURS = {
    "adults": colours.RISK,
    "equal": colours.CATCH,
    "juveniles": colours.STOCK,
    None: colours.FAINT,
}
_PARTS = (colours.INK, colours.STOCK, colours.RISK, colours.CATCH, colours.OTHER)
_HALF_WIDTH, _HALF_HEIGHT = (50 * np.diff(axis)[0] for axis in (JUVENILE_SHARES, SURVIVALS))


def _tip(world: Snapshot, cell: Cell) -> str:
    settings = (
        f"{world.settings[key].label}: {setting_text(world, key, value)}"
        for key, value in cell.settings.items()
    )
    return "\n".join((scene.advice_text(cell.advice), *settings, "Click to study this fish."))


def _columns(world: Snapshot, cells: list[Cell]) -> Columns:
    x = 100 * np.array([cell.juvenile_share for cell in cells])
    y = 100 * np.array([cell.survival for cell in cells])
    return Fixed(
        left=x - _HALF_WIDTH,
        right=x + _HALF_WIDTH,
        bottom=y - _HALF_HEIGHT,
        top=y + _HALF_HEIGHT,
        colour=[_COLOURS[cell.advice.strategy] for cell in cells],
        alpha=[0.25 if cell.advice.borderline else 0.6 for cell in cells],
        tip=[_tip(world, cell) for cell in cells],
        pick=[urlencode(cell.settings) for cell in cells],
    )


def _fill(world: Snapshot, share: float) -> Iterator[Columns | None]:
    key = ("strategy map", biology_key(world), share)
    if known := recall(key):
        yield known
        return
    cells: list[Cell] = []
    for cell in strategy_map(world, share):
        cells.append(cell)
        yield None if len(cells) % len(JUVENILE_SHARES) else _columns(world, cells)
    yield remember(key, lambda: _columns(world, cells))


def jobs(view: View) -> dict[str, Job]:
    stock, share = view.stock, view.options["band"]
    assert isinstance(stock, LifeHistories)
    # The map sets these itself, so moving them moves only the dot.
    world = view.snapshot.replace({key: stock.defaults[key] for key in stock.history_keys})
    return {
        "landmarks": at_once(share, partial(_landmarks, stock, share)),
        "map": Job((biology_key(world), share), partial(_fill, world, share)),
    }


def _places(worlds: list[Snapshot]) -> dict[str, np.ndarray]:
    x, y = np.empty((2, len(worlds)))
    for place, world in enumerate(worlds):
        model = world.stock.steady(world)
        assert model is not None and isinstance(world.stock, LifeHistories)
        x[place], y[place] = model.unfished.juvenile_share[0], world.stock.survival(world)
    return {"x": 100 * x, "y": 100 * y}


def _advice(world: Snapshot, share: float) -> Advice:
    def compute() -> Advice:
        model = world.stock.steady(world)
        assert model is not None
        return advise(model, share)

    return remember(("advice", biology_key(world), share), compute)


def _landmarks(stock: LifeHistories, share: float) -> Columns:
    """Each has its own advice, since its place on the map does not wholly decide that."""
    worlds = [stock.defaults.replace(change) for change in stock.landmarks.values()]
    advice = [_advice(world, share) for world in worlds]
    tips = [
        f"{name}: {scene.advice_text(each)}"
        for name, each in zip(stock.landmarks, advice, strict=True)
    ]
    return _places(worlds) | {"colour": [_COLOURS[each.strategy] for each in advice], "tip": tips}


def draw_map(view: View) -> Node:
    stock, job, share = view.stock, view.jobs["map"], view.options["band"]
    assert isinstance(stock, LifeHistories)
    marks, me = view.jobs["landmarks"].value or {}, _places([view.snapshot])
    names = marks and {"x": marks["x"] + 0.8, "y": marks["y"] + 0.3, "text": list(stock.landmarks)}
    plot = view.plot(
        "map",
        MAP,
        {"cells": job.value or {}, "landmarks": marks, "names": names, "me": me},
        x=Axis("Juveniles' share of the unfished stock (%)", include=(5, 100), snug=True),
        y=Axis("Yearly survival (%)", include=(52, 98), snug=True),
        on_pick="set",
    )
    advice = _advice(view.snapshot, share)
    keys = [(look.words, _COLOURS[name], "square") for name, look in scene.LOOKS.items()][::-1]
    help = (
        f"Each strategy is fished just hard enough to give {percent(share)} of the MSY. One stage "
        "alone is advised only if it is then best on all four measures; otherwise both alike. "
        f"Faint cells are borderline: a lead of under {percent(CLOSE)} on some measure. Blank ones "
        "need a maturity or a growth outside the paper's ranges. P0 to P8 are the paper's cases "
        "(P1 and P2 lie on P0), each in the colour of its own advice: near a border, two fish at "
        "the same place can differ."
    )
    return [
        div(".message.verdict")[
            strong(".headline")[scene.advice_text(advice)],
            f" Juveniles are {percent(me['x'][0] / 100)} of this stock when it is unfished. Each "
            "cell is another fish: click one to study it.",
        ],
        card(
            "Which strategy suits which fish",
            plot,
            legend(
                ("You", colours.INK, "dot"),
                *keys,
                ("P0, P3…: the paper's examples", colours.INK, "ring"),
                ("Faint: borderline", colours.GHOST, "band"),
            ),
            help=help,
            tools=span(".aside")[None if job.done else "filling in…"],
            stale=job.stale,
            classes="fills tall",
        ),
    ]


def _portrait(view: View, place: int, portrait: Portrait) -> Node:
    xs, ys = ([part[side] for part in portrait.parts.values()] for side in (0, 1))
    shades = _PARTS[portrait.as_dots :][: len(xs)]
    data: dict[str, Columns]
    data = {"curves": {"xs": xs, "ys": ys, "colour": shades, "width": [3, 2, 2, 2, 2][: len(xs)]}}
    if portrait.as_dots:
        colour = [shade for shade, x in zip(shades, xs, strict=True) for _ in x]
        x, y = (np.concatenate([[], *side]) for side in (xs, ys))
        data = {"dots": {"x": x, "y": y, "colour": colour}}
    shape = "dot" if portrait.as_dots else "line"
    axes = {"x": Axis(portrait.x_label, snug=True), "y": Axis(portrait.y_label)}
    return card(
        portrait.title,
        view.plot(f"portrait-{place}", PORTRAIT, data, x=axes["x"], y=axes["y"]),
        legend(*((name, shade, shape) for name, shade in zip(portrait.parts, shades, strict=True))),
        help=portrait.doc,
    )


def draw_portraits(view: View) -> Node:
    assert isinstance(view.stock, Textbook)
    portraits = view.stock.portraits(view.snapshot)
    return div(".grid.two.fills")[(_portrait(view, *each) for each in enumerate(portraits))]
