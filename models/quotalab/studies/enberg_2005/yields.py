"""Figs 1 to 5: stock, yield and risk by strategy, first age and harvest ratio."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from quotalab.arrays import Array
from quotalab.simulation import evaluate, simulate
from quotalab.snapshot import Snapshot
from quotalab.studies.enberg_2005.settings import (
    AGES,
    CONSTANT,
    FIRST_CENTURY,
    KINDS,
    LIMIT,
    OTHER_READING,
    RUNS,
    SURPLUS,
    THRESHOLD,
    TRIGGER,
    TWO_STEP,
    TWO_STEP_SURPLUS,
    falls,
    herring,
    listed,
)
from quotalab.studies.rows import Row, finding, mean_of, printed, statistic

RATIOS = np.r_[1:16, 16:32:2, 35, 40:101:10] / 100
AT_A_FIFTH = RATIOS.tolist().index(0.2)

_CHOSEN = "The paper omits its noise. Ours was chosen to give its risks: no independent check."
_FLAT_PEAK = (
    "The yield hardly changes near its best ratio while the risk does, so this depends on the "
    "paper's grid of ratios and on its noise, and it gives neither."
)
_LESS_PRODUCTIVE = "The printed parameters give a less productive stock than the paper's figures."


def _by_run(snapshot: Snapshot) -> Array:
    """Each run's mean catch and risk."""
    series, scored = simulate(snapshot, series=["catch", "ssb"]).series, snapshot.scored_years
    return np.mean([series["catch"][-scored:], series["ssb"][-scored:] < LIMIT], axis=1)


def _stock(ssb: Array) -> Iterator[Row]:
    yield finding(
        "Fig. 1a: under constant harvest, a later first age leaves more SSB at every ratio",
        (np.diff(ssb[CONSTANT], axis=0) >= 0).all(),
        f"At ratio 0.2 and ages 3, 5, 7, 9: {listed(ssb[CONSTANT, :4, AT_A_FIFTH] / 1e6)} Mt.",
    )
    lowest = ssb.min(axis=-1)
    yield finding(
        "Fig. 1c: under the surplus rule, mean SSB never falls under 2.5 Mt",
        lowest[SURPLUS].min() > LIMIT,
        f"Its lowest is {lowest[SURPLUS].min() / 1e6:.2f} Mt.",
    )
    yield finding(
        "Fig. 1b: under the threshold rule it does so with first ages 3 and 5 only",
        (lowest[THRESHOLD] < LIMIT).tolist() == [age <= 5 for age in AGES],
        f"Its lowest at ages 3, 5, 7, 9: {listed(lowest[THRESHOLD, :4] / 1e6)} Mt.",
        differs=_LESS_PRODUCTIVE,
    )
    claim = "Fig. 1c: with first age 9, the surplus rule keeps mean SSB above 5 Mt"
    least = lowest[SURPLUS, 3]
    yield finding(
        claim, least > TRIGGER, f"Its lowest is {least / 1e6:.1f} Mt.", differs=_LESS_PRODUCTIVE
    )
    other = evaluate([herring("surplus", 9, 1).replace(OTHER_READING)], ["ssb_mean", "catch_mean"])
    reading = "if mortality is high for two ages only (noise SD 0.2, autocorrelation 0.9)"
    yield finding(
        f"{claim}, {reading}",
        other["ssb_mean"][0] > TRIGGER,
        f"{other['ssb_mean'][0] / 1e6:.1f} Mt at ratio 1, with a yield of "
        f"{other['catch_mean'][0] / 1e6:.1f} Mt. This reading was chosen to give it.",
    )
    gain = ssb[[TWO_STEP, TWO_STEP_SURPLUS]] / ssb[[THRESHOLD, SURPLUS]] - 1
    yield finding(
        "Text: the two-step rules leave more SSB than their one-step forms",
        gain.min() > 0,
        f"Up to {gain.max():.0%} more.",
    )


def _yield(catch: Array, cv: Array) -> Iterator[Row]:
    most, best = catch.max(axis=-1), catch.argmax(axis=-1)
    yield finding(
        "Text: sparing young fish allows a yield above the 2 Mt of 1966",
        most.max() > 2e6,
        f"The largest is {most.max() / 1e6:.2f} Mt.",
        differs=_LESS_PRODUCTIVE,
    )
    higher = RATIOS[best[THRESHOLD, 0]] / RATIOS[best[CONSTANT, 0]] - 1
    yield finding(
        "Fig. 2a, b: with first age 3, the threshold's best ratio is about 50% (25 to 75%) higher",
        0.25 <= higher <= 0.75,
        f"Constant and threshold: {listed(RATIOS[best[:2, 0]])}.",
    )
    yield finding(
        "Fig. 3a: the largest yield rises from first age 3 to 9 under every rule",
        falls(-most[:, :4]),
        f"Under the threshold rule: {listed(most[THRESHOLD, :4] / 1e6)} Mt.",
    )
    lead = most[SURPLUS] / most[:SURPLUS].max(axis=0) - 1
    yield finding(
        "Fig. 3a: of the three basic rules, the surplus rule yields most at every first age",
        (lead > 0).all(),
        f"It differs from the best of the others by {lead.min():+.1%} to {lead.max():+.1%}.",
        differs="It is a near tie. From age 11 the best ratio is 1, and closing only loses catch.",
    )
    change = most[[TWO_STEP, TWO_STEP_SURPLUS]] / most[[THRESHOLD, SURPLUS]] - 1
    yield finding(
        "Fig. 5a: a second step makes no real difference (5%) to the largest yield",
        abs(change).max() < 0.05,
        f"It changes by {change.min():+.1%} to {change.max():+.1%}.",
    )
    peaks = cv[:3, 0].max(axis=-1)
    yield finding(
        "Fig. 2d-f: the CV of yield climbs highest under constant harvest, least under surplus",
        falls(peaks),
        f"Its largest with first age 3, over the first 100 years: {listed(peaks)}.",
    )
    yield finding(
        "Fig. 2d, e: under heavy harvest (ratio 0.5), a later first age steadies the yield",
        falls(cv[:2, :4, RATIOS.tolist().index(0.5)]),
        f"CV under the threshold at ages 3, 5, 7, 9: {listed(cv[1, :4, RATIOS == 0.5][0])}.",
    )


def _risk(risk: Array, runs: Array) -> Iterator[Row]:
    """`runs` holds catch and risk by rule, first age and run, at the ratio that yields most."""
    for kind, text in ((CONSTANT, "47%"), (THRESHOLD, "36%")):
        ours = mean_of(runs[1, kind, 0], their_runs=RUNS)
        quantity = f"Fig. 3b: risk at the largest yield, {KINDS[kind]} rule, first age 3"
        reason = _FLAT_PEAK * (kind == THRESHOLD)
        yield printed(quantity, text, ours, note=_CHOSEN, differs=reason)
    yield printed(
        "Fig. 4c: risk of the surplus rule at ratio 1, first age 3",
        "0.2695",
        mean_of(_by_run(herring("surplus", 3, 1))[1], their_runs=RUNS),
        differs="The paper does not give the size and colour of its noise, which set the risk.",
    )
    yield finding(
        "Fig. 4a: heavy constant harvest makes the risk 1 with first ages 3 and 5",
        (risk[CONSTANT, :2, -1] > 0.9995).all(),
        f"At ratio 1: {listed(risk[CONSTANT, :2, -1], '.3f')}.",
    )
    yield finding(
        "Fig. 4a, b: at every ratio and age, the threshold is no riskier than constant harvest",
        (risk[THRESHOLD] <= risk[CONSTANT]).all(),
        f"Constant and threshold at ratio 0.2, first age 3: {listed(risk[:2, 0, AT_A_FIFTH])}.",
    )
    excess = (risk[SURPLUS] - risk[THRESHOLD]).max(axis=-1)
    yield finding(
        "Fig. 4b, c: at every ratio and first age, the surplus rule is safer still",
        (excess <= 0).all(),
        f"Its largest excess of risk, by first age: {listed(excess, '+.3f')}.",
        differs="With a late first age, a share of the surplus SSB is more fish than the same "
        "share of the few that are catchable. The paper does not say which it measures.",
    )
    at_best = runs[1].mean(axis=-1)
    yield finding(
        "Fig. 3b: the risk at the largest yield is lower with first age 15 than with 3",
        (at_best[:, -1] < at_best[:, 0]).all(),
        f"Under constant harvest, by first age: {listed(at_best[CONSTANT])}.",
    )
    merit = runs[0].mean(axis=-1) / at_best
    yield finding(
        "Fig. 3c: yield over risk is best under the surplus rule and worst under constant harvest",
        falls(-merit[:3], axis=0),
        f"With first age 3: {listed(merit[:3, 0] / 1e6)} Mt.",
    )
    for what, text, pick, measure, better, worse, differs in _COMPARISONS:
        ours = statistic(partial(_compare, pick, measure, better, worse), runs, their_runs=RUNS)
        quantity = f"{what}, {KINDS[better]} against {KINDS[worse]}"
        yield printed(quantity, text, ours, differs=_FLAT_PEAK * differs)


def _risk_cut(new: Array, old: Array) -> Array:
    return 1 - new[1] / old[1]


def _merit_gain(new: Array, old: Array) -> Array:
    return (new[0] / new[1]) / (old[0] / old[1]) - 1


def _compare(
    pick: Callable[[Array], float], measure: Any, new: int, old: int, runs: Array
) -> float:
    means = runs.mean(axis=-1)
    return pick(measure(means[:, new], means[:, old]))


_LEAST, _MOST = "least gain in yield over risk", "largest gain in yield over risk"
# The last entry says whether the row is known not to agree.
_COMPARISONS: list[tuple[str, str, Any, Any, int, int, bool]] = [
    (f"Fig. 3c: {_LEAST}", "11%", np.min, _merit_gain, THRESHOLD, CONSTANT, True),
    (f"Fig. 3c: {_MOST}", "43%", np.max, _merit_gain, THRESHOLD, CONSTANT, False),
    (f"Fig. 3c: {_LEAST}", "50%", np.min, _merit_gain, SURPLUS, CONSTANT, True),
    (f"Fig. 3c: {_MOST}", "60%", np.max, _merit_gain, SURPLUS, CONSTANT, True),
    (f"Fig. 3c: {_LEAST}", "30%", np.min, _merit_gain, SURPLUS, THRESHOLD, True),
    (f"Fig. 3c: {_MOST}", "55%", np.max, _merit_gain, SURPLUS, THRESHOLD, True),
    ("Fig. 5b: largest cut in risk", "28%", np.max, _risk_cut, TWO_STEP, THRESHOLD, True),
    ("Fig. 5b: largest cut in risk", "22%", np.max, _risk_cut, TWO_STEP_SURPLUS, SURPLUS, True),
    (f"Fig. 5c: {_MOST}", "28%", np.max, _merit_gain, TWO_STEP, THRESHOLD, True),
    (f"Fig. 5c: {_MOST}", "20%", np.max, _merit_gain, TWO_STEP_SURPLUS, SURPLUS, False),
]


def rows() -> Iterator[Row]:
    shape = len(KINDS), len(AGES), len(RATIOS)
    policies = [herring(*case) for case in product(KINDS, AGES, RATIOS)]
    table = evaluate(policies, ["ssb_mean", "catch_mean", "risk_mean"])
    ssb, catch, risk = (values.reshape(shape) for values in table.values())
    early = [policy.replace(FIRST_CENTURY) for policy in policies]
    cv = evaluate(early, ["catch_cv"])["catch_cv"].reshape(shape)
    best = RATIOS[catch.argmax(axis=-1)]
    runs = np.empty((2, *shape[:2], RUNS))
    for kind, age in np.ndindex(shape[:2]):
        runs[:, kind, age] = _by_run(herring(KINDS[kind], AGES[age], best[kind, age]))
    yield from _stock(ssb)
    yield from _yield(catch, cv)
    yield from _risk(risk, runs)
