"""Cycles: the rhythm of any series, and the lag between two."""

from functools import lru_cache, partial

import param
from htpy import Node, div, span, strong

from quotalab.analysis.cycles import Cycles
from quotalab.settings import Choice, Setting, settings_in
from quotalab.stocks.yearly import YearlyStock
from quotalab_app.controls.rail import assumption_controls, fold, policy_controls
from quotalab_app.drawing.jobs import Job
from quotalab_app.drawing.view import View
from quotalab_app.markup import action, legend, view_buttons
from quotalab_app.pages.base import Page
from quotalab_app.pages.cycles import maps, reading, spectrum
from quotalab_app.pages.cycles.reading import Pair, Reading
from quotalab_app.pages.cycles.sentences import left_out, sentence
from quotalab_app.plots import colours

_SHOWS = {"spectrum": "Spectrum", "wavelet": "Year by year", "pair": "Two series"}
_NOT_READ = ("reference.blim", "reference.risk_standard", "reference.rebuild_")


class CycleOptions(param.Parameterized):
    show = Choice(
        "spectrum",
        options=_SHOWS,
        label="Show",
        doc="The spectrum, wavelets, or the cross-wavelets of two series.",
    )
    series = Choice("ssb", options={"ssb": ""}, label="Series", doc="What to look for cycles in.")
    first = series.adapted(label="Leader", doc="The series that the lag is measured from.")
    second = series.adapted(label="Follower", doc="The series whose lag is measured.")
    scale = Choice(
        "plain",
        options={"plain": "Plain", "log": "Logarithms"},
        label="Scale",
        doc="Logarithms count a doubling and a halving alike, so a few huge years weigh less.",
    )
    map = Choice(
        "shared",
        options={"shared": "Shared cycles", "coherence": "Moving together"},
        label="Map",
        doc="Cross-wavelet power, or wavelet coherence.",
    )
    futures = Choice(
        "many",
        options={"many": "Average", "one": "Just one"},
        label="Futures",
        doc="The average over many futures shows what is typical. A single one shows how cycles "
        "come and go.",
    )
    noise = Choice(
        "red",
        options={"red": "Red noise", "white": "White noise"},
        label="Chance is",
        doc="What a cycle must beat. Red noise remembers last year as the series does. White noise "
        "has no memory, and is easier to beat at long periods.",
    )


@lru_cache(maxsize=64)
def _settings(labels: tuple[tuple[str, str], ...], series: str, second: str) -> dict[str, Setting]:
    settings = settings_in(CycleOptions)
    for name, default in (("series", series), ("first", "ssb"), ("second", second)):
        settings[name] = settings[name].adapted(default=default, options=dict(labels))
    return settings


class CyclesPage(Page):
    slug = "cycles"
    title = "Cycles"
    order = 5

    def option_settings(self) -> dict[str, Setting]:
        snapshot = self.snapshot
        labels = tuple((name, series.label) for name, series in snapshot.stock.series.items())
        reacts = snapshot.rule.advises_catch or "limit" in snapshot.rule.uses
        fishing_varies = reacts or snapshot["rule.change_limit"] is not None
        return _settings(labels, snapshot.stock.cycling_series, "f" if fishing_varies else "catch")

    def unavailable(self, view: View) -> str:
        if isinstance(view.stock, YearlyStock):
            return ""
        return f"{view.stock.name} has no good and bad years, so no cycles. Choose another stock."

    def jobs(self, view: View) -> dict[str, Job]:
        options, policies = view.options, [view.snapshot, *view.pinned]
        key = tuple(policy.key() for policy in policies), tuple(options.items())
        if options["show"] != "spectrum":
            mapped = policies[:1] + policies[1:][-1:]
            return {"surrogates": Job(key, partial(reading.surrogate_steps, mapped, options))}
        readings = [reading.reading_of(policy, options) for policy in policies]
        if isinstance(readings[0].main, str):
            return {}
        return {"permutations": Job(key, partial(reading.permutation_steps, readings))}

    def controls(self, view: View) -> Node:
        names = ["scale"]
        if view.options["show"] != "spectrum":
            names += ["futures", "noise"] if view.stock.is_random(view.snapshot) else ["noise"]
        return [
            policy_controls(view.snapshot, view.pins),
            fold("Finding cycles", [view.option(name) for name in names], opened=True),
            assumption_controls(view.snapshot, without=_NOT_READ),
        ]

    def draw(self, view: View) -> Node:
        readings = [reading.reading_of(s, view.options) for s in (view.snapshot, *view.pinned)]
        now, show = readings[0], view.options["show"]
        if isinstance(now.main, str) and (show != "pair" or now.pair == now.main):
            plots = None  # the sentence has said why
        else:
            plots = spectrum.draw(view, readings) if show == "spectrum" else maps.draw(view, now)
        return div(".fills.cycles")[_meaning(view, readings), _choices(view), plots]


def _plotted(view: View, found: Reading) -> list[Cycles]:
    if view.options["show"] == "pair":
        return [found.pair.first, found.pair.second] if isinstance(found.pair, Pair) else []
    return [found.main] if isinstance(found.main, Cycles) else []


def _left_out(view: View, found: Reading) -> str:
    return " ".join(dict.fromkeys(left_out(each, found.futures) for each in _plotted(view, found)))


def _basis(view: View, now: Reading) -> str:
    """The years and futures that the plots rest on."""
    if not (series := _plotted(view, now)):
        return ""
    years, futures = len(series[0].years), min(len(each.futures) for each in series)
    if view.options["show"] != "spectrum":
        years = min(years, reading.WAVELET_YEARS)
        futures = min(futures, 1 if view.options["futures"] == "one" else reading.WAVELET_FUTURES)
    of = f" of {futures:,} future{'s' * (futures > 1)}" * view.stock.is_random(view.snapshot)
    return f"Plots show the last {years:,} years{of}. {_left_out(view, now)}"


def _meaning(view: View, readings: list[Reading]) -> Node:
    now, *pinned = readings
    found = isinstance(now.main, Cycles)
    calm = not found and not view.stock.is_random(view.snapshot)
    advice = "Nothing is left to chance just now: raise the ups and downs under Environment."
    return div(class_=["message", "verdict", "info" if found else "unsure"], id="meaning")[
        strong(".headline")[sentence(now)],
        " ",
        span[advice if calm else _basis(view, now)],
        (
            div(".pinned")[
                legend((pin.name, colour, "dash")),
                span[sentence(ghost), " ", _left_out(view, ghost)],
                action("×", "unpin", pin.name, "quiet", aria_label=f"Unpin {pin.name}"),
            ]
            for pin, ghost, colour in zip(view.pins, pinned, colours.PINS, strict=False)
        ),
    ]


def _choices(view: View) -> Node:
    names = ("first", "second") if view.options["show"] == "pair" else ("series",)
    tip = "Keep this policy beside the next that you try."
    return div(".row.choices")[
        view_buttons(_SHOWS, view.options["show"]),
        map(view.option, names),
        action("Pin", "pin", classes="primary", data_tip=tip),
    ]


PAGE = CyclesPage
