"""Ecosystem: what goes on behind the stock and the catch, and how fishing follows the stock."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from htpy import Node, div, strong

from quotalab.analysis.synchrony import correlation_by_future, size_series
from quotalab.arrays import Array, is_flat
from quotalab.cache import remember
from quotalab.settings import Count, Setting
from quotalab.simulation import simulate
from quotalab.snapshot import Snapshot
from quotalab.stocks.base import Stock
from quotalab.stocks.yearly import YearlyStock
from quotalab.units import BIOMASS, PRESSURE
from quotalab_app.controls.rail import assumption_controls, controls_for, fold, policy_controls
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.pages.base import Page
from quotalab_app.pages.explore.futures import YEAR
from quotalab_app.pages.explore.summary import pin_button, pin_chips
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.fan import FAN, Fan, fan_layers, fan_of
from quotalab_app.plots.layers import Columns, across, lines, points, traces
from quotalab_app.words import cap_warning, number, percent, shown
from quotalab_app.words.verdict import collapse_warning

_MOST_FUTURES = 20
_CLEAR_CORRELATION = 0.2
_NOT_READ = ("reference.blim", "reference.risk_standard", "reference.rebuild_")
_FAN_HELP = (
    "The thick line is the middle future, and the thin one is the future shown above. Half of all "
    "futures lie in the dark band, and nine in ten in the pale one."
)

THROUGH_TIME = Chart(
    {"stock": lines(colours.STOCK), "fishing": lines(colours.PRESSURE)}, right=("fishing",)
)
AGAINST = Chart(
    {
        "ghosts": lines(width=1.5, dash="dashed"),
        "path": lines(colours.PRESSURE, 1, 0.5),
        "years": points(colours.PRESSURE, 6),
    }
)
CHANGES = Chart({"limit": across(colours.GHOST, 1), "catch": lines(colours.CATCH)}, log_y=True)


class Behind(NamedTuple):
    """What the page shows of one policy, in the display's units."""

    fans: dict[str, Fan]
    """Their samples are all the futures that can be shown."""
    steady: float
    """The share of futures in which the fishing pressure holds still."""
    correlation: Array
    """Of pressure and stock, in each future in which both move."""
    binds: float
    """The share of years in which the change limit alters the catch."""
    warning: str


def fanned(stock: Stock) -> list[str]:
    """Its own series, and two that every stock has where it has few."""
    own = list(stock.own_series)
    return own if len(own) > 2 else ["recruits", *own, "f"]


def behind(snapshot: Snapshot) -> Behind:
    def compute() -> Behind:
        stock, counted = snapshot.stock, slice(-snapshot.scored_years, None)
        names = dict.fromkeys([*fanned(stock), size_series(stock), "f", "catch"])
        result = simulate(
            snapshot, series=[*(names | {"ssb": None}), "capped", "limit_binds"], threads=1
        )

        def fan(name: str) -> Fan:
            values, unit = result.series[name], shown(stock.series[name].unit, stock).size
            samples = values[:, :_MOST_FUTURES].T / unit
            return fan_of(result.years, values, unit)._replace(samples=samples)

        size, pressure = (result.series[name][counted] for name in (size_series(stock), "f"))
        correlation = correlation_by_future(size, pressure)
        measures = result.measure(["capped_share", "extinction"])
        return Behind(
            {name: fan(name) for name in names},
            float(is_flat(pressure.T).mean()),
            correlation[np.isfinite(correlation)],
            float(result.series["limit_binds"][counted].mean()),
            f"{collapse_warning(measures)} {cap_warning(snapshot, measures)}".strip(),
        )

    return remember(("ecosystem", snapshot.key()), compute)


def _in_words(now: Behind) -> tuple[str, str]:
    if now.steady > 0.5:
        where = f", in {percent(now.steady)} of futures" if now.steady < 1 else ""
        return (
            "Fishing pressure holds steady, whatever the stock does.",
            f"It does not change over the years that count{where}.",
        )
    if not len(now.correlation):
        return "The stock holds steady.", "It does not change over the years that count."
    typical = float(np.median(now.correlation))
    measured = f"In a typical future their correlation is {number(typical, 2)}."
    if typical <= -_CLEAR_CORRELATION:
        reason = f"It is heaviest when the stock is small. {measured}"
        return "Fishing is out of step with the stock.", reason
    if typical >= _CLEAR_CORRELATION:
        reason = f"It eases when the stock is small. {measured}"
        return "Fishing is in step with the stock.", reason
    return "Fishing varies with little regard to the stock.", measured


def _future(view: View) -> int:
    return view.options.get("future", 1) - 1


def _fishing_cards(view: View, now: Behind, pinned: Sequence[Behind]) -> Node:
    stock, years, counted = view.stock, now.fans["f"].years, view.snapshot.scored_years
    about = stock.series[size_series(stock)]
    sizes, pressures = (
        np.array([each.fans[name].samples[_future(view)] for each in (now, *pinned)])
        for name in (size_series(stock), "f")
    )
    in_time = {"stock": traces(years, sizes[:1]), "fishing": traces(years, pressures[:1])}
    xs, ys = list(sizes[:, -counted:]), list(pressures[:, -counted:])
    against: dict[str, Columns] = {
        "ghosts": {"xs": xs[1:], "ys": ys[1:], "colour": colours.PINS[: len(pinned)]},
        "path": {"xs": xs[:1], "ys": ys[:1]},
        "years": {"x": xs[0], "y": ys[0], "tip": [f"Year {year:g}" for year in years[-counted:]]},
    }
    size_axis, pressure_axis = view.axis(about.label, BIOMASS), view.axis("Fishing", PRESSURE)
    return [
        card(
            "One future",
            view.plot("time", THROUGH_TIME, in_time, x=YEAR, y=size_axis, right=pressure_axis),
            help="The stock and the fishing pressure in a single future, since an average of "
            f"many would hide their cycles. {about.label}: {about.doc}",
            tools=legend(
                (about.label, colours.STOCK, "line"), ("Fishing", colours.PRESSURE, "line")
            ),
        ),
        card(
            "Fishing against the stock",
            view.plot("against", AGAINST, against, x=size_axis, y=pressure_axis),
            help="The same future, with a dot for each of the years that count. Loops mean that "
            "fishing responds late: it stays high as the stock falls, and low as it recovers.",
        ),
    ]


def _changes_card(view: View, now: Behind) -> Node:
    fan, limit = now.fans["catch"], view.snapshot["rule.change_limit"]
    catch = np.where(fan.samples[_future(view)] > 0, fan.samples[_future(view)], np.nan)
    data = {"catch": traces(fan.years[1:], [100 * catch[1:] / catch[:-1]])}
    if limit is not None:
        data["limit"] = {"y": [100 * share for share in (1 - limit, 1 + limit) if share > 0]}
    y = Axis("Of last year's catch (%)", include=(80, 125))
    return card(
        "Change in the catch",
        view.plot("changes", CHANGES, data, x=YEAR, y=y, description="Change in the catch by year"),
        help="The same future's catch against that of the year before: 100% is no change. The line "
        "runs flat while a change limit binds, and has a gap at a closure.",
        tools=None if limit is None else legend(("Change limit", colours.GHOST, "dash")),
    )


def _fan_card(view: View, name: str, now: Behind, pinned: Sequence[Behind]) -> Node:
    about, fan = view.stock.series[name], now.fans[name]
    fan = fan._replace(samples=fan.samples[[_future(view)]])
    colour = colours.STOCK if name == size_series(view.stock) else colours.of_series(name)
    data = fan_layers(fan, colour, [ghost.fans[name].median for ghost in pinned])
    # The card's title names the quantity, and a small chart has room for the unit alone.
    x, y = replace(YEAR, label=""), Axis(shown(about.unit, view.stock).name)
    plot = view.plot(name, FAN, data, x=x, y=y, description=f"{about.label} by year")
    return card(about.label, plot, help=f"{about.doc} {_FAN_HELP}")


@cache
def _future_among(futures: int) -> Setting:
    doc = "Which of the possible futures the top charts and the thin lines follow."
    return Count(1, bounds=(1, futures), label="Future shown", doc=doc)


class Ecosystem(Page):
    slug = "ecosystem"
    title = "Ecosystem"
    order = 20
    in_menu = True

    def option_settings(self) -> dict[str, Setting]:
        snapshot = self.snapshot
        futures = min(snapshot["run.replicates"], _MOST_FUTURES)
        if futures == 1 or not snapshot.stock.is_random(snapshot):
            return {}
        return {"future": _future_among(futures)}

    def unavailable(self, view: View) -> str:
        if isinstance(view.stock, YearlyStock):
            return ""
        return (
            f"{view.stock.name} runs in continuous time with no good and bad years, so it has no "
            "futures to follow here. Choose another stock, such as Barents Sea cod."
        )

    def controls(self, view: View) -> Node:
        snapshot, own = view.snapshot, tuple(f"{name}." for name in view.stock.sections)
        folds = [
            fold(str(section.__doc__), fields, opened=True)
            for name, section in view.stock.sections.items()
            if (fields := controls_for(snapshot, [k for k in snapshot if k.startswith(f"{name}.")]))
        ]
        return [
            policy_controls(snapshot, view.pins),
            [view.option(name) for name in view.settings],
            folds,
            assumption_controls(snapshot, without=(*own, *_NOT_READ)),
        ]

    def draw(self, view: View) -> Node:
        now, pinned = behind(view.snapshot), [behind(policy) for policy in view.pinned]
        headline, reason = _in_words(now)
        if view.snapshot["rule.change_limit"] is not None:
            reason += f" The change limit binds in {percent(now.binds)} of years."
        elif now.steady > 0.5 and not now.warning:
            reason += " Set a catch change limit to see fishing respond late."
        fans = (_fan_card(view, name, now, pinned) for name in fanned(view.stock))
        return div(".fills")[
            div(".beside-pin")[
                div(".message.verdict.brief")[strong[headline], f" {reason} {now.warning}"],
                pin_button(),
            ],
            pin_chips(view),
            div(".grid.three.fills")[_fishing_cards(view, now, pinned), _changes_card(view, now)],
            div(".grid.multiples.fills")[fans],
        ]


PAGE = Ecosystem
