"""Explore: one policy, and what it does to the stock and the catch."""

import param
from htpy import Node, div

from quotalab.settings import Choice
from quotalab_app.controls.rail import assumption_controls, policy_controls
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.outcome import outcome_of
from quotalab_app.pages.base import Page
from quotalab_app.pages.explore import futures, summary, trade_off


class Explore(Page):
    slug = "explore"
    title = "Explore"
    order = 1

    class Options(param.Parameterized):
        risk = Choice(
            "setting",
            options={"setting": "by fishing", "year": "by year"},
            label="Show the risk",
            doc="Against the rule's main slider, or year by year under the present rule.",
        )
        against = Choice(
            "ssb_low",
            options={
                "ssb_low": "stock in bad years",
                "risk_mean": "risk",
                "catch_change": "swings",
            },
            label="Weigh the catch against",
            doc="What a larger catch is traded for.",
        )

    def jobs(self, view: View) -> dict[str, Job]:
        return trade_off.jobs(view.snapshot)

    def controls(self, view: View) -> Node:
        return [
            policy_controls(view.snapshot, view.pins),
            assumption_controls(view.snapshot, without=self.not_read(view)),
        ]

    def draw(self, view: View) -> Node:
        now = outcome_of(view.snapshot)
        pinned = [outcome_of(policy) for policy in view.pinned]
        by_year = view.options["risk"] == "year"
        risk_switch = view.option("risk", compact=True)
        return div(".fills.explore")[
            summary.verdict(view, now),
            summary.figures(view, now, pinned),
            div(".grid.two.fills")[
                futures.stock_card(view, now, pinned),
                futures.catch_card(view, now, pinned),
                futures.risk_card(view, now, pinned, risk_switch)
                if by_year
                else trade_off.curve_card(view, now, risk_switch),
                trade_off.front_card(view, now, pinned),
            ],
        ]


PAGE = Explore
