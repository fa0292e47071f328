"""Every kind of stock and every view of every page, for tests that go through them all."""

from quotalab.stocks import all_stocks

LISTED = [stock.id for stock in all_stocks().values() if stock.listed]
MADE_BY = {"life history": "build", "uploaded": "example"}
"""The visitor's own stocks, and the action on "Your stock" that starts each."""
