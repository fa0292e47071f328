"""Against a separate implementation of the same reading of Enberg (2005)."""

import pytest

from tests.scenarios import HERRING, NO_NOISE, run

LONG = {"run.years": 1000, "run.score_years": 900, "run.replicates": 300}


@pytest.mark.parametrize(
    ("values", "ssb", "catch"),
    [
        ({"rule.kind": "constant", "rule.target": 0}, 6_943_169, 0),
        ({"rule.kind": "constant", "rule.target": 0.08}, 3_039_287, 301_028),
        ({"rule.kind": "surplus", "rule.target": 0.5, "gear.first_age": 5}, 3_266_196, 383_098),
    ],
)
def test_equilibrium(values, ssb, catch):
    result = run(HERRING, NO_NOISE, values).measure(["ssb_mean", "catch_mean"])
    assert result == pytest.approx({"ssb_mean": ssb, "catch_mean": catch}, abs=0.5)


@pytest.mark.parametrize(
    ("kind", "target", "risk", "megatonnes"),
    [
        ("constant", 0, 0.06, 0),
        ("constant", 0.08, 0.48, 0.30),
        ("threshold", 0.13, 0.40, 0.33),
        ("surplus", 1, 0.30, None),
        ("two-step", 0.21, 0.34, None),
        ("two-step-surplus", 1, 0.23, None),
    ],
)
def test_risk_and_catch_under_noise(kind, target, risk, megatonnes):
    result = run(HERRING, LONG, {"rule.kind": kind, "rule.target": target})
    values = result.measure(["risk_mean", "risk_mean_se", "catch_mean"])
    assert values["risk_mean"] == pytest.approx(risk, abs=0.005 + 4 * values["risk_mean_se"])
    assert megatonnes is None or values["catch_mean"] / 1e6 == pytest.approx(megatonnes, abs=0.011)


def test_the_other_reading_of_mortality_gives_the_papers_large_stock():
    late = {"rule.kind": "surplus", "rule.target": 1, "gear.first_age": 9}
    printed = run(HERRING, NO_NOISE, late).series["ssb"][-1, 0]
    other = run(HERRING, NO_NOISE, late, {"biology.vulnerable_ages": 2}).series["ssb"][-1, 0]
    assert printed < 5e6 < other
