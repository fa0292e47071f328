"""A stock made from a user's assessment. It is in no list: a scenario file carries it."""

from quotalab.stocks.imported.stock import ImportedStock

CARRIED = ImportedStock

__all__ = ["ImportedStock"]
