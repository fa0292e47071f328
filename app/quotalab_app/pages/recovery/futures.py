"""The stock, the chance of having recovered and the catch, year by year."""

from collections.abc import Sequence

import numpy as np
from htpy import Node

from quotalab.units import BIOMASS, SHARE
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.pages.recovery.course import Course, in_years
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.fan import EXPLANATION, FAN, fan_layers
from quotalab_app.plots.layers import Columns, boxes, lines, points, traces, upright
from quotalab_app.words import percent

YEARS_ON = Axis("Years from the start", snug=True)
_HELP = EXPLANATION + " The dotted line is the deadline."

CHANCE = Chart(
    {
        "times": boxes(alpha=0.4),
        "deadline": upright(colours.GHOST, 1, "dotted"),
        "closure": lines(colours.GHOST, 1.5),
        "ghosts": lines(dash="dashed"),
        "chance": lines(colours.STOCK, 2.5),
        "goal": points(colours.INK, 12, marker="diamond", outline=colours.PAPER),
    }
)


def stock_card(view: View, now: Course, pinned: Sequence[Course]) -> Node:
    size = view.size(BIOMASS)
    data = fan_layers(now.ssb, colours.STOCK, [ghost.ssb.median for ghost in pinned])
    data["marks"] = {"x": [now.deadline]}
    data["levels"] = {
        "y": [view.snapshot["reference.blim"] / size, now.target / size],
        "colour": [colours.RISK, colours.INK],
    }
    y = view.axis("Spawning stock", BIOMASS, include=(0, 1.5 * now.target / size))
    return card(
        "Spawning stock",
        view.plot("ssb", FAN, data, x=YEARS_ON, y=y),
        help="The weight of all mature fish (SSB). " + _HELP,
        tools=legend(("Target", colours.INK, "dash"), ("Safe limit", colours.RISK, "dash")),
    )


def catch_card(view: View, now: Course, pinned: Sequence[Course]) -> Node:
    data = fan_layers(now.catch, colours.CATCH, [ghost.catch.median for ghost in pinned])
    data["marks"] = {"x": [now.deadline]}
    keys = ("Middle future", colours.CATCH, "line"), ("9 in 10 futures", colours.CATCH, "band")
    return card(
        "Catch on the way",
        view.plot("catch", FAN, data, x=YEARS_ON, y=view.axis("Catch", BIOMASS)),
        help="The weight of fish caught each year. " + _HELP,
        tools=legend(*keys) if view.stock.is_random(now.snapshot) else None,
    )


def _never(now: Course) -> str:
    return f"{percent(1 - now.chance_by_year[-1])} not in {in_years(now.horizon)}"


def _times(now: Course) -> dict[str, Columns]:
    """A bar for each year, and one set apart for the futures that never get there."""
    shares = np.diff(now.chance_by_year, prepend=0, append=1)
    width = max(1, now.horizon / 15)
    left = np.r_[now.ssb.years - 0.42, now.horizon + 1]
    right = np.r_[now.ssb.years + 0.42, now.horizon + 1 + width]
    tips = [f"{percent(s)} get there after {in_years(n)}" for n, s in enumerate(shares[:-1])]
    bars = {"left": left, "right": right, "bottom": np.zeros_like(shares), "top": 100 * shares}
    words = {"tip": [*tips, _never(now)], "colour": [colours.STOCK] * len(tips) + [colours.RISK]}
    return {"times": bars | words}


def chance_card(view: View, now: Course, pinned: Sequence[Course]) -> Node:
    years, ghosts = now.ssb.years, [100 * ghost.chance_by_year for ghost in pinned]
    goal = view.options["chance"] if view.stock.is_random(now.snapshot) else 1
    data = _times(now) | {
        "deadline": {"x": [now.deadline]},
        "closure": traces(years, [100 * now.closure().chance_by_year]),
        "ghosts": traces(years, ghosts, colour=colours.PINS[: len(ghosts)]),
        "chance": traces(years, [100 * now.chance_by_year]),
        "goal": {"x": [now.deadline], "y": [100 * goal], "tip": ["Your goal"]},
    }
    y = view.axis("Futures", SHARE, include=(0, 104), snug=True)
    return card(
        "Chance of recovery",
        view.plot("chance", CHANCE, data, x=YEARS_ON, y=y),
        legend(
            ("By then", colours.STOCK, "line"),
            ("In that year", colours.STOCK, "band"),
            ("With no fishing", colours.GHOST, "line"),
            ("Your goal", colours.INK, "diamond"),
        ),
        help="The line is the share of futures that have reached the target by each year: to meet "
        "your goal it must pass through or above the diamond. The bars are the recovery times, "
        "and the last bar counts the futures that have not recovered at the end.",
        tools=legend((_never(now), colours.RISK, "band")) if now.chance_by_year[-1] < 1 else None,
    )
