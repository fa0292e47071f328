"""The verdict on the goal, and the headline numbers."""

from collections.abc import Sequence
from urllib.parse import urlencode

from htpy import Node, div, span, strong

from quotalab.settings import Choice
from quotalab.units import BIOMASS, SHARE
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, figure
from quotalab_app.pages.explore.summary import against_pinned, pin_button, pin_chips
from quotalab_app.pages.recovery import allowance
from quotalab_app.pages.recovery.course import Course, in_years, is_supposed, starting_ssb
from quotalab_app.words import amount, percent
from quotalab_app.words.verdict import points

_RELAPSE = 0.25
"""Say so when this share of futures reach the target, but are under it again at the deadline."""


def _relapse(chance: float, held: float) -> str:
    if chance - held <= _RELAPSE:
        return ""
    where = f" in {percent(chance - held)} of futures" if chance - held < 1 else ""
    return f"the stock is back under the target by the deadline{where}."


def _advice(view: View, now: Course) -> Node:
    goal, closure = view.options["chance"], now.closure()
    if closure.chance < goal:
        return f"Even a closure would take {closure.time_in_words(goal)}."
    if (most := allowance.with_present_gear(view)) is None:
        return None
    level = allowance.level_text(most)
    if most.level is None:
        steady = action("Try one level for all ages", "set", "rule.kind=constant", "inline")
        by_stage = "juvenile" in view.snapshot.rule.uses
        return [strong[f"This rule misses it even at {level}. "], steady if by_stage else None]
    if most.unlimited:
        words = f"It is met all along the slider, up to {level}."
    else:
        every_year = ", in every year" if "schedule" in view.snapshot.rule.uses else ""
        words = f"The most fishing that meets it is {level}{every_year}."
    worth_trying = most.policy.policy != view.snapshot.policy
    relapse = _relapse(most.chance, most.held) if worth_trying else ""
    button = action("Use it", "set", allowance.adopting(most), "inline")
    return span(class_={"stale-text": view.jobs["allowances"].stale})[
        strong[words],
        f" But at that level {relapse} " if relapse else " ",
        button if worth_trying and not most.unlimited else None,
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
        if abs(now.chance - goal) < now.margin:
            reason += " Other futures could tip it either way."
    if relapse := _relapse(now.chance, now.held):
        tone = "unsure" if tone == "good" else tone
        reason += f" But {relapse}"
    advice = _advice(view, now)
    if start >= now.target:
        tone, headline, advice = "info", "Nothing to rebuild:", None
        change = "Start it lower, or raise the target." if now.target else "Raise the target."
        reason = f"the stock starts at {size}, and the target is {target}. {change}"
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


def figures(view: View, now: Course, pinned: Sequence[Course]) -> Node:
    """The differences are from the policy that was pinned last."""
    goal, is_random = view.options["chance"], view.stock.is_random(now.snapshot)
    sure = f"for a {percent(goal)} chance" if is_random else "to reach the target"
    catch = amount(now.total_catch, BIOMASS, view.stock)
    notes: list[Node] = [
        f"give or take {points(max(now.margin, 0.001))}" if is_random else "all futures are alike",
        sure,
        f"in all, over {in_years(now.deadline)}",
    ]
    if pinned:
        notes = [
            against_pinned(view, now.chance - pinned[-1].chance, SHARE),
            f"pinned: {pinned[-1].time_in_words(goal)}",
            against_pinned(view, now.total_catch - pinned[-1].total_catch, BIOMASS),
        ]
    return div(".summary")[
        div(".figures")[
            figure(
                "Chance in time",
                percent(now.chance),
                notes[0],
                "The share of futures that have reached the target by the deadline.",
            ),
            figure(
                "Time it takes",
                now.time_in_words(goal),
                notes[1],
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
                notes[2],
                "The total catch before the deadline, in an average future.",
            ),
            div(".choices")[
                _switch(view),
                pin_button(),
            ],
        ],
        pin_chips(view),
    ]
