"""A drawn page as one message, holding only what that browser does not have yet."""

import base64
import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from quotalab_app.drawing.view import Drawing
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import Columns, Fixed


def _packed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "UO":
            return value.tolist()
        kind, dtype = ("u32", "<u4") if value.dtype == np.uint32 else ("f32", "<f4")
        return {kind: base64.b64encode(value.astype(dtype).tobytes()).decode()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    raise TypeError(f"Cannot send a {type(value).__name__}")


encode = json.JSONEncoder(default=_packed, allow_nan=False, separators=(",", ":")).encode

_NUMBERS = {"x", "y", "left", "right", "bottom", "top"}


def _encoded(columns: Columns) -> str:
    """Coordinates travel as float32, which also carries NaN where JSON cannot."""
    if isinstance(columns, Fixed):
        columns.encoded = columns.encoded or _encoded(dict(columns))
        return columns.encoded
    packed = dict(columns)
    for name, values in columns.items():
        if name in _NUMBERS:
            packed[name] = np.asarray(values, np.float32)
        elif name in ("xs", "ys"):
            packed[name] = [np.asarray(line, np.float32) for line in values]
    return encode(packed)


_PIECE = re.compile(r"(?=<(?:section|details)\b)")


def _news(now: list[str], before: list[str]) -> list[str | None]:
    return [None if before[at : at + 1] == [piece] else piece for at, piece in enumerate(now)]


class Wire:
    """Remembers what one browser has been sent."""

    def __init__(self) -> None:
        self._blueprints: set[Chart] = set()
        self._parts: dict[str, str] = {}
        self._pieces: dict[str, list[str]] = {}

    def message(
        self, regions: Mapping[str, str], drawings: Mapping[str, Drawing], **rest: Any
    ) -> str:
        """Its `html` has a list of pieces for each region that changed, with null for those that
        did not. Its `parts` are named `axes/<plot>` and `data/<plot>/<layer>`."""
        pieces = {name: _PIECE.split(html) for name, html in regions.items()}
        html = {
            name: _news(now, self._pieces.get(name, []))
            for name, now in pieces.items()
            if now != self._pieces.get(name)
        }
        parts: dict[str, str] = {}
        blueprints = {}
        for name, (chart, data, axes) in drawings.items():
            if chart not in self._blueprints:
                blueprints[id(chart)] = chart.blueprint
            sides = {
                side: {
                    "label": axis.label,
                    "span": (span := chart.span(side, axis, data)),
                    "snug": axis.snug,
                    "ticks": chart.ticks(side, axis, span),
                }
                for side, axis in axes.items()
            }
            parts[f"axes/{name}"] = encode({"blueprint": id(chart), "sides": sides})
            for layer in chart.layers:
                parts[f"data/{name}/{layer}"] = _encoded(data.get(layer, {}))
        changed = ",".join(
            f"{encode(name)}:{part}"
            for name, part in parts.items()
            if self._parts.get(name) != part
        )
        head = encode({"html": html, "blueprints": blueprints, "plots": list(drawings), **rest})
        self._parts, self._pieces = parts, pieces
        self._blueprints |= {drawing.chart for drawing in drawings.values()}
        return f'{head[:-1]},"parts":{{{changed}}}}}'
