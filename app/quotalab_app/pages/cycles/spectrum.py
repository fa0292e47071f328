"""The spectrum, its peaks and their tests, and single futures with their apparent trends."""

from collections.abc import Sequence

import numpy as np
from htpy import Node, div

from quotalab.analysis.cycles import Cycles
from quotalab.analysis.spectra import Band, Peak
from quotalab.arrays import Array
from quotalab_app.drawing.view import View
from quotalab_app.markup import card, legend, message, table
from quotalab_app.pages.cycles.reading import LEVEL, PERMUTATIONS, Reading, tested_bands
from quotalab_app.plots import colours
from quotalab_app.plots.chart import Axis, Chart
from quotalab_app.plots.fan import SAMPLES
from quotalab_app.plots.layers import across, areas, between, lines, traces, upright
from quotalab_app.words import number, percent

PERIOD = Axis("Years from peak to peak (period)", include=(), snug=True)
YEAR = Axis("Year", include=(), snug=True)

BY_PERIOD = Chart(
    {
        "band": areas(alpha=0.17),
        "level": across(colours.GHOST, 1, "dotted"),
        "mark": upright(colours.GHOST, 1, "dotted"),
        "samples": lines(width=1, alpha=0.4),
        "ghosts": lines(dash="dashed"),
        "line": lines(width=2.5),
        "beyond_chance": lines(colours.INK, 5),
    },
    log_x=True,
)
_FUTURE = {"values": lines(width=1.2, alpha=0.75), "trend": lines(colours.INK, 2.5)}
FUTURE = {"plain": Chart(_FUTURE), "log": Chart(_FUTURE, log_y=True)}


def ghost_layer(periods: Array, curves: Sequence[Array | None]) -> dict:
    """The pinned policies' curves in their own colours, less those that have none."""
    kept = [(y, colour) for y, colour in zip(curves, colours.PINS, strict=False) if y is not None]
    return traces(periods, [y for y, _ in kept], colour=[colour for _, colour in kept])


def _spectrum_card(view: View, now: Cycles, pinned: Sequence[Reading]) -> Node:
    found, colour = now.spectrum, colours.of_series(view.options["series"])
    ghosts = [r.main.spectrum.mean if isinstance(r.main, Cycles) else None for r in pinned]
    data = {
        "level": {"y": [1]},
        "ghosts": ghost_layer(found.periods, ghosts),
        "line": traces(found.periods, [found.mean], colour=[colour]),
    }
    keys = [("Mean", colour, "line")]
    if view.stock.is_random(view.snapshot):
        low, high = found.envelope()
        samples = found.runs[:SAMPLES]
        data["band"] = between(found.periods, (low, high), colour=[colour])
        data["samples"] = traces(found.periods, samples, colour=[colour] * len(samples))
        keys.append(("95% of futures", colour, "band"))
    return card(
        "Spectrum",
        view.plot("spectrum", BY_PERIOD, data, x=PERIOD, y=Axis("Strength (power)")),
        help="How much of the ups and downs comes from cycles of each length. A hump is a cycle, "
        "and a rise towards long periods is slow swings. Pure chance would lie along the dotted "
        "line at 1. Height shows how regular a cycle is, not how large. The thin lines are the "
        "single futures below.",
        tools=legend(*keys),
    )


def _peak_words(peak: Peak) -> Node:
    lower, _, upper = (number(value, 2) for value in peak.quartiles)
    spread = f"mostly {lower} to {upper} years; " if lower != upper else ""
    period = f"{number(peak.period, 2)} years" if peak.is_cycle else "a slow swing, not a cycle"
    return [period, div(".aside")[f"{spread}{percent(peak.share)} of the variance"]]


def _band_words(band: Band) -> str:
    if np.isinf(band[1]):
        return f"Swings of {band[0]:.0f} years or more"
    return f"Cycles of {band[0]:.0f} to {band[1]:.0f} years"


def _test_words(p_values: Array) -> Node:
    passed, typical = (p_values <= LEVEL).sum(), number(float(np.median(p_values)), 2)
    return [f"in {passed} of {len(p_values)} futures", div(".aside")[f"middle P-value {typical}"]]


def _peaks_card(view: View, now: Cycles, readings: Sequence[Reading]) -> Node:
    job = view.jobs["permutations"]
    peaks = [r.main.peaks if isinstance(r.main, Cycles) else [] for r in readings]
    rows: list[list[Node]] = [
        [name, *(_peak_words(found[rank]) if rank < len(found) else "none" for found in peaks)]
        for rank, name in enumerate(("Strongest period", "Next strongest"))
    ]
    sizes = (percent(r.main.swing) if isinstance(r.main, Cycles) else "none" for r in readings)
    rows.insert(0, [["Size of the swings", div(".aside")["SD over the mean"]], *sizes])
    tests = None if job.stale else job.value
    for index, band in enumerate(tested_bands(now)):
        cells = [("none" if each is None else _test_words(each[index])) for each in tests or ()]
        heading = [_band_words(band), div(".aside")["beyond chance"]]
        rows.append([heading, *(cells or ["testing…"] * len(readings))])
    return card(
        "Periods, and whether they are chance",
        message(job.error, "bad") if job.error else None,
        table("Periods and tests", ["", "Now", *(pin.name for pin in view.pins)], rows),
        help="A period is listed where the mean spectrum has a clear hump. Half of all futures "
        "have their own peak in the range under it. The permutation test "
        f"shuffles each future's years {PERMUTATIONS} times; P is the share of shuffles with as "
        f"much power in the band, and a future counts if P is at most {LEVEL}. Chance alone passes "
        "in 5 of 100, and a little more often in a band that was chosen for its hump.",
    )


def _future_card(view: View, now: Cycles, index: int) -> Node:
    name = view.options["series"]
    unit = view.stock.series[name].unit
    values = now.values[index] / view.size(unit)
    # An even span, centred by half weights at its ends, cancels a two-year cycle exactly.
    reach = max(5, len(values) // 40)
    window = np.r_[0.5, np.ones(2 * reach - 1), 0.5] / (2 * reach)
    data = {
        "values": traces(now.years, [values], colour=[colours.of_series(name)]),
        "trend": traces(now.years[reach:-reach], [np.convolve(values, window, "valid")]),
    }
    chart, y = FUTURE[view.options["scale"]], view.axis(now.label, unit)
    return card(
        f"Future {now.futures[index] + 1}",
        view.plot(f"future-{index}", chart, data, x=YEAR, y=y),
        help="One simulated future, not picked for its looks. Its running mean can climb or fall "
        "for decades by chance alone, so a trend in a record need not have an outside cause.",
        tools=legend((f"{2 * reach}-year mean", colours.INK, "line")),
    )


def draw(view: View, readings: Sequence[Reading]) -> Node:
    now = readings[0].main
    assert isinstance(now, Cycles)
    count = min(SAMPLES, len(now.futures)) if view.stock.is_random(view.snapshot) else 1
    return [
        div(".grid.two.fills")[
            _spectrum_card(view, now, readings[1:]), _peaks_card(view, now, readings)
        ],
        div(class_=["grid", "fills", {"three": count > 1}])[
            [_future_card(view, now, index) for index in range(count)]
        ],
    ]
