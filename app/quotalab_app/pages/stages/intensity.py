"""The catch and the measures as one strategy fishes harder: the paper's Figure 1."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from htpy import Node, div, strong

from quotalab.analysis.landscape import Table, biology_key, landscape, table_in_steps
from quotalab.resilience.fan import STRATEGIES
from quotalab.units import BIOMASS, PRESSURE, SHARE
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend, message
from quotalab_app.pages.stages import scene
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import boxes, lines, points, traces
from quotalab_app.words import amount, percent

_PANELS = (
    {"catch": colours.CATCH},
    {"impact_biomass": colours.STOCK, "impact_size": colours.OTHER},
    {"resilience": colours.RISK},
    {"reproduction_ratio": colours.INK},
)


@cache
def _chart(log_y: bool) -> Chart:
    layers = {
        "band": boxes(colours.CATCH, 0.1),
        "curves": lines(width=2.5),
        "bounds": points(colours.PAPER, 5, outline=colours.GHOST),
        "me": points(colours.INK, 12, outline=colours.PAPER),
    }
    return Chart(layers, log_y=log_y)


def _ray(view: View) -> Table:
    """The quick measures along the strategy."""
    land = landscape(view.snapshot)
    ray = land.rays[view.options["strategy"]]
    level = np.maximum(land.juvenile[ray], land.adult[ray])
    return {name: values[ray] for name, values in land.table.items()} | {"level": level}


def jobs(view: View) -> dict[str, Job]:
    def steps() -> Iterator[Table | None]:
        land = landscape(view.snapshot)
        ray = land.rays[strategy]
        table = yield from table_in_steps(land.model, land.juvenile[ray], land.adult[ray], kind)
        yield _ray(view) | table

    strategy, kind = view.options["strategy"], view.options["resilience"]
    return {"ray": Job((biology_key(view.snapshot), strategy, kind), steps)}


def _my_level(view: View) -> float | None:
    """The present level, if the present policy follows the strategy on show."""
    if not view.snapshot.uses("rule.juvenile"):
        return None
    levels = view.snapshot["rule.juvenile"], view.snapshot["rule.adult"]
    follows = levels == tuple(max(levels) * part for part in STRATEGIES[view.options["strategy"]])
    return max(levels) if follows else None


def _band(view: View, ray: Table) -> tuple[float, float] | None:
    """The levels between which the catch is pretty good."""
    enough = view.options["band"] * landscape(view.snapshot).msy
    catch, level, peak = ray["catch"], ray["level"], ray["catch"].argmax()
    if catch[peak] < enough:
        return None
    rising, falling = slice(peak + 1), slice(peak, None)
    low = np.interp(enough, catch[rising], level[rising])
    return float(low), float(np.interp(-enough, -catch[falling], level[falling]))


def _panel(view: View, curves: dict[str, str], band: tuple[float, float] | None) -> Node:
    first, job, size = next(iter(curves)), view.jobs["ray"], view.size(PRESSURE)
    slow = first == "resilience"
    ray, data = job.value if slow else _ray(view), {}
    if ray:
        ys = [scene.shown_values(view, ray, name) for name in curves]
        data["curves"] = traces(ray["level"] / size, ys, colour=list(curves.values()))
        if band and np.isfinite(ys).any():
            height = {"bottom": [np.nanmin(ys)], "top": [np.nanmax(ys)]}
            data["band"] = {"left": [band[0] / size], "right": [band[1] / size], **height}
        if slow and "overdue" in ray:
            late = ray["overdue"] > 0
            data["bounds"] = {"x": ray["level"][late] / size, "y": ys[0][late]}
    level, mine = _my_level(view), scene.table_under(view, view.snapshot)
    if level is not None and mine and mine["catch"][0] > 0:
        y = [scene.shown_values(view, mine, name)[0] for name in curves]
        data["me"] = {"x": [level / size] * len(y), "y": y}

    measures = [scene.measure_named(view, name) for name in curves]
    keys = [(m.label, colour, "line") for m, colour in zip(measures, curves.values(), strict=True)]
    alone = len(curves) == 1
    if alone:
        keys = [scene.OVERDUE_KEY] if len(data.get("bounds", {}).get("x", ())) else []
    look = scene.LOOKS[view.options["strategy"]]
    plot = view.plot(
        f"along-{first}",
        _chart(first == "reproduction_ratio"),
        data,
        x=view.axis(f"Fishing, {look.words.lower()}", PRESSURE),
        y=scene.axis_for(view, first) if alone else view.axis("Impact", SHARE),
    )
    return card(
        measures[0].label if alone else "Impacts",
        message(job.error, "bad") if slow and job.error else plot,
        help=" ".join(measure.doc for measure in measures),
        tools=legend(*keys),
        stale=slow and job.stale,
    )


def draw(view: View) -> Node:
    ray, look = _ray(view), scene.LOOKS[view.options["strategy"]]
    band, share = _band(view, ray), percent(view.options["band"])

    def level(value: float) -> str:
        return amount(value, PRESSURE, view.stock)

    peak = ray["catch"].argmax()
    words: list[Node] = [
        strong(".headline")[f"{look.words}: "],
        f"the catch peaks at about {amount(ray['catch'][peak], BIOMASS, view.stock)}. ",
        f"It is at least {share} of the MSY (shaded) for fishing from {level(band[0])} to "
        f"{level(band[1])}. "
        if band
        else f"It never reaches {share} of the MSY. ",
        f"Beyond {level(ray['level'][-1])} the stock dies out."
        if ray["reproduction_ratio"][-1] < 1.1
        else f"The stock survives even the most allowed, {level(ray['level'][-1])}.",
    ]
    return [
        div(".message.verdict")[words],
        div(".grid.two.fills")[(_panel(view, curves, band) for curves in _PANELS)],
    ]
