"""One module for each format. `read` returns its tables, or none if the input is not its kind."""

from quotalab.readers.formats import flr, lowestoft, synthesis, taf, tidy

TEXT_FORMATS = (synthesis.read, lowestoft.read)
"""Tried in order on a file's name and text."""

SHEET_FORMATS = (flr.read, taf.read, tidy.read)
"""Tried in order on rows of cells, from a text file or a workbook."""
