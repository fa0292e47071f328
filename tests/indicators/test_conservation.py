"""The conservation measures on real stocks, against the yearly loop."""

import numpy as np
import pytest

from quotalab.engine.layout import MEMORY
from quotalab.resilience.disturbance import ANY, REMOVAL
from quotalab.simulation import evaluate, simulate
from quotalab.stocks import stock_named

CALM = {"environment.sd": 0, "run.replicates": 1, "run.years": 400, "start.kind": "unfished"}
COD = stock_named("baltic-cod").defaults.replace(CALM)
HERRING = stock_named("norwegian-herring").defaults.replace(CALM | {"rule.kind": "constant"})
BY_STAGE = {"rule.kind": "by-stage", "rule.juvenile": 0.03, "rule.adult": 0.1}


def numbers(policy, **world):
    return policy.stock.project([policy], ["numbers"], **world)["numbers"][0]


@pytest.mark.parametrize(
    "policy",
    [
        COD,
        HERRING,
        COD.replace(BY_STAGE),
        HERRING.replace(BY_STAGE),
        COD.replace({"gear.first_age": 4, "environment.productivity": 0.7}),
    ],
)
def test_impacts_are_those_that_the_loop_ends_at(policy):
    table = policy.stock.life_table(policy)
    idle = policy.replace({f"rule.{name}": 0 for name in policy.rule.uses})
    after, before = (numbers(each)[-1, :, 0] * table.stock_weight for each in (policy, idle))
    young_after, young_before = (b @ (1 - table.maturity) / b.sum() for b in (after, before))
    found = simulate(policy).indicators
    assert found["impact_biomass"] == pytest.approx(1 - after.sum() / before.sum(), abs=1e-5)
    assert found["impact_size"] == pytest.approx(young_after / young_before - 1, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "disturbance"), [("return_time", ANY), ("return_time_removal", REMOVAL)]
)
def test_return_time_is_that_of_the_loop(name, disturbance):
    policy = COD.replace({"run.replicates": 100})
    rest = numbers(COD)[-1]
    start = rest * disturbance.starts(len(rest)).T
    state = COD.stock.start(COD)._replace(numbers=start.copy(), past_ssb=np.zeros((MEMORY, 1)))
    distance = np.linalg.norm(numbers(policy, start=state) / rest - 1, axis=1)
    assert evaluate([policy], [name])[name][0] == pytest.approx((distance <= 0.01).argmax(0).mean())


def test_local_resilience_is_the_rate_at_which_the_loop_settles():
    gap = np.abs(np.diff(simulate(HERRING).series["ssb"][:, 0]))
    rate = np.log(gap[150] / gap[200]) / 50
    assert simulate(HERRING).indicators["local_resilience"] == pytest.approx(rate, rel=1e-3)


def test_the_stock_dies_out_where_the_reproduction_ratio_falls_under_one():
    policies = [COD.replace({"rule.target": f}) for f in np.linspace(0, 4, 9)]
    found = evaluate(policies, ["reproduction_ratio", "ssb_mean"])
    assert 0 < (found["ssb_mean"] > 1000).sum() < 9
    assert np.array_equal(found["reproduction_ratio"] > 1, found["ssb_mean"] > 1000)


def test_a_return_past_the_horizon_is_marked():
    edge = stock_named("generic-stage").defaults.replace({"rule.juvenile": 0, "rule.adult": 148})
    found = simulate(edge).indicators
    assert found["return_overdue"] > 0.5 and found["return_time"] <= 1000


@pytest.mark.parametrize(
    "change", [{"rule.kind": "ramp"}, {"rule.change_limit": 0.1}, {"errors.catch_bias": 0.2}]
)
def test_fishing_that_is_not_steady_has_no_measures(change):
    found = evaluate([COD.replace(change), COD], ["impact_biomass", "return_time"])
    assert all(np.isnan(values).tolist() == [True, False] for values in found.values())
