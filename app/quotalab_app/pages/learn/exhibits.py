"""The figures and plots that a step asks for. Most are Explore's own."""

from dataclasses import replace

from htpy import Node, div

from quotalab.cache import remember
from quotalab.indicators import INDICATORS
from quotalab.indicators.trends import straight_lines
from quotalab.simulation import simulate
from quotalab.units import BIOMASS
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.lessons.lesson import Step
from quotalab_app.lessons.numbers import Numbers
from quotalab_app.lessons.phrases import NOW, OPENING, Amount, Named
from quotalab_app.markup import card, figure, legend
from quotalab_app.outcome import outcome_of
from quotalab_app.pages.explore import futures, trade_off
from quotalab_app.pages.recovery import Recovery
from quotalab_app.pages.recovery.course import course_of, followed
from quotalab_app.pages.recovery.futures import chance_card
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import lines, traces

RECORDS = Chart({"records": lines(colours.STOCK, 1.3, 0.8), "trend": lines(width=2.5)})
_RECORDS = 4
_BY_YEAR = {"stock", "catch", "risk"}
_JOBS = {"curve": ("curve",), "front": ("msy", "field")}
"""The plots that show other policies than the learner's, and so would give the answer away."""


def jobs(view: View, step: Step) -> dict[str, Job]:
    names = [name for plot in step.plots for name in _JOBS.get(plot, ())]
    known = trade_off.jobs(view.snapshot) if names else {}
    return {name: known[name] for name in names}


def figures(numbers: Numbers) -> Node:
    def one(name: str) -> Node:
        now, before = (numbers.text(Amount(1, (Named(name, s),))) for s in (NOW, OPENING))
        note = "as at the start" if now == before else f"{before} at the start"
        if numbers.now == numbers.step.opening:
            note = "at the start"
        return figure(INDICATORS[name].label, now, note, INDICATORS[name].doc)

    return div(".figures")[map(one, numbers.step.figures)] if numbers.step.figures else None


def _rebuilding_card(view: View, step: Step) -> Node:
    """Its diamond is at the chance that the step's goal asks for, or else at the usual one."""
    numbers, asked = Numbers(step, view.snapshot), Amount(1, (Named("rebuild_chance", NOW),))
    bounds = (b for goal in step.goals for a, _, b in goal.condition if a == asked)
    chance = next(map(numbers.value, bounds), Recovery.Options.chance)
    start = [] if view.snapshot == step.opening else [course_of(followed(step.opening))]
    now = course_of(followed(view.snapshot))
    return chance_card(replace(view, options={"chance": chance}), now, start)


def _records_card(view: View) -> Node:
    snapshot, size = view.snapshot, view.size(BIOMASS)
    scored = snapshot.scored_years
    runs = remember(
        ("records", snapshot.key()),
        lambda: (
            simulate(snapshot, series=["ssb"], threads=1).series["ssb"][-scored:, :_RECORDS].T
            / size
        ),
    )
    years, plots = view.stock.years(snapshot)[-scored:], []
    for place, run in enumerate(runs):
        data = {"records": traces(years, [run])}
        if scored >= 3:
            line, slopes = straight_lines(run)
            data["trend"] = traces(
                years, [line], colour=[colours.RISK if slopes else colours.GHOST]
            )
        y = view.axis("Spawning stock", BIOMASS)
        plots.append(view.plot(f"record-{place}", RECORDS, data, x=futures.YEAR, y=y))
    return card(
        "Single records",
        div(".grid.records")[plots],
        help="The spawning stock in the first few futures, not picked for their looks, each with "
        "the straight line that fits it best.",
        tools=legend(("Significant trend", colours.RISK, "line"), ("None", colours.GHOST, "line")),
    )


def plots(view: View, step: Step, *, has_predicted: bool) -> Node:
    now = outcome_of(view.snapshot)
    start = [] if view.snapshot == step.opening else [outcome_of(step.opening)]
    cards = {
        "stock": lambda: futures.stock_card(view, now, start),
        "catch": lambda: futures.catch_card(view, now, start),
        "risk": lambda: futures.risk_card(view, now, start),
        "rebuilding": lambda: _rebuilding_card(view, step),
        "records": lambda: _records_card(view),
        "curve": lambda: trade_off.curve_card(view, now),
        "front": lambda: trade_off.front_card(view, now),
    }
    names = [name for name in step.plots if has_predicted or name not in _JOBS] or ["stock"]
    keys = []
    if has_predicted and {*_BY_YEAR, "rebuilding"} & set(names):
        keys.append(("At the start of this step", colours.PINS[0], "dash"))
    if _BY_YEAR & set(names) and view.snapshot.scored_years < view.snapshot["run.years"]:
        keys.append(("Results count from here", colours.GHOST, "upright"))
    return [
        div(class_=["grid", "fills", f"of-{len(names)}"])[[cards[name]() for name in names]],
        legend(*keys) if keys else None,
    ]
