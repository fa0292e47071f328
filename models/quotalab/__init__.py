"""Simulate fish harvest policies. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quotalab.errors import InputError
from quotalab.scenario import Scenario
from quotalab.simulation import Result, simulate

if TYPE_CHECKING:
    from quotalab.analysis.catch_options import catch_options
    from quotalab.analysis.reference_points import reference_points
    from quotalab.analysis.search.sweep import sweep
    from quotalab.analysis.search.tune import tune
    from quotalab.stocks.imported.scenario import read_assessment

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "catch_options",
    "read_assessment",
    "reference_points",
    "simulate",
    "sweep",
    "tune",
]

# Imported on first use, so that `import quotalab` stays quick.
_LATER = {
    "catch_options": "quotalab.analysis.catch_options",
    "read_assessment": "quotalab.stocks.imported.scenario",
    "reference_points": "quotalab.analysis.reference_points",
    "sweep": "quotalab.analysis.search.sweep",
    "tune": "quotalab.analysis.search.tune",
}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module 'quotalab' has no attribute '{name}'")
    return getattr(import_module(_LATER[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
