"""What a stock that stands for any fish adds, so that its life history can be explored."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from quotalab.arrays import Array
from quotalab.snapshot import Snapshot
from quotalab.stocks.base import Stock


class Portrait(NamedTuple):
    """One side of a stock's biology, as named curves or clouds of (x, y)."""

    title: str
    doc: str
    x_label: str
    y_label: str
    parts: dict[str, tuple[Array, Array]]
    as_dots: bool = False


class Textbook(Stock):
    variations: Mapping[str, tuple[float, float]]
    """A low and a high value of each setting that is worth varying."""

    @abstractmethod
    def portraits(self, snapshot: Snapshot) -> list[Portrait]: ...


class LifeHistories(Textbook):
    """A stock that can be set to most pairs of yearly survival and unfished juvenile share."""

    history_keys: tuple[str, ...]
    """The settings that `life_history` chooses."""
    landmarks: Mapping[str, Mapping[str, float]]
    """Named changes to its default biology."""

    @abstractmethod
    def survival(self, snapshot: Snapshot) -> float: ...

    @abstractmethod
    def life_history(
        self, snapshot: Snapshot, survival: float, juvenile_share: float
    ) -> dict[str, float] | None:
        """The settings that give this pair, or None if no likely ones do."""
