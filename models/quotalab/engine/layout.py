"""What the yearly loop and a stock's dynamics pass to each other.

Replicates are lanes: the last axis of every array. A stock's dynamics are a module with three
functions, each compiled with `engine.jit.inner`:

`prepare(biology, selectivity, block) -> Tables`
    This year's biology. `selectivity[pattern, age]` is the fleet's patterns after the gear.
`recruit(biology, block, spawners, recruits)`
    Fill `recruits` from the SSB that spawned them. The loop applies changed productivity.
`develop(biology, block)`
    After fishing and natural deaths, when the survivors of each age stand one row up: growth,
    predation, the stock's own series.
"""

from typing import NamedTuple

from quotalab.arrays import Array
from quotalab.series import SERIES

LANES = 256
MEMORY = 16
"""Years of past SSB that are kept, for late recruitment and late assessments."""

ROW = {name: row for row, name in enumerate(SERIES)}
SSB, CATCH, F, RECRUITS = ROW["ssb"], ROW["catch"], ROW["f"], ROW["recruits"]
ESTIMATE, UNCUT, ADVICE = ROW["ssb_estimate"], ROW["advice_before_cut"], ROW["advice"]
ADVISED_CATCH, QUOTA, CATCH_NUMBER = ROW["advised_catch"], ROW["quota"], ROW["catch_number"]
BINDS, CAPPED, LANDINGS = ROW["limit_binds"], ROW["capped"], ROW["landings"]
OWN_SERIES = len(SERIES)
"""The row of `Block.year` at which a stock's own series begin, in the order it declares them."""


class Tables(NamedTuple):
    """One year's biology. The first six are each by age, or by age and lane."""

    stock_weight: Array
    catch_weight: Array
    landed_weight: Array
    """Weight landed for each fish caught."""
    maturity: Array
    natural_mortality: Array
    selectivity: Array
    m_before_spawning: Array
    """By age: the share of natural mortality that comes before spawning."""
    f_before_spawning: Array


class State(NamedTuple):
    """A stock at the start of a year. The last axis has one column, or one for each replicate."""

    numbers: Array
    """By age. With recruitment at age 0, the first row is replaced by the year's recruits."""
    past_ssb: Array
    """`MEMORY` rows, last year first."""
    last_year: Array
    """Two rows: last year's catch and fishing pressure."""
    own: Array
    """Whatever else the stock's dynamics carry from year to year."""


class Block(NamedTuple):
    """The working rows of up to `LANES` replicates."""

    numbers: Array
    """By age, with one more row for the survivors of the oldest."""
    own: Array
    drivers: Array
    """This year's values of the stock's random drivers."""
    year: Array
    """This year's value of every series. Until it is set, a row holds last year's."""
    past_ssb: Array
    """A ring: year `t` is in row `t % MEMORY`."""
    spare: Array
    """Rows for the loop's own use."""


class Life(NamedTuple):
    """What the loop needs to know about a stock's life cycle."""

    recruit_lag: int
    """Years from spawning to entering the first age."""
    plus_group: bool
    by_ratio: bool
    """Whether harvest is a share taken at the start of the year, and not a rate (Baranov)."""
    max_pressure: float
    fewest_spawners: float
    """An SSB under this gives no recruits, so that a collapsed stock reaches zero."""
