"""Lundström et al. (2019): balancing the harvest of juveniles and adults."""

from collections.abc import Iterator

from quotalab.studies.base import Study
from quotalab.studies.lundstrom_2019.examples import EXAMPLES
from quotalab.studies.lundstrom_2019.settings import STOCKS
from quotalab.studies.rows import Row


def _rows() -> Iterator[Row]:
    from quotalab.studies.lundstrom_2019 import fronts, life_histories, returns

    yield from fronts.rows()
    yield from life_histories.rows()
    yield from returns.rows()


STUDY = Study("lundstrom-2019", "Lundström et al. (2019)", tuple(STOCKS.values()), _rows, EXAMPLES)
