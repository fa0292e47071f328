"""From a path or an upload to named bytes. Zips are unpacked in memory, never onto a disk."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath

from quotalab.errors import InputError
from quotalab.readers import limits

WORKBOOKS = {".xlsx", ".xlsm"}
SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".sso", ".xls", ".zip", *WORKBOOKS}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)

# Lowestoft files go by any name, such as COD.SW or CANUM, so others are known by how they begin.
_LOWESTOFT_START = re.compile(rb".*(?:\n\s*+\d++[ \t,;]++\d++[^\d.\n]*+){3}\n\s*+\d(?![\d.])")
_START_BYTES = 600
_LOOKS_PER_FILE = 20
"""How many more files may be looked at than may be read."""


def suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def load(path: Path) -> dict[str, bytes]:
    """The bytes of a file, or of the files in a folder that could be part of an assessment."""
    try:
        if not path.is_dir():
            if not path.is_file():
                raise InputError(f"There is no file or folder called {path}.")
            limit = limits.MAX_UNPACKED_BYTES
            limits.check_size(path.name, path.stat().st_size, limit)
            return {path.name: path.read_bytes()}
        found: dict[str, Path] = {}
        for seen, file in enumerate(path.rglob("*")):
            name = file.relative_to(path).as_posix()
            if file.is_file() and _is_wanted(name, partial(_start_of, file)):
                found[name] = file
            limits.check_file_count(max(len(found), seen // _LOOKS_PER_FILE))
        size = sum(file.stat().st_size for file in found.values())
        limits.check_size(f"The folder {path.name}", size, limits.MAX_UNPACKED_BYTES)
        return {name: file.read_bytes() for name, file in found.items()}
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def unpack(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The same files in order of name, with each zip replaced by what it holds, and
    without the folder that they all share."""
    limits.check_file_count(len(files))
    unpacked: dict[str, bytes] = {}
    room = limits.MAX_UNPACKED_BYTES
    table_bytes = 0
    pending = [(name, data, 0) for name, data in files.items()]
    while pending:
        name, data, depth = pending.pop()
        if suffix(name) != ".zip" and not data.startswith(b"PK\x03\x04"):
            unpacked[name] = data
            table_bytes += 0 if suffix(name) == ".sso" or b"#V3" in data[:20] else len(data)
            continue
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                is_workbook = "xl/workbook.xml" in archive.namelist()
                limits.check_file_count(len(archive.infolist()) // _LOOKS_PER_FILE)
                members = [
                    member
                    for member in archive.infolist()
                    if is_workbook or _is_wanted(member.filename, partial(_peek, archive, member))
                ]
                room -= sum(member.file_size for member in members)
                used = limits.MAX_UNPACKED_BYTES - room
                limits.check_size(f"Unpacked, {name}", used, limits.MAX_UNPACKED_BYTES)
                if is_workbook:
                    table_bytes += sum(m.file_size for m in members if suffix(m.filename) == ".xml")
                    unpacked[name] = data
                    continue
                if depth > 1:
                    raise InputError(f"{name} is a zip within a zip within a zip. Unpack it first.")
                limits.check_file_count(len(unpacked) + len(pending) + len(members))
                # Two archives may hold files of the same name.
                prefix = f"{name}/" if depth or len(files) > 1 else ""
                for member in members:
                    inner = prefix + member.filename.replace("\\", "/")
                    pending.append((inner, _extract(archive, member), depth + 1))
        except InputError:
            raise
        except ZIP_FAULTS as error:
            raise InputError(f"{name} is damaged, or is not a zip file. Save it again.") from error
    limits.check_size("The text of the tables", table_bytes, limits.MAX_TABLE_BYTES)
    folders = {"".join(name.partition("/")[:2]) for name in unpacked}
    shared = folders.pop() if len(folders) == 1 and all("/" in name for name in unpacked) else ""
    return {name.removeprefix(shared): data for name, data in sorted(unpacked.items())}


def _start_of(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(_START_BYTES)


def _peek(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    return _extract(archive, member, _START_BYTES)


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, most: int | None = None) -> bytes:
    if member.flag_bits & 1:
        raise InputError(f"{member.filename} is locked with a password. Zip it without one.")
    # Only deflate can be stopped at the declared size while it expands.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{member.filename} is packed in an unusual way. Make an ordinary zip.")
    with archive.open(member) as stream:
        return stream.read(most or member.file_size)


def _is_wanted(name: str, start: Callable[[], bytes]) -> bool:
    parts = PurePosixPath(name.replace("\\", "/")).parts
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
    return not hidden and (suffix(name) in SUFFIXES or bool(_LOWESTOFT_START.match(start())))
