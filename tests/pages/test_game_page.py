import pytest

from quotalab import Scenario
from quotalab.analysis.game import YEARS, game_world, play
from tests.dashboard import Guest, plotted, settled, type_into


def played(years, link="?page=game"):
    guest = Guest(link)
    for _ in range(years):
        guest.act("fish")
    return guest.finish()


def test_the_truth_is_sent_only_at_the_end():
    guest = played(YEARS - 1)
    assert guest.parts["data/game-stock/truth"] == guest.parts["data/game-stock/rule"] == {}
    guest.act("fish").finish()
    assert guest.parts["data/game-stock/truth"] != guest.parts["data/game-stock/rule"] != {}
    assert "and a good rule" in guest.text()
    assert "Year 1 of 20" in guest.act("again", "new").text("rail")
    assert "view.future=2" in guest.drawing["link"]


def test_a_reload_keeps_the_game():
    guest = played(2, "?stock=norwegian-herring&page=game&view.future=7").set("view.quota", 0.3)
    again = Guest(guest.act("fish").drawing["link"])
    assert again.html() == guest.html() and "Year 4 of 20" in again.text("rail")


def test_the_start_of_a_game_can_be_set_by_a_link():
    link = "?page=game&start.kind=ssb&start.ssb=100000&view.noise=0&errors.assessment_bias=0.3"
    assert "Assessed spawning stock 130 kt" in Guest(link).text()


def test_another_stock_begins_another_game():
    guest = played(2).set("view.quota", 300).set("stock", "skagerrak-cod")
    assert "new game" in guest.notice and "Year 1 of 20" in guest.text("rail")
    assert "view.quota" not in guest.drawing["link"]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("stock=generic-stage", "has no years to set quotas for"),
        ("view.quotas=9000000", "The fleet caught only"),
        ("view.quotas=" + ",".join(["0"] * YEARS), "You caught 0 kt"),
        ("view.quotas=" + ",".join(["0"] * (YEARS + 1)), "only 20 years"),
        ("view.quotas=-5", "must be from 0"),
    ],
)
def test_what_the_player_is_told(link, words):
    guest = Guest(f"?page=game&{link}").finish()
    assert words in guest.text() + guest.notice


def test_a_catch_won_by_spending_the_stock_is_not_praised():
    def ending(*last):
        quotas = ["170000"] * (YEARS - len(last)) + [str(quota) for quota in last]
        return Guest("?page=game&view.noise=0&view.quotas=" + ",".join(quotas)).finish().html()

    thrifty, spent = ending(), ending(900_000, 900_000)
    assert "verdict good" in thrifty and "what the rule left" not in thrifty
    assert "verdict unsure" in spent and "what the rule left" in spent


@pytest.mark.browser
def test_a_game_can_be_finished(tab):
    page = tab("?page=game")
    for year in range(YEARS):
        if year in (0, 5):
            type_into(page, "view.quota", 200 - 20 * year)
        page.click("[data-action=fish]")
    settled(page)
    truth = play(game_world(Scenario().snapshot(), 1, 0.25), [200e3] * 5 + [100e3] * 15).ssb
    assert plotted(page, "game-stock", "truth", "ys")[0] == pytest.approx(truth / 1e3, rel=1e-6)
    assert "You caught 2,500 kt" in page.inner_text(".verdict")
