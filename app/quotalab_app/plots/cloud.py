"""Many policies on two indicators: the region that they reach, and the front among them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from htpy import Node, div, span
from numpy.typing import NDArray

from quotalab.arrays import Array
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import (
    EACH,
    Columns,
    Fixed,
    Layer,
    across,
    areas,
    lines,
    points,
    traces,
    upright,
)

_OUTLINE_BINS = 24
_TIP_LAYERS = [f"tips{number}" for number in range(10)]
_SHADED = {"fill_color": colours.CATCH, "fill_alpha": 0.09, "line_alpha": 0}

CLOUD = Chart(
    {
        "region": areas(colours.FAINT, 0.22),
        "band_y": Layer("HSpans", ("y0", "y1"), _SHADED, {}),
        "band_x": Layer("VSpans", ("x0", "x1"), _SHADED, {}),
        "rules_y": across(width=1.2),
        "rules_x": upright(width=1.2),
        "failing": points(colours.FAINT, 4, 0.6),
        "beaten": points(size=5, alpha=0.8),
        "edge": lines(colours.INK, 1.2),
        "front": points(size=8, outline=colours.INK),
        **{name: points(colours.PAPER, 0, 0) for name in _TIP_LAYERS},
        "marks": points(size=EACH, marker=EACH, outline=colours.PAPER),
    }
)


def _outline(x: Array, y: Array) -> Columns:
    """Through the highest and the lowest policy of each strip, so no corner is made up."""
    if len(x) < 3 or not np.ptp(x):
        return {}
    strip = np.minimum((x - x.min()) / np.ptp(x) * _OUTLINE_BINS, _OUTLINE_BINS - 1).astype(int)
    order = np.lexsort((y, strip))
    starts = np.flatnonzero(np.diff(strip[order], prepend=-1))
    lowest, highest = order[starts], order[np.r_[starts[1:], 0] - 1]
    around = np.r_[x.argmin(), highest, x.argmax(), lowest[::-1]]
    return traces(x[around], [y[around]])


def cloud_layers(
    x: Array,
    y: Array,
    colour: NDArray[Any],
    allowed: NDArray[np.bool_],
    on_front: NDArray[np.bool_],
    *,
    joined: bool,
) -> dict[str, Columns]:
    """Policies that are not `allowed` are grey. `joined` draws a line along the front."""
    placed = np.isfinite(x) & np.isfinite(y)
    best = np.flatnonzero(on_front & placed)
    best = best[np.argsort(x[best])]
    beaten, failing = placed & allowed & ~on_front, placed & ~allowed
    return {
        "region": _outline(x[placed], y[placed]),
        "failing": {"x": x[failing], "y": y[failing]},
        "beaten": {"x": x[beaten], "y": y[beaten], "colour": colour[beaten]},
        "front": {"x": x[best], "y": y[best], "colour": colour[best]},
        "edge": traces(x[best], [y[best]]) if joined else {},
    }


def tip_parts(total: int) -> Mapping[str, slice]:
    """Invisible layers hold the words, which outweigh all else. Each holds a part of them, so a
    moved slider sends none again, and a search that is filling in only the newest."""
    size = -(-total // len(_TIP_LAYERS))
    return {name: slice(n * size, (n + 1) * size) for n, name in enumerate(_TIP_LAYERS)}


def tip_layer(x: Array, y: Array, tips: Sequence[str], picks: Sequence[str]) -> Columns:
    return Fixed(x=x, y=y, tip=list(tips), pick=list(picks))


def opaque(colour: str) -> int:
    """A colour in the form that `colours.shades` gives."""
    return int(colour[1:] + "ff", 16)


def colour_scale(name: str, low: str, high: str) -> Node:
    """The key to `colours.shades`."""
    stops = ", ".join(colours.ramp()[::51])
    ramp = span(".ramp", style=f"background: linear-gradient(to right, {stops})")
    return div(".colour-scale")[span[f"{name}:"], span[low], ramp, span[high]]
