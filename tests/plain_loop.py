"""The yearly loop in plain NumPy, one replicate at a time: the reference for the compiled one.

It shares the life table and the random numbers with the engine, and none of its arithmetic.
"""

import numpy as np
from scipy.optimize import brentq

from quotalab.engine import noise


def advice_of(s, ssb, year):
    target, limit, trigger = s["rule.target"], s["rule.limit"], s["rule.trigger"]
    halved = target if ssb > trigger else target / 2
    return {
        "constant": target,
        "threshold": target * (ssb > limit),
        "ramp": np.interp(ssb, [limit, trigger], [0, target]),
        "two-step": halved * (ssb > limit),
        "surplus": target * max(ssb - limit, 0),
        "two-step-surplus": halved * max(ssb - limit, 0),
        "fixed-catch": s["rule.catch"],
        "schedule": s["rule.schedule"][min(year, len(s["rule.schedule"]) - 1)],
        "by-stage": max(s["rule.juvenile"], s["rule.adult"]),
    }[s["rule.kind"]]


def selectivity_of(s, table):
    if s["rule.kind"] == "by-stage":
        levels = s["rule.juvenile"] * (1 - table.maturity) + s["rule.adult"] * table.maturity
        return levels / (advice_of(s, 0, 0) or 1) * (table.catch_weight > 0)
    pattern = table.fleet if s["gear.shape"] == "fleet" else 1.0
    return pattern * (table.ages >= s["gear.first_age"])


def recruits_of(table, ssb):
    form, a, b = table.recruitment
    if form == "segmented":
        return a * min(ssb, b)
    return a * ssb * np.exp(-b * ssb) if form == "ricker" else a * ssb / (1 + b * ssb)


def fates_of(table, f):
    m = table.natural_mortality
    if table.by_ratio:
        return f, (1 - f) * np.exp(-m)
    return f / (f + m) * (1 - np.exp(-f - m)), np.exp(-f - m)


def error_factors(s):
    def series(source, sd, rho):
        return np.exp(noise.autoregressive(s, source, sd, rho))

    rho, sd = s["errors.advice_autocorrelation"], s["errors.catch_sd"]
    seen = series("assessment", s["errors.assessment_sd"], s["errors.assessment_autocorrelation"])
    return (
        seen * (1 + s["errors.assessment_bias"]),
        series("advice", s["errors.advice_sd"] / np.sqrt(1 - rho**2), rho),
        series("catch", sd, 0) * np.exp(-(sd**2) / 2) * (1 + s["errors.catch_bias"]),
    )


def limited(s, advised, last_quota, estimates):
    years_above = ["always", "above-trigger", "above-trigger-two-years"]
    recent = estimates[::-1][: years_above.index(s["rule.change_limit_holds"])]
    most = s["rule.change_limit"]
    if most is None or not advised or not last_quota or any(e < s["rule.trigger"] for e in recent):
        return advised
    return np.clip(advised, last_quota * (1 - most), last_quota * (1 + most))


def one_future(s, replicate):
    stock = s.stock
    table, start, luck = stock.life_table(s), stock.start(s), stock.drivers(s)[:, :, replicate]
    seen, misadvised, overshot = (factor[:, replicate] for factor in error_factors(s))
    selectivity, highest = selectivity_of(s, table), 1.0 if table.by_ratio else 10.0
    numbers, history = start.numbers[:, 0].copy(), list(start.past_ssb[::-1, 0])
    last_quota, estimates, rows = start.last_year[0, 0], [history[-1]], []
    fewest = 1e-9 * stock.unfished_ssb(s)

    def catch_at(f):
        return (numbers * fates_of(table, f * selectivity)[0] * table.catch_weight).sum()

    def recruit(year, ssb):
        return (
            recruits_of(table, ssb * (ssb > fewest)) * luck[0, year] * s["environment.productivity"]
        )

    for year in range(s["run.years"]):
        if table.recruit_lag and year:
            numbers[0] = recruit(year, history[-table.recruit_lag])
        ssb = (numbers * table.maturity * table.stock_weight).sum()
        history.append(ssb)
        if not table.recruit_lag:
            numbers[0] = recruit(year, ssb)
        estimates.append(history[-1 - s["errors.assessment_lag"]] * seen[year])
        advised = advice_of(s, estimates[-1], year) * misadvised[year]
        if not s.rule.advises_catch:
            advised = catch_at(min(advised, highest)) * (estimates[-1] / ssb if ssb else 1)
        quota = limited(s, advised, last_quota, estimates)
        aim = quota * overshot[year]
        f = highest
        if catch_at(highest) >= aim:
            f = brentq(lambda f, aim=aim: catch_at(f) - aim, 0, highest, xtol=1e-15, rtol=1e-15)
        catch = catch_at(f)
        last_quota = quota * catch / aim if aim else 0
        rows.append((ssb, catch, numbers[0], quota, f))
        survivors = numbers * fates_of(table, f * selectivity)[1] * np.prod(luck[1:, year])
        numbers = np.r_[0, survivors[:-1]]
        numbers[-1] += survivors[-1] * table.plus_group
    return rows


def plain_series(snapshot):
    futures = np.array([one_future(snapshot, r) for r in range(snapshot["run.replicates"])])
    return dict(zip(("ssb", "catch", "recruits", "quota", "f"), futures.T, strict=True))
