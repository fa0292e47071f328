"""The three strategies at a low and a high value of one setting: the paper's appendix."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from htpy import Node, div, strong

from quotalab.analysis.landscape import MEASURES, Table, biology_key, landscape, table_in_steps
from quotalab.analysis.strategies import Advice, advise
from quotalab.snapshot import Snapshot
from quotalab.stocks.textbook import Textbook
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend, message
from quotalab_app.pages.stages import scene
from quotalab_app.pages.stages.regions import chart_for
from quotalab_app.plots.layers import Columns
from quotalab_app.words import percent, setting_text

_WIDTHS = (1.2, 3.2)


class Variant(NamedTuple):
    words: str
    advice: Advice
    juvenile_share: float
    tables: list[Table]
    """One for each strategy."""


def _variants(worlds: list[Snapshot], key: str, kind: str, share: float) -> Iterator[object]:
    variants = []
    for world in worlds:
        land, tables = landscape(world, rays=8), []
        for name in scene.LOOKS:
            juvenile, adult = land.juvenile[land.rays[name]], land.adult[land.rays[name]]
            tables.append((yield from table_in_steps(land.model, juvenile, adult, kind)))
        juveniles = float(land.model.unfished.juvenile_share[0])
        words = f"{world.settings[key].label} {setting_text(world, key, world[key])}"
        variants.append(Variant(words, advise(land.model, share), juveniles, tables))
    yield variants


def jobs(view: View) -> dict[str, Job]:
    assert isinstance(view.stock, Textbook)
    key, kind, share = (view.options[name] for name in ("vary", "resilience", "band"))
    worlds = [view.snapshot.replace({key: value}) for value in view.stock.variations[key]]
    depends = (*map(biology_key, worlds), kind, share)
    return {"variants": Job(depends, partial(_variants, worlds, key, kind, share))}


def _curves(view: View, variants: list[Variant], name: str) -> Columns:
    rows = [
        (
            scene.shown_values(view, table, name),
            scene.shown_values(view, table, "catch"),
            look.colour,
            look.dash,
            width,
        )
        for variant, width in zip(variants, _WIDTHS, strict=True)
        for table, look in zip(variant.tables, scene.LOOKS.values(), strict=True)
    ]
    return dict(zip(("xs", "ys", "colour", "dash", "width"), zip(*rows, strict=True), strict=True))


def draw(view: View) -> Node:
    job = view.jobs["variants"]
    if job.error:
        return message(f"One of the two values does not suit your biology. {job.error}", "bad")
    variants: list[Variant] = job.value or []

    def panel(name: str) -> Node:
        label, _, doc = scene.measure_named(view, name)
        plot = view.plot(
            f"varied-{name}",
            chart_for(name == "reproduction_ratio", False),
            {"curves": _curves(view, variants, name)} if variants else {},
            x=scene.axis_for(view, name),
            y=scene.axis_for(view, "catch"),
        )
        return card(label, plot, help=doc, stale=job.stale)

    sentences = [
        div[
            strong[f"{variant.words}, {lines} lines:"],
            f" juveniles are {percent(variant.juvenile_share)} of the unfished stock. ",
            scene.advice_text(variant.advice),
        ]
        for variant, lines in zip(variants, ("thin", "thick"), strict=False)
    ]
    return [
        div(class_=["message verdict", {"stale-text": job.stale}])[sentences or "Working…"],
        legend(*scene.STRATEGY_KEYS),
        div(".grid.two.fills")[map(panel, MEASURES)],
    ]
