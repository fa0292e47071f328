"""Reference points: the ICES benchmarks of the present stock and rule, and next year's options."""

from functools import partial
from urllib.parse import urlencode

from htpy import Node, div

from quotalab.analysis.catch_options import CatchOption, catch_options
from quotalab.analysis.reference_points import (
    HIGH,
    LOW,
    MEDIAN,
    ReferencePoints,
    has_reference_points,
    reference_points,
    varied_rule,
)
from quotalab.cache import remember
from quotalab.export import as_csv, machine_unit
from quotalab.units import BIOMASS, PRESSURE, SHARE
from quotalab_app.drawing.jobs import Job, at_once
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, card, figure, legend, message, table
from quotalab_app.pages.base import Page
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import Columns, across, areas, between, lines, traces, upright
from quotalab_app.words import percent
from quotalab_app.words.reference_points import option_rows, point_rows

CHART = Chart(
    {
        "band": areas(alpha=0.17),
        "level": across(colours.RISK, 1),
        "points": upright(),
        "here": upright(colours.INK, 1, "solid"),
        "middle": lines(width=2.5),
    }
)
_BAND = "The line is a typical year, and nine years in ten lie in the band."
_POINTS = {
    PRESSURE: ("fmsy", "fmsy_lower", "fmsy_upper", "fp05", "flim"),
    BIOMASS: ("msy", "bmsy", "blim", "bpa", "blim_suggested"),
}


class ReferencePointsPage(Page):
    slug = "reference-points"
    title = "Reference points"
    order = 22
    in_menu = True

    def unavailable(self, view: View) -> str:
        if has_reference_points(view.stock):
            return ""
        return "ICES reference points need a stock with ages. Choose another stock at the top."

    def not_read(self, view: View) -> tuple[str, ...]:
        return ("reference.extinction", "reference.rebuild_")

    def jobs(self, view: View) -> dict[str, Job]:
        key = varied_rule(view.snapshot).key(), view.snapshot["rule.kind"]
        return {"points": at_once(key, partial(reference_points, view.snapshot, threads=1))}

    def draw(self, view: View) -> Node:
        job = view.jobs["points"]
        if job.value is None:
            waiting = "Simulating this stock under about a hundred levels of fishing…"
            return message(job.error or waiting, "bad" if job.error else "info")
        points: ReferencePoints = job.value
        return div(".fills.reference", id="reference")[
            _figures(view, points, job.stale),
            message(" ".join(points.notes), "unsure") if points.notes else None,
            div(".grid.three.fills", id="equilibria")[_plots(view, points, job.stale)],
            _options_card(view, points, job.stale),
        ]

    def on_download(self, _: str) -> None:
        stock, points = self.snapshot.stock, reference_points(self.snapshot, threads=1)
        rows = [
            (name, getattr(points, name), machine_unit(unit, stock))
            for unit, names in _POINTS.items()
            for name in names
        ]
        options = catch_options(self.snapshot, points)
        text = as_csv([("point", "value", "unit"), *rows, (), CatchOption._fields, *options])
        self.visit.download(f"{stock.id}-reference-points.csv", text)


def _figures(view: View, points: ReferencePoints, stale: bool) -> Node:
    fmsy, span, fp05, flim, msy, bmsy, blim, bpa, suggested = point_rows(points, view.snapshot)

    def pair(main: tuple[str, str, str], *others: tuple[str, tuple[str, str, str]]) -> Node:
        note = " · ".join(f"{name} {row[1]}" for name, row in others)
        more = " ".join(f"{row[0]}: {row[2]}" for _, row in others)
        return figure(main[0], main[1], note, f"{main[2]} {more}")

    return div(class_=["figures", {"stale-text": stale}], id="points")[
        pair(fmsy, ("Range", span)),
        pair(fp05, ("Limit (Flim)", flim)),
        pair(msy, ("From a stock (Bmsy) of", bmsy)),
        pair(blim, ("Bpa", bpa), ("suggested Blim", suggested)),
    ]


def _plots(view: View, points: ReferencePoints, stale: bool) -> Node:
    snapshot, curves = view.snapshot, points.curves
    size, biomass = view.size(PRESSURE), view.size(BIOMASS)
    targets = curves["target"] / size
    found = [("Fmsy", points.fmsy, colours.CATCH), ("Fp05", points.fp05, colours.RISK)]
    marked = [(name, f / size, colour) for name, f, colour in found if f is not None]
    marks: dict[str, Columns] = {
        "points": {"x": [f for _, f, _ in marked], "colour": [c for *_, c in marked]}
    }
    keys = [(name, colour, "dash") for name, _, colour in marked]
    if varied_rule(snapshot).rule is snapshot.rule:
        marks["here"] = {"x": [snapshot["rule.target"] / size]}
        keys.append(("You", colours.INK, "line"))
    x = view.axis("Fishing pressure", PRESSURE, snug=True)

    def spread(name: str, colour: str) -> dict[str, Columns]:
        levels = curves[name].T / biomass
        return marks | {
            "band": between(targets, (levels[LOW], levels[HIGH]), colour=[colour]),
            "middle": traces(targets, [levels[MEDIAN]], colour=[colour]),
        }

    standard = snapshot["reference.risk_standard"]
    ssb = spread("ssb", colours.STOCK) | {"level": {"y": [points.blim / biomass]}}
    risk = marks | {
        "middle": traces(targets, [100 * curves["risk"]], colour=[colours.RISK]),
        "level": {"y": [100 * standard]},
    }
    landings = spread("landings", colours.CATCH)
    return [
        card(
            "Yield",
            view.plot("yield", CHART, landings, x=x, y=view.axis("Landings", BIOMASS)),
            help=f"What your rule lands in the long run, at each target. {_BAND}",
            tools=legend(*keys),
            stale=stale,
        ),
        card(
            "Spawning stock",
            view.plot("stock", CHART, ssb, x=x, y=view.axis("Spawning stock", BIOMASS)),
            help=f"The weight of mature fish in the long run, at each target. {_BAND}",
            tools=legend(("Safe limit", colours.RISK, "dash")),
            stale=stale,
        ),
        card(
            "Risk",
            view.plot(
                "risk", CHART, risk, x=x, y=view.axis("Risk", SHARE, include=(0, 102), snug=True)
            ),
            help="The share of years in which the spawning stock is under its safe limit.",
            tools=legend((f"{percent(standard)} standard", colours.RISK, "dash")),
            stale=stale,
        ),
    ]


def _options_card(view: View, points: ReferencePoints, stale: bool) -> Node:
    snapshot = view.snapshot
    key = ("catch options", snapshot.key(), *(getattr(points, name) for name in _POINTS[PRESSURE]))
    head, *rows = option_rows(remember(key, lambda: catch_options(snapshot, points)), snapshot)
    buttons = []
    if points.fmsy is not None:
        change = {
            "rule.kind": varied_rule(snapshot)["rule.kind"],
            "rule.target": f"{points.fmsy:.3g}",
        }
        buttons.append(action("Fish at Fmsy", "set", urlencode(change)))
    if abs(points.blim - points.blim_suggested) > 1e-3 * points.blim_suggested:
        change = {"reference.blim": f"{points.blim_suggested:.4g}"}
        buttons.append(action("Use the suggested Blim", "set", urlencode(change)))
    return card(
        "Next year's catch options",
        table("Catch options", head, rows),
        help="The first year of the run, in the middle future, with the advice followed exactly. "
        "Changes are against the year before. Risk then is the chance that the stock is under "
        "its safe limit in the following year.",
        tools=div(".row")[buttons, action("Download (CSV)", "download")],
        stale=stale,
    )


PAGE = ReferencePointsPage
