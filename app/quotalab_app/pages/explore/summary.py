"""The verdict and the headline numbers."""

from collections.abc import Sequence

from htpy import Node, div, span, strong

from quotalab.analysis.verdict import risk_of
from quotalab.indicators import INDICATORS
from quotalab.units import SHARE
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, figure, legend
from quotalab_app.outcome import Outcome, headline_for
from quotalab_app.plots import colours
from quotalab_app.words import amount, cap_warning, indicator_text, percent
from quotalab_app.words.glossary import glossed
from quotalab_app.words.verdict import catch_against_msy, points, verdict_on


def verdict(view: View, now: Outcome) -> Node:
    tone, headline, reason = verdict_on(view.snapshot, now.indicators)
    best = view.jobs.get("msy")
    of_msy = None
    if best and best.value:
        words = catch_against_msy(
            view.snapshot, now.indicators["catch_mean"] or 0, best.value.catch
        )
        of_msy = span(class_={"stale-text": best.stale})[glossed(words)]
    warning = cap_warning(view.snapshot, now.indicators)
    return div(class_=["message", "verdict", tone], id="verdict")[
        strong(".headline")[headline],
        glossed(f" {reason} "),
        span(".second")[of_msy],
        " ",
        strong[warning],
    ]


def _difference(view: View, name: str, value: float | None, pinned: float | None) -> Node:
    if value is None or pinned is None:
        return None
    about, change = INDICATORS[name], value - pinned
    size = (
        points(abs(change)) if about.unit == SHARE else amount(abs(change), about.unit, view.stock)
    )
    if size.startswith("0 "):
        return "same as pinned"
    is_better = (change > 0) == (about.better == "high")
    sign = "+" if change > 0 else "−"
    return [strong(class_="better" if is_better else "worse")[sign, size], " on pinned"]


def _note(view: View, name: str, now: Outcome) -> str:
    if name == "risk_mean" and view.stock.is_random(view.snapshot):
        risk = risk_of(view.snapshot, now.indicators)
        return f"give or take {points(max(risk.high - risk.mean, 0.001))}"  # never "0 points"
    if name == "catch_change" and (binds := now.indicators.get("limit_binds")) is not None:
        return f"limit binds {percent(binds)} of years"
    return {
        "catch_mean": "in an average year",
        "ssb_mean": "of mature fish",
        "risk_mean": "of years under the limit",
        "catch_change": "from year to year",
        "closed_share": "of years have no catch",
        "impact_biomass": "less fish than unfished",
        "impact_size": "rise in the juveniles' share",
    }[name]


def figures(view: View, now: Outcome, pinned: Sequence[Outcome]) -> Node:
    """The differences are from the policy that was pinned last."""

    def one(name: str) -> Node:
        about, value = INDICATORS[name], now.indicators[name]
        note: Node = _note(view, name, now)
        if pinned:
            note = _difference(view, name, value, pinned[-1].indicators.get(name))
        return figure(about.label, indicator_text(name, value, view.snapshot), note, about.doc)

    tip = "Keep this policy as a dashed ghost on the plots, then try another against it."
    return div(".summary")[
        div(".figures")[
            (one(name) for name in headline_for(view.snapshot) if name in now.indicators),
            action("Pin", "pin", classes="primary", data_tip=tip),
        ],
        pin_chips(view),
    ]


def pin_chips(view: View) -> Node:
    chips = [
        div(".chip")[
            legend((pin.name, colour, "dash")),
            action("×", "unpin", pin.name, "quiet", aria_label=f"Unpin {pin.name}"),
        ]
        for pin, colour in zip(view.pins, colours.PINS, strict=False)
    ]
    return div(".chips")[chips] if chips else None
