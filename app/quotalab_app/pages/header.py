"""The bar above every page: the stock, the pages, and what can be done with a scenario."""

from collections.abc import Sequence
from functools import lru_cache

from htpy import Node, a, button, details, div, h1, nav, option, select, span, summary
from markupsafe import Markup

from quotalab.scenario.embedded import MAX_REPORT_BYTES
from quotalab.stocks import all_stocks
from quotalab_app.markup import action, upload
from quotalab_app.pages import all_pages

_TABS_ON_A_PHONE = 3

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


def _menu(name: str, title: Node, entries: Sequence[Node]) -> Node:
    return details(".menu", id=f"menu-{name}")[summary[title], div[entries]]


def _page_chooser(slug: str) -> Node:
    """Tabs and a menu. On a phone the later tabs give way to their twins in the menu."""
    pages = all_pages()
    tabs = [each for each, page in pages.items() if not page.in_menu]
    later, rest = tabs[_TABS_ON_A_PHONE:], [each for each in pages if each not in tabs]

    def links(slugs: list[str]) -> list[Node]:
        return [page_link(pages[each].title, each, each == slug) for each in slugs]

    title: Node = span["More"]
    if slug in rest:
        title = span(".current")[pages[slug].title]
    elif slug in later:
        title = [span(".not-on-phone")["More"], span(".current.on-phone")[pages[slug].title]]
    return nav(aria_label="Pages")[
        div(".tabs")[links(tabs[:_TABS_ON_A_PHONE]), div(".not-on-phone")[links(later)]],
        _menu("pages", title, [div(".on-phone")[links(later)], *links(rest)]),
    ]


@lru_cache(maxsize=256)
def page_header(slug: str, stock_id: str, stock_name: str) -> Markup:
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
            _page_chooser(slug),
            div(".bar-tools")[
                action("Share", "share"),
                _menu("scenario", "File", scenario_actions),
                PROJECTOR_BUTTON,
                THEME_BUTTON,
            ],
        ]
    )
