import base64

import pytest

from quotalab.readers.template import template_csv
from quotalab.simulation import simulate
from quotalab.stocks import all_stocks
from quotalab.studies import all_studies
from quotalab_app.pages.compare import VIEWS
from quotalab_app.words import indicator_text
from tests.dashboard import PHONE, Guest, plotted, settled, type_into

TWO = (
    "?page=compare&run.replicates=200&rule.target=0.3"
    "&pin1.name=Gentle&pin1.rule.target=0.3&pin2.name=Greedy&pin2.rule.target=1.1"
)


def names(guest):
    return [pin.name for pin in guest.visit.scenario.pins]


def row_of(guest, name):
    return next(row for row in guest.html().split("<tr>") if f'data-value="{name}"' in row)


def shows_every_view(guest):
    for show in VIEWS:
        guest.act("show", show).finish()
        assert guest.notice == ""
        assert "Simulating" not in guest.text()
        assert "went wrong" not in guest.text()


@pytest.mark.parametrize(
    "stock", [stock for stock in all_stocks().values() if stock.listed], ids=lambda s: s.id
)
def test_every_stock_goes_from_the_empty_page_to_every_view(stock):
    few = "&run.replicates=20" if stock.defaults.uses("run.replicates") else ""
    guest = Guest(f"?page=compare&stock={stock.id}{few}")
    assert "Pin up to 12 policies" in guest.text()
    assert len(names(guest.act("starters"))) == 3
    shows_every_view(guest)


def test_a_users_own_stock_is_compared_too():
    files = {"cod.csv": base64.b64encode(template_csv()).decode()}
    guest = Guest("?page=own-stock").send(action="assessment", files=files).act("use")
    shows_every_view(guest.set("run.replicates", 20).act("page", "compare").act("starters"))


def test_the_table_gives_each_policys_results_and_marks_the_dominated_one():
    guest = Guest(TWO)
    catch = simulate(guest.snapshot).indicators["catch_mean"]
    words = indicator_text("catch_mean", catch, guest.snapshot)
    assert (
        f"1 of 2 policies meets the 5% standard. It is “Gentle”, which catches {words}"
        in guest.text()
    )
    assert f'--merit: 1.00">{words}' in row_of(guest, "Gentle")
    assert 'class="beaten"' in row_of(guest, "Greedy")
    assert 'class="beaten"' not in row_of(guest, "Gentle")


def test_where_nothing_can_be_safe_or_caught_the_page_says_so():
    barren = "&environment.productivity=0"
    assert "Even with no fishing, it is 100%" in Guest(TWO + barren).text()
    assert "no MSY" in Guest("?page=compare&run.replicates=20" + barren).act("starters").notice


def test_the_policy_on_the_sliders_is_shown_until_it_is_one_of_the_pins():
    guest = Guest(TWO)
    assert "Current policy" in guest.set("rule.target", 0.5).text()
    assert "Current policy" not in guest.act("use", "Greedy").text()
    assert guest.snapshot["rule.target"] == 1.1
    assert "No pinned policy" in guest.act("use", "Nobody").notice


def test_a_name_is_text_goes_into_the_link_and_must_be_its_own():
    guest = Guest(TWO).set("pin1.name", "<b>=A&B</b>")
    assert "<b>" not in guest.html()
    assert names(Guest(guest.visit.link)) == ["<b>=A&B</b>", "Greedy"]
    assert "a name of its own" in guest.set("pin1.name", "Greedy").notice
    assert "no pinned policy 3" in guest.set("pin3.name", "Third").notice
    assert names(guest) == ["<b>=A&B</b>", "Greedy"]


def test_twelve_pins_and_the_current_policy_are_shown_and_a_thirteenth_pin_is_refused():
    pins = "".join(f"&pin{n}.rule.kind=threshold&pin{n}.rule.target={n / 10}" for n in range(1, 13))
    guest = Guest(f"?page=compare&run.replicates=20{pins}")
    shows_every_view(guest)
    assert "At most 12" in guest.act("pin").notice


def test_the_users_own_stress_is_a_column_kept_in_the_link_and_leaves_the_scenario_alone():
    guest = Guest(TWO + "&view.show=stress").finish()
    assert "About Your own" not in guest.html()
    before = guest.snapshot
    again = Guest(guest.set("view.own.environment.productivity", 20).visit.link).finish()
    assert again.snapshot == before
    assert "Young fish, against normal: 20% in place of 100%" in again.text()
    assert "No policy here meets the 5% standard under every stress" in again.text()
    gentle = [row for row in again.html().split("<tr>") if ">Gentle<" in row]
    assert ["<small>Your own</small>" in row for row in gentle] == [True, True]
    assert "About Your own" not in again.act("unstress").finish().html()


def test_the_papers_examples_open_on_their_figures():
    examples = {
        e.figure: e for s in all_studies().values() for e in s.examples if e.page == "compare"
    }
    assert Guest(examples["Fig. 7a"].link()).drawing["plots"] == ["closures"]
    guest = Guest(examples["Fig. 3b, c"].link())
    assert "About Catch over risk" in guest.html()
    assert names(guest) == ["Proportional", "Threshold", "Proportional threshold"]


@pytest.mark.browser
def test_a_visitor_pins_renames_and_reloads_on_a_phone(tab):
    page = tab("?page=compare&run.replicates=100", size=PHONE)
    page.get_by_role("button", name="Pin the current policy").click()
    type_into(settled(page), "rule.target", 0.8)
    type_into(page, "pin1.name", "Today")
    today, harder = plotted(page, "ssb-compared", "median", "ys")
    assert harder[-1] < today[-1] / 2
    page.get_by_role("button", name="Box plots").click()
    settled(page).reload()
    assert settled(page).get_by_label("Name of policy 1").input_value() == "Today"
    assert len(plotted(page, "ssb-boxes", "boxes", "top")) == 2
    assert page.evaluate("document.getElementById('page').scrollWidth") <= PHONE["width"]


def test_requirements_come_from_trade_offs_and_decide_the_verdict():
    guest = Guest(TWO.replace("=1.1", "=0.4"))
    assert "2 of 2 policies meet" in guest.text()
    policies = [guest.snapshot.replace({"rule.target": f}) for f in (0.3, 0.4)]
    gentle, greedy = (simulate(each).indicators["catch_change"] for each in policies)
    assert gentle < greedy
    guest.act("page", "trade-offs").set("view.max_swings", 50 * (gentle + greedy))
    guest.act("page", "compare")
    assert "1 of 2 policies meets the 5% standard, with catch swings at most" in guest.text()
    assert "It is “Gentle”" in guest.text()
    assert ["✗" in row_of(guest, name) for name in names(guest)] == [False, True]
    assert "No policy here meets" in guest.set("view.max_swings", 0).text()
    assert "the 20% standard" in guest.set("view.max_risk", 20).text()
    assert "view.max" not in guest.act("reset").act("page", "trade-offs").visit.link


def test_the_kobe_plot_names_a_policy_that_another_covers():
    for target, is_covered in (("0.301", True), ("0.6", False)):
        text = Guest(TWO.replace("1.1", target) + "&view.show=kobe").finish().text()
        assert ("Under another policy's ring: 1" in text) == is_covered


@pytest.mark.parametrize(("swings", "verb"), [(0.01, "Misses"), (0.5, "Meets")])
def test_a_report_says_what_was_required(swings, verb):
    guest = Guest(f"{TWO}&run.years=30&view.max_swings={swings}").act("report").finish()
    report = base64.b64decode(guest.effects[-1]["data"]).decode()
    assert f"{verb} what was required: </strong>catch swings at most {swings:.0%}." in report


def test_a_pin_of_two_stages_says_which_level_is_whose():
    guest = Guest("?page=compare&stock=generic-age&rule.juvenile=0.02&rule.adult=0.1").act("pin")
    assert names(guest) == ["Juveniles 2%, adults 10%"]
