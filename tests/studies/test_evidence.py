import json

import pytest

from quotalab.studies import all_studies
from quotalab.studies.record import recorded
from quotalab_app.cli import main
from scripts import write_evidence

STALE = "Run: python -m scripts.write_evidence"


@pytest.mark.parametrize("study", all_studies())
def test_every_row_agrees_unless_it_says_why_not_and_is_as_recorded(study):
    rows, kept = list(all_studies()[study].rows()), recorded(study)
    assert [row for row in rows if not row.agrees and not row.differs] == []
    assert [row for row in rows if row.agrees and row.differs] == []
    assert len({row.quantity for row in rows}) == len(rows)
    assert [(r.quantity, r.agrees, r.differs) for r in rows] == [
        (r.quantity, r.agrees, r.differs) for r in kept
    ], STALE
    for row, old in zip(rows, kept, strict=True):
        assert row.computed == pytest.approx(old.computed, rel=1e-3, abs=row.tolerance / 3), STALE


def test_the_docs_page_is_up_to_date():
    assert write_evidence.PAGE.read_text(encoding="utf-8") == write_evidence.page(), STALE


def test_reproduce_prints_the_fixed_fields_in_tonnes(capsys):
    assert main(["reproduce", "isomaa", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    fields = ("study", "quantity", "published", "computed", "tolerance", "agrees", "note")
    assert {tuple(row) for row in rows} == {fields}
    for row in rows:
        assert row["agrees"] == (abs(row["computed"] - row["published"]) <= row["tolerance"])
        assert row["agrees"] or "Differs" in row["note"]
    unfished = next(row for row in rows if "unfished SSB" in row["quantity"])
    assert (unfished["published"], round(unfished["computed"])) == (2_100_000, 2_103_976)


def test_reproduce_prints_a_table_in_the_papers_units(capsys):
    assert main(["reproduce", "isomaa"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "yes 2,100 kt 2,104 kt ±50 kt IV, Fig. 8: unfished SSB" in lines


def test_an_unknown_study_is_refused_with_the_nearest(capsys):
    assert main(["reproduce", "enberg"]) == 2
    assert "Did you mean enberg-2005?" in capsys.readouterr().err
