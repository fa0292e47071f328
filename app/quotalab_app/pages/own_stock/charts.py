"""The one chart that all of this page's plots are drawn on."""

from collections.abc import Sequence

from htpy import Node
from numpy.typing import ArrayLike

from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.layers import Columns, areas, lines, points, traces

CHART = Chart(
    {
        "band": areas(colours.OTHER, 0.16),
        "faint": lines(width=1, alpha=0.35),
        "lines": lines(width=2.2),
        "dots": points(size=5, alpha=0.8),
    }
)
YEAR = Axis("Year", include=(), snug=True)
AGE = Axis("Age (years)", include=(), snug=True)


def line_card(
    view: View,
    title: str,
    along: ArrayLike,
    curves: Sequence[tuple[str, str, ArrayLike]],
    *,
    x: Axis,
    y: Axis,
    help: str,
    more: dict[str, Columns] | None = None,
    more_keys: Sequence[tuple[str, str, str]] = (),
) -> Node:
    """Each curve is its name, colour and values. One with no name is not in the legend."""
    drawn = traces(along, [c[2] for c in curves], colour=[c[1] for c in curves])
    keys = [*((name, colour, "line") for name, colour, _ in curves if name), *more_keys]
    name = title.lower().replace(" ", "-")
    plot = view.plot(name, CHART, {"lines": drawn} | (more or {}), x=x, y=y)
    return card(title, plot, legend(*keys) if keys else None, help=help)
