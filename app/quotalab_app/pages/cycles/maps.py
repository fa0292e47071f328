"""Wavelets: maps by year and period, and their averages by period."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from htpy import Node, div, span

from quotalab.analysis.wavelets import CrossWavelet, Field, Wavelet
from quotalab.arrays import Array
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend, message
from quotalab_app.pages.cycles.reading import LEVEL, SURROGATES, Reading, waves_of
from quotalab_app.pages.cycles.sentences import within_sentence
from quotalab_app.pages.cycles.spectrum import BY_PERIOD, PERIOD, YEAR, ghost_layer
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import Columns, areas, between, boxes, lines, traces
from quotalab_app.words import number

_OUTLINE = "#ff5a5a"  # seen on both ends of the colour ramp, in light and dark
MAP = Chart(
    {"cells": boxes(), "cone": areas(colours.PAPER, 0.6), "beyond_chance": lines(_OUTLINE, 2)},
    log_y=True,
)

_CONE_KEY = "Faded: too near an end", colours.GHOST, "band"
_MAP_HELP = (
    f" Inside the red outline it beats 95% of {SURROGATES} series of pure noise (surrogates). In "
    "the faded corners, the cone of influence, the ends of the run distort it."
)
_TITLES = {
    "power": ("Strength of cycles", "Morlet wavelet power: how strong each cycle is in each year."),
    "shared": ("Both series", "Cross-wavelet power: where both series cycle strongly at once."),
    "coherence": (
        "Both series",
        "Wavelet coherence within each future, over 5 years. It is near 1 even by chance, so "
        "trust only what is outlined.",
    ),
}


class Map(NamedTuple):
    periods: Array
    cone: Array
    field: Field


def _map_of(waves: Wavelet | CrossWavelet, kind: str) -> Map:
    frame = waves.first if isinstance(waves, CrossWavelet) else waves
    coherent = isinstance(waves, CrossWavelet) and kind == "coherence"
    return Map(frame.periods, frame.cone, waves.coherence if coherent else waves.power)  # type: ignore[union-attr]


def _layers(years: Array, found: Map, top: float) -> dict[str, Columns]:
    from contourpy import contour_generator

    # Every other period is fine enough for the eye, and halves what is sent.
    periods, values = found.periods[::2], found.field.values[::2]
    edges = np.r_[periods[0], np.sqrt(periods[:-1] * periods[1:]), found.periods[-1]]
    left, bottom = (grid.ravel() for grid in np.meshgrid(years - 0.5, edges[:-1]))
    # Each cell reaches under its later neighbours, or hairlines would show between them.
    cells = {
        "left": left,
        "right": np.minimum(left + 1.5, years[-1] + 0.5),
        "bottom": bottom,
        "top": np.minimum(np.repeat(edges[1:], len(years)) * 1.03, edges[-1]),
        "colour": colours.shades(values.ravel(), 0, top),
    }
    cone = np.clip(np.r_[0, found.cone, 0], edges[0], edges[-1])
    ends = np.r_[years[0] - 0.5, years, years[-1] + 0.5]
    data = {"cells": cells, "cone": between(ends, (cone, np.full(len(ends), edges[-1])))}
    if found.field.p_values is not None:
        outlines: Any = contour_generator(years, found.periods, found.field.p_values).lines(LEVEL)
        data["beyond_chance"] = {
            "xs": [line[:, 0] for line in outlines],
            "ys": [line[:, 1] for line in outlines],
        }
    return data


def _scale(top: float) -> Node:
    stops = ", ".join(colours.ramp()[::51])
    bar = span(".ramp", style=f"background: linear-gradient(to right, {stops})")
    return span(".colour-scale")["0", bar, number(top, 2)]


def _map_card(view: View, name: str, whose: str, found: Map | str, kind: str, top: float) -> Node:
    title, meaning = _TITLES[kind]
    if isinstance(found, str):
        return card(title + whose, message(found))
    years = view.stock.years(view.snapshot)[-len(found.cone) :]
    p_values = found.field.p_values
    outline = "Testing…" if p_values is None else "Beyond chance"
    if p_values is not None and p_values.min() > LEVEL:
        outline = "Nothing beyond chance"
    y = Axis("Period (years)", include=(), snug=True)
    return card(
        title + whose,
        view.plot(name, MAP, _layers(years, found, top), x=YEAR, y=y, description=meaning),
        div(".row.keys")[_scale(top), legend((outline, _OUTLINE, "line"), _CONE_KEY)],
        help=meaning + _MAP_HELP,
        tools=view.option("map", compact=True) if kind != "power" and name == "map" else None,
    )


def _by_period(
    view: View, name: str, periods: Array, curves: Sequence[Array | None], y: Axis, **more: Columns
) -> Node:
    now, *ghosts = curves
    assert now is not None
    colour = colours.of_series(
        view.options["second" if view.options["show"] == "pair" else "series"]
    )
    data = {"line": traces(periods, [now], colour=[colour]), "ghosts": ghost_layer(periods, ghosts)}
    return view.plot(name, BY_PERIOD, data | more, x=PERIOD, y=y)


def _average_card(view: View, waves: Sequence[Any], kind: str) -> Node:
    now = _map_of(waves[0], kind)
    curves = [None if isinstance(each, str) else each.power.average for each in waves]
    p_values = now.field.average_p_values
    strong = [] if p_values is None else [np.where(p_values < LEVEL, now.field.average, np.nan)]
    marked = traces(now.periods, strong)
    return card(
        "Over all years",
        _by_period(view, "average", now.periods, curves, Axis("Power"), beyond_chance=marked),
        help=f"{_TITLES[kind][1]} Here it is averaged over the years, and drawn thick where it "
        "beats 95% of series of pure noise.",
        tools=legend(("Beyond chance", colours.INK, "line")),
    )


def _without_jumps(waves: CrossWavelet) -> Array:
    """A gap where the lag wraps round by a whole cycle."""
    turns = waves.lags / waves.first.periods
    return np.where(np.abs(np.diff(turns, prepend=turns[0])) > 0.5, np.nan, waves.lags)


def _pair_cards(view: View, waves: Sequence[Any], reading: Reading) -> list[Node]:
    periods = waves[0].first.periods
    first, second = (view.stock.series[view.options[side]].label for side in ("first", "second"))
    coherence = [None if isinstance(each, str) else each.pooled_coherence for each in waves]
    lags = [None if isinstance(each, str) else _without_jumps(each) for each in waves]
    mark = {"x": [periods[reading.lag_row]]}
    y = Axis("Coherence (0 to 1)", include=(0, 1.02), snug=True)
    return [
        card(
            "Keeping step",
            _by_period(view, "coherence", periods, coherence, y, mark=mark),
            help="Coherence over all years and futures: 1 if the two series always keep the same "
            "lag at this period, and 0 if they are unrelated.",
        ),
        card(
            "Lag",
            _by_period(
                view, "lag", periods, lags, Axis("Years behind"), mark=mark, level={"y": [0]}
            ),
            help=f"Years from a peak in {within_sentence(first)} to one in "
            f"{within_sentence(second)}; under 0, the order is reversed. It means little where "
            "they do not keep step. The sentence above quotes it at the dotted line.",
        ),
    ]


def draw(view: View, reading: Reading) -> Node:
    """The map of the policy that was pinned last stands beside the present one's."""
    waves = [waves_of(policy, view.options) for policy in (view.snapshot, *view.pinned)]
    if isinstance(waves[0], str):
        return message(waves[0], "unsure")
    job = view.jobs["surrogates"]
    if job.value and not job.stale:
        waves[0], waves[-1] = job.value[0], job.value[-1]
    is_pair = view.options["show"] == "pair"
    kind = view.options["map"] if is_pair else "power"
    shown = {"map": ("", waves[0])}
    if view.pins:
        shown = {"map": (": now", waves[0]), "pinned-map": (f": {view.pins[-1].name}", waves[-1])}
    maps = {k: w if isinstance(w, str) else _map_of(w, kind) for k, (_, w) in shown.items()}
    top = max(found.field.values.max() for found in maps.values() if isinstance(found, Map))
    cards = [_map_card(view, name, shown[name][0], maps[name], kind, top) for name in maps]
    below = [_average_card(view, waves, "shared" if is_pair else "power")]
    if is_pair:
        below += _pair_cards(view, waves, reading)
    return [
        message(job.error, "bad") if job.error else None,
        div(class_=["grid", "fills", {"two": len(cards) > 1}])[cards],
        div(class_=["grid", "fills", {"three": is_pair}])[below],
    ]
