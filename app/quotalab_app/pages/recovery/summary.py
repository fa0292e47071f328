"""The verdict on the goal, and the headline numbers."""

import math
from urllib.parse import urlencode

from htpy import Node, div, span, strong

from quotalab.settings import Choice
from quotalab.units import BIOMASS
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, figure
from quotalab_app.pages.explore.summary import pin_chips
from quotalab_app.pages.recovery import allowance
from quotalab_app.pages.recovery.course import Course, in_years, is_supposed, starting_ssb
from quotalab_app.words import amount, percent
from quotalab_app.words.verdict import points


def _advice(view: View, now: Course) -> Node:
    goal, closure = view.options["chance"], now.closure()
    if closure.chance < goal:
        return f"Even a closure would take {closure.time_in_words(goal)}."
    if (most := allowance.with_present_gear(view)) is None:
        return None
    level = allowance.level_text(most)
    if most.level is None:
        words = f"This rule misses it even at {level}."
    elif most.unlimited:
        words = f"It is met all along the slider, up to {level}."
    else:
        words = f"The most fishing that meets it is {level}."
    worth_trying = most.level is not None and most.policy.policy != view.snapshot.policy
    button = action("Use it", "set", allowance.adopting(most), "inline")
    return span(class_={"stale-text": view.jobs["allowances"].stale})[
        strong[words], " ", button if worth_trying and not most.unlimited else None
    ]


def _supposition(view: View, now: Course) -> Node:
    own, size = starting_ssb(view.snapshot), now.snapshot["start.ssb"]
    keep = urlencode({"start.kind": "ssb", "start.ssb": size})
    return div(".row.muted", id="supposed")[
        span[
            f"Your scenario starts at {amount(own, BIOMASS, view.stock)}, with nothing to rebuild, "
            f"so this page supposes {amount(size, BIOMASS, view.stock)}. ",
            action("Start there on every page", "set", keep, "inline"),
        ]
    ]


def verdict(view: View, now: Course) -> Node:
    start, goal = starting_ssb(now.snapshot), view.options["chance"]
    size, target = (amount(each, BIOMASS, view.stock) for each in (start, now.target))
    within = f"{target} within {in_years(now.deadline)}"
    tone, headline = (
        ("good", "Meets the goal:") if now.chance >= goal else ("bad", "Misses the goal:")
    )
    reason = f"from {size}, the stock {'reaches' if now.chance else 'does not reach'} {within}."
    if view.stock.is_random(now.snapshot):
        reason = (
            f"from {size}, the chance of reaching {within} is {percent(now.chance)}, and you ask "
            f"for {percent(goal)}."
        )
    advice = _advice(view, now)
    if start >= now.target:
        tone, headline, advice = "info", "Nothing to rebuild:", None
        reason = f"the stock starts at {size}, and the target is {target}. Start it lower."
    return [
        div(class_=["message", "verdict", tone], id="verdict")[
            strong(".headline")[headline], f" {reason} ", span(".second")[advice]
        ],
        _supposition(view, now) if is_supposed(view.snapshot) else None,
    ]


def _switch(view: View) -> Node:
    setting = view.settings["show"]
    assert isinstance(setting, Choice)
    (other,) = setting.options.keys() - {view.options["show"]}
    return action(setting.options[other], "show", other)


def figures(view: View, now: Course) -> Node:
    goal, is_random = view.options["chance"], view.stock.is_random(now.snapshot)
    error = 1.96 * math.sqrt(now.chance * (1 - now.chance) / now.snapshot["run.replicates"])
    sure = f"for a {percent(goal)} chance" if is_random else "to reach the target"
    catch = amount(now.total_catch, BIOMASS, view.stock)
    tip = "Keep this policy as a dashed ghost on the plots, then try another against it."
    return div(".summary")[
        div(".figures")[
            figure(
                "Chance in time",
                percent(now.chance),
                f"give or take {points(error)}" if error else "in every future simulated",
                "The share of futures that have reached the target by the deadline.",
            ),
            figure(
                "Time it takes",
                now.time_in_words(goal),
                sure,
                "Years until enough futures have reached the target under your rule. Those that "
                "never do are counted too.",
            ),
            figure(
                "With no fishing",
                now.closure().time_in_words(goal),
                sure,
                "The same time if the fishery were closed from the start.",
            ),
            figure(
                "Catch on the way",
                catch,
                f"in all, over {in_years(now.deadline)}",
                "The total catch before the deadline, in an average future.",
            ),
            div(".choices")[
                _switch(view),
                action("Pin", "pin", classes="primary", data_tip=tip),
            ],
        ],
        pin_chips(view),
    ]
