"""A sheet of a workbook (.xlsx, .xls, .ods) as delimited text, a line for each row."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from typing import Any

from tcad.errors import DeckError, shown, suggest
from tcad.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?((?: [^<>]*)?)/?>")


def sheet_text(data: bytes, name: str, sheet: str | None) -> tuple[str, str]:
    """The text of the sheet with this name or number, or else of the first with numbers; and its name for messages."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [_find_sheet(book.sheet_names, sheet, name)] if sheet else _visible_first(book)
        sheets = ((each, book.get_sheet_by_name(each).to_python(skip_empty_area=False)) for each in names)
        # A cover sheet may hold a number or two, so one with a table's worth is preferred.
        best: tuple[int, str, list[list[Any]]] = (-1, "", [])
        for each, rows in sheets:
            if (worth := _worth(rows)) > best[0]:
                best = worth, each, rows
            if worth == 2:
                break
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError) as error:
        raise DeckError(f"this is not text, and cannot be read as a workbook: {error}", name) from None
    return "".join(";".join(map(_cell_text, row)) + ";\n" for row in best[2]), f"{name}[{best[1]}]"


def _visible_first(book: Any) -> list[str]:
    return [each.name for each in sorted(book.sheets_metadata, key=lambda each: "hidden" in str(each.visible).lower())]


def _worth(rows: Iterable[list[Any]]) -> int:
    """2 for a sheet with rows of several numbers, 1 for one with a column of them, else 0."""
    counts = [sum(map(_is_number, row)) for row in rows]
    if sum(count > 1 for count in counts) > 1:
        return 2
    return 1 if any(counts) else 0


def _is_number(cell: object) -> bool:
    return type(cell) in (int, float) or (isinstance(cell, str) and bool(re.fullmatch(r"[-+]?\d[-+\d.,eE]*", cell)))


def _find_sheet(names: list[str], wanted: str, name: str) -> str:
    for each in names:
        if each.strip().lower() == wanted.lower():
            return each
    if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise DeckError(f"there is no sheet {shown(wanted)}. {suggest(wanted, names)}", name)


def _check_size(data: bytes, name: str) -> None:
    """A small file can unpack to gigabytes, and one stray cell makes the reader fill in all those before it."""
    if not data.startswith(SIGNATURES[0]):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise DeckError(f"unpacked, the workbook is larger than the limit of {MAX_UNPACKED_BYTES >> 20} MiB", name)
        for entry in archive.namelist():
            if "worksheets/" in entry or entry == "content.xml":
                reach = _ods_reach if entry == "content.xml" else _xlsx_reach
                rows, columns = reach(archive.read(entry))
                if rows * columns > MAX_WORKBOOK_CELLS:
                    extent = f"a sheet reaches to row {rows:,} and column {columns:,}"
                    raise DeckError(f"{extent}: more cells than the limit of {MAX_WORKBOOK_CELLS:,}", name)


def _xlsx_reach(xml: bytes) -> tuple[int, int]:
    """The last row and the last column that hold anything."""
    rows, letters = 0, b""
    for cell in _FILLED_CELL.finditer(xml):
        rows, letters = max(rows, int(cell[2])), max(letters, cell[1].rjust(3))
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.strip())))


def _ods_reach(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        repeats = re.search(rb'-repeated="(\d{1,12})"', tag[2])
        count = int(repeats[1]) if repeats else 1
        if tag[1] == b"-cell":
            column += count
            if b"value-type" in tag[2]:
                rows, columns = max(rows, row), max(columns, column)
        else:
            row, column = row + count if tag[1] else 0, 0
    return rows, columns


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # 1.125 is not a thousand
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if re.search('[;"|,#]', text) else text
