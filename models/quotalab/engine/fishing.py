"""Spawning stock, catch and survival, and the fishing pressure that gives a catch."""

from typing import Any

from quotalab.arrays import Array
from quotalab.engine.jit import inner
from quotalab.engine.layout import CATCH, CATCH_NUMBER, LANDINGS, Block, Life, Tables
from quotalab.engine.vector import add, at, exp, fill, same_as_next_age

_TOLERANCE = 1e-12
_LAST_STEP = 3e-7  # the error after so small a step is its square, and needs no checking
_CURVED_STEPS, _MAX_STEPS = 4, 100
_TINY_RATE = 1e-300  # keeps F / Z defined where nothing dies
_VANISHED = 1e-100  # fewer fish are none; arithmetic on far smaller numbers is very slow


@inner
def _add_spawners(ssb: Array, numbers: Array, maturity: Any, weight: Any) -> None:
    for i in range(len(ssb)):
        ssb[i] += numbers[i] * (at(maturity, i) * at(weight, i))


@inner
def _alive_at_spawning(
    alive: Array, numbers: Array, m: Any, m_share: float, f: Array, selectivity: Any, f_share: float
) -> None:
    for i in range(len(alive)):
        alive[i] = numbers[i] * exp(-m_share * at(m, i) - f_share * f[i] * at(selectivity, i))


@inner
def spawning_stock(life: Life, tables: Tables, block: Block, f: Array, ssb: Array) -> bool:
    """Fill `ssb`, and say whether it depends on the fishing pressure `f`."""
    fill(ssb, 0.0)
    fished_first = False
    for age in range(1 if life.recruit_lag == 0 else 0, len(block.numbers) - 1):
        alive = block.numbers[age]
        m_share, f_share = tables.m_before_spawning[age], tables.f_before_spawning[age]
        if m_share > 0 or f_share > 0:
            fished_first |= f_share > 0
            alive = block.spare[0]
            m, selectivity = tables.natural_mortality[age], tables.selectivity[age]
            _alive_at_spawning(alive, block.numbers[age], m, m_share, f, selectivity, f_share)
        _add_spawners(ssb, alive, tables.maturity[age], tables.stock_weight[age])
    return fished_first


@inner
def _baranov(f: Array, selectivity: Any, m: Any, caught: Array, alive: Array) -> None:
    for i in range(len(f)):
        fishing = f[i] * at(selectivity, i)
        total = fishing + at(m, i)
        surviving = exp(-total)
        alive[i] = surviving
        caught[i] = fishing / (total + _TINY_RATE) * (1.0 - surviving)


@inner
def _pulse(f: Array, selectivity: Any, m: Any, caught: Array, alive: Array) -> None:
    for i in range(len(f)):
        share = f[i] * at(selectivity, i)
        caught[i] = share
        alive[i] = (1.0 - share) * exp(-at(m, i))


@inner
def _fates(life: Life, tables: Tables, age: int, f: Array, caught: Array, alive: Array) -> None:
    """The shares of an age that are caught and that survive. Call it from the oldest age down."""
    if same_as_next_age(tables.selectivity, age) and same_as_next_age(
        tables.natural_mortality, age
    ):
        return
    if life.by_ratio:
        _pulse(f, tables.selectivity[age], tables.natural_mortality[age], caught, alive)
    else:
        _baranov(f, tables.selectivity[age], tables.natural_mortality[age], caught, alive)


@inner
def _add_catch(total: Array, numbers: Array, caught: Array, weight: Any) -> None:
    for i in range(len(total)):
        total[i] += numbers[i] * caught[i] * at(weight, i)


@inner
def _survive(older: Array, numbers: Array, alive: Array) -> None:
    for i in range(len(older)):
        survivors = numbers[i] * alive[i]
        older[i] = survivors if survivors > _VANISHED else 0.0


@inner
def fish_and_age(
    life: Life, tables: Tables, block: Block, f: Array, counting: bool, landing: bool
) -> None:
    """Take the year's catch, and move the survivors up one age."""
    numbers, year = block.numbers, block.year
    caught, alive = block.spare[0], block.spare[1]
    oldest = len(numbers) - 2
    for row in (CATCH, CATCH_NUMBER, LANDINGS):
        fill(year[row], 0.0)
    for age in range(oldest, -1, -1):
        _fates(life, tables, age, f, caught, alive)
        _add_catch(year[CATCH], numbers[age], caught, tables.catch_weight[age])
        if counting:
            _add_catch(year[CATCH_NUMBER], numbers[age], caught, 1.0)
        if landing:
            _add_catch(year[LANDINGS], numbers[age], caught, tables.landed_weight[age])
        _survive(numbers[age + 1], numbers[age], alive)
    if life.plus_group:
        add(numbers[oldest], numbers[oldest + 1])


@inner
def _baranov_slope(f: Array, selectivity: Any, m: Any, alive: Array, slope: Array) -> None:
    for i in range(len(f)):
        fishing = f[i] * at(selectivity, i)
        per_total = 1.0 / (fishing + at(m, i) + _TINY_RATE)
        share = fishing * per_total
        slope[i] = at(selectivity, i) * (
            share * alive[i] + (1.0 - share) * (1.0 - alive[i]) * per_total
        )


@inner
def _pulse_slope(selectivity: Any, slope: Array) -> None:
    for i in range(len(slope)):
        slope[i] = at(selectivity, i)


@inner
def catch_at(life: Life, tables: Tables, block: Block, f: Array, catch: Array, rise: Array) -> None:
    """The catch that pressure `f` would take, and how fast it rises with `f`."""
    caught, alive, slope = block.spare[0], block.spare[1], block.spare[2]
    fill(catch, 0.0)
    fill(rise, 0.0)
    for age in range(len(block.numbers) - 2, -1, -1):
        selectivity, m = tables.selectivity, tables.natural_mortality
        if not (same_as_next_age(selectivity, age) and same_as_next_age(m, age)):
            _fates(life, tables, age, f, caught, alive)
            if life.by_ratio:
                _pulse_slope(selectivity[age], slope)
            else:
                _baranov_slope(f, selectivity[age], m[age], alive, slope)
        _add_catch(catch, block.numbers[age], caught, tables.catch_weight[age])
        _add_catch(rise, block.numbers[age], slope, tables.catch_weight[age])


@inner
def _step(f: Array, aim: Array, catch: Array, rise: Array, highest: float, curved: bool) -> int:
    """Move the lanes that are off their aim, and count those that must be tried again.

    The rest stay, so no lane depends on another. A `curved` step follows the hyperbola through the
    origin with this catch and slope, which is far nearer to Baranov's curve than the tangent is.
    """
    unsettled = 0
    for i in range(len(f)):
        gap, tangent = aim[i] - catch[i], f[i] * rise[i]
        bent = catch[i] * tangent - gap * (catch[i] - tangent)
        follows = curved & (bent > 0.25 * catch[i] * tangent) & (tangent > 0)
        step = gap * (f[i] * catch[i] if follows else 1.0)
        better = f[i] + step / ((bent if follows else rise[i]) + _TINY_RATE)
        better = min(max(better, 0.0), highest)
        better = better if aim[i] > 0 else 0.0  # a closure is exact, and leaves no rounding error
        moves = (abs(gap) > _TOLERANCE * aim[i]) & (
            abs(better - f[i]) > (1e-16 if aim[i] > 0 else 0)
        )
        settles = moves & (abs(better - f[i]) < _LAST_STEP * better) & (better < highest)
        f[i] = better if moves else f[i]
        catch[i] = aim[i] if settles else catch[i]
        unsettled += moves & (not settles)
    return unsettled


@inner
def solve_pressure(
    life: Life, tables: Tables, block: Block, aim: Array, f: Array, catch: Array, rise: Array
) -> None:
    """Move `f` until it catches `aim` or reaches the highest pressure allowed.

    `catch` and `rise` must hold `catch_at(f)`. A few curved steps settle almost every lane. Then
    Newton's method takes over: catch is concave in F, so that is sure to close in from below.
    """
    for step in range(_MAX_STEPS):
        if _step(f, aim, catch, rise, life.max_pressure, step < _CURVED_STEPS) == 0:
            return
        catch_at(life, tables, block, f, catch, rise)
