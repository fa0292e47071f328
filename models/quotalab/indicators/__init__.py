"""Numbers from trajectories. Each module here registers its own with `@indicator`."""

from collections.abc import Iterable

from quotalab.discovery import exported
from quotalab.errors import InputError, nearest, quoted
from quotalab.indicators import catch, stock  # noqa: F401  (these two come first in every list)
from quotalab.indicators.base import INDICATORS, Cost, Indicator
from quotalab.snapshot import Snapshot

exported(__name__, "indicator")


def indicators_for(snapshot: Snapshot, cost: Cost = Cost.SLOW) -> dict[str, Indicator]:
    """The indicators that apply to a scenario and cost at most this much."""
    series = snapshot.stock.series.keys()
    return {
        name: indicator
        for name, indicator in INDICATORS.items()
        if indicator.cost <= cost and series >= set(indicator.needs) and indicator.applies(snapshot)
    }


def require_indicators(snapshot: Snapshot, names: Iterable[str]) -> None:
    known = indicators_for(snapshot, Cost.ON_REQUEST)
    for name in names:
        if name not in known:
            raise InputError(
                f"{quoted(name)} is not an indicator of {snapshot.stock.id}. {nearest(name, known)}"
            )
