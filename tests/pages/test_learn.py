import pytest

from quotalab.settings import Choice
from quotalab_app.lessons import offer, shipped
from quotalab_app.lessons.numbers import Numbers, right_answer
from quotalab_app.lessons.reader import read
from quotalab_app.words import shown
from tests.dashboard import PHONE, Guest, open_tab, running_server, settled, type_into
from tests.lessons.sample import SAMPLE, changed

HILL = "?page=learn&view.lesson=overfishing&view.step=2"


def test_a_step_from_prediction_to_explanation():
    guest = Guest(HILL)
    assert "data-key" not in guest.html("rail")
    assert guest.drawing["plots"] == ["catch"]  # the curve would give the answer away
    guest.act("predict", "0")
    assert "rule.target" in guest.html("rail") and "gear.first_age" not in guest.html("rail")
    assert guest.drawing["plots"] == ["catch", "curve"]
    assert (
        "meet the goal first"
        in guest.set("rule.target", 0.3).set("rule.target", 0.1).act("explain").notice
    )
    guest.act("predict", "2").set("rule.target", 0.3).act("explain")
    assert "The simulation says: Much larger" in guest.text()
    assert "You predicted: About half as large" in guest.text()
    assert "Step 3 of 4" in guest.act("next").text()


def test_a_step_that_is_done_opens_as_its_explanation_describes_it():
    guest = Guest(HILL).act("predict", "0").act("solve").act("explain").act("next")
    assert "Goal met" in guest.act("step", "2").text()
    assert "Not met" not in guest.html("rail")


def test_a_goal_that_only_looks_met_says_so():
    guest = Guest(HILL).act("predict", "0")
    step, low, high = guest.visit.page.place.step, 0.1, 0.3
    for _ in range(14):
        middle = (low + high) / 2
        is_met = Numbers(step, step.opening.replace({"rule.target": middle})).goal_is_met
        low, high = (low, middle) if is_met else (middle, high)
    said = ["not quite" in guest.set("rule.target", f).text("rail") for f in (0.1, low, high)]
    assert said == [False, True, False]


def test_the_line_where_results_begin_to_count_is_named_if_there_is_one():
    assert "Results count from here" in Guest(HILL).text()
    assert "Results count" not in Guest("?page=learn&view.lesson=rebuilding").text()


@pytest.mark.parametrize(("key", "value"), [("gear.first_age", 5), ("stock", "barents-cod")])
def test_only_the_steps_controls_can_change(key, value):
    guest = Guest(HILL).act("predict", "0")
    before = guest.snapshot
    assert "only the step's own controls" in guest.set(key, value).notice
    assert guest.snapshot == before


def test_a_reload_keeps_the_place_and_leaving_brings_back_the_learners_scenario():
    guest = Guest("?stock=norwegian-herring&rule.target=0.17&pin1.name=Mine&page=learn")
    own = guest.visit.scenario.saved()
    guest.act("lesson", "overfishing").act("predict", "1").act("solve").act("explain").act("next")
    guest.act("predict", "0").set("rule.target", 0.45)
    again = Guest(guest.drawing["link"], kept=guest.visit.kept)
    assert (again.html(), again.html("rail")) == (guest.html(), guest.html("rail"))
    assert "1 of 4 steps done" in again.act("leave").text()
    assert again.visit.scenario.saved() == own
    assert "Step 2 of 4" in again.act("lesson", "overfishing").text()


def test_work_done_on_another_page_is_kept_when_the_lesson_resumes():
    guest = Guest(HILL).act("page", "explore").set("gear.first_age", 5).act("page", "learn")
    assert guest.snapshot["gear.first_age"] == 2 and "brings yours back" in guest.notice
    assert guest.act("leave").snapshot["gear.first_age"] == 5


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("view.lesson=trend", "Did you mean trends?"),
        ("view.lesson=trends&view.step=9", "no step 9"),
    ],
)
def test_a_bad_link_says_why(link, words):
    assert words in Guest(f"?page=learn&{link}").notice


@pytest.mark.parametrize("kept", ["[", "[]", '{"version":1,"steps":{"overfishing/2":[7,true]}}'])
def test_marks_that_do_not_fit_start_the_step_afresh(kept):
    guest = Guest(HILL, kept={"lessons": kept})
    assert "Predict" in guest.text() and not guest.notice


def test_a_teachers_html_stays_text():
    text = changed("- Less", "- <b>Less</b> ![fish](fish.png)").replace("Half the", "<i>Half</i>")
    offer({"easy": read(text.replace("The fleet", "<u>The</u> fleet"), "easy.md")})
    try:
        guest = Guest("?page=learn&view.lesson=easy")
    finally:
        offer({})
    assert "<b>Less</b>" in guest.text() and "<u>The</u>" in guest.text()
    assert not any(
        tag in guest.html() + guest.html("rail") for tag in ("<b>", "<i>", "<u>", "<img")
    )


def press(page, words):
    page.locator(f"button:has-text('{words}'), button[aria-label*='{words}']").first.click()
    return settled(page)


def finish(page, lesson):
    press(page, lesson.title)
    for step in lesson.steps:
        page.locator(".answers button").nth(right_answer(step)).click()
        assert settled(page).locator("[data-action=explain]").is_disabled()
        for key in step.controls:
            setting, value = step.opening.settings[key], step.scenarios["solution"][key]
            if isinstance(setting, Choice):
                page.select_option(f"select[data-key='{key}']", value)
            else:
                type_into(page, key, f"{value / shown(setting.unit, step.opening.stock).size:g}")
        assert "You predicted it" in press(page, "See why").inner_text("#story")
        page.click("[data-action=next]")
        settled(page)
    count = len(lesson.steps)
    assert f"{count} of {count} predictions right" in page.inner_text("#notice")


@pytest.mark.browser
def test_every_lesson_can_be_finished(tab):
    page = tab("?page=learn")
    for lesson in shipped().values():
        finish(page, lesson)
    page.reload()
    assert settled(page).inner_text("#page").count("Finished") == len(shipped())


@pytest.mark.browser
def test_a_teachers_lesson_is_served_and_finished_on_a_phone(browser, tmp_path):
    (tmp_path / "easy.md").write_text(SAMPLE)
    with running_server("--lessons", str(tmp_path), env={"QUOTALAB_DATA": str(tmp_path)}) as server:
        page = open_tab(browser, server.url + "?page=learn", size=PHONE)
        assert page.locator(".tile h2").first.inner_text() == "Easy does it"
        finish(page, read(SAMPLE, "easy.md"))
        assert page.evaluate("document.getElementById('page').scrollWidth") == PHONE["width"]
        assert page.problems == []
        page.context.close()


@pytest.mark.browser
def test_projector_mode_enlarges_text_and_plot_labels_until_it_is_switched_off(tab):
    sizes = """() => { const plot = plots.get("chance")
        const axis = [...plot.view.axis_views][0].visuals
        const fonts = [getComputedStyle(document.querySelector(".verdict")).fontSize,
            axis.major_label_text.values().font_size, axis.axis_label_text.values().font_size,
            plots.get("allowances").renderer("values").glyph.text_font_size.value]
        return fonts.map(parseFloat) }"""
    page = tab("?page=recovery")
    usual = page.evaluate(sizes)
    page.click("[data-local=projector]")
    page.wait_for_function("[...plots.values()].every(({view}) => view)")
    large = page.evaluate(sizes)
    assert all(big >= 1.4 * small for big, small in zip(large, usual, strict=True))
    page.reload()
    assert settled(page).evaluate(sizes) == large
    page.click("[data-local=projector]")
    page.wait_for_function("[...plots.values()].every(({view}) => view)")
    assert page.evaluate(sizes) == usual
