"""The scenario: the one thing that controls, links, files, commands and scripts share."""

import os
from pathlib import Path
from typing import Any, Self

import param

from quotalab.scenario import files, links
from quotalab.scenario.pins import Pin, Saved, checked_pins
from quotalab.sections import Environment, Errors, Gear, Reference, Rule, Run, Start
from quotalab.settings import Values
from quotalab.snapshot import Snapshot
from quotalab.stocks import DEFAULT_STOCK, stock_named
from quotalab.stocks.base import Stock


class Scenario(param.Parameterized):
    """A stock, a policy and the assumptions under which it is tried.

    Set one value as `scenario.rule.target = 0.4`, or several with `update`.
    """

    rule: Rule
    gear: Gear
    environment: Environment
    errors: Errors
    start: Start
    reference: Reference
    run: Run

    pins = param.Parameter(default=(), doc="Named policies to compare with.")

    def __init__(self, stock: str | Stock = DEFAULT_STOCK, values: Values | None = None) -> None:
        super().__init__()
        stock = stock if isinstance(stock, Stock) else stock_named(stock)
        self._stock = stock.tailored(values or {})
        for name, section in self._stock.all_sections.items():
            setattr(self, name, section())
        self._checked = self._stock.defaults
        self.update(values or {})

    @property
    def stock(self) -> Stock:
        return self._stock

    def __getitem__(self, key: str) -> Any:
        section, _, name = key.partition(".")
        return getattr(getattr(self, section), name)

    def update(self, changes: Values) -> None:
        """Set values by their dotted keys. If any is bad, InputError is raised and none is set."""
        self.restore(self._checked.replace(self._edits() | dict(changes)))

    def restore(self, snapshot: Snapshot) -> None:
        """Take every value from a snapshot of the same stock."""
        for key, value in snapshot.items():
            if self[key] != value:
                section, _, name = key.partition(".")
                setattr(getattr(self, section), name, value)
        self._checked = snapshot

    def snapshot(self) -> Snapshot:
        """A frozen copy. Raises InputError if values that were set one by one do not fit."""
        if edits := self._edits():
            self.restore(self._checked.replace(edits))  # a preset brings other values with it
        return self._checked

    def _edits(self) -> dict[str, Any]:
        return {key: self[key] for key, value in self._checked.items() if self[key] != value}

    def pin(self, name: str) -> None:
        """Keep the present rule and gear under a name."""
        self.pins = checked_pins(self.snapshot(), [*self.pins, Pin(name, self.snapshot().policy)])

    @classmethod
    def from_saved(cls, saved: Saved) -> Self:
        scenario = cls(saved.snapshot.stock)
        scenario.restore(saved.snapshot)
        scenario.pins = saved.pins
        return scenario

    def saved(self) -> Saved:
        return Saved(self.snapshot(), self.pins)

    @classmethod
    def from_link(cls, link: str) -> Self:
        """From a dashboard address, or the part of one after the `?`."""
        return cls.from_saved(links.read(link))

    def to_link(self) -> str:
        """The `?...` part of a dashboard address."""
        return links.write(self.saved())

    @classmethod
    def from_toml(cls, text: str | bytes) -> Self:
        return cls.from_saved(files.read(text))

    def to_toml(self) -> str:
        return files.write(self.saved())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        return cls.from_saved(files.load(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(self.to_toml(), encoding="utf-8")
