"""One measure against another over every policy: the paper's Figures 2, 3, 5 and 6."""

from functools import cache

import numpy as np
from htpy import Node, div, span, strong

from quotalab.analysis.landscape import (
    MEASURES,
    Table,
    front_line,
    front_of,
    landscape,
    rank_correlation,
    region,
)
from quotalab.cache import remember
from quotalab.units import BIOMASS
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend, message
from quotalab_app.pages.stages import findings, scene
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import EACH, Columns, Fixed, across, areas, between, lines, points
from quotalab_app.words import number, percent

_RATIO = "reproduction_ratio"
_PICKS_ON_THE_FRONT = 40


@cache
def chart_for(log_x: bool, log_y: bool) -> Chart:
    layers = {
        "region": areas(colours.FAINT, 0.4),
        "band": across(colours.GHOST, 1, "dotted"),
        "front": lines(colours.CATCH, 5, 0.6),
        "curves": lines(width=EACH, dash=EACH),
        "picks": points(colours.INK, 7, 0),
        "bounds": points(colours.PAPER, 5, outline=colours.GHOST),
        "marks": points(size=12, marker=EACH, outline=colours.PAPER),
    }
    return Chart(layers, log_x=log_x, log_y=log_y)


def _tip(view: View, heading: str, table: Table, place: int, *names: str) -> str:
    values = (
        f"{scene.measure_named(view, name).label}: {scene.value_text(view, table, name, place)}"
        for name in names
    )
    return "\n".join((heading, *values))


def _layers(view: View, filled: scene.Filled, x_name: str, y_name: str) -> dict[str, Columns]:
    _, land, table, _ = filled
    shown = {name: scene.shown_values(view, table, name) for name in (x_name, y_name)}
    x, y = shown.values()
    grid, low, high = region(shown, x_name, y_name)
    rays = [land.rays[name] for name in scene.LOOKS]
    _, colour, dash = zip(*scene.LOOKS.values(), strict=True)
    data = {
        "region": between(grid, (low, high)),
        "curves": {
            "xs": list(x[rays]),
            "ys": list(y[rays]),
            "colour": colour,
            "dash": dash,
            "width": [2] * 3,
        },
    }
    places = np.arange(x.size).reshape(x.shape)[rays].ravel()
    if "resilience" in (x_name, y_name):
        bounds = places[table["overdue"].flat[places] > 0]
        data["bounds"] = {"x": x.flat[bounds], "y": y.flat[bounds]}
    if y_name == "catch":
        values, catch = front_line(shown, x_name)
        data["front"] = {"xs": [values], "ys": [catch]}
        front = front_of(table, x_name)
        places = np.r_[places, front[:: len(front) // _PICKS_ON_THE_FRONT + 1]]
    if filled.done == 1:
        levels = list(zip(land.juvenile.flat[places], land.adult.flat[places], strict=True))
        tips = [
            _tip(view, scene.levels_text(view, *pair), table, place, y_name, x_name)
            + "\nClick to adopt this policy."
            for place, pair in zip(places.tolist(), levels, strict=True)
        ]
        picks = [scene.adoption(view, *pair) for pair in levels]
        data["picks"] = {"x": x.flat[places], "y": y.flat[places], "tip": tips, "pick": picks}
    return {name: Fixed(columns) for name, columns in data.items()}


def _marks(view: View, x_name: str, y_name: str) -> Columns:
    best = landscape(view.snapshot).best
    marks = [
        ("Unfished", scene.table_at(view, np.zeros((1, 2))), colours.STOCK, "square"),
        ("Largest catch (MSY)", scene.table_at(view, np.array([best])), colours.CATCH, "square"),
        *(
            (pin.name, scene.table_under(view, policy), colour, "diamond")
            for pin, policy, colour in zip(view.pins, view.pinned, colours.PINS, strict=False)
        ),
        ("You", scene.table_under(view, view.snapshot), colours.INK, "circle"),
    ]
    rows = [
        (
            *(scene.shown_values(view, table, name)[0] for name in (x_name, y_name)),
            _tip(view, words, table, 0, y_name, x_name),
            colour,
            marker,
        )
        for words, table, colour, marker in marks
        # A dead stock's ratio may be next to nothing, which a log axis would stretch to reach.
        if table and table["impact_biomass"][0] < 1
    ]
    return dict(zip(("x", "y", "tip", "colour", "marker"), zip(*rows, strict=True), strict=True))


def _panel(view: View, x_name: str, y_name: str, title: str, help: str, note: str = "") -> Node:
    filled, stale = scene.filled_for(view, x_name, y_name), scene.is_stale(view, x_name, y_name)
    data = {"marks": _marks(view, x_name, y_name)}
    if filled:
        key = ("stage layers", filled.key, x_name, y_name, view.options["resilience"])
        data |= remember(key, lambda: _layers(view, filled, x_name, y_name))
    if y_name == "catch":
        enough = view.options["band"] * landscape(view.snapshot).msy
        data["band"] = {"y": [enough / view.size(BIOMASS)]}
    plot = view.plot(
        f"{y_name}-{x_name}",
        chart_for(x_name == _RATIO, y_name == _RATIO),
        data,
        x=scene.axis_for(view, x_name),
        y=scene.axis_for(view, y_name),
        on_pick="set",
    )
    tools: Node = span(".aside")[scene.filling_note(filled) or note]
    if filled and filled.done == 1 and not note and len(data.get("bounds", {}).get("x", ())):
        tools = legend(scene.OVERDUE_KEY)
    error = view.jobs["resilience"].error if "resilience" in (x_name, y_name) else ""
    body = message(error, "bad") if error else plot
    return card(title, body, help=help, tools=tools, stale=stale)


def _keys(*more: tuple[str, str, str]) -> Node:
    return legend(
        ("You", colours.INK, "dot"),
        ("MSY", colours.CATCH, "square"),
        ("Unfished", colours.STOCK, "square"),
        *scene.STRATEGY_KEYS,
        *more,
        ("Any policy", colours.GHOST, "band"),
    )


def fronts(view: View) -> Node:
    def panel(name: str) -> Node:
        label, _, doc = scene.measure_named(view, name)
        side = "right" if MEASURES[name] > 0 else "left"
        help = (
            f"{doc} Click a curve to adopt a policy. Along the green edge (the Pareto front), more "
            "catch can be had only by doing worse on this measure."
        )
        return _panel(view, name, "catch", f"{label}: better to the {side}", help)

    band = (f"{percent(view.options['band'])} of MSY", colours.GHOST, "dash")
    return [
        findings.of_fronts(view),
        _keys(("Best trade-offs", colours.CATCH, "line"), band),
        div(".grid.two.fills")[map(panel, MEASURES)],
        findings.policy_table(view),
    ]


def _correlation(view: View, impact: str, risk: str) -> float:
    filled = scene.filled_for(view, risk)
    if not filled or filled.done < 1:
        return np.nan
    table = filled.table
    key = ("stage correlation", filled.key, impact, risk)
    return remember(key, lambda: rank_correlation(table[impact], table[risk]))


def warnings(view: View) -> Node:
    impacts, risks = list(MEASURES)[:2], list(MEASURES)[2:]
    found = {(x, y): _correlation(view, x, y) for y in risks for x in impacts}

    def panel(impact: str, risk: str) -> Node:
        cause, effect = (scene.measure_named(view, name) for name in (impact, risk))
        value = found[impact, risk]
        note = "" if np.isnan(value) else f"correlation {number(value, 2)}"
        title = f"{effect.label} by {cause.label.removeprefix('Impact on ')}"
        return _panel(view, impact, risk, title, f"{cause.doc} {effect.label}: {effect.doc}", note)

    known = [value for value in found.values() if not np.isnan(value)]
    falling = sum(value < 0 for value in known)
    words: list[Node] = [
        strong["Can a survey warn of a collapse? "],
        "The impacts can be measured at sea; resilience and the reproduction ratio cannot. ",
        f"They tend to fall as the impact grows in {falling} of {len(known)} plots. A rank "
        "correlation of −1 would be a perfect warning.",
    ]
    return [
        div(".message.verdict")[words],
        _keys(*[scene.OVERDUE_KEY] * ("return_time" in view.options["resilience"])),
        div(".grid.two.fills")[(panel(*pair) for pair in found)],
    ]
