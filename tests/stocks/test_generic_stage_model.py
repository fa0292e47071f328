"""The stage model against the equations as printed, solved by SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from quotalab.resilience.disturbance import Disturbance
from quotalab.stocks.generic_stage import integrate, model
from quotalab.stocks.generic_stage.steady import SteadyStages

PAPER = model.Life(0.1, 0.01, 0.85, 10.0, 0.5, 1.0, 1.0, 1.0, 2.0)
OTHER = model.Life(0.3, 0.1, 1.5, 14.0, 0.6, 1.2, 2.0, 0.7, 5.0)
CASES = [(PAPER, (0.0, 0.0)), (PAPER, (0.8, 0.8)), (PAPER, (0.0, 55.0)), (OTHER, (1.5, 0.0))]


def as_printed(_, state, life, fishing):
    m, z, q, i_max, sigma, t, h, r, r_max = life
    j, a, food = state
    intake = i_max * food / (h + food)
    w_j, w_a = max(0, sigma * intake - t), max(0, sigma * q * intake - t)
    deaths = m + fishing[0]
    v = (w_j - deaths) / (1 - z ** (1 - deaths / w_j)) if w_j > deaths / 70 else 0
    return [
        (w_j - v - deaths) * j + w_a * a,
        v * j - (m + fishing[1]) * a,
        r * (r_max - food) - intake * (j + q * a),
    ]


def scipy_solution(life, fishing, start, end, **options):
    return solve_ivp(
        as_printed, (0, end), start, "LSODA", args=(life, fishing), rtol=1e-9, atol=1e-13, **options
    )


def path(life, fishing, start, years):
    paths = np.empty((5, 1, years))
    integrate.fill_paths(life, np.array([fishing]), start, paths)
    return paths[:3, 0]


def equilibrium(life, fishing):
    return [part[0] for part in SteadyStages(life).equilibria(np.array([fishing]))]


@pytest.mark.parametrize(("life", "fishing"), CASES)
def test_trajectories_agree_with_scipy(life, fishing):
    times, start = np.arange(21), (0.05, 0.9, 0.1)
    expected = scipy_solution(life, fishing, start, 20, t_eval=times).y
    assert path(life, fishing, start, 21) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("life", "fishing"), CASES)
def test_the_catch_is_each_years_total_and_not_the_rate_at_its_start(life, fishing):
    def with_catch(time, state):
        return [*as_printed(time, state[:3], life, fishing), np.dot(fishing, state[:2])]

    start, paths = (0.05, 0.9, 0.1), np.empty((5, 1, 6))
    exact = solve_ivp(with_catch, (0, 6), (*start, 0), "LSODA", np.arange(7), rtol=1e-9, atol=1e-13)
    integrate.fill_paths(life, np.array([fishing]), start, paths)
    assert paths[4, 0] == pytest.approx(np.diff(exact.y[3]), rel=5e-4)


@pytest.mark.parametrize(("life", "fishing"), CASES)
def test_return_times_agree_with_scipy(life, fishing):
    rest = equilibrium(life, fishing)[0]

    def back(_, state, *args):
        return np.linalg.norm(state / rest - 1) - 0.01

    back.terminal = True
    starts = Disturbance(trials=6).starts(3)
    expected = [scipy_solution(life, fishing, s * rest, 1000, events=back).t[-1] for s in starts]
    times = SteadyStages(life).return_times(np.array([fishing]), Disturbance(trials=6))
    assert times[0] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("life", "fishing"), CASES)
def test_the_jacobian_is_the_slope_of_the_equations(life, fishing):
    state, _, ours = equilibrium(life, fishing)
    columns = [
        np.subtract(*(as_printed(0, state + sign * step, life, fishing) for sign in (1, -1))) / 2e-6
        for step in 1e-6 * np.eye(3)
    ]
    assert ours == pytest.approx(np.transpose(columns), rel=1e-5, abs=1e-7)


def test_maturation_is_smooth_where_its_formula_fails():
    maturation = model.maturation.py_func
    for growth in (0.5 - 1e-9, 0.5, 0.5 + 1e-9):
        assert maturation(PAPER, growth, 0.5)[0] == pytest.approx(-0.5 / np.log(0.01))
    assert maturation(PAPER, 1e-300, 0.5) == maturation(PAPER, 0.0, 0.5) == (0, 0)


@given(
    mortality=st.floats(0.01, 0.5),
    birth_size=st.floats(1e-4, 0.2),
    adult_intake=st.floats(0.6, 2),
    max_intake=st.floats(6, 200),
    capacity=st.floats(0.5, 100),
    fishing=st.tuples(st.floats(0, 3), st.floats(0, 200)),
)
def test_any_life_history_rests_at_its_equilibrium_and_can_be_integrated(
    mortality, birth_size, adult_intake, max_intake, capacity, fishing
):
    life = model.Life(mortality, birth_size, adult_intake, max_intake, 0.5, 1.0, 1.0, 1.0, capacity)
    rest, potential, _ = equilibrium(life, fishing)
    assert as_printed(0, rest, life, fishing) == pytest.approx([0, 0, 0], abs=1e-7)
    assert (rest[1] > 0) == (potential > 1)
    states = path(life, fishing, (0.5, 0.5, 0.5), 100)
    assert np.isfinite(states).all() and (states >= 0).all()
