"""The stock's source and assumptions."""

from htpy import Node, div, h2, p

from quotalab_app.live.view import View
from quotalab_app.markup import markdown
from quotalab_app.pages.base import Page


class About(Page):
    slug = "about"
    title = "About this stock"
    order = 99
    in_menu = True

    def controls(self, view: View) -> Node:
        return None

    def draw(self, view: View) -> Node:
        stock = view.stock
        return div(".prose")[
            h2[stock.name], markdown(stock.about), p(".muted")["Source: ", stock.source]
        ]


PAGE = About
