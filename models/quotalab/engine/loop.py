"""The yearly loop that every yearly stock runs: observe, advise, catch, survive, recruit."""

from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from quotalab import rules, sections, series
from quotalab.arrays import Array
from quotalab.engine.fishing import fish_and_age, spawning_stock
from quotalab.engine.jit import building, inner, kernel
from quotalab.engine.layout import (
    ADVISED_CATCH,
    CATCH,
    CATCH_NUMBER,
    LANDINGS,
    MEMORY,
    QUOTA,
    RECRUITS,
    SSB,
    UNCUT,
    Block,
    F,
    Life,
    State,
)
from quotalab.engine.management import Mistakes, Policy, decide, open_books
from quotalab.engine.vector import copy, fill


class World(NamedTuple):
    """Everything that a policy meets."""

    biology: Any
    life: Life
    start: State
    drivers: Array
    """By driver, year and replicate."""
    productivity: Array
    """By year."""
    mistakes: Mistakes


class Record(NamedTuple):
    rows: Any
    """The rows of `Block.year` to keep."""
    series: Array
    """By kept row, policy, year and replicate."""
    numbers: Array
    """By policy, year, age and replicate, at the start of the year. Empty if not wanted."""


@inner
def _load(source: Array, first: int, row: Array) -> None:
    if len(source) == 1:
        fill(row, source[0])
    else:
        copy(source[first:], row)


@inner
def _begin(start: State, first: int, block: Block) -> None:
    for age in range(len(start.numbers)):
        _load(start.numbers[age], first, block.numbers[age])
    for back in range(MEMORY):
        _load(start.past_ssb[back], first, block.past_ssb[MEMORY - 1 - back])
    for row in range(len(start.own)):
        _load(start.own[row], first, block.own[row])
    _load(start.last_year[0], first, block.year[CATCH])
    _load(start.last_year[1], first, block.year[F])
    open_books(block)


@inner
def _spawners(ssb: Array, fewest: float, spawners: Array) -> None:
    for i in range(len(spawners)):
        spawners[i] = ssb[i] if ssb[i] > fewest else 0.0


@inner
def _scale(row: Array, factor: float) -> None:
    for i in range(len(row)):
        row[i] *= factor


@inner
def _keeps(record: Record, row: int) -> bool:
    found = False
    for k in range(len(record.rows)):
        found |= record.rows[k] == row
    return found


@cache
def _build(dynamics: ModuleType) -> Any:
    # The dynamics arrive as a module in the closure: numba's disk cache can key on that, and
    # never on a compiled function given as an argument.
    def loop(world: World, policy: Policy, block: Block, first: int, record: Record) -> None:
        biology, life, year, numbers = world.biology, world.life, block.year, block.numbers
        last, spawners = first + numbers.shape[1], block.spare[0]
        explaining = _keeps(record, UNCUT)
        counting, landing = _keeps(record, CATCH_NUMBER), _keeps(record, LANDINGS)
        for p in range(len(policy.codes)):
            _begin(world.start, first, block)
            for t in range(len(world.productivity)):
                for k in range(len(block.drivers)):
                    copy(world.drivers[k, t, first:], block.drivers[k])
                tables = dynamics.prepare(biology, policy.selectivity[p], block)
                by_quota = False
                # Fishing before spawning changes the SSB that the rule has just read. The rule
                # reads it as under last year's fishing, and a second pass puts it right.
                for second_pass in range(2):
                    if life.recruit_lag > 0 and t > 0 and not second_pass:
                        parents = block.past_ssb[(t - life.recruit_lag) % MEMORY]
                        _spawners(parents, life.fewest_spawners, spawners)
                        dynamics.recruit(biology, block, spawners, numbers[0])
                        _scale(numbers[0], world.productivity[t])
                    fished_first = spawning_stock(life, tables, block, year[F], year[SSB])
                    copy(year[SSB], block.past_ssb[t % MEMORY])
                    if life.recruit_lag == 0:
                        _spawners(year[SSB], life.fewest_spawners, spawners)
                        dynamics.recruit(biology, block, spawners, numbers[0])
                        _scale(numbers[0], world.productivity[t])
                    if not second_pass:
                        by_quota = decide(
                            life, tables, block, policy, p, world.mistakes, t, first, explaining
                        )
                    if not fished_first:
                        break
                copy(numbers[0], year[RECRUITS])
                for age in range(record.numbers.shape[2]):
                    copy(numbers[age], record.numbers[p, t, age, first:last])
                fish_and_age(life, tables, block, year[F], counting, landing)
                dynamics.develop(biology, block)
                for k in range(len(record.rows)):
                    row = record.rows[k]
                    if not by_quota and row in (QUOTA, ADVISED_CATCH):
                        row = CATCH
                    copy(year[row], record.series[k, p, t, first:last])

    modules = (dynamics, rules, sections, series)
    return kernel(loop, [Path(str(module.__file__)) for module in modules])


def loop_for(dynamics: ModuleType) -> Any:
    """The compiled loop for one kind of dynamics."""
    with building:
        return _build(dynamics)
