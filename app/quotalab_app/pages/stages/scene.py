"""What the page's views share: the measures in words, and resilience as it fills in."""

from collections.abc import Hashable, Iterator
from functools import partial
from typing import NamedTuple
from urllib.parse import urlencode

import numpy as np

from quotalab.analysis.landscape import Landscape, Table, biology_key, landscape, table_of
from quotalab.analysis.strategies import Advice
from quotalab.arrays import Array
from quotalab.cache import recall, remember
from quotalab.indicators import INDICATORS
from quotalab.resilience.disturbance import HORIZON
from quotalab.resilience.steady import is_steady
from quotalab.snapshot import Snapshot
from quotalab.units import BIOMASS, PRESSURE
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis
from quotalab_app.words import amount, number


class Look(NamedTuple):
    words: str
    colour: str
    dash: str


LOOKS = {
    "juveniles": Look("Juveniles only", colours.STOCK, "dashed"),
    "equal": Look("Both alike", colours.INK, "solid"),
    "adults": Look("Adults only", colours.RISK, "dashed"),
}
STRATEGY_KEYS = tuple(
    (look.words, look.colour, "line" if look.dash == "solid" else "dash") for look in LOOKS.values()
)
OVERDUE_KEY = (f"Not always back in {HORIZON:,} years", colours.GHOST, "ring")


class Measure(NamedTuple):
    label: str
    unit: str
    doc: str


def measure_named(view: View, name: str) -> Measure:
    if name == "catch":
        return Measure("Catch", BIOMASS, "The yearly catch once the stock has settled.")
    kind = view.options["resilience"]
    about = INDICATORS[kind if name == "resilience" else name]
    if name == "resilience" and about.better == "low":
        doc = f"One divided by the {about.label.lower()}. {about.label}: {about.doc}"
        return Measure(about.label.replace("Return time", "Resilience"), "per year", doc)
    return Measure(about.label, about.unit, about.doc)


def axis_for(view: View, name: str) -> Axis:
    label, unit, _ = measure_named(view, name)
    if name == "impact_biomass":
        return view.axis(label, unit, include=(0.0, 100.0), snug=True)
    return view.axis(label, unit, include=(1.0,) if name == "reproduction_ratio" else (0.0,))


def shown_values(view: View, table: Table, name: str) -> Array:
    return table[name] / view.size(measure_named(view, name).unit)


def value_text(view: View, table: Table, name: str, place: int) -> str:
    value = table[name].flat[place]
    if np.isnan(value):
        return "not defined"
    text = amount(value, measure_named(view, name).unit, view.stock)
    is_bound = name == "resilience" and "overdue" in table and table["overdue"].flat[place] > 0
    return f"under {text}" if is_bound else text


def levels_text(view: View, juvenile: float, adult: float) -> str:
    young, old = (amount(level, PRESSURE, view.stock) for level in (juvenile, adult))
    return f"Juveniles {young}, adults {old}"


def adoption(view: View, juvenile: float, adult: float) -> str:
    """What the `set` action needs to adopt a policy."""
    unlimited = {"rule.change_limit": "none"} if view.snapshot.uses("rule.change_limit") else {}
    levels = {"rule.juvenile": f"{juvenile:.4g}", "rule.adult": f"{adult:.4g}"}
    return urlencode({"rule.kind": "by-stage"} | levels | unlimited)


def table_at(view: View, levels: Array) -> Table:
    """Every measure of a few policies, given as rows of juvenile and adult levels."""
    kind, model = view.options["resilience"], landscape(view.snapshot).model
    key = ("stage policies", biology_key(view.snapshot), kind, levels.tobytes())
    return remember(key, lambda: table_of(model.by_stage(*levels.T), kind))


def table_under(view: View, policy: Snapshot) -> Table | None:
    """Every measure of one policy, if it fishes steadily."""
    if not is_steady(policy):
        return None
    kind, model = view.options["resilience"], landscape(view.snapshot).model
    key = ("stage policy", policy.key(), kind)
    return remember(key, lambda: table_of(model.under([policy]), kind))


class Filled(NamedTuple):
    """A landscape and its table, with as much of its resilience as is known."""

    key: Hashable
    land: Landscape
    table: Table
    done: float


def _fill(snapshot: Snapshot, kind: str, key: Hashable) -> Iterator[Filled | None]:
    if filled := recall(key):
        yield filled
        return
    land, rays = landscape(snapshot), 0
    for table in land.with_resilience(kind):
        if table is None:
            yield None
            continue
        rays += 1
        filled = Filled((key, rays), land, table, rays / len(land.adult))
        if filled.done == 1:
            remember(key, partial(Filled, *filled))
        yield filled


def resilience_job(view: View) -> dict[str, Job]:
    kind = view.options["resilience"]
    key = ("resilience", biology_key(view.snapshot), kind)
    return {"resilience": Job(key, partial(_fill, view.snapshot, kind, key))}


def filled_for(view: View, *names: str) -> Filled | None:
    """The table that holds these measures. Resilience may be partial, stale or not yet begun."""
    if "resilience" in names:
        return view.jobs["resilience"].value
    land = landscape(view.snapshot)
    return Filled(biology_key(view.snapshot), land, land.table, 1.0)


def is_stale(view: View, *names: str) -> bool:
    return "resilience" in names and view.jobs["resilience"].stale


def filling_note(filled: Filled | None) -> str:
    return f"{number(100 * filled.done, 2)}% worked out…" if filled and filled.done < 1 else ""


def advice_text(advice: Advice) -> str:
    if advice.strategy is None:
        return "None of the three strategies can be advised."
    if advice.strategy == "equal":
        return "Fish both stages alike."
    by = "narrowly best" if advice.borderline else "best"
    return f"Fishing only {advice.strategy} is {by}."
