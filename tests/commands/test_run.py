import csv
import json

import pytest

from quotalab import Scenario, simulate
from quotalab_app.cli import main


def test_json_holds_the_scenario_and_the_librarys_indicators(capsys, tmp_path):
    Scenario("norwegian-herring", {"run.replicates": 20}).save(tmp_path / "a.toml")
    assert main(["run", str(tmp_path / "a.toml"), "--set", "rule.kind=constant", "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    same = Scenario("norwegian-herring", {"run.replicates": 20, "rule.kind": "constant"})
    assert output["indicators"] == simulate(same).indicators
    assert output["scenario"]["rule"]["kind"] == "constant"
    assert "limit" not in output["scenario"]["rule"]


def test_every_trajectory_can_be_written(tmp_path):
    path = tmp_path / "series.csv"
    main(["run", "--set", "run.years=7", "--set", "run.replicates=3", "--series", str(path)])
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert list(rows[0])[:6] == ["year", "replicate", "ssb", "catch", "f", "recruits"]
    assert len(rows) == 21
    expected = simulate(Scenario(values={"run.years": 7, "run.replicates": 3})).series["catch"]
    assert (rows[-1]["year"], rows[-1]["replicate"]) == ("7", "3")
    assert float(rows[-1]["catch"]) == pytest.approx(expected[6, 2], rel=1e-11)


def test_a_setting_without_effect_gets_a_warning(capsys):
    assert main(["run", "--set", "errors.advice_autocorrelation=0.5"]) == 0
    assert "errors.advice_autocorrelation has no effect" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run --stock baltic", "Did you mean baltic-cod"),
        ("run --set rule.target", "KEY=VALUE"),
        ("run --set rule.target=99", "from 0 to 10"),
        ("run missing.toml", "missing.toml"),
        ("run --series no/such/folder.csv", "no/such/folder.csv"),
        ("fly", "invalid choice"),
        ("serve --procs 0", "--procs"),
        ("serve --port 99999 --no-browser", "--port must be from 0 to 65535"),
        ("serve --prefix a<b", "--prefix"),
    ],
)
def test_a_mistake_exits_with_2_and_one_message(capsys, words, message):
    assert main(words.split()) == 2
    out, error = capsys.readouterr()
    assert out == ""
    assert message in error
    assert error.count("\n") == 1


@pytest.mark.parametrize(
    ("change", "ending"),
    [("run.replicates=1", "100 years, in 1 future:"), ("environment.sd=0", "100 years:")],
)
def test_the_table_counts_futures_only_where_they_differ(capsys, change, ending):
    main(["run", "--set", change])
    assert ending in capsys.readouterr().out
