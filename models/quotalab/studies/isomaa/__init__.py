"""Isomaa's thesis on Eastern Baltic cod, and its studies I to IV.

The thesis calls the start year 1, so its "year 5" is 4 years after the start. Rows keep its count.
"""

from collections.abc import Iterator

from quotalab.studies.base import Study
from quotalab.studies.isomaa import age_structure, colour, protection
from quotalab.studies.isomaa.examples import EXAMPLES, NOT_SHOWN
from quotalab.studies.rows import Row


def rows() -> Iterator[Row]:
    yield from colour.long_run()
    yield from colour.recovery_rows()
    yield from age_structure.rows()
    yield from protection.rows()


STUDY = Study("isomaa", "Isomaa's thesis on Baltic cod", ("baltic-cod",), rows, EXAMPLES, NOT_SHOWN)
