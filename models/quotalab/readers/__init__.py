"""Reads a stock assessment from the files that scientists save.

`read_files` takes named bytes, so an upload never opens a path. It gives an `Assessment`, and
`review` turns that into a `History`, naming all that was assumed or is still missing.
"""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from quotalab.errors import InputError
from quotalab.readers import files, limits, sheets
from quotalab.readers.align import align
from quotalab.readers.assessment import Assessment
from quotalab.readers.choose import choose, name_some
from quotalab.readers.formats import SHEET_FORMATS, TEXT_FORMATS
from quotalab.readers.history import Answers, History, review
from quotalab.readers.tables import Table
from quotalab.readers.vocabulary import BY_YEAR, meaning

__all__ = ["Answers", "Assessment", "History", "read_files", "read_path", "review"]


def read_files(upload: Mapping[str, bytes]) -> Assessment:
    """Read the files of one assessment, given by name. Any of them may be a zip."""
    limits.check_size("The upload", sum(map(len, upload.values())), limits.MAX_UPLOAD_BYTES)
    name = PurePosixPath(next(iter(upload))).stem if len(upload) == 1 else "Your stock"
    return _read(name, upload)


def read_path(path: str | Path) -> Assessment:
    """Read a file, a folder or a zip."""
    path = Path(path).expanduser()
    found = files.load(path)
    return _read(path.resolve().name if path.is_dir() else path.stem, found)


def _read(name: str, named_bytes: Mapping[str, bytes]) -> Assessment:
    tables: list[Table] = []
    unread = []
    faults: list[InputError] = []
    unpacked = files.unpack(named_bytes)
    for source, data in unpacked.items():
        if data.startswith(b"\xd0\xcf\x11\xe0") and len(unpacked) == 1:
            raise InputError(
                f"{source} is an old or locked Excel file. Save it as .xlsx or CSV, unlocked."
            )
        found = _tables(source, data, faults)
        tables += found
        unread += [] if found else [source]
    notes = [f"A table was left out: {fault}" for fault in faults[:8]]
    try:
        chosen = choose(tables, unread, notes)
    except InputError as error:  # The table that was left out may be the one that is needed.
        if not faults:
            raise
        raise InputError(f"{faults[0]} Without it: {error}" if tables else str(faults[0])) from None
    if unread:
        notes.append(f"Not used: {name_some(unread)}.")
    return align(name[:60], chosen, notes)


def _tables(source: str, data: bytes, faults: list[InputError]) -> list[Table]:
    label = PurePosixPath(source).stem
    if data.startswith(b"PK\x03\x04"):
        pages = list(sheets.from_workbook(source, label, data))
    else:
        text = sheets.decode(data)
        if "\x00" in text[:1000]:
            return []
        for read_text in TEXT_FORMATS:
            if found := read_text(source, label, text):
                return found
        if files.suffix(source) == ".sso":
            return []
        pages = [sheets.from_text(source, label, text)]
    tables: list[Table] = []
    for page in pages:
        try:
            tables += next(filter(None, (read(page) for read in SHEET_FORMATS)), [])
        except InputError as fault:
            # A folder also holds surveys, retrospectives and forecasts, which need not fit.
            named = meaning(page.label)
            if named and named.quantity not in BY_YEAR:
                raise
            faults.append(fault)
    return tables
