"""Where a recovery's uncertainty comes from: its starting ages, or the years that it meets."""

from typing import NamedTuple

import numpy as np
from htpy import Node, p

from quotalab.analysis.recovery import (
    StartingAges,
    recovery,
    sources_of_spread,
    starting_ages,
    variation,
)
from quotalab.arrays import Array, ratio
from quotalab.cache import remember
from quotalab.snapshot import Snapshot
from quotalab.units import RECRUITS, SHARE
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card, legend
from quotalab_app.pages.recovery.course import starting_ssb
from quotalab_app.pages.recovery.futures import YEARS_ON
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import EACH, across, lines, traces

LINES = Chart({"zero": across(colours.GHOST, 1), "lines": lines(width=EACH, alpha=EACH)})
_SOURCES = {
    "both": ("Both", colours.STOCK),
    "ages": ("Starting ages", colours.PRESSURE),
    "environment": ("Environment", colours.OTHER),
}
_SAMPLES = 6
_RARE = 1e-4  # of all fish: ages past this are too few to plot


class Causes(NamedTuple):
    spread: list[Array]
    ages: StartingAges | None
    samples: Array
    """Numbers at age at the start of a few futures."""


def _causes(snapshot: Snapshot) -> Causes:
    result = recovery(snapshot, threads=1)
    sources = sources_of_spread(result, threads=1)
    spread = [variation(sources[name]) for name in _SOURCES]
    return Causes(spread, starting_ages(result), result.start.numbers[:, :_SAMPLES].T.copy())


def _spread_card(view: View, causes: Causes) -> Node:
    years = np.arange(len(causes.spread[0]))
    style = {"colour": [c for _, c in _SOURCES.values()], "width": [5, 2, 2], "alpha": [0.5, 1, 1]}
    data = {"lines": traces(years, [100 * each for each in causes.spread], **style)}
    y = view.axis("Spread (CV)", SHARE, include=(0, 5))
    return card(
        "Sources of uncertainty",
        view.plot("spread", LINES, data, x=YEARS_ON, y=y),
        legend(*((name, colour, "line") for name, colour in _SOURCES.values())),
        help="How far the spawning stock differs between futures (its standard deviation over its "
        "mean) when only the starting ages differ, when only the years to come do (management "
        "errors included), and when both do.",
    )


def _age_cards(view: View, ages: StartingAges, samples: Array) -> list[Node]:
    present = slice(0, np.flatnonzero(ages.average >= _RARE * ages.average.sum())[-1] + 1)
    x, age_axis = ages.ages[present], Axis("Age (years)", include=(), snug=True)
    size, count = view.size(RECRUITS), len(samples)
    starts = traces(
        x,
        [each[present] / size for each in (*samples, ages.average)],
        colour=[colours.PRESSURE] * count + [colours.INK],
        width=[1.2] * count + [2.5],
        alpha=[0.7] * count + [1],
    )
    more = [100 * (ratio(each, ages.average, 1.0) - 1)[present] for each in (ages.fast, ages.slow)]
    groups = traces(x, more, colour=[colours.STOCK, colours.RISK], width=[2.5] * 2, alpha=[1] * 2)
    against = view.axis("Against the average", SHARE)
    return [
        card(
            "Starting ages",
            view.plot(
                "starts", LINES, {"lines": starts}, x=age_axis, y=view.axis("Fish", RECRUITS)
            ),
            help="The number of fish of each age at the start. Every future starts with the same "
            "spawning stock, but its past has left it more or fewer young fish. The oldest ages "
            "are left out where they are under 0.01% of the fish.",
            tools=legend(
                ("Average", colours.INK, "line"), ("Single futures", colours.PRESSURE, "line")
            ),
        ),
        card(
            "How fast and slow recoveries began",
            view.plot(
                "winners", LINES, {"lines": groups, "zero": {"y": [0]}}, x=age_axis, y=against
            ),
            help="How many more or fewer fish of each age the futures started with. A future is "
            "fast if its spawning stock, up to the deadline, is above the average.",
            tools=legend(("Fast", colours.STOCK, "line"), ("Slow", colours.RISK, "line")),
        ),
    ]


def _same_ages_card(snapshot: Snapshot) -> Node:
    vary = f"start.kind=fished-down&start.ssb={starting_ssb(snapshot):.12g}&start.sd="
    noise = snapshot["environment.sd"] or snapshot.stock.defaults["environment.sd"] or 0.3
    vary += "none" if snapshot["environment.sd"] else f"{noise:g}"
    return card(
        "Starting ages",
        p[
            "Every future now starts with the same ages, or fares alike. A real depleted stock may "
            "hold many young fish or few, and that can decide its first years."
        ],
        p[action("Give each future its own starting ages", "set", vary, "primary")],
        classes="wide",
    )


def cards(view: View, snapshot: Snapshot) -> list[Node]:
    causes = remember(("causes", snapshot.key()), lambda: _causes(snapshot))
    if causes.ages is None:
        return [_spread_card(view, causes), _same_ages_card(snapshot)]
    return [_spread_card(view, causes), *_age_cards(view, causes.ages, causes.samples)]
