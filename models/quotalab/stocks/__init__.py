"""The stocks. Each module or package here that has a `STOCK` is offered everywhere."""

from functools import cache
from typing import TYPE_CHECKING

from quotalab.discovery import exported
from quotalab.errors import InputError, nearest, quoted

if TYPE_CHECKING:
    from quotalab.stocks.base import Stock

DEFAULT_STOCK = "baltic-cod"


@cache
def all_stocks() -> dict[str, "Stock"]:
    stocks = sorted(exported(__name__, "STOCK"), key=lambda stock: stock.order)
    return {stock.id: stock for stock in stocks}


def stock_named(name: object) -> "Stock":
    stocks = all_stocks()
    if not isinstance(name, str) or name not in stocks:
        raise InputError(
            f"There is no stock {quoted(name)}. The stocks are {', '.join(stocks)}. "
            + nearest(str(name), stocks)
        )
    return stocks[name]
