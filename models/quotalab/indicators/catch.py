"""What the fishery gets."""

from typing import Any

import numpy as np

from quotalab.arrays import Array, ratio
from quotalab.indicators.base import Batch, indicator
from quotalab.units import BIOMASS, PRESSURE, SHARE, YEARS

_POOLED = (1, 2)


@indicator("Mean catch", BIOMASS, "high", needs=("catch",))
def catch_mean(batch: Batch) -> Array:
    """The catch in an average year."""
    return batch.scored("catch").mean(axis=_POOLED)


@indicator("Catch swings", SHARE, "low", needs=("catch",))
def catch_change(batch: Batch) -> Array:
    """How much the catch changes from one year to the next: the sum of the changes over the sum
    of the catches."""
    catch = batch.scored("catch")
    changes = catch[:, 1:] - catch[:, :-1]
    total = batch.once(catch_mean) * catch[0].size
    return ratio(np.abs(changes, out=changes).sum(axis=_POOLED), total)


def spread_about(values: Array, mean: Array) -> Array:
    """The standard deviation of each policy's values, pooled over years and replicates."""
    deviations = (values - mean[:, None, None]).reshape(len(values), -1)
    # One policy at a time: over several, einsum's rounding depends on how many there are.
    return np.sqrt([np.einsum("i,i", row, row) / len(row) for row in deviations])


@indicator("Catch spread (CV)", SHARE, "low", needs=("catch",))
def catch_cv(batch: Batch) -> Array:
    """How far catches lie from their mean: the standard deviation over the mean."""
    mean = batch.once(catch_mean)
    return ratio(spread_about(batch.scored("catch"), mean), mean)


@indicator(
    "Mean weight of fish caught",
    "kg",
    "high",
    needs=("catch", "catch_number"),
    applies=lambda snapshot: snapshot.stock.unit == "t",
)
def catch_weight(batch: Batch) -> Array:
    """The weight of the average fish in the catch; 0 if none is caught."""
    return ratio(batch.once(catch_mean), batch.scored("catch_number").mean(axis=_POOLED))


def count_true(flags: Any) -> Array:
    """For each policy. `count_nonzero` is several times as fast without an axis."""
    return np.array([np.count_nonzero(policy) for policy in flags], float)


def _closures(batch: Batch) -> tuple[Array, Array]:
    """For each policy: the closed years, and the unbroken spells that they form."""
    closed = batch.scored("catch") <= 0
    return count_true(closed), count_true(closed[:, 0]) + count_true(closed[:, 1:] > closed[:, :-1])


@indicator("Years closed", SHARE, "low", needs=("catch",))
def closed_share(batch: Batch) -> Array:
    """The share of years with no catch."""
    return batch.once(_closures)[0] / batch.scored("catch")[0].size


@indicator("Number of closures", "closures", "low", needs=("catch",))
def closure_count(batch: Batch) -> Array:
    """How many separate closures an average future has in the years that count."""
    return batch.once(_closures)[1] / batch.scored("catch").shape[2]


@indicator("Length of closures", YEARS, "low", needs=("catch",))
def closure_length(batch: Batch) -> Array:
    """How long an average closure lasts within the years that count; 0 if there is none."""
    return ratio(*batch.once(_closures))


@indicator("Change limit binds", SHARE, None, needs=("limit_binds",))
def limit_binds(batch: Batch) -> Array:
    """The share of years in which the change limit alters the catch."""
    return batch.scored("limit_binds").mean(axis=_POOLED)


@indicator("Catch falls short", SHARE, "low", needs=("capped",))
def capped_share(batch: Batch) -> Array:
    """The share of years in which even the heaviest fishing allowed (F of 10, or all catchable
    fish) could not take what was sought."""
    return batch.scored("capped").mean(axis=_POOLED)


@indicator("Mean fishing pressure", PRESSURE, None, needs=("f",))
def f_mean(batch: Batch) -> Array:
    """The fishing that the stock really met, in an average year."""
    return batch.scored("f").mean(axis=_POOLED)
