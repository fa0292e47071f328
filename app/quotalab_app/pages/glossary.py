"""Every term, setting and result in one place."""

from collections.abc import Iterable

from htpy import Node, dd, div, dl, dt, h2, h3, p

from quotalab.indicators import Cost, indicators_for
from quotalab_app.drawing.view import View
from quotalab_app.pages.base import Page
from quotalab_app.words.glossary import TERMS


def _entries(title: str, meanings: Iterable[tuple[str, str]]) -> Node:
    return [h3[title], dl[([dt[name], dd[meaning]] for name, meaning in sorted(set(meanings)))]]


class Glossary(Page):
    slug = "glossary"
    title = "Glossary"
    order = 98
    in_menu = True

    def controls(self, view: View) -> Node:
        return None

    def draw(self, view: View) -> Node:
        results = indicators_for(view.snapshot, Cost.ON_REQUEST).values()
        settings = (view.snapshot.settings[key] for key in view.snapshot.in_use)
        return div(".prose.glossary")[
            h2["Glossary"],
            p["On other pages, point at or tap a dotted word or a question mark to read these."],
            _entries("Terms", ((term.name, term.meaning) for term in TERMS)),
            _entries(f"Results for {view.stock.name}", ((r.label, r.doc) for r in results)),
            _entries("Settings in use", ((str(s.label), str(s.doc)) for s in settings)),
        ]


PAGE = Glossary
