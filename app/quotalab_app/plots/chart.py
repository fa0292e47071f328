"""A chart is rendered once, and kept. Each visitor's browser makes its own copy of that,
and from then on only arrays travel: no Bokeh model is built or changed for a visitor."""

import json
import math
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from quotalab_app.plots import colours
from quotalab_app.plots.layers import Columns, Layer
from quotalab_app.plots.store import stored
from quotalab_app.words import number

Ticks = list[tuple[float, str]]

_rendering = threading.Lock()
_ALONG = {"x": ("x", "xs", "left", "right"), "y": ("y", "ys", "bottom", "top")}
_ROUND_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
# As `words.number` writes them, but for calendar years.
_TICK_TEXT = r"""
const [whole, ...decimals] = String(+tick.toPrecision(6)).split(".")
const isYear = ticks[0] > 1700 && ticks.at(-1) < 3000
const grouped = isYear ? whole : whole.replace(/\B(?=(\d{3})+$)/g, ",")
return [grouped.replace("-", "−"), ...decimals].join(".")
"""


@dataclass(frozen=True)
class Axis:
    """An axis always covers the data, and whatever it must `include` besides."""

    label: str
    include: tuple[float, ...] = (0.0,)
    snug: bool = False
    """End exactly at the data, as years do. Otherwise the axis holds still while it can."""
    ticks: Mapping[float, str] | None = None


class Chart:
    """Named layers, painted in order. Declare one at module level and show it with `view.plot`.

    Layers named in `right` are read against a second axis.
    """

    def __init__(
        self,
        layers: dict[str, Layer],
        *,
        right: tuple[str, ...] = (),
        log_x: bool = False,
        log_y: bool = False,
    ) -> None:
        self.layers, self.right = layers, right
        self.logarithmic = {"x": log_x, "y": log_y, "right": False}

    @cached_property
    def blueprint(self) -> str:
        """The empty chart as Bokeh's JSON."""
        with _rendering:
            return stored(repr((self.layers, self.right, self.logarithmic)), self._render)

    def _render(self) -> str:
        from bokeh.embed import json_item

        item = json_item(self._figure())
        item["doc"].pop("defs", None)  # of whatever else the process has loaded; no chart uses one
        return json.dumps(item)

    def _figure(self) -> Any:
        import holoviews as hv
        import holoviews.plotting.bokeh  # registers the backend
        from bokeh.document import Document
        from bokeh.models import LinearAxis, Range1d

        elements = [_element(hv, layer).relabel(name) for name, layer in self.layers.items()]
        overlay = hv.Overlay(elements).opts(
            backend="bokeh",
            responsive=True,
            show_legend=False,
            show_title=False,
            show_grid=True,
            toolbar=None,
            logx=self.logarithmic["x"],
            logy=self.logarithmic["y"],
            xlim=(1, 2),
            ylim=(1, 2),
        )
        plot = hv.renderer("bokeh").get_plot(overlay, doc=Document())
        figure = plot.state
        if self.right:
            figure.extra_y_ranges["right"] = Range1d(0, 1)
            figure.add_layout(LinearAxis(y_range_name="right"), "right")
        for (name, layer), subplot in zip(self.layers.items(), plot.subplots.values(), strict=True):
            _expose(subplot.handles["glyph_renderer"], name, layer, name in self.right)
        _style(figure)
        return figure

    def span(self, side: str, axis: Axis, data: Mapping[str, Columns]) -> tuple[float, float]:
        """The range that shows all the data on one side: `x`, `y` or `right`."""
        values = np.concatenate([axis.include, *self._values(side, data)])
        log = self.logarithmic[side]
        values = values[np.isfinite(values) & (values > 0 if log else True)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
        if log:
            margin = 1 if axis.snug and low < high else 1.2
            return low / margin, high * margin
        if high - low <= 1e-9 * max(abs(high), 1e-3):
            return (0.0, 1.0) if abs(high) < 1e-9 else (low - abs(low) / 10, high + abs(high) / 10)
        if axis.snug:
            return low, high
        margin = 0.03 * (high - low)
        return (0.0, _round_up(high + margin)) if low == 0 else (low - margin, high + margin)

    def ticks(self, side: str, axis: Axis, span: tuple[float, float]) -> Ticks | None:
        """Bokeh spaces its own evenly, not by ratio, on a short logarithmic axis."""
        if axis.ticks is not None:
            return list(axis.ticks.items())
        if self.logarithmic[side] and span[1] < 500 * span[0]:
            first = math.floor(math.log10(span[0])) - 1
            steps = (1, 1.25, 1.5, 2, 3, 4, 5, 6, 8) if span[1] < 5 * span[0] else (1, 2, 5)
            values = (step * 10.0**power for power in range(first, first + 6) for step in steps)
            return [(value, number(value)) for value in values]
        return None

    def _values(self, side: str, data: Mapping[str, Columns]) -> Iterator[Any]:
        for name, columns in data.items():
            if side != "x" and (name in self.right) != (side == "right"):
                continue
            for column in _ALONG["x" if side == "x" else "y"]:
                if column in columns:
                    yield from columns[column] if column in ("xs", "ys") else [columns[column]]


def _round_up(value: float) -> float:
    power = 10 ** math.floor(math.log10(value))
    return next(step * power for step in _ROUND_STEPS if step * power >= value)


def _element(hv: Any, layer: Layer) -> Any:
    kind = getattr(hv, layer.element)
    element = kind([], vdims="text") if "text" in layer.columns else kind([])
    return element.opts(backend="bokeh", default_tools=[], **layer.style)


def _expose(renderer: Any, name: str, layer: Layer, on_right: bool) -> None:
    """Name the layer's data source, so that the browser can find it and write to it."""
    renderer.glyph.update(**{style: {"field": column} for style, column in layer.fields.items()})
    renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    renderer.update(name=f"layer:{name}", y_range_name="right" if on_right else "default")
    renderer.data_source.data = {column: [] for column in (*layer.columns, *layer.fields.values())}


def _style(figure: Any) -> None:
    from bokeh.models import CustomJSTickFormatter

    figure.update(sizing_mode="stretch_both", background_fill_color=None, border_fill_color=None)
    figure.update(outline_line_color=None, min_border=4, min_border_right=14, min_border_top=8)
    figure.update(title=None, tools=[], context_menu=None, output_backend="canvas")
    figure.xgrid.visible = False
    # Legends are HTML. Bokeh would measure even an empty one of its own at every paint.
    figure.center = list(figure.grid)
    figure.ygrid.update(grid_line_color=colours.FAINT, grid_line_alpha=0.35)
    for axis in figure.axis:
        axis.update(axis_line_color=colours.FAINT, major_tick_line_color=colours.FAINT)
        axis.update(minor_tick_line_color=None, major_tick_in=0, major_tick_out=4)
        axis.update(axis_label_text_color=colours.GHOST, major_label_text_color=colours.GHOST)
        axis.update(axis_label_text_font_style="normal", axis_label_standoff=4)
        axis.ticker.desired_num_ticks = 5
        axis.formatter = CustomJSTickFormatter(code=_TICK_TEXT)
