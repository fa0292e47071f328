"""Array types and the arithmetic that must survive a collapsed stock."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Array:
    """`top / bottom`, and `otherwise` where there is nothing to divide by."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))


def quantiles(values: Array, levels: ArrayLike) -> Array:
    """Quantiles along the last axis, as `np.quantile` gives them but several times as fast.

    The levels come first in the result.
    """
    ordered = np.sort(values, axis=-1)
    position = np.asarray(levels) * (ordered.shape[-1] - 1)
    low, high = np.floor(position).astype(int), np.ceil(position).astype(int)
    between = ordered[..., low] + (position - low) * (ordered[..., high] - ordered[..., low])
    return np.moveaxis(between, -1, 0) if position.ndim else between


def is_flat(runs: Array) -> NDArray[np.bool_]:
    """Which runs vary by no more than rounding does."""
    return np.ptp(runs, axis=-1) <= 1e-6 * np.abs(runs).max(axis=-1)
