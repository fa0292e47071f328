"""Study III: how much of the spread of a recovery comes from the starting ages.

Of Tables 3 and 4, the rows take the last year of each case, and every year of the first catch.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from quotalab.analysis.recovery import (
    Recovery,
    recovery,
    sources_of_spread,
    starting_ages,
    variation,
)
from quotalab.simulation import evaluate, simulate
from quotalab.stocks.baltic_cod import WEIGHT
from quotalab.studies.isomaa.settings import (
    AGES_ONLY,
    STEADY,
    STUDY_III,
    cod,
    constant,
    in_kt,
    ramp,
)
from quotalab.studies.rows import Estimate, Row, finding, mean_of, printed, statistic

THEIR_RUNS = 1000
_OTHER_STARTS = "The thesis's starts look as if fished down at F 0.95, not the printed 0.85."
_FITTED_SD = "The SD of the noise was chosen to give this, so it is no independent check."
_CASES = {"F 0.3": constant(0.3), "ramp to 0.3": ramp(0.3), "ramp to 0.6": ramp(0.6)}
_SOURCES = {"ages only": AGES_ONLY, "ages and noise": {}}

# Each value as printed. A star marks those that are known not to agree.
_TABLE_2 = {
    "ages": {2: "0.13*", 3: "0.20*", 4: "0.25*", 5: "0.24*", 6: "0.24*"},
    "environment": {4: "0.00", 5: "0.08", 6: "0.16"},
    "both": {2: "0.12", 3: "0.19*", 4: "0.24*", 5: "0.24*", 6: "0.27"},
}
_FIRST_CATCHES = ("18.47*", "25.05*", "30.90*", "35.15*", "38.29*", "42.85*")
_LAST_CV = ("0.21*", "0.33", "0.21*", "0.32", "0.16*", "0.30")
_LAST_CATCH = (None, "45.94*", "48.50*", "52.07*", "56.40*", "58.28*")


def _row(quantity: str, text: str, ours: Estimate, unit: str = "", note: str = "") -> Row:
    value = f"{text.removesuffix('*')} {unit}".strip()
    return printed(quantity, value, ours, note=note, differs=_OTHER_STARTS * text.endswith("*"))


def _recover(*changes: dict[str, Any], years: int = 6) -> Recovery:
    return recovery(cod(STUDY_III, {"run.years": years, "run.replicates": 10_000}, *changes))


def _cv(ssb: Any) -> Estimate:
    return statistic(variation, ssb, their_runs=THEIR_RUNS)


def _mean(values: Any) -> Estimate:
    return mean_of(values, their_runs=THEIR_RUNS)


def _steady_states() -> Iterator[Row]:
    pressures = np.arange(1, 8) / 10
    steady = [cod(STUDY_III, STEADY, {"run.replicates": 1}, constant(f)) for f in pressures]
    ssb, catch = evaluate(steady, ["ssb_mean", "catch_mean"]).values()
    yield printed("III, text: F that gives the MSY", "0.3", pressures[catch.argmax()])
    yield printed("III, text: steady SSB at F 0.3, maturity 4", "8.6e2 kt", ssb[2])
    yield printed(
        "III, text: steady SSB at F 0.6, maturity 4",
        "84 kt",
        ssb[5],
        differs="The thesis has probably dropped the decimals, or stopped after its 25 years.",
    )
    yield finding(
        "III, text: F 0.7 drives the stock extinct", ssb[6] < 1, f"{ssb[6]:.0f} t remain."
    )
    dying = simulate(steady[6], series=["ssb"])
    years = dying.measure(["extinction_time"])["extinction_time"] or np.inf
    yield finding(
        "III, text: at F 0.7 extinction takes under 25 years",
        years < 25,
        f"From 63 kt it takes {years:.0f} years to fall to 0.1% of the unfished stock.",
        differs="The thesis does not define extinction, and may mean a much higher level.",
    )


def _spread() -> Iterator[Row]:
    sources = sources_of_spread(_recover(constant(0)))
    words = {"ages": "ages only", "environment": "noise only", "both": "ages and noise"}
    for source, published in _TABLE_2.items():
        for year, text in published.items():
            fitted = source == "environment" and year > 4
            yield _row(
                f"III, Table 2: CV of SSB in year {year}, no fishing, {words[source]}",
                text,
                _cv(sources[source][year - 1]),
                note=_FITTED_SD * fitted,
            )
    long = sources_of_spread(_recover(constant(0.3), years=20))
    ages, noise = variation(long["ages"]), variation(long["environment"])
    overtaken = int(np.argmax(noise > ages + 1e-9)) + 1
    yield finding(
        "III, text: the starting ages rule the first years, and the environment the later ones",
        overtaken > 4 and (noise > ages)[overtaken - 1 :].all(),
        f"At F 0.3 the environment causes more of the spread from year {overtaken} on.",
    )
    yield printed("III, Fig. 2a: year in which the CV is largest", "4", int(ages.argmax()) + 1)
    fished, unfished = long["ages"][1:6].std(axis=1), sources["ages"][1:].std(axis=1)
    yield finding(
        "III, Fig. 6: fishing narrows the spread that the starting ages cause",
        (fished < unfished).all(),
        f"SD of SSB in year 6 with no fishing and at F 0.3: {in_kt([unfished[-1], fished[-1]])}.",
    )


def _winners() -> Iterator[Row]:
    calm = _recover(constant(0.3), AGES_ONLY)
    ages = starting_ages(calm)
    assert ages is not None
    more = ages.fast[:3] / ages.slow[:3] - 1
    yield finding(
        "III, Fig. 2b: fast recoveries start with more fish of ages 1 to 3",
        (more > 0).all(),
        "They have {:.0%}, {:.0%} and {:.0%} more than slow ones.".format(*more),
    )
    for name, published, run in (
        ("no noise", "0.99", calm),
        ("noise", "0.91", _recover(constant(0.3))),
    ):
        young = WEIGHT[:3] @ run.start.numbers[:3]
        yield printed(
            f"III, text: correlation of the weight of ages 1 to 3 with SSB 5 years later, {name}",
            published,
            statistic(
                lambda a, b: np.corrcoef(a, b)[0, 1], young, run.ssb[5], their_runs=THEIR_RUNS
            ),
            differs="The thesis prints no weight for age 1, so here that age does not count.",
        )


def _fishing() -> Iterator[Row]:
    runs = {
        f"{case}, {source}": _recover(rule, world)
        for case, rule in _CASES.items()
        for source, world in _SOURCES.items()
    }
    steady, eased = runs["F 0.3, ages only"], runs["ramp to 0.3, ages only"]
    for name, run, year, text in (
        ("F 0.3", steady, 2, "49*"),
        ("F 0.3", steady, 3, "14*"),
        ("ramp to 0.3", eased, 2, "0.4"),
        ("ramp to 0.6", runs["ramp to 0.6, ages only"], 3, "21*"),
    ):
        short = _mean(run.ssb[year - 1] < 88e3)
        yield _row(f"III, text: runs under 88 kt in year {year}, {name}", text, short, "%")
    for (name, run), text in zip(runs.items(), _LAST_CV, strict=True):
        yield _row(f"III, Table 3: CV of SSB in year 6, {name}", text, _cv(run.ssb[5]))
    for year, text in enumerate(_FIRST_CATCHES, 1):
        quantity = f"III, Table 4: catch in year {year}, F 0.3, ages only"
        yield _row(quantity, text, _mean(steady.catch[year - 1]), "kt")
    for (name, run), last in zip(runs.items(), _LAST_CATCH, strict=True):
        if last:
            yield _row(f"III, Table 4: catch in year 6, {name}", last, _mean(run.catch[5]), "kt")
    gain = eased.catch[1:].mean(axis=1) / steady.catch[1:].mean(axis=1) - 1
    yield finding(
        "III, Table 4: after a closed first year, the ramp gives more catch than constant F 0.3",
        not eased.catch[0].any() and (gain > 0).all(),
        f"{gain.min():.0%} to {gain.max():.0%} more in years 2 to 6.",
    )


def _harder_past() -> Iterator[Row]:
    """Tests the reason that the rows above give. The stock's settings stay as printed."""
    run = _recover(constant(0.3), AGES_ONLY, {"start.overfishing": 0.95})
    published = np.array([float(text.removesuffix("*")) for text in _FIRST_CATCHES]) * 1e3
    gap = abs(run.catch.mean(axis=1) / published - 1).max()
    yield finding(
        "III, Table 4: fished down at F 0.95 instead, the six catches at F 0.3 come within 5%",
        gap < 0.05,
        f"They are within {gap:.1%}, and {(run.ssb[1] < 88e3).mean():.0%} of runs are under 88 kt "
        "in year 2. This F was chosen to fit: it shows a likely cause, and is no check.",
    )


def rows() -> Iterator[Row]:
    yield from _steady_states()
    yield from _spread()
    yield from _winners()
    yield from _fishing()
    yield from _harder_past()
