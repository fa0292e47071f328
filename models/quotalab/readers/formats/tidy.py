"""A row for each year and age, with a column for each quantity; or a summary, by year alone."""

from itertools import islice

from quotalab.errors import InputError
from quotalab.readers.sheets import Sheet
from quotalab.readers.tables import Cells, Header, Table, headers
from quotalab.readers.vocabulary import (
    AGE_COLUMN,
    BY_YEAR,
    TITLES,
    YEAR_COLUMN,
    Meaning,
    age_in,
    is_plus_group,
    mean_f_ages,
    meaning,
    squash,
    unit_in,
    year_in,
)

VALUE_COLUMN = ("value", "data", "freq", "estimate")


def read(sheet: Sheet) -> list[Table]:
    for header in headers(sheet):
        year, age = header.column(YEAR_COLUMN), header.column(AGE_COLUMN)
        columns = {} if year is None and age is None else _columns(header, age is not None)
        if not columns:
            continue
        if year is not None and age is not None:
            header.refuse_parts(("sex", "area"), ": add up N, and average the rest by it")
        undated = ((line, 1, None, row) for line, row in header.body())
        for line, season, when, row in undated if year is None else header.dated_rows():
            how_old = None if age is None else age_in(row[age])
            if age is not None and how_old is None:
                if row[age][:1].isdigit() and "-" not in row[age]:
                    raise InputError(
                        f"{sheet.source}, line {line}: '{row[age][:20]}' is not a whole age."
                    )
                continue
            for column, cells in columns.items():
                by_year = cells.meaning.quantity in BY_YEAR
                cells.add(
                    line,
                    season,
                    when,
                    None if by_year else how_old,
                    sheet.number(row[column], line),
                )
                cells.plus_group |= age is not None and is_plus_group(row[age])
        for cells in columns.values():
            cells.notes = () if age is None else header.unused(columns)
        return [table for cells in columns.values() for table in cells.tables()]
    return []


def _columns(header: Header, by_age: bool) -> dict[int, Cells]:
    source = header.sheet.source
    columns: dict[int, Cells] = {}
    for column, label in enumerate(header.labels):
        named = meaning(label)
        if squash(label) in VALUE_COLUMN:
            named = meaning(header.sheet.label, loosely=True)
        if named and not by_age and named.quantity == "f":
            named = Meaning("fbar", None, exact=False)
        if named is None or (named.quantity in BY_YEAR) == by_age:
            continue
        if any(cells.meaning.quantity == named.quantity for cells in columns.values()):
            if not by_age:
                continue
            raise InputError(f"{source} has two columns of {TITLES[named.quantity]}. Keep one.")
        named = named._replace(
            unit=named.unit or unit_in(_unit_below(header, column), named.quantity)
        )
        columns[column] = Cells(named, source, mean_f_ages=mean_f_ages(label))
    return columns


def _unit_below(header: Header, column: int) -> str:
    """The cell under a heading, if that row has no year or age and so can only hold units."""
    for _, row in islice(header.body(), 1):
        keys = (row[i] for i in map(header.column, (YEAR_COLUMN, AGE_COLUMN)) if i is not None)
        if not any(year_in(cell) or age_in(cell) is not None for cell in keys):
            return row[column]
    return ""
