"""Enberg (2005): thresholds and age-selective harvesting of Norwegian spring-spawning herring."""

from collections.abc import Iterator

from quotalab.studies.base import Study
from quotalab.studies.enberg_2005 import closures, yields
from quotalab.studies.enberg_2005.examples import EXAMPLES, NOT_SHOWN
from quotalab.studies.enberg_2005.settings import STOCK
from quotalab.studies.rows import Row


def rows() -> Iterator[Row]:
    yield from yields.rows()
    yield from closures.rows()


STUDY = Study("enberg-2005", "Enberg (2005)", (STOCK,), rows, EXAMPLES, NOT_SHOWN)
