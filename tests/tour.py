"""Every kind of stock and every view of every page, for tests that go through them all."""

from quotalab.stocks import all_stocks
from quotalab_app.pages import all_pages
from tests.dashboard import Guest

STOCKS = [*(stock.id for stock in all_stocks().values() if stock.listed), "uploaded"]
_LESS_WORK = {"trade-offs": {"policies": 20}}


def guest_with(stock, futures=20):
    """A visitor who has pinned the opening policy, and left it on the sliders."""
    if stock == "uploaded":
        guest = Guest("?page=own-stock").act("example").act("use")
    else:
        guest = Guest(f"?stock={stock}")
    if guest.snapshot.uses("run.replicates"):
        guest.set("run.replicates", futures)
    return guest.act("pin")


def views(visit):
    """Takes the visit to each view of each page, and yields its name."""
    for slug in all_pages():
        visit.go_to(slug, **_LESS_WORK.get(slug, {}))
        show = visit.page.option_settings().get("show")
        for options in [{"show": name} for name in show.options] if show else [{}]:
            visit.go_to(slug, **options)
            yield " ".join([slug, *options.values()])
