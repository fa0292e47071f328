"""The bar above every page: the stock, the pages, and what can be done with a scenario."""

from collections.abc import Sequence
from functools import lru_cache

from htpy import Node, a, button, details, div, h1, nav, option, select, summary
from markupsafe import Markup

from quotalab.scenario.embedded import MAX_REPORT_BYTES
from quotalab.stocks import all_stocks
from quotalab_app.markup import action, upload
from quotalab_app.pages import all_pages

THEME_BUTTON = button(
    ".quiet",
    type="button",
    data_local="theme",
    aria_label="Switch light and dark",
    title="Light or dark",
)["◐"]
PROJECTOR_BUTTON = button(
    ".quiet",
    type="button",
    data_local="projector",
    aria_label="Switch large type for a projector",
    title="Large type for a projector",
)["Aa"]


def page_link(text: Node, slug: str, current: bool = False) -> Node:
    """Opens another page on the same scenario."""
    here = "page" if current else None
    return a(href=f"?page={slug}", data_action="page", data_value=slug, aria_current=here)[text]


def _menu(name: str, title: str, entries: Sequence[Node], current: bool = False) -> Node:
    opener = summary(class_={"current": current})[title]
    return details(".menu", id=f"menu-{name}")[opener, div[entries]]


@lru_cache(maxsize=256)
def page_header(slug: str, stock_id: str, stock_name: str) -> Markup:
    pages, current = all_pages().values(), all_pages().get(slug)

    def links(in_menu: bool) -> list[Node]:
        return [page_link(p.title, p.slug, p is current) for p in pages if p.in_menu == in_menu]

    open_in_menu = current.title if current and current.in_menu else ""
    stocks = {stock.id: stock.name for stock in all_stocks().values() if stock.listed}
    stocks[stock_id] = stock_name
    scenario_actions = [
        action("Save scenario", "save"),
        upload(
            "Open scenario or report…",
            "open",
            max_bytes=MAX_REPORT_BYTES,
            accept=".toml,.html,.htm",
        ),
        action("Download report (HTML)", "report"),
        action("Download tables (Excel)", "tables"),
        action("Download indicators (CSV)", "indicators"),
        action("Download trajectories (CSV)", "trajectories"),
        action("Download trajectories (FLR)", "trajectories", "flr"),
        action("Reset all settings", "reset"),
    ]
    return Markup(
        div(".bar")[
            h1["Quotalab"],
            select(id="set-stock", data_key="stock", data_value=stock_id, aria_label="Stock")[
                (option(value=key)[name] for key, name in stocks.items())
            ],
            nav(aria_label="Pages")[
                div(".tabs")[links(False)],
                _menu("pages", open_in_menu or "More", links(True), bool(open_in_menu)),
            ],
            div(".bar-tools")[
                action("Share", "share"),
                _menu("scenario", "File", scenario_actions),
                PROJECTOR_BUTTON,
                THEME_BUTTON,
            ],
        ]
    )
