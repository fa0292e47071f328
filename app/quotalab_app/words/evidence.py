"""Rows of evidence in words, as the command line, the dashboard and the docs give them."""

from collections.abc import Sequence

from quotalab.studies.rows import Row
from quotalab_app.words import number

HEADINGS = ("Result", "Published", "Ours", "Tolerance", "Agrees", "Note")
TOLERANCE = (
    "A number agrees if it is within half of the paper's last printed digit plus three standard "
    "errors of the simulations. A finding in words agrees if it holds in ours."
)


def _amount(value: float | None, row: Row, digits: int) -> str:
    if value is None:
        return "not defined"
    text = number(value / row.unit_size, digits)
    return text + "%" if row.unit == "%" else f"{text} {row.unit}".strip()


def cells(row: Row) -> tuple[str, ...]:
    """One text for each of the `HEADINGS`."""
    if row.unit is None:
        values = ("holds", "holds" if row.agrees else "fails", "")
    else:
        tolerance = "±" + _amount(row.tolerance, row, 2)
        values = (_amount(row.published, row, 8), _amount(row.computed, row, 4), tolerance)
    return row.quantity, *values, "yes" if row.agrees else "no", row.note


def tally(rows: Sequence[Row]) -> str:
    return f"{sum(row.agrees for row in rows)} of {len(rows)} results agree"
