"""Against a separate implementation of the same reading of Isomaa's thesis."""

import pytest

from tests.scenarios import COD, NO_NOISE, measured, run

LATE_MATURITY = {"biology.maturity_age": 4}


@pytest.mark.parametrize(
    ("values", "ssb", "catch"),
    [
        ({"rule.target": 0}, 2_103_976, 0),
        ({"rule.target": 0.3}, 998_491, 223_576),
        ({"rule.target": 0.85, "run.years": 10_000}, 17_841, None),
        ({"rule.target": 0.3} | LATE_MATURITY, 862_553, None),
        ({"rule.target": 0.6} | LATE_MATURITY, 84_644, None),
        ({"rule.target": 0.7} | LATE_MATURITY, 0, 0),
        ({"rule.kind": "ramp", "rule.target": 0.8}, 228_189, 93_876),
    ],
)
def test_equilibrium(values, ssb, catch):
    series = run(COD, NO_NOISE, values).series
    assert series["ssb"][-1, 0] == pytest.approx(ssb, abs=0.5)
    assert catch is None or series["catch"][-1, 0] == pytest.approx(catch, abs=0.5)


@pytest.mark.parametrize(
    ("age", "f", "kilotonnes"),
    [
        (2, 0.2, 181.4),
        (3, 0.3, 212.2),
        (4, 0.4, 247.5),
        (5, 0.5, 277.1),
        (6, 0.9, 305.4),
        (7, 8, 355.3),
        (8, 8, 396.5),
        (9, 5, 296.4),
    ],
)
def test_catch_with_a_knife_edge(age, f, kilotonnes):
    gear = {"gear.shape": "knife-edge", "gear.first_age": age, "rule.target": f}
    assert measured("catch_mean", COD, NO_NOISE, gear) / 1e3 == pytest.approx(kilotonnes, abs=0.05)


@pytest.mark.parametrize(
    ("colour", "ssb", "catch", "risk"),
    [(-0.7, 481, 182, 0), (0, 470, 177, 0.001), (0.7, 460, 171, 0.15)],
)
def test_f_of_point_six_under_blue_white_and_red_noise(colour, ssb, catch, risk):
    values = {"rule.target": 0.6, "environment.autocorrelation": colour, "run.years": 200}
    ramp = run(COD, values, {"rule.kind": "ramp"}).measure(["ssb_mean", "catch_mean"])
    assert ramp == pytest.approx({"ssb_mean": ssb * 1e3, "catch_mean": catch * 1e3}, rel=0.025)
    constant = run(COD, values).measure(["risk_mean", "risk_mean_se"])
    assert constant["risk_mean"] == pytest.approx(risk, abs=0.0005 + 4 * constant["risk_mean_se"])


@pytest.mark.parametrize(
    ("start", "ssb"),
    [
        ({"start.kind": "unfished"}, 2_103_976),
        ({"start.kind": "equilibrium", "start.f": 0.85}, 17_841),
        ({"start.kind": "ssb", "start.ssb": 95_000}, 95_000),
        ({"start.kind": "ssb", "start.ssb": 3e6}, 3e6),
    ],
)
def test_the_run_starts_where_it_is_told(start, ssb):
    assert run(COD, start, {"run.years": 1}).series["ssb"] == pytest.approx(ssb, abs=0.5)
