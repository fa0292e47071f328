"""Names beside the points of a plot, placed so that they cover neither each other nor a point."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from quotalab.arrays import Array
from quotalab_app.plots import colours
from quotalab_app.plots.layers import EACH, Columns, labels

NAMES = labels(colours.INK, EACH, EACH)

_LETTER, _LINE, _GAP, _DOT = 7.0, 14.0, 11.0, 5.0  # pixels


def name_layer(names: Sequence[str], at: Array, extent: Array, pixels: tuple[int, int]) -> Columns:
    """For axes from 0 to `extent` on a plot of at least that many `pixels`.

    Points in one spot share a label. A name that fits nowhere is left to its point's tooltip.
    """
    spots: dict[tuple[int, ...], list[int]] = {}
    on_screen = at / np.where(extent > 0, extent, 1) * pixels
    for place in np.flatnonzero(np.isfinite(at).all(axis=1)).tolist():
        spots.setdefault(tuple(on_screen[place] // _DOT), []).append(place)
    taken = [
        (*(on_screen[first] - _DOT), *(on_screen[first] + _DOT)) for first, *_ in spots.values()
    ]
    layer: Columns = {column: [] for column in ("x", "y", "text", "align", "baseline")}
    for first, *others in spots.values():
        text = f"{names[first]} +{len(others)}" if others else names[first]
        (x, y), width = on_screen[first], _LETTER * len(text)
        lefts = {"left": x + _GAP, "right": x - _GAP - width}
        bottoms = {"middle": y - _LINE / 2, "bottom": y, "top": y - _LINE}
        for (align, left), (baseline, bottom) in product(lefts.items(), bottoms.items()):
            right, top = left + width, bottom + _LINE
            is_inside = min(left, bottom) >= 0 and right <= pixels[0] and top <= pixels[1] + _LINE
            if is_inside and not any(
                left < r and right > le and bottom < t and top > b for le, b, r, t in taken
            ):
                taken.append((left, bottom, right, top))
                values = (*at[first], f"   {text}   ", align, baseline)
                for column, value in zip(layer.values(), values, strict=True):
                    column.append(value)
                break
    return layer
