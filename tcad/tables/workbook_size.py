"""Checks a workbook's size before it is read: one distant cell makes the reader allocate all cells before it."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence

from tcad.errors import DeckError
from tcad.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS

ZIP_SIGNATURE, XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Reach = tuple[int, int]  # the last row and the last column of a sheet that hold anything

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?((?: [^<>]*)?)/?>")
# The records of an .xls file, from Microsoft's [MS-XLS]: the start of a sheet, a row of numbers, and single cells.
_BOF, _MULRK = 0x809, 0xBD
_CELL_RECORDS = {_MULRK, 0x6, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def check_size(data: bytes, name: str) -> None:
    reaches = list(_zip_reaches(data, name) if data.startswith(ZIP_SIGNATURE) else _xls_reaches(data))
    if sum(rows * columns for rows, columns in reaches) > MAX_WORKBOOK_CELLS:
        rows, columns = max(reaches, key=lambda reach: reach[0] * reach[1])
        extent = f"a sheet reaches to row {rows:,} and column {columns:,}"
        raise DeckError(f"{extent}: the workbook has more cells than the limit of {MAX_WORKBOOK_CELLS:,}", name)


def _zip_reaches(data: bytes, name: str) -> Iterator[Reach]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise DeckError(f"unpacked, the workbook is larger than the limit of {MAX_UNPACKED_BYTES >> 20} MiB", name)
        for entry in archive.namelist():
            if "worksheets/" in entry or entry == "content.xml":
                yield (_ods_reach if entry == "content.xml" else _xlsx_reach)(archive.read(entry))


def _xlsx_reach(xml: bytes) -> Reach:
    rows, letters = 0, b""
    for cell in _FILLED_CELL.finditer(xml):
        rows, letters = max(rows, int(cell[2])), max(letters, cell[1].rjust(3))
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.strip())))


def _ods_reach(xml: bytes) -> Reach:
    rows = columns = 0
    for _, row, column, _ in ods_cells(xml):
        rows, columns = max(rows, row), max(columns, column)
    return rows, columns


def ods_cells(xml: bytes) -> Iterator[tuple[int, int, int, bytes]]:
    """The sheet, row and column of each filled cell of an .ods file, counted from 1, and the cell's attributes."""
    sheet = row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        repeats = re.search(rb'-repeated="(\d{1,12})"', tag[2])
        count = int(repeats[1]) if repeats else 1
        if tag[1] == b"-cell":
            column += count
            if b"value-type" in tag[2]:
                yield sheet, row, column, tag[2]
        elif tag[1]:
            row, column = row + count, 0
        else:
            sheet, row = sheet + 1, 0


def _xls_reaches(data: bytes) -> Iterator[Reach]:
    records, at, rows, columns = _xls_records(data), 0, 0, 0
    while at + 8 <= len(records):
        kind, length, row, column = struct.unpack_from("<4H", records, at)
        if kind == _BOF:
            yield rows, columns
            rows = columns = 0
        elif kind in _CELL_RECORDS:
            rows, columns = max(rows, row + 1), max(columns, column + (length // 6 - 1 if kind == _MULRK else 1))
        at += 4 + length
    yield rows, columns


def _xls_records(data: bytes) -> bytes:
    """The stream named Workbook or Book, out of a compound file as [MS-CFB] describes it."""
    size = 512 if data[30] == 9 else 4096
    sectors = _pieces(data[size:], size)
    directory, _, small_below, small_table, _, more_tables = struct.unpack_from("<6I", data, 48)
    tables = list(_numbers(data[76:512]))
    while more_tables < len(sectors) and len(tables) < len(sectors):
        *listed, more_tables = _numbers(sectors[more_tables])
        tables += listed
    following = _numbers(b"".join(sectors[index] for index in tables if index < len(sectors)))
    entries = _pieces(_chain(sectors, following, directory), 128)
    for entry in entries:
        if entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            first, length = struct.unpack_from("<2I", entry, 116)
            if length < small_below:  # it lies in the root entry's stream, in pieces of 64 bytes
                root = _chain(sectors, following, struct.unpack_from("<I", entries[0], 116)[0])
                sectors, following = _pieces(root, 64), _numbers(_chain(sectors, following, small_table))
            return _chain(sectors, following, first)[:length]
    return b""


def _pieces(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: list[bytes], following: Sequence[int], index: int) -> bytes:
    """The sectors from `index` on, each of which has the number of the next in `following`."""
    chain: dict[int, bytes] = {}
    while index < min(len(sectors), len(following)) and index not in chain:
        chain[index], index = sectors[index], following[index]
    return b"".join(chain.values())
