"""What the page finds in one policy: quickly while a slider moves, and its significance after."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quotalab.analysis.cycles import Cycles, cycles_in
from quotalab.analysis.spectra import SHORT_CYCLES, TRENDS, Band, permutation_test
from quotalab.analysis.wavelets import CrossWavelet, Wavelet, cross_wavelet, wavelet
from quotalab.arrays import Array, is_flat
from quotalab.cache import remember
from quotalab.errors import InputError
from quotalab.simulation import simulate
from quotalab.snapshot import Snapshot

Options = Mapping[str, Any]

WAVELET_FUTURES, WAVELET_YEARS = 100, 200
SURROGATES, PERMUTATIONS, LEVEL = 500, 499, 0.05
SHORTEST_FOR_A_LAG = 4.5
"""Years. In a shorter cycle, a year's lead cannot be told from a lag."""
_TESTED_FUTURES, _YEARS_A_STEP = 100, 5000


@dataclass(frozen=True)
class Pair:
    first: Cycles
    second: Cycles
    runs: tuple[Array, Array]
    """Both series in the futures and years that the wavelets use."""
    shared: int
    """The number of futures in which both vary."""
    waves: CrossWavelet


@dataclass(frozen=True)
class Reading:
    """Each part is what was found, or a sentence that says why nothing was."""

    main: Cycles | str
    pair: Pair | str
    futures: int

    @property
    def lag_row(self) -> int:
        """The row of the period at which the lag is quoted: the cycle's, or the most shared."""
        assert isinstance(self.pair, Pair)
        waves, periods = self.pair.waves, self.pair.waves.first.periods
        peaks = self.main.peaks if isinstance(self.main, Cycles) else []
        for peak in peaks:
            tells = peak.period >= SHORTEST_FOR_A_LAG or len(peaks) == 1
            if peak.is_cycle and tells and peak.period <= periods[-1]:
                return int(np.abs(periods - peak.period).argmin())
        return int((waves.power.average * (periods >= SHORTEST_FOR_A_LAG)).argmax())


def for_wavelets(runs: Array) -> Array:
    """The last years of the first futures that vary in them."""
    recent = runs[:, -WAVELET_YEARS:]
    varying = recent[~is_flat(recent)]
    return (varying if len(varying) else recent)[:WAVELET_FUTURES]


def _names(options: Options) -> tuple[str, str, str]:
    """The main series and the pair. When the pair is shown, its leader is the main series."""
    main = options["first" if options["show"] == "pair" else "series"]
    return main, options["first"], options["second"]


def _key(snapshot: Snapshot, options: Options) -> tuple[Any, ...]:
    return snapshot.key(), _names(options), options["scale"]


def reading_of(snapshot: Snapshot, options: Options) -> Reading:
    def compute() -> Reading:
        names = list(dict.fromkeys(["ssb", *_names(options)]))
        result, logarithms = simulate(snapshot, series=names, threads=1), options["scale"] == "log"
        main: Cycles | str
        pair: Pair | str
        try:
            main = cycles_in(result, _names(options)[0], logarithms=logarithms)
            main.peaks  # noqa: B018 (found now, so that the cache counts its size)
        except InputError as error:
            main = str(error)
        try:
            if options["first"] == options["second"]:
                raise InputError("Choose two different series to see how one follows the other.")
            first, second = (
                cycles_in(result, options[side], logarithms=logarithms)
                for side in ("first", "second")
            )
            one, other = first.beside(second, WAVELET_YEARS)
            runs = one[:WAVELET_FUTURES].copy(), other[:WAVELET_FUTURES].copy()
            pair = Pair(first, second, runs, len(one), cross_wavelet(*runs))
        except InputError as error:
            pair = str(error)
        return Reading(main, pair, snapshot["run.replicates"])

    return remember(("cycles", _key(snapshot, options)), compute)


def waves_of(snapshot: Snapshot, options: Options, surrogates: int = 0) -> Any:
    """The wavelets of the present view, or the sentence that says why there are none."""
    reading, count = reading_of(snapshot, options), 1 if options["futures"] == "one" else None
    is_pair = options["show"] == "pair"

    def compute() -> Wavelet | CrossWavelet | str:
        chance = {"surrogates": surrogates, "noise": options["noise"]}
        if is_pair:
            if isinstance(reading.pair, str):
                return reading.pair
            if not (count or surrogates):
                return reading.pair.waves
            return cross_wavelet(*(runs[:count] for runs in reading.pair.runs), **chance)
        if isinstance(reading.main, str):
            return reading.main
        try:
            return wavelet(for_wavelets(reading.main.analysed)[:count], **chance)
        except InputError as error:
            return str(error)

    key = "wavelets", _key(snapshot, options), is_pair, count, surrogates, options["noise"]
    return remember(key, compute)


def tested_bands(cycles: Cycles) -> list[Band]:
    """The two bands of Bjørnstad et al., and the main cycle's if it lies between them."""
    bands = [SHORT_CYCLES]
    if (cycle := cycles.main_cycle) and SHORT_CYCLES[1] < cycle.period < TRENDS[0]:
        bands.append((np.floor(cycle.band[0]), np.ceil(cycle.band[1])))
    return [*bands, TRENDS] if len(cycles.years) >= TRENDS[0] else bands


def permutation_steps(readings: Sequence[Reading]) -> Iterator[list[Array | None] | None]:
    """Ends with each policy's p-values `[band, future]`, in the present policy's bands."""
    assert isinstance(readings[0].main, Cycles)
    bands, years = tested_bands(readings[0].main), len(readings[0].main.years)
    step = max(1, _YEARS_A_STEP // years)
    found: list[Array | None] = []
    for reading in readings:
        parts = []
        if isinstance(reading.main, Cycles):
            runs = reading.main.analysed[: min(_TESTED_FUTURES, 20 * step)]
            for start in range(0, len(runs), step):
                parts.append(permutation_test(runs[start : start + step], bands, PERMUTATIONS))
                yield None
        found.append(np.hstack(parts) if parts else None)
    yield found


def surrogate_steps(policies: Sequence[Snapshot], options: Options) -> Iterator[list[Any] | None]:
    found = []
    for policy in policies:
        found.append(waves_of(policy, options, SURROGATES))
        yield None
    yield found
