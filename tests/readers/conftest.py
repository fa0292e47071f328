"""A made-up stock, and writers for each format that share no code with the readers."""

from dataclasses import dataclass

import numpy as np
import pytest

TAF = {"n": "natage", "f": "fatage", "m": "natmort", "sw": "wstock", "cw": "wcatch"}
TAF |= {"mo": "maturity", "pf": "propf", "pm": "propm"}
FLR = {"n": "stock.n", "f": "harvest", "m": "m", "sw": "stock.wt", "cw": "catch.wt", "mo": "mat"}
FLR |= {"pf": "harvest.spwn", "pm": "m.spwn"}
TIDY = {"n": "numbers_thousands", "f": "F", "m": "M", "sw": "stock_weight_kg"}
TIDY |= {"cw": "catch_weight_kg", "mo": "maturity", "pf": "propF", "pm": "propM"}
CODES = {"n": 12, "f": 11, "m": 5, "sw": 4, "cw": 3, "mo": 6, "pf": 7, "pm": 8}


@dataclass
class MadeUp:
    years: range
    ages: range
    tables: dict

    @classmethod
    def draw(cls, seed=0, years=range(2001, 2013), ages=range(1, 7)):
        random = np.random.default_rng(seed)
        bounds = {"n": (500, 90_000), "f": (0.05, 1), "m": (0.1, 0.4), "sw": (0.1, 1.9)}
        bounds |= {"cw": (0.1, 1.9), "mo": (0.1, 1), "pf": (0, 1), "pm": (0, 1)}
        shape = (len(years), len(ages))
        return cls(years, ages, {k: random.uniform(*b, shape).round(4) for k, b in bounds.items()})

    @property
    def ssb(self):
        t = self.tables
        survival = np.exp(-t["f"] * t.get("pf", 0) - t.get("m", 0) * t.get("pm", 0))
        return (t["n"] * survival * t["sw"] * t["mo"]).sum(axis=1)

    def cells(self):
        return [(y, a, i, j) for i, y in enumerate(self.years) for j, a in enumerate(self.ages)]

    def tidy(self):
        rows = [[y, a, *(t[i, j] for t in self.tables.values())] for y, a, i, j in self.cells()]
        return {"stock.csv": [["year", "age", *map(TIDY.get, self.tables)], *rows]}

    def flr(self):
        units = {"n": "1000", "sw": "kg", "cw": "kg", "f": "f"}
        rows = [
            [FLR[key], a, y, table[i, j], units.get(key, "NA")]
            for key, table in self.tables.items()
            for y, a, i, j in self.cells()
        ]
        return {"stock.csv": [["slot", "age", "year", "data", "units"], *rows]}

    def taf(self):
        header = ["Year", *self.ages[:-1], f"{self.ages[-1]}+"]
        return {
            f"{TAF[key]}.csv": [header, *([y, *r] for y, r in zip(self.years, t, strict=True))]
            for key, t in self.tables.items()
        }

    def turned(self):
        turn = lambda rows: [list(column) for column in zip(*rows, strict=True)]  # noqa: E731
        return {name: turn([["Age", *r[0][1:]], *r[1:]]) for name, r in self.taf().items()}

    def summary(self):
        return {"summary.csv": [["Year", "SSB"], *zip(self.years, self.ssb, strict=True)]}

    def lowestoft(self):
        span = f"{self.years[0]} {self.years[-1]}\n{self.ages[0]} {self.ages[-1]}"
        return {
            f"file{CODES[key]}.txt": (
                f"A title\n1 {CODES[key]}\n{span}\n1\n"
                + "".join(" ".join(map(str, row)) + "\n" for row in table)
            ).encode()
            for key, table in self.tables.items()
        }

    @staticmethod
    def save(files, delimiter=",", decimal=".", encoding="utf-8", newline="\n"):
        def spell(cell):
            return str(cell).replace(".", decimal) if isinstance(cell, float) else str(cell)

        return {
            name: newline.join(delimiter.join(map(spell, row)) for row in rows).encode(encoding)
            for name, rows in files.items()
        }


@pytest.fixture(scope="session")
def made_up():
    return MadeUp


@pytest.fixture
def stock():
    return MadeUp.draw()
