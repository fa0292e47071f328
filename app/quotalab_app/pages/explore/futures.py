"""The stock, the catch and the risk, year by year."""

from collections.abc import Sequence

from htpy import Node

from quotalab.units import BIOMASS, SHARE
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.outcome import Outcome
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis
from quotalab_app.plots.fan import EXPLANATION, FAN, fan_layers
from quotalab_app.plots.layers import Columns, traces
from quotalab_app.words import percent

YEAR = Axis("Year", include=(), snug=True)


def _help(view: View) -> str:
    bands = f"{EXPLANATION} " if view.stock.is_random(view.snapshot) else ""
    return bands + "The results above count the years to the right of the dotted line."


def _scoring_mark(view: View, now: Outcome) -> dict[str, Columns]:
    return {"marks": {"x": [now.ssb.years[-view.snapshot.scored_years]]}}


def _levels(view: View) -> list[tuple[str, float, str]]:
    values = view.snapshot.in_use
    levels = [("Safe limit", values["reference.blim"], colours.RISK)]
    if values.get("rule.limit", 0) not in (0, values["reference.blim"]):
        levels.append(("Close", values["rule.limit"], colours.GHOST))
    if "rule.trigger" in values:
        levels.append(("Ease", values["rule.trigger"], colours.PRESSURE))
    return levels


def stock_card(view: View, now: Outcome, pinned: Sequence[Outcome] = ()) -> Node:
    size, levels = view.size(BIOMASS), _levels(view)
    data = fan_layers(now.ssb, colours.STOCK, [ghost.ssb.median for ghost in pinned])
    data["levels"] = {"y": [y / size for _, y, _ in levels], "colour": [c for *_, c in levels]}
    beside = list(zip(now.beside, (colours.PRESSURE, colours.OTHER), strict=False))
    keys = [(view.stock.series[name].label, colour, "line") for name, colour in beside]
    if beside:
        medians = [*(now.beside[name] for name, _ in beside), now.ssb.median]
        keys.append(("Spawners", colours.STOCK, "line"))
        data["median"] = traces(now.ssb.years, medians, colour=[colour for _, colour, _ in keys])
    # Room for the unfished stock keeps the axis still as the rule changes.
    unfished = view.stock.unfished_ssb(view.snapshot) / size
    y = view.axis("Biomass" if beside else "Spawning stock", BIOMASS, include=(0, unfished))
    return card(
        "Spawning stock",
        view.plot("ssb", FAN, data | _scoring_mark(view, now), x=YEAR, y=y),
        help="The weight of all mature fish (SSB). " + _help(view),
        tools=legend(*keys, *((name, colour, "dash") for name, _, colour in levels)),
    )


def catch_card(view: View, now: Outcome, pinned: Sequence[Outcome] = ()) -> Node:
    data = fan_layers(now.catch, colours.CATCH, [ghost.catch.median for ghost in pinned])
    y = view.axis("Catch", BIOMASS)
    keys = ("Middle future", colours.CATCH, "line"), ("9 in 10 futures", colours.CATCH, "band")
    return card(
        "Catch",
        view.plot("catch", FAN, data | _scoring_mark(view, now), x=YEAR, y=y),
        help="The weight of fish caught each year. " + _help(view),
        tools=legend(*keys) if view.stock.is_random(view.snapshot) else None,
    )


def risk_card(
    view: View, now: Outcome, pinned: Sequence[Outcome] = (), switch: Node = None
) -> Node:
    years, standard = now.ssb.years, view.snapshot["reference.risk_standard"]
    ghosts = [100 * ghost.risk_by_year for ghost in pinned]
    data = _scoring_mark(view, now) | {
        "median": traces(years, [100 * now.risk_by_year], colour=[colours.RISK]),
        "ghosts": traces(years, ghosts, colour=colours.PINS[: len(ghosts)]),
        "levels": {"y": [100 * standard], "colour": [colours.GHOST]},
    }
    y = view.axis("Risk", SHARE, include=(0, 200 * standard))
    return card(
        "Risk",
        view.plot("risk", FAN, data, x=YEAR, y=y),
        help="The chance, in each year, that the spawning stock is under its safe limit.",
        tools=[switch, legend((f"{percent(standard)} standard", colours.GHOST, "dash"))],
    )
