"""What the fronts say, in a sentence and in a table."""

import numpy as np
from htpy import Node, div, span, strong

from quotalab.arrays import Array
from quotalab.cache import remember
from quotalab.resilience.landscape import MEASURES, Table, biology_key, landscape, mean_shortfall
from quotalab_app.live.view import View
from quotalab_app.markup import Cell, action, card, table
from quotalab_app.pages.stages import scene
from quotalab_app.words import percent, rule_in_brief

_NEAR = 0.05  # of the MSY


def _pretty_good(view: View) -> tuple[Array, Table]:
    """By ray: the lightest levels that give a pretty good catch; and the least impacts there."""

    def compute() -> tuple[Array, Table]:
        land = landscape(view.snapshot)
        return land.pretty_good(share), land.least_harm(share)

    share = view.options["band"]
    return remember(("pretty good", biology_key(view.snapshot), share), compute)


def _distances(view: View) -> str:
    filled = view.jobs["resilience"].value
    if not filled or filled.done < 1:
        return "How near equal fishing comes to the best trade-offs is being worked out…"
    share = view.options["band"]
    short = remember(
        ("shortfalls", filled.key, share),
        lambda: {s: mean_shortfall(filled.land, filled.table, s, share) for s in scene.LOOKS},
    )
    if short["equal"] is None:
        return "Fishing both stages alike cannot give that much."
    others = ", ".join(
        f"{name} only {percent(value)}"
        for name, value in short.items()
        if name != "equal" and value is not None
    )
    verdict = "is near" if short["equal"] <= _NEAR else "is not near"
    return (
        f"Fishing both stages alike {verdict} the best trade-offs: on average "
        f"{percent(short['equal'])} of the MSY short" + (f" ({others})." if others else ".")
    )


def of_fronts(view: View) -> Node:
    most, least = (
        scene.table_at(view, np.array([landscape(view.snapshot).best])),
        _pretty_good(view)[1],
    )

    def cut(name: str) -> str:
        before, after = (scene.value_text(view, each, name, 0) for each in (most, least))
        return f"from {before} to {after}"

    return div(".message.verdict")[
        strong(".headline")[f"Giving up {percent(1 - view.options['band'])} of the largest catch"],
        f" can cut the impact on biomass {cut('impact_biomass')}, or on size structure "
        f"{cut('impact_size')}. ",
        span(class_={"stale-text": view.jobs["resilience"].stale})[_distances(view)],
    ]


def policy_table(view: View) -> Node:
    land, names = landscape(view.snapshot), ("catch", *MEASURES)

    def values(found: Table) -> list[Node]:
        return [scene.value_text(view, found, name, 0) for name in names]

    def row(words: str, levels: Array) -> list[Node]:
        if np.isnan(levels).any():
            return [words, Cell("Cannot give that much", class_="words", colspan=len(names) + 2)]
        adopt = action("Adopt", "set", scene.adoption(view, *levels), aria_label=f"Adopt: {words}")
        fishing = Cell(scene.levels_text(view, *levels), class_="words")
        return [words, fishing, *values(scene.table_at(view, levels[None])), adopt]

    lightest = _pretty_good(view)[0]
    rows = [
        row("Largest catch (MSY)", np.array(land.best)),
        *(row(look.words, lightest[land.rays[name]]) for name, look in scene.LOOKS.items()),
    ]
    if mine := scene.table_under(view, view.snapshot):
        rows.append(["You", Cell(rule_in_brief(view.snapshot), class_="words"), *values(mine), ""])
    head = ["Policy", "Fishing", *(scene.measure_named(view, name).label for name in names), ""]
    title = f"Three ways to catch {percent(view.options['band'])} of the MSY"
    return card(title, table(title, head, rows))
