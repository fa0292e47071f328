"""A survey's counts beside the model that was fitted to them."""

import numpy as np
from htpy import Node

from quotalab.analysis.survey import SurveyFit
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import areas, between, lines, points, traces

_LAYERS = {
    "band": areas(colours.STOCK),
    "fit": lines(colours.STOCK),
    "counted": points(colours.INK, 5),
}
COUNTS = Chart(_LAYERS)
SURVIVAL = Chart(_LAYERS, log_x=True)

_GROUPS = ("0-group", "1-group")
_KEYS = ("Counted", colours.INK, "dot"), ("Fitted", colours.STOCK, "line")


def _counts_card(view: View, fit: SurveyFit, group: int) -> Node:
    years, (low, middle, high) = fit.counts.years, fit.fitted[group]
    data = {
        "band": between(years, (low, high)),
        "fit": traces(years, [middle]),
        "counted": {"x": years, "y": (fit.counts.zero_group, fit.counts.one_group)[group]},
    }
    x = Axis("Year", include=(years[0] - 1, years[-1] + 1), snug=True)
    return card(
        f"{('Young of the year', 'One-year-olds')[group]} ({_GROUPS[group]})",
        view.plot(f"counts-{group}", COUNTS, data, x=x, y=Axis("Fish counted")),
        help="The survey's counts, and the counts that the model expects. The band is the 95% "
        "interval, which widens where years are missing.",
        tools=legend(*_KEYS),
    )


def _survival_card(view: View, fit: SurveyFit, group: int) -> Node:
    crowd, counted, fitted = fit.partial_survival(group)
    order = np.argsort(crowd)
    data = {
        "fit": traces(crowd[order], [100 * fitted[order]]),
        "counted": {"x": crowd, "y": 100 * counted},
    }
    x = Axis(f"Fish in the {_GROUPS[group]}", include=())
    return card(
        ("Crowding", "Cannibalism")[group],
        view.plot(f"survival-{group}", SURVIVAL, data, x=x, y=Axis("Young that survive (%)")),
        help=f"Each dot is a year class: the share that was still there a year later, adjusted "
        f"to a middling {_GROUPS[1 - group]}. A falling line means that fewer survive when the "
        f"{_GROUPS[group]} is large.",
        tools=legend(*_KEYS),
    )


def survey_cards(view: View, fit: SurveyFit) -> list[Node]:
    return [draw(view, fit, group) for draw in (_counts_card, _survival_card) for group in (0, 1)]
