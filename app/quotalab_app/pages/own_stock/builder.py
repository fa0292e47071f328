"""A stock built from its life history, drawn as its values change."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from htpy import Node, div, span

from quotalab.errors import InputError
from quotalab.scenario import Scenario
from quotalab.settings import settings_in
from quotalab.snapshot import Snapshot
from quotalab.stocks.life_history import STOCK, Biology, lengths_at
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, message
from quotalab_app.pages.own_stock.charts import AGE, line_card
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis
from quotalab_app.words import number

STOCK_ID = STOCK.id
SETTINGS = {f"life.{name}": setting for name, setting in settings_in(Biology).items()}
_KEYS = {name: name.replace("life.", "biology.") for name in SETTINGS}


def options_of(snapshot: Snapshot) -> dict[str, Any]:
    return {name: snapshot[key] for name, key in _KEYS.items()}


def _values(options: Mapping[str, Any]) -> dict[str, Any]:
    return {key: options[name] for name, key in _KEYS.items()}


def scenario_of(options: Mapping[str, Any]) -> Scenario:
    return Scenario(STOCK, _values(options))


def draw(view: View) -> Node:
    values = _values(view.options)
    try:
        snapshot = STOCK.defaults.replace(values)
    except InputError as error:
        return message(str(error), "bad")
    table, (unit, size) = STOCK.life_table(snapshot), STOCK.tailored(values).display_unit
    pressures = np.linspace(0, min(8 * snapshot["biology.natural_mortality"], 10), 321)
    catch = table.equilibrium(pressures[:, None] * table.fleet).catch / size
    lasting = np.flatnonzero(catch)[-1] + 2 if catch.any() else len(catch)
    pressures, catch = pressures[:lasting], catch[:lasting]
    best = int(catch.argmax())
    rising = " or more" if best == len(catch) - 1 else ""
    words = (
        f"In a steady world this stock gives at most {number(catch[best])} {unit} a year{rising}, "
        f"at a fishing pressure of {number(pressures[best], 2)}{rising}."
    )

    def by_age(title: str, y: str, help: str, *curves: tuple[str, str, Any]) -> Node:
        return line_card(view, title, table.ages, curves, x=AGE, y=Axis(y), help=help)

    return div(".fills", id="builder")[
        div(".message.with-button")[
            span[words], action("Use this stock", "use", classes="primary")
        ],
        div(".grid.two.fills")[
            by_age(
                "Length",
                "Length (cm)",
                "Von Bertalanffy's growth curve.",
                ("", colours.STOCK, lengths_at(table.ages, snapshot)),
            ),
            by_age(
                "Weights",
                "One fish (kg)",
                "Fish are weighed on 1 January for the stock, and at mid-year for the catch.",
                ("In the stock", colours.STOCK, table.stock_weight),
                ("In the catch", colours.CATCH, table.catch_weight),
            ),
            by_age(
                "Selectivity and maturity",
                "Share (%)",
                "A stock bears fishing best where fish mature before they are caught.",
                ("Open to the fleet", colours.PRESSURE, 100 * table.fleet),
                ("Mature", colours.STOCK, 100 * table.maturity),
            ),
            line_card(
                view,
                "Lasting catch",
                pressures,
                [("", colours.CATCH, catch)],
                x=Axis("Fishing pressure (F, per year)", snug=True),
                y=Axis(f"Catch ({unit})"),
                help="The catch that each steady pressure would give for ever, if no year were "
                "better or worse than another.",
            ),
        ],
    ]
