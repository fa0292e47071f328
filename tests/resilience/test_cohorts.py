"""The renewal form against the age model written out in numbers of fish."""

import numpy as np
import pytest

from quotalab.resilience.cohorts import BEVERTON_HOLT, RICKER, SEGMENTED, Renewal
from quotalab.resilience.disturbance import Disturbance

SURVIVAL = np.array([0.5, 0.7, 0.6, 0.55, 0.6])
EGGS = np.array([0.0, 0.3, 1.0, 2.0, 3.0])
FORMS = [RICKER, BEVERTON_HOLT, SEGMENTED]


def plain_model(form, plus_group, slope=4.0):
    """The yearly map on numbers at age, its equilibrium, and the same stock as a `Renewal`."""
    curve = {
        RICKER: lambda ssb: slope * ssb * np.exp(-ssb / 50),
        BEVERTON_HOLT: lambda ssb: slope * ssb / (1 + ssb / 50),
        SEGMENTED: lambda ssb: slope * min(ssb, 50),
    }[form]

    def year(numbers):
        after = np.r_[curve(numbers @ EGGS), (numbers * SURVIVAL)[:-1]]
        after[-1] += plus_group * numbers[-1] * SURVIVAL[-1]
        return after

    rest = np.ones(5)
    for _ in range(3000):
        rest = (rest + year(rest)) / 2
    ssb = rest @ EGGS
    renewal = Renewal(
        shares=(rest * EGGS / ssb)[None],
        staying=np.array([plus_group * SURVIVAL[-1]]),
        ratio=np.array([slope * ssb / rest[0]]),
        form=form,
    )
    return year, rest, renewal


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("reach", [1, 2])
def test_return_times_equal_those_of_the_plain_model(form, plus_group, reach):
    year, rest, renewal = plain_model(form, plus_group)
    disturbance = Disturbance(reach, tolerance=0.01, trials=140, horizon=500)
    expected = []
    for start in disturbance.starts(5):
        numbers, years = start * rest, 0
        while np.linalg.norm(numbers / rest - 1) > 0.01:
            numbers, years = year(numbers), years + 1
        expected.append(years)
    assert renewal.return_times(disturbance)[0].tolist() == expected


@pytest.mark.parametrize(
    ("form", "plus_group"), [(form, True) for form in FORMS] + [(RICKER, 0), (BEVERTON_HOLT, 0)]
)
def test_local_resilience_is_the_leading_eigenvalue_of_the_plain_model(form, plus_group):
    year, rest, renewal = plain_model(form, plus_group)
    slopes = [(year(rest + step) - year(rest - step)) / 2e-4 for step in 1e-4 * np.eye(5)]
    expected = -np.log(np.abs(np.linalg.eigvals(slopes)).max())
    assert renewal.local_resilience()[0] == pytest.approx(expected, rel=1e-5)


def test_a_cycling_stock_never_returns_and_has_negative_resilience():
    _, _, renewal = plain_model(RICKER, False, slope=80.0)
    assert renewal.local_resilience()[0] < 0
    assert np.isinf(renewal.return_times(Disturbance(2, 0.01, 20, 300))).all()


def test_flat_recruitment_without_a_plus_group_has_no_rate_of_return():
    assert np.isnan(plain_model(SEGMENTED, False)[2].local_resilience()[0])


def test_more_starts_keep_the_earlier_ones():
    few, many = (Disturbance(trials=count).starts(3) for count in (10, 100))
    assert np.array_equal(few, many[:10])
