"""The pages. Each module or package here that has a `PAGE` is one."""

from functools import cache
from typing import TYPE_CHECKING

from quotalab.discovery import exported

if TYPE_CHECKING:
    from quotalab_app.pages.base import Page


@cache
def all_pages() -> dict[str, type["Page"]]:
    return {page.slug: page for page in sorted(exported(__name__, "PAGE"), key=lambda p: p.order)}
