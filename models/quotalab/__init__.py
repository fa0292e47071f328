"""Simulate fish harvest policies. Only the names in `__all__` are public."""

from quotalab.errors import InputError
from quotalab.scenario import Scenario
from quotalab.simulation import Result, simulate

__all__ = ["InputError", "Result", "Scenario", "simulate"]
