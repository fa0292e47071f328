"""Juveniles and adults: what fishing each stage costs in conservation (Lundström et al. 2019)."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import param
from htpy import Node, div, p

from quotalab.analysis.curves import PRETTY_GOOD
from quotalab.resilience.steady import is_steady
from quotalab.settings import Choice, Quantity, Setting, settings_in
from quotalab.stocks import all_stocks
from quotalab.stocks.base import Stock
from quotalab.stocks.textbook import LifeHistories, Textbook
from quotalab.units import SHARE
from quotalab_app.controls.rail import controls_for, fold
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, message, view_buttons
from quotalab_app.pages.base import Page
from quotalab_app.pages.stages import intensity, life_histories, regions, scene, variations


class Show(NamedTuple):
    words: str
    draw: Callable[[View], Node]
    jobs: Callable[[View], dict[str, Job]]
    options: tuple[str, ...]
    needs: type = Stock
    marks_policy: bool = True


_EQUILIBRIUM = (
    "This page shows where the stock settles with no chance events, when all ages of a stage are "
    "fished alike. Its MSY can differ from that of other pages."
)
_MEASURED = ("band", "resilience")
_SHOWS = {
    "fronts": Show("Catch against conservation", regions.fronts, scene.resilience_job, _MEASURED),
    "intensity": Show("Fishing harder", intensity.draw, intensity.jobs, ("strategy", *_MEASURED)),
    "warnings": Show("Warning signs", regions.warnings, scene.resilience_job, ("resilience",)),
    "map": Show(
        "Which fish", life_histories.draw_map, life_histories.jobs, ("band",), LifeHistories, False
    ),
    "variations": Show(
        "Vary the biology", variations.draw, variations.jobs, ("vary", *_MEASURED), Textbook, False
    ),
    "biology": Show("The biology", life_histories.draw_portraits, lambda view: {}, (), Textbook),
}


class Options(param.Parameterized):
    show = Choice("fronts", options={"fronts": ""}, label="View", doc="What the page shows.")
    strategy = Choice(
        "equal",
        options={name: look.words for name, look in scene.LOOKS.items()},
        label="Strategy",
        doc="Which stages are fished.",
    )
    band = Quantity(
        PRETTY_GOOD,
        bounds=(0.1, 0.99),
        softbounds=(0.5, 0.99),
        step=0.01,
        unit=SHARE,
        label="Pretty good yield",
        doc="The share of the largest lasting catch (MSY) that counts as good enough.",
    )
    resilience = Choice(
        "return_time",
        options={
            "return_time": "Return time",
            "return_time_removal": "Return after a loss",
            "basin_time": "Basin time (slow)",
            "basin_time_removal": "Basin, after a loss",
            "local_resilience": "Local (eigenvalue)",
        },
        label="Resilience",
        doc="How the speed of recovery is measured: from the time to return after a random "
        "disturbance, or after one that only removes fish; as the share of disturbances that fade "
        "in time (basin time); or from tiny disturbances (local).",
    )


@cache
def _options_for(kind: type[Stock], varied: tuple[tuple[str, str], ...]) -> dict[str, Setting]:
    settings = settings_in(Options)
    shows = {name: show.words for name, show in _SHOWS.items() if issubclass(kind, show.needs)}
    settings["show"] = settings["show"].adapted(options=shows)
    if varied:
        doc = "The setting that is tried at a low and a high value."
        settings["vary"] = Choice(varied[0][0], options=dict(varied), label="Vary", doc=doc)
    return settings


def _can_live(view: View) -> bool:
    model = view.stock.steady(view.snapshot)
    return bool(model and model.unfished.alive[0])


class Stages(Page):
    slug = "stages"
    title = "Juveniles and adults"
    order = 21
    in_menu = True

    def option_settings(self) -> dict[str, Setting]:
        stock, settings = self.snapshot.stock, self.snapshot.settings
        keys = stock.variations if isinstance(stock, Textbook) else ()
        kind: Any = type(stock)
        return _options_for(kind, tuple((key, str(settings[key].label)) for key in keys))

    def unavailable(self, view: View) -> str:
        if view.stock.steady(view.snapshot):
            return ""
        names = (s.name for s in all_stocks().values() if isinstance(s, Textbook))
        return (
            f"These measures describe an equilibrium of fixed biology, which {view.stock.name} "
            f"does not have. Choose another stock above, such as “{'” or “'.join(names)}”."
        )

    def jobs(self, view: View) -> dict[str, Job]:
        return _SHOWS[view.options["show"]].jobs(view) if _can_live(view) else {}

    def controls(self, view: View) -> Node:
        snapshot, show = view.snapshot, _SHOWS[view.options["show"]]
        policy: Node = None
        if show.marks_policy and snapshot.uses("rule.juvenile") and is_steady(snapshot):
            policy = controls_for(snapshot, ["rule.adult", "rule.juvenile"])
        elif show.marks_policy:
            levels = scene.adoption(view, snapshot["rule.juvenile"], snapshot["rule.adult"])
            unmarked = "Your policy is not marked: only steady fishing with no bias or lag can be."
            policy = [
                None if is_steady(snapshot) else p(".aside")[unmarked],
                action("Fish juveniles and adults apart", "set", levels, "primary"),
            ]
        varied = view.options["vary"] if "vary" in show.options else None
        keys = [key for key in snapshot if key.startswith("biology.") and key != varied]
        biology = controls_for(snapshot, [*keys, "environment.productivity"])
        return [
            div(".policy.stage-controls")[policy, map(view.option, show.options)],
            div(".assumptions")[
                fold("Life history", biology, opened=True), p(".stage-note")[_EQUILIBRIUM]
            ],
        ]

    def draw(self, view: View) -> Node:
        shown, offered = view.options["show"], view.settings["show"]
        assert isinstance(offered, Choice)
        dead = message("This stock dies out even unfished. Change its life history.", "bad")
        return div(".fills.stages", id=f"stages-{shown}")[
            view_buttons(offered.options, shown),
            _SHOWS[shown].draw(view) if _can_live(view) else dead,
        ]


PAGE = Stages
