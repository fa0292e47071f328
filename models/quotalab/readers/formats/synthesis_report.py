"""The layout of a Stock Synthesis `Report.sso`: named sections, each with a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

# Version 3.24 heads some columns differently from 3.30.
_SYNONYMS = {"year": "yr", "season": "seas", "gender": "sex", "int_age": "age"}


@dataclass(frozen=True)
class Record:
    """One row: its named cells, and its values by age where the table has them."""

    cells: dict[str, str]
    rest: list[str]

    def __getitem__(self, name: str) -> int:
        return int(self.cells[name])

    @property
    def at_age(self) -> np.ndarray:
        return np.array(self.rest, dtype=float)


@dataclass(frozen=True)
class Report:
    text: str

    def setting(self, name: str) -> list[str]:
        """The words after a name at the start of a line."""
        found = re.search(rf"\n{name}:?[ \t]+(.*)", self.text, re.I)
        return found[1].split() if found else []

    def records(self, section: str, column: str) -> Iterator[Record]:
        """The rows of the section's table that has this column; none if there is no such table."""
        for start in re.finditer(rf"\n{section}(?![a-z_])[^\n]*\n", self.text, re.I):
            lines = self._lines(start.end())
            for _, line in zip(range(10), lines, strict=False):
                labels = [_SYNONYMS.get(word, word) for word in line.lower().split()]
                if column in labels and not line.startswith("#"):
                    names = list(takewhile(lambda label: label != "0", labels))
                    for row in takewhile(bool, map(str.split, lines)):
                        if len(row) >= len(labels) - 2 and not row[0].startswith("#"):
                            yield Record(dict(zip(names, row, strict=False)), row[len(names) :])
                        elif not row[0][0].isdigit():
                            break
                    return
                if not labels:
                    break

    def _lines(self, position: int) -> Iterator[str]:
        while (end := self.text.find("\n", position)) >= 0:
            yield self.text[position:end]
            position = end + 1
