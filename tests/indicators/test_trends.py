import numpy as np
import pytest
from scipy.stats import linregress

from quotalab import Scenario, simulate
from quotalab.indicators.trends import straight_lines


def test_the_share_of_trends_is_that_of_an_ordinary_regression():
    result = simulate(Scenario("skagerrak-cod", {"run.replicates": 80}))
    fits = [linregress(np.arange(50), run) for run in result.series["ssb"][-50:].T]
    share = np.mean([fit.pvalue < 0.05 for fit in fits])
    assert 0 < share < 1
    assert result.measure(["trend_share"])["trend_share"] == pytest.approx(share)


def test_independent_years_slope_in_one_run_of_twenty_and_flat_ones_never():
    noise = np.random.default_rng(1).normal(size=(20_000, 10))
    assert straight_lines(noise)[1].mean() == pytest.approx(0.05, abs=0.005)
    assert not straight_lines(5 + 1e-12 * np.arange(10.0))[1]
