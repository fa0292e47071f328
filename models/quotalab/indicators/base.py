"""What an indicator is, and what it is computed from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeVar

from quotalab.arrays import Array
from quotalab.snapshot import Snapshot

T = TypeVar("T")


class Batch:
    """Policies that met one world, and their series by policy, year and replicate."""

    def __init__(self, snapshots: Sequence[Snapshot], series: dict[str, Array]) -> None:
        self.snapshots = snapshots
        self.world = snapshots[0]
        self.series = series
        self._shared: dict[Callable[..., Any], Any] = {}

    def scored(self, name: str) -> Array:
        return self.series[name][:, -self.world.scored_years :]

    def once(self, compute: Callable[["Batch"], T]) -> T:
        """`compute(self)`, for work that several indicators share."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]


class Cost(IntEnum):
    LIVE = 0
    """Quick enough for every move of a slider."""
    SLOW = 1
    """Part of a single run's results, but fills in behind live views."""
    ON_REQUEST = 2
    """Computed only when it is asked for by name."""


Compute = Callable[[Batch], Array]


@dataclass(frozen=True)
class Indicator:
    name: str
    compute: Compute
    """One value for each policy of the batch; NaN where it is not defined."""
    label: str
    unit: str
    better: str | None
    """`high`, `low`, or None if it is no objective."""
    needs: tuple[str, ...] = ()
    """The series that it reads."""
    applies: Callable[[Snapshot], bool] = lambda snapshot: True
    cost: Cost = Cost.LIVE
    undefined: str = "not defined"
    """What to say in place of NaN."""

    @property
    def doc(self) -> str:
        return " ".join(str(self.compute.__doc__).split())


INDICATORS: dict[str, Indicator] = {}


def indicator(
    label: str, unit: str, better: str | None, **rest: Any
) -> Callable[[Compute], Compute]:
    """Register a function under its own name. Its docstring is the help that users read."""

    def register(compute: Compute) -> Compute:
        name = compute.__name__
        INDICATORS[name] = Indicator(name, compute, label, unit, better, **rest)
        return compute

    return register
