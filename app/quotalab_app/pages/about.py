"""The stock's source and assumptions, and its paper's figures and results beside ours."""

from functools import cache

from htpy import Node, a, code, div, h2, h3, li, p, section, small, span, ul
from markupsafe import Markup

from quotalab.errors import InputError, quoted
from quotalab.studies import all_studies
from quotalab.studies.base import Example
from quotalab.studies.record import recorded
from quotalab.studies.rows import Row
from quotalab_app.drawing.view import View
from quotalab_app.markup import Cell, markdown, table
from quotalab_app.pages.base import Page
from quotalab_app.words.evidence import HEADINGS, TOLERANCE, cells, tally


def _name(example: Example) -> str:
    """Not its link, which two figures may share."""
    return f"{example.figure}: {example.title}"


@cache
def _examples_by_name() -> dict[str, Example]:
    return {_name(each): each for study in all_studies().values() for each in study.examples}


def _example(example: Example) -> Node:
    return li[
        span(".muted")[example.figure],
        span[
            a(href=example.link(), data_action="example", data_value=_name(example))[example.title],
            small(".muted")[example.note],
        ],
    ]


def _evidence(row: Row) -> list[Node]:
    quantity, *values, agrees, note = cells(row)
    verdict = Cell(agrees, class_="agrees" if row.agrees else "differs")
    return [[quantity, small(".muted")[note]], *values, verdict]


@cache
def _study(name: str) -> Markup:
    study, rows = all_studies()[name], recorded(name)
    left_out = (
        li[span(".muted")[figure], span(".muted")["No example. ", reason]]
        for figure, reason in study.not_shown.items()
    )
    return Markup(
        section[
            h3["Examples, figure by figure"],
            p[
                f"Each opens the view that matches a figure of {study.citation}, in place of your "
                "scenario. The browser's Back button returns to yours."
            ],
            ul(".examples")[map(_example, study.examples), left_out],
            h3(id="evidence")[f"Evidence: {tally(rows)}"],
            p[
                f"{TOLERANCE} These are the results of this release; ",
                code[f"quotalab reproduce {name}"],
                " computes them afresh.",
            ],
            table(f"Evidence for {study.citation}", HEADINGS[:-1], map(_evidence, rows)),
        ]
    )


class About(Page):
    slug = "about"
    title = "About this stock"
    order = 99
    in_menu = True

    def controls(self, view: View) -> Node:
        return None

    def on_example(self, name: str) -> None:
        """An example's note follows the visitor to its page."""
        if name not in _examples_by_name():
            raise InputError(f"There is no example {quoted(name)}.")
        example = _examples_by_name()[name]
        self.visit.open_link(example.link())
        self.visit.notify(f"{name}. {example.note}", "info caption")

    def draw(self, view: View) -> Node:
        stock = view.stock
        return div(".prose.about")[
            h2[stock.name],
            markdown(stock.about),
            p(".muted")["Source: ", stock.source],
            (_study(name) for name, study in all_studies().items() if stock.id in study.stocks),
        ]


PAGE = About
