import pytest
from markupsafe import escape

from quotalab.studies import all_studies
from quotalab.studies.record import recorded
from tests.dashboard import Guest


@pytest.mark.parametrize("study", all_studies().values(), ids=lambda study: study.id)
def test_about_lists_the_examples_and_the_evidence_of_its_stock(study):
    for stock in study.stocks:
        html = Guest(f"?stock={stock}&page=about").html()
        assert all(f'href="{escape(example.link())}"' in html for example in study.examples)
        assert all(escape(row.quantity) in html for row in recorded(study.id))
        assert html.count('class="differs"') == sum(not row.agrees for row in recorded(study.id))


def test_an_example_opens_with_its_note():
    example = next(
        each for each in all_studies()["isomaa"].examples if each.figure == "II, Fig. 2a"
    )
    guest = Guest("?page=about").act("link", example.link())
    assert (guest.visit.page.slug, guest.snapshot["start.ssb"]) == ("recovery", 95e3)
    assert example.note in guest.notice
