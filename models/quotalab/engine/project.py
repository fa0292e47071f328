"""Turns scenarios into the loop's arrays, and runs it over blocks of replicates."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from quotalab.arrays import Array
from quotalab.engine import noise
from quotalab.engine.layout import CATCH, LANES, MEMORY, OWN_SERIES, ROW, Block, F, State
from quotalab.engine.loop import Record, World, loop_for
from quotalab.engine.management import RULE_NUMBERS, SPARE_ROWS, Mistakes, Policy
from quotalab.engine.threads import spread
from quotalab.rules import RULES
from quotalab.sections import Rule
from quotalab.snapshot import Snapshot

NUMBERS = "numbers"
"""Ask for this like a series, to get numbers by policy, year, age and replicate."""

_WORTH_THREADS = 500_000  # stock-years
_CODES = {name: code for code, name in enumerate(RULES)}
_YEARS_ABOVE = {name: n for n, name in enumerate(Rule.param.change_limit_holds.options)}
_KEYS = [f"rule.{name}" for name in RULE_NUMBERS]
_CUTS = [RULE_NUMBERS.index("limit"), RULE_NUMBERS.index("trigger")]


def mistakes_of(s: Snapshot) -> Mistakes:
    def factors(source: str, mean: float, sd: float, autocorrelation: float) -> Array:
        if mean == 1 and sd == 0:
            return np.empty((0, 0))
        return mean * np.exp(noise.autoregressive(s, source, sd, autocorrelation))

    persistence, catch_sd = s["errors.advice_autocorrelation"], s["errors.catch_sd"]
    return Mistakes(
        factors(
            "assessment",
            1 + s["errors.assessment_bias"],
            s["errors.assessment_sd"],
            s["errors.assessment_autocorrelation"],
        ),
        factors("advice", 1, s["errors.advice_sd"] / np.sqrt(1 - persistence**2), persistence),
        factors("catch", (1 + s["errors.catch_bias"]) * np.exp(-(catch_sd**2) / 2), catch_sd, 0),
        s["errors.assessment_lag"],
    )


def productivity_of(s: Snapshot) -> Array:
    factors = np.ones(s["run.years"])
    spell = factors[s["environment.productivity_from"] - 1 :][: s["environment.productivity_years"]]
    spell[:] = s["environment.productivity"]
    return factors


def policies_of(snapshots: Sequence[Snapshot], selectivity: Sequence[Array]) -> Policy:
    codes = [
        (_CODES[s["rule.kind"]], s.rule.advises_catch, _YEARS_ABOVE[s["rule.change_limit_holds"]])
        for s in snapshots
    ]
    values = [[-1.0 if s[key] is None else s[key] for key in _KEYS] for s in snapshots]
    numbers = np.array(values, float)[:, None].repeat(2, axis=1)
    numbers[:, 1, _CUTS] = 0
    plans = [s["rule.schedule"] for s in snapshots]
    longest = max(map(len, plans))
    schedule = np.array([plan + plan[-1:] * (longest - len(plan)) for plan in plans], float)
    return Policy(np.array(codes, np.int64), numbers, schedule, np.array(selectivity, float))


def _aligned_rows(counts: Sequence[int], lanes: int) -> list[Array]:
    """Blocks of zeroed rows that begin on a cache line, so that vector loads do not straddle."""
    memory = np.zeros(sum(counts) * lanes + 8)
    skip = -memory.__array_interface__["data"][0] // 8 % 8
    rows = memory[skip : skip + sum(counts) * lanes].reshape(-1, lanes)
    blocks = []
    for count in counts:
        blocks.append(rows[:count])
        rows = rows[count:]
    return blocks


def _block(world: World, own_series: Sequence[str], lanes: int) -> Block:
    ages, own, year = len(world.start.numbers), len(world.start.own), OWN_SERIES + len(own_series)
    counts = (ages + 1, own, len(world.drivers), year, MEMORY, SPARE_ROWS)
    return Block(*_aligned_rows(counts, lanes))


def advance(dynamics: ModuleType, world: World, policy: Policy, own_series: Sequence[str]) -> State:
    """The stock after the last year of one policy. Its first age has yet to be recruited."""
    _, years, replicates = world.drivers.shape
    nothing = np.empty((0, 0, 0, 0))
    block = _block(world, own_series, replicates)
    loop_for(dynamics)(world, policy, block, 0, Record(np.empty(0, np.int64), nothing, nothing))
    past_ssb = block.past_ssb[(years - 1 - np.arange(MEMORY)) % MEMORY]
    return State(block.numbers[:-1], past_ssb, block.year[[CATCH, F]], block.own)


def project(
    dynamics: ModuleType,
    world: World,
    policy: Policy,
    names: Sequence[str],
    own_series: Sequence[str],
    threads: int | None,
) -> dict[str, Array]:
    """The named series, each by policy, year and replicate."""
    _, years, replicates = world.drivers.shape
    policies, ages = len(policy.codes), len(world.start.numbers)
    kept = [name for name in names if name != NUMBERS]
    rows = [ROW[name] if name in ROW else OWN_SERIES + own_series.index(name) for name in kept]
    record = Record(
        np.array(rows, np.int64),
        np.empty((len(kept), policies, years, replicates)),
        np.empty((policies, years, ages if NUMBERS in names else 0, replicates)),
    )
    loop = loop_for(dynamics)

    def run_block(first: int) -> None:
        block = _block(world, own_series, min(LANES, replicates - first))
        loop(world, policy, block, first, record)

    large = policies * years * replicates >= _WORTH_THREADS
    spread(run_block, range(0, replicates, LANES), threads if large else 1)
    series = dict(zip(kept, record.series, strict=True))
    return series | {NUMBERS: record.numbers} if NUMBERS in names else series
