"""What a page is given when it draws: a frozen state, and somewhere to put its charts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from htpy import Node, div

from quotalab.scenario.pins import Pin
from quotalab.settings import Setting
from quotalab.snapshot import Snapshot
from quotalab.stocks.base import Stock
from quotalab_app.controls.fields import control
from quotalab_app.drawing.jobs import Progress
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import Columns
from quotalab_app.words import axis_label, shown


class Drawing(NamedTuple):
    chart: Chart
    data: Mapping[str, Columns]
    axes: dict[str, Axis]


@dataclass
class View:
    snapshot: Snapshot
    pins: tuple[Pin, ...] = ()
    settings: Mapping[str, Setting] = field(default_factory=dict)
    """The page's own options, as it declares them."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Their values."""
    jobs: Mapping[str, Progress] = field(default_factory=dict)
    drawings: dict[str, Drawing] = field(default_factory=dict)

    @property
    def stock(self) -> Stock:
        return self.snapshot.stock

    @property
    def pinned(self) -> list[Snapshot]:
        """The pinned policies in the present world."""
        return [self.snapshot.replace(pin.policy) for pin in self.pins]

    def size(self, unit: str) -> float:
        """What to divide by, to plot a value in the display's unit."""
        return shown(unit, self.stock).size

    def axis(self, label: str, unit: str, **rest: Any) -> Axis:
        return Axis(axis_label(label, unit, self.stock), **rest)

    def option(self, name: str, *, compact: bool = False) -> Node:
        """The control for one of the page's options."""
        setting, value = self.settings[name], self.options[name]
        return control(f"view.{name}", setting, value, self.stock, compact=compact)

    def plot(
        self,
        name: str,
        chart: Chart,
        data: Mapping[str, Columns],
        *,
        x: Axis,
        y: Axis,
        right: Axis | None = None,
        on_pick: str | None = None,
        description: str = "",
    ) -> Node:
        """Show a chart here. `name` tells it from the page's others; layers left out are empty.

        A click on an item with a `pick` value calls the page's `on_<on_pick>(value)`.
        """
        if unknown := data.keys() - chart.layers.keys():
            raise KeyError(f"The chart {name} has no layer {unknown}")
        axes = {"x": x, "y": y} | ({"right": right} if right else {})
        self.drawings[name] = Drawing(chart, data, axes)
        spoken = description or f"{y.label} against {x.label}"
        names = {"id": f"plot-{name}", "data-plot": name, "data-pick": on_pick}
        return div(".plot", names, role="group", aria_label=spoken)
