"""The Pareto front: the policies that no other beats on every objective at once."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from quotalab.arrays import Array
from quotalab.errors import InputError
from quotalab.indicators import INDICATORS


def undominated(scores: Array) -> NDArray[np.bool_]:
    """Which rows no other row dominates, when higher is better in every column.

    Equal rows are all kept. A row with an undefined score is never on the front.
    """
    on_front = np.zeros(len(scores), bool)
    rest = np.flatnonzero(~np.isnan(scores).any(axis=1))
    # In this order a row can be dominated only by an earlier one.
    rest = rest[np.lexsort(-scores[rest].T[::-1])]
    if scores.shape[1] == 2 and len(rest):
        ordered = scores[rest]
        is_new = np.r_[True, (ordered[1:] != ordered[:-1]).any(axis=1)]
        second = ordered[is_new, 1]
        improves = np.r_[True, second[1:] > np.maximum.accumulate(second)[:-1]]
        on_front[rest] = improves[np.cumsum(is_new) - 1]
        return on_front
    while len(rest):
        remaining = scores[rest]
        on_front[rest[(remaining == remaining[0]).all(axis=1)]] = True
        rest = rest[(remaining > remaining[0]).any(axis=1)]
    return on_front


def front(table: Mapping[str, Array], objectives: Sequence[str]) -> NDArray[np.bool_]:
    """Which policies of a table of indicators are on the front of these objectives."""
    for name in objectives:
        if INDICATORS[name].better is None:
            raise InputError(f"{name} is no objective: neither more nor less of it is better.")
    signs = [1 if INDICATORS[name].better == "high" else -1 for name in objectives]
    return undominated(np.column_stack([table[name] for name in objectives]) * signs)
