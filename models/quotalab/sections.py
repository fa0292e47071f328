"""The settings that stocks share. A stock adapts their defaults and ranges, and adds its own."""

from typing import Any

import param

from quotalab.rules import RULES
from quotalab.settings import Choice, Condition, Count, Quantities, Quantity, Values
from quotalab.units import BIOMASS, PRESSURE, SHARE, YEARS

MAX_F = 10.0
MAX_STOCK_YEARS = 10_000_000

_BIOMASS: dict[str, Any] = {"unit": BIOMASS, "bounds": (0, 1e12), "step": 1}
_PRESSURE: dict[str, Any] = {"unit": PRESSURE, "bounds": (0, MAX_F), "softbounds": (0, 1.2)}
_SPREAD: dict[str, Any] = {"bounds": (0, 2), "softbounds": (0, 0.6), "step": 0.01}
_COLOUR: dict[str, Any] = {"bounds": (-0.99, 0.99), "softbounds": (-0.9, 0.9), "step": 0.05}


def _rule_uses(name: str) -> Condition:
    return lambda values: name in RULES[values["rule.kind"]].uses


def _nonzero(key: str) -> Condition:
    return lambda values: values[key] != 0


def _has_change_limit(values: Values) -> bool:
    return values["rule.change_limit"] is not None


def _limit_lapses(values: Values) -> bool:
    return _has_change_limit(values) and values["rule.change_limit_holds"] != "always"


def _reads_assessment(values: Values) -> bool:
    rule = RULES[values["rule.kind"]]
    return "limit" in rule.uses or not rule.advises_catch or _limit_lapses(values)


def _uses_gear(values: Values) -> bool:
    return not _rule_uses("juvenile")(values)


def _fished_down(values: Values) -> bool:
    return values["start.kind"] == "fished-down"


def _noisy_past(values: Values) -> bool:
    return _fished_down(values) and bool(values["start.sd"])


def has_noise(values: Values) -> bool:
    """Whether any of the shared sources of chance is on."""
    spreads = ("environment.sd", "errors.assessment_sd", "errors.advice_sd", "errors.catch_sd")
    return any(values[key] for key in spreads) or _noisy_past(values)


class Rule(param.Parameterized):
    """Rule"""

    kind = Choice(
        "constant",
        options={name: rule.label for name, rule in RULES.items()},
        label="Rule",
        doc="How each year's fishing is decided from the size of the spawning stock.",
    )
    target = Quantity(
        0.3,
        **_PRESSURE,
        step=0.01,
        used=_rule_uses("target"),
        label="Fishing pressure (F)",
        doc="How hard a healthy stock is fished. F is the death rate from fishing: at 0.2 about "
        "a sixth of the catchable fish are taken in a year, and at 0.7 nearly half.",
    )
    limit = Quantity(
        0,
        **_BIOMASS,
        used=_rule_uses("limit"),
        label="Close at",
        doc="The spawning stock at or under which all fishing stops.",
    )
    trigger = Quantity(
        0,
        **_BIOMASS,
        used=lambda values: _rule_uses("trigger")(values) or _limit_lapses(values),
        label="Ease at",
        doc="The trigger: the spawning stock under which the rule eases off.",
    )
    catch = Quantity(
        0,
        **_BIOMASS,
        used=_rule_uses("catch"),
        label="Yearly catch",
        doc="The catch that the fleet tries to take every year, whatever the stock does.",
    )
    schedule = Quantities(
        (0.3,),
        **_PRESSURE,
        used=_rule_uses("schedule"),
        label="Fishing in each year",
        doc="One fishing pressure for each year, with commas between. The last one holds for "
        "the rest of the run.",
    )
    juvenile = Quantity(
        0.1,
        **_PRESSURE,
        step=0.01,
        used=_rule_uses("juvenile"),
        label="Fishing of juveniles",
        doc="The fishing pressure on fish that are not yet mature.",
    )
    adult = Quantity(
        0.3,
        **_PRESSURE,
        step=0.01,
        used=_rule_uses("adult"),
        label="Fishing of adults",
        doc="The fishing pressure on mature fish.",
    )
    change_limit = Quantity(
        None,
        bounds=(0, 10),
        softbounds=(0.05, 0.5),
        step=0.05,
        unit=SHARE,
        none_means="no limit",
        label="Catch change limit",
        doc="The most that the quota may rise or fall from one year to the next. It does not "
        "hold into or out of a closure.",
    )
    change_limit_holds = Choice(
        "always",
        options={
            "always": "Always",
            "above-trigger": "Only above the trigger",
            "above-trigger-two-years": "After 2 years above the trigger",
        },
        matters=_has_change_limit,
        label="The limit holds",
        doc="Whether the change limit lapses while the spawning stock is under the trigger, so "
        "that the catch can be cut quickly.",
    )


class Gear(param.Parameterized):
    """Gear"""

    first_age = Count(
        0,
        bounds=(0, 100),
        unit=YEARS,
        used=_uses_gear,
        label="First age caught",
        doc="Younger fish are not caught, as with a larger mesh.",
    )
    shape = Choice(
        "fleet",
        options={"fleet": "As the fleet fishes", "knife-edge": "All ages alike"},
        used=_uses_gear,
        label="Gear",
        doc="The fleet's own pattern catches young fish less often than old ones. A knife edge "
        "catches every age from the first alike.",
    )


class Environment(param.Parameterized):
    """Environment"""

    sd = Quantity(
        0.3,
        bounds=(0, 3),
        softbounds=(0, 1),
        step=0.01,
        unit="SD",
        label="Natural ups and downs",
        doc="How much good and bad years differ, as a standard deviation. 0 makes every year "
        "the same.",
    )
    autocorrelation = Quantity(
        0.0,
        **_COLOUR,
        matters=lambda values: values["environment.sd"] != 0 or _noisy_past(values),
        label="Runs of good and bad years",
        doc="The correlation between one year and the next, or colour of the noise. Above 0 "
        "(red) bad years come in runs; at 0 (white) they come at random; under 0 (blue) good "
        "and bad alternate.",
    )
    productivity = Quantity(
        1.0,
        bounds=(0, 10),
        softbounds=(0.2, 1.5),
        step=0.05,
        unit=SHARE,
        label="Young fish, against normal",
        doc="Scales the number of young fish (recruits). 60% is a spell of poor recruitment.",
    )
    productivity_from = Count(
        1,
        bounds=(1, 10_000),
        softbounds=(1, 100),
        matters=lambda values: values["environment.productivity"] != 1,
        label="From year of the run",
        doc="The year of the run in which the changed number of young fish begins.",
    )
    productivity_years = Count(
        None,
        bounds=(1, 10_000),
        softbounds=(1, 50),
        unit=YEARS,
        none_means="to the end",
        matters=lambda values: values["environment.productivity"] != 1,
        label="Lasting",
        doc="How long the changed number of young fish lasts.",
    )


class Errors(param.Parameterized):
    """Management errors"""

    assessment_bias = Quantity(
        0.0,
        bounds=(-0.9, 5),
        softbounds=(-0.5, 1),
        step=0.05,
        unit=SHARE,
        matters=_reads_assessment,
        label="Stock overestimated by",
        doc="How far the assessment overstates the stock, every year. The rule reads the "
        "estimate, and the quota is worked out from it.",
    )
    assessment_sd = Quantity(
        0.0,
        **_SPREAD,
        unit="SD",
        matters=_reads_assessment,
        label="Assessment noise",
        doc="Random error in the estimate of the stock, as the standard deviation of its "
        "logarithm. 0.2 is an error of about 20%.",
    )
    assessment_autocorrelation = Quantity(
        0.0,
        **_COLOUR,
        matters=lambda values: _reads_assessment(values) and values["errors.assessment_sd"] > 0,
        label="Assessment errors persist",
        doc="The correlation between one year's assessment error and the next.",
    )
    assessment_lag = Count(
        0,
        bounds=(0, 10),
        softbounds=(0, 5),
        unit=YEARS,
        matters=_reads_assessment,
        label="Assessment is late by",
        doc="At 0 the rule reads this year's spawning stock. At 2, both the rule and the quota "
        "take the stock to be as large as it was two years ago.",
    )
    advice_sd = Quantity(
        0.0,
        **_SPREAD,
        unit="SD",
        label="Advice error",
        doc="Random error in the logarithm of the advised F (or advised catch), as ICES states "
        "it: the standard deviation of each year's new error.",
    )
    advice_autocorrelation = Quantity(
        0.0,
        **_COLOUR,
        matters=_nonzero("errors.advice_sd"),
        label="Advice errors persist",
        doc="The correlation between one year's advice error and the next.",
    )
    catch_bias = Quantity(
        0.0,
        bounds=(-0.9, 5),
        softbounds=(-0.5, 1),
        step=0.05,
        unit=SHARE,
        label="Quota overshot by",
        doc="How far the catch exceeds the quota on average. Under 0, the quota is not filled.",
    )
    catch_sd = Quantity(
        0.0,
        **_SPREAD,
        unit="SD",
        label="Catch strays from quota",
        doc="Random difference between catch and quota, as the standard deviation of its "
        "logarithm. It leaves the average unchanged.",
    )


class Start(param.Parameterized):
    """Starting stock"""

    kind = Choice(
        "unfished",
        options={
            "unfished": "Unfished",
            "equilibrium": "After steady fishing",
            "ssb": "At a chosen size",
            "fished-down": "Fished down, ages vary",
        },
        label="Start",
        doc="The state of the stock in the first year. Every policy starts from the same one, "
        "shaped by the stock's usual gear.",
    )
    f = Quantity(
        0.3,
        **_PRESSURE,
        step=0.01,
        used=lambda values: values["start.kind"] == "equilibrium",
        label="Past fishing",
        doc="The stock starts where this fishing pressure would hold it for ever.",
    )
    ssb = Quantity(
        0,
        **_BIOMASS,
        used=lambda values: values["start.kind"] == "ssb" or _fished_down(values),
        label="Starting spawning stock",
        doc="The stock starts at this size, with the ages that fishing down to it leaves.",
    )
    overfishing = Quantity(
        None,
        bounds=(0, MAX_F),
        softbounds=(0, 2),
        unit=PRESSURE,
        step=0.01,
        none_means="twice what holds it there",
        used=_fished_down,
        label="Fished down at",
        doc="Each future has a past of its own, in which this pressure takes the unfished stock "
        "down to its starting size through good and bad years.",
    )
    sd = Quantity(
        None,
        bounds=(0, 3),
        softbounds=(0, 1),
        step=0.01,
        unit="SD",
        none_means="as in the future",
        used=_fished_down,
        label="Ups and downs in the past",
        doc="How much good and bad years differed while the stock was fished down. The more they "
        "did, the more its starting ages differ between futures.",
    )


class Reference(param.Parameterized):
    """What counts as safe"""

    blim = Quantity(
        0,
        **_BIOMASS,
        label="Safe limit (Blim)",
        doc="The spawning stock under which too few young may be born. Risk is measured against "
        "it; it does not change the rule.",
    )
    risk_standard = Quantity(
        0.05,
        bounds=(0.001, 0.999),
        softbounds=(0.01, 0.5),
        step=0.01,
        unit=SHARE,
        label="Acceptable risk",
        doc="The largest share of years under the safe limit that a policy may have. ICES uses 5%.",
    )
    extinction = Quantity(
        0.001,
        bounds=(1e-8, 1),
        softbounds=(0.001, 0.1),
        step=0.001,
        unit=SHARE,
        label="Collapsed under",
        doc="A stock counts as collapsed (extinct) once it falls under this share of its "
        "unfished size.",
    )
    rebuild_ssb = Quantity(
        0,
        **_BIOMASS,
        label="Rebuilding target",
        doc="A depleted stock counts as rebuilt once its spawning stock has reached this size.",
    )
    rebuild_years = Count(
        15,
        bounds=(1, 100),
        softbounds=(1, 40),
        unit=YEARS,
        label="Rebuild within",
        doc="The deadline for reaching the rebuilding target, in years from the start.",
    )


class Run(param.Parameterized):
    """Simulation"""

    years = Count(
        100,
        bounds=(1, 10_000),
        softbounds=(10, 300),
        step=5,
        unit=YEARS,
        label="Length of the run",
        doc="How many years are simulated.",
    )
    score_years = Count(
        None,
        bounds=(1, 10_000),
        softbounds=(5, 100),
        step=5,
        unit=YEARS,
        none_means="last half",
        label="Years that count",
        doc="Results are taken over this many years at the end of the run, so that the start "
        "does not colour them.",
    )
    replicates = Count(
        1000,
        bounds=(1, 100_000),
        softbounds=(100, 3000),
        step=100,
        unit="futures",
        label="Possible futures",
        doc="How many futures (replicates) are simulated. More give a more exact risk.",
    )
    seed = Count(
        1,
        bounds=(0, 2**32 - 1),
        step=None,
        label="Random seed",
        doc="The same seed gives the same futures. Change it to see how much is chance.",
    )


SECTIONS: dict[str, type[param.Parameterized]] = {
    "rule": Rule,
    "gear": Gear,
    "environment": Environment,
    "errors": Errors,
    "start": Start,
    "reference": Reference,
    "run": Run,
}

POLICY = ("rule.", "gear.")
"""The keys that a manager chooses. All others describe the world that the policy meets."""
