import re
from html import unescape
from unittest.mock import Mock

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


def test_each_example_opens_with_its_own_note_even_where_two_share_a_link():
    for study in all_studies().values():
        guest = Guest(f"?stock={study.stocks[0]}&page=about")
        names = re.findall(r'data-action="example" data-value="([^"]*)"', guest.html())
        visit, about = guest.visit, guest.visit.page
        visit.notify = Mock()  # drawing every page would be slow
        for name, example in zip(names, study.examples, strict=True):
            about.on_example(unescape(name))
            assert visit.page.slug == example.page
            assert guest.snapshot.key() == example.saved().snapshot.key()
            assert visit.notify.call_args.args[0].endswith(f"{example.title}. {example.note}")


def test_an_unknown_example_is_refused():
    assert "There is no example" in Guest("?page=about").act("example", "Fig. 99").notice
