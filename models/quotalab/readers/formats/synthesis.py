"""Stock Synthesis `Report.sso`, versions 3.24 and 3.30.

Areas, sexes, growth morphs, fleets and seasons are combined into one stock by year and age. F is
solved from the dead catch at age by the Baranov equation, since only recent versions report it.
Arrays here are `[year, season, morph, age]` until they are combined.
"""

import re
from collections.abc import Iterable

import numpy as np

from quotalab.arrays import ratio
from quotalab.errors import InputError
from quotalab.readers import limits
from quotalab.readers.formats.synthesis_report import Record, Report
from quotalab.readers.tables import Table
from quotalab.readers.vocabulary import Meaning

MAX_CELLS = 5_000_000
END_YEAR_BIOLOGY = r"Biology_at_age_in_endyr\S*"


def read(source: str, label: str, text: str) -> list[Table]:
    if not re.search(r"stock.synthesis|^#V3\.\d", text[:1000], re.I):
        return []
    if "\nTIME_SERIES" not in text.upper() and label.lower() != "report":
        return []
    try:
        return _Model(source, Report(text + "\n")).tables()
    except InputError:
        raise
    except (KeyError, IndexError, ValueError) as error:
        raise InputError(
            f"{source} is cut short, or is not laid out as Stock Synthesis 3.24 or 3.30 writes it."
        ) from error


class _Model:
    def __init__(self, source: str, report: Report) -> None:
        self.source, self.report = source, report
        self.notes = [
            "Stock Synthesis: sexes, areas and fleets are combined, forecast years are left out, "
            "and recruitment is fitted again to the estimates."
        ]
        self.series = self._assessed("TIME_SERIES")
        starts = [r for r in self._assessed("NUMBERS_AT_AGE") if r.cells["beg/mid"].upper() == "B"]
        self.biology = self._needed(END_YEAR_BIOLOGY, list(report.records(END_YEAR_BIOLOGY, "m")))
        self.first_year = min(r["yr"] for r in starts)
        last_year, ages = max(r["yr"] for r in starts), len(starts[0].rest)
        limits.check_extent(source, (self.first_year, last_year), (0, ages - 1))
        self.morphs = {m: i for i, m in enumerate(sorted({r["morph"] for r in starts}))}
        seasons = max(r["seas"] for r in starts)
        self.shape = (last_year - self.first_year + 1, seasons, len(self.morphs), ages)
        if seasons > limits.MAX_SEASONS or np.prod(self.shape) > MAX_CELLS:
            raise InputError(
                f"{source} is over the limit of {limits.MAX_SEASONS} seasons, or of {MAX_CELLS:,} "
                "combinations of year, season, morph and age."
            )
        self.numbers = self._sum(starts)
        self.is_female = np.zeros((len(self.morphs), 1))
        self.is_female[[self.morphs[r["morph"]] for r in starts if r["sex"] == 1]] = 1
        self.durations = np.array(
            report.setting("Season_Durations")[:seasons] or ["1"], dtype=float
        )
        self.selex = [
            r
            for r in report.records("AGE_SELEX", "factor")
            if r.cells["factor"].lower() in ("fecund", "bodywt")
        ]

    def _needed(self, section: str, records: list[Record]) -> list[Record]:
        if not records:
            name = section.removesuffix(r"\S*")
            raise InputError(
                f"{self.source} has no {name} table. Run Stock Synthesis with detailed output "
                "switched on in starter.ss, and give the whole Report.sso."
            )
        return records

    def _assessed(self, section: str) -> list[Record]:
        records = self.report.records(section, "era")
        return self._needed(section, [r for r in records if r.cells["era"].upper() == "TIME"])

    def _sum(self, records: Iterable[Record]) -> np.ndarray:
        total = np.zeros(self.shape)
        for r in records:
            total[r["yr"] - self.first_year, r["seas"] - 1, self.morphs[r["morph"]]] += r.at_age
        return total

    def _biology(self, column: str, by_year: Iterable[Record] = ()) -> np.ndarray:
        """The last year's values, replaced by yearly ones where the report has them. It lists
        only the years in which they change."""
        values = np.zeros(self.shape)
        for r in self.biology:
            if r["morph"] in self.morphs:
                values[:, r["seas"] - 1, self.morphs[r["morph"]], r["age"]] = float(r.cells[column])
        for r in sorted((r for r in by_year if "yr" in r.cells), key=lambda r: r["yr"]):
            if r["yr"] >= self.first_year and r["morph"] in self.morphs and r.at_age.any():
                season = slice(None) if "fecund" in column else r["seas"] - 1
                values[r["yr"] - self.first_year :, season, self.morphs[r["morph"]]] = r.at_age
        return values

    def _catches(self) -> dict[str, np.ndarray]:
        """Dead and landed catch, in numbers and in weight, over all fleets."""
        dead = [r for r in self._assessed("CATCH_AT_AGE") if r.cells.get("type", "dead") == "dead"]
        kept = [
            r
            for r in self.report.records("DISCARD_AT_AGE", "era")
            if r.cells["era"].upper() == "TIME" and r.cells.get("type") == "ret"
        ]
        totals = {name: np.zeros(self.shape) for name in ("dead", "dead_t", "kept", "kept_t")}
        for fleet in {r["fleet"] for r in dead}:
            rows = (r for r in self.selex if r.cells["fleet"] == str(fleet))
            weight = self._biology(f"selwt:_{fleet}", rows)
            caught = landed = self._sum(r for r in dead if r["fleet"] == fleet)
            landed_weight = weight
            if retained := [r for r in kept if r["fleet"] == fleet]:
                landed, landed_weight = self._sum(retained), self._biology(f"retwt:_{fleet}")
            totals["dead"] += caught
            totals["dead_t"] += caught * weight
            totals["kept"] += landed
            totals["kept_t"] += landed * landed_weight
        return {name: total.sum(axis=2) for name, total in totals.items()}

    def _spawning(self) -> tuple[int, np.ndarray]:
        """The season of spawning, and the share of each season that has passed by then."""
        season = next(r["seas"] for r in self.series if r.cells["spawnbio"] != "_") - 1
        starts = np.cumsum(self.durations) - self.durations
        month = self.report.setting("Spawn_month")
        time = (float(month[0]) - 1) / 12 if month else starts[season]
        return season, np.clip((time - starts) / self.durations, 0, 1)[:, np.newaxis]

    def tables(self) -> list[Table]:
        numbers = self.numbers.sum(axis=2)

        def per_fish(values: np.ndarray) -> np.ndarray:
            mean = ratio((values * self.numbers).sum(axis=2), numbers)
            return np.where(numbers > 0, mean, values.mean(axis=2))

        rates = self._biology("m", self.report.records("Natural_Mortality", "morph"))
        m = per_fish(rates) * self.durations[:, np.newaxis] * (numbers > 0)
        catches = self._catches()
        f = _solve_baranov(ratio(catches["dead"], numbers), m)
        season, passed = self._spawning()
        weights = self._biology("wt_beg", self.report.records(r"MEAN_BODY_WT\(begin\)", "morph"))
        fecund = (r for r in self.selex if r.cells["factor"].lower() == "fecund")
        output = self._biology("mat*fecund", fecund) * self.is_female
        own_ssb = np.zeros(self.shape[0])
        for r in self.series:
            if r.cells["spawnbio"] != "_":
                own_ssb[r["yr"] - self.first_year] += float(r.cells["spawnbio"])
        if not 0.5 < ratio(output, weights)[-1, season, :, -1].max() < 1.25:
            mature = self._biology("len_mat") * self._biology("age_mat")
            output, own_ssb = np.abs(mature) * weights * self.is_female, own_ssb * np.nan
            self.notes.append(
                "The report counts spawning output in eggs. SSB here is the weight of mature "
                "females, so the two cannot be compared."
            )
        if not self.is_female.all():
            self.notes.append("SSB counts females only, so maturity is their share of all fish.")
        spawned = per_fish(output)[:, season]
        # Fish grow between the start of the season and spawning; maturity must not pass 1.
        weight = np.maximum(per_fish(weights)[:, season], spawned)
        first_seen = (numbers > 0).argmax(axis=1)[:, np.newaxis]
        caught = {name: total.sum(axis=1) for name, total in catches.items()}
        mid_weight = per_fish(self._biology("wt_mid")).mean(axis=1)

        def mean_weight(part: str) -> np.ndarray:
            return np.where(caught[part] > 0, ratio(caught[f"{part}_t"], caught[part]), mid_weight)

        found = {
            "numbers": np.take_along_axis(numbers, first_seen, axis=1)[:, 0],
            "f": f.sum(axis=1),
            "m": m.sum(axis=1),
            "stock_weight": weight,
            "maturity": ratio(spawned, weight),
            "f_before_spawning": ratio((f * passed).sum(axis=1), f.sum(axis=1)),
            "m_before_spawning": ratio((m * passed).sum(axis=1), m.sum(axis=1)),
            "catch_weight": mean_weight("dead"),
            "ssb": own_ssb[:, np.newaxis],
        }
        if not np.array_equal(caught["kept"], caught["dead"]):
            found["landed_share"] = np.minimum(ratio(caught["kept"], caught["dead"], 1.0), 1)
            found["landings_weight"] = mean_weight("kept")
        span = re.search(r"F_(?:report|std)_basis.*for_ages_(\d+)_(\d+)", self.report.text, re.I)
        return [
            Table(
                Meaning(quantity, 1.0),
                self.source,
                self.first_year,
                None if quantity == "ssb" else 0,
                values[np.newaxis],
                plus_group=True,
                mean_f_ages=(int(span[1]), int(span[2])) if span else None,
                notes=tuple(self.notes),
            )
            for quantity, values in found.items()
        ]


def _solve_baranov(share_caught: np.ndarray, m: np.ndarray) -> np.ndarray:
    """The F at which F / Z (1 - exp(-Z)) is the share caught, by bisection."""
    low, high = np.zeros_like(m), np.full_like(m, 20.0)
    for _ in range(55):
        f = (low + high) / 2
        too_high = f / (f + m) * -np.expm1(-f - m) >= share_caught
        low, high = np.where(too_high, low, f), np.where(too_high, f, high)
    return low
