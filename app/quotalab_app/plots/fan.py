"""A series through time: where most futures lie, a few of them, and pinned policies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from quotalab.arrays import Array, quantiles
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Chart
from quotalab_app.plots.layers import Columns, across, areas, between, lines, traces, upright

SAMPLES = 3
EXPLANATION = (
    "The thick line is the middle future. Half of all futures lie in the dark band, and nine in "
    "ten in the pale one. The thin lines are single futures."
)


class Fan(NamedTuple):
    years: Array
    levels: Array
    """The 5th, 25th, 50th, 75th and 95th percentiles, by year."""
    samples: Array

    @property
    def median(self) -> Array:
        return self.levels[2]


def fan_of(years: Array, values: Array, size: float = 1.0) -> Fan:
    """From values by year and replicate, shown in a unit of this size."""
    # Single precision sorts twice as fast, and is all that is sent to the browser.
    levels = quantiles(values.astype(np.float32), (0.05, 0.25, 0.5, 0.75, 0.95))
    return Fan(years, levels / size, values[:, :SAMPLES].T / size)


FAN = Chart(
    {
        "bands": areas(alpha=0.17),
        "samples": lines(width=1, alpha=0.45),
        "marks": upright(colours.GHOST, 1, "dotted"),
        "levels": across(),
        "ghosts": lines(dash="dashed"),
        "median": lines(width=2.5),
    }
)
"""`fan_layers` fills all but `marks` (`x`) and `levels` (`y`, `colour`)."""


def fan_layers(fan: Fan, colour: str, ghosts: Sequence[Array] = ()) -> dict[str, Columns]:
    """For `FAN`. `ghosts` are the pinned policies' medians."""
    low, lower, median, higher, high = fan.levels
    return {
        "bands": between(fan.years, (low, high), (lower, higher), colour=[colour] * 2),
        "samples": traces(fan.years, fan.samples, colour=[colour] * len(fan.samples)),
        "ghosts": traces(fan.years, ghosts, colour=colours.PINS[: len(ghosts)]),
        "median": traces(fan.years, [median], colour=[colour]),
    }
