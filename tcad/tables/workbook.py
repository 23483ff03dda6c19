"""The sheets of a workbook (.xlsx, .xls, .ods) as delimited text, a line for each row."""

from __future__ import annotations

import io
import re
import struct
import zipfile
import zlib
from itertools import takewhile
from typing import Any

from tcad.errors import DeckError, shown, suggest
from tcad.tables.numbers import starts_with_number
from tcad.tables.workbook_size import XLS_SIGNATURE, ZIP_SIGNATURE, check_size, ods_cells

SIGNATURES = (ZIP_SIGNATURE, XLS_SIGNATURE)
_DAMAGED = (zipfile.BadZipFile, zlib.error, struct.error, OSError, ValueError, EOFError, RuntimeError, IndexError)
_MOST_PADDING = 64  # cells
Rows = dict[int, list[Any]]  # the non-empty rows, by their index from 0
Span = tuple[tuple[int, int], tuple[int, int]]  # (row, column) of the first and of the last cell


def sheet_texts(data: bytes, name: str, sheet: str | None) -> dict[str, str]:
    """The text of the named or numbered `sheet`, or else of each visible sheet with numbers, the likeliest first."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        check_size(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [each.name for each in book.sheets_metadata if "hidden" not in str(each.visible).lower()]
        names = [_find_sheet(book.sheet_names, sheet, name)] if sheet else visible
        merged = _ods_merged_cells(data, book.sheet_names)
        sheets = {each: _rows(book.get_sheet_by_name(each), merged.get(each, [])) for each in names}
    except (CalamineError, *_DAMAGED) as error:
        raise DeckError(f"this is not text, and cannot be read as a workbook: {error}", name) from None
    scores = {each: _score(rows) for each, rows in sheets.items()}
    hidden = [each for each in book.sheet_names if each not in visible]
    if hidden and not sheet and not any(scores.values()):
        raise DeckError(
            f"no visible sheet has numbers. Give 'sheet' to read a hidden one, such as {shown(hidden[0])}", name
        )
    likely = sorted((each for each in names if scores[each]), key=lambda each: -scores[each]) or names[:1]
    return {each: _text(sheets[each]) for each in likely}


def _ods_merged_cells(data: bytes, names: list[str]) -> dict[str, list[Span]]:
    """The first and last cell of each merged range, by sheet. Calamine reports them only for .xlsx and .xls."""
    merged: dict[str, list[Span]] = {}
    if data.startswith(ZIP_SIGNATURE) and (content := zipfile.Path(io.BytesIO(data), "content.xml")).exists():
        for sheet, row, column, attributes in ods_cells(content.read_bytes()):
            if span := re.search(rb'rows-spanned="(\d{1,9})"', attributes):
                first, last = (row - 1, column - 1), (row + int(span[1]) - 2, column - 1)
                merged.setdefault(names[sheet - 1], []).append((first, last))
    return merged


def _rows(sheet: Any, merged: list[Span]) -> Rows:
    """A sheet's rows. A merged cell's value is repeated in each of its rows that holds numbers."""
    rows = {}
    _, left = sheet.start or (0, 0)
    for index, row in enumerate(sheet.iter_rows() if sheet.start else ()):
        if row.count("") < len(row):
            rows[index] = _trimmed([""] * (left + sheet.width - len(row)) + row)
    for (first, column), (last, _) in sheet.merged_cell_ranges or merged:
        for index in takewhile(rows.__contains__, range(first + 1, last + 1)):
            above, row = rows.get(index - 1, []), rows[index]
            if column < len(above) and any(starts_with_number(str(cell)) for cell in row):
                row += [""] * (column + 1 - len(row))
                row[column] = above[column]
    return rows


def _trimmed(row: list[Any]) -> list[Any]:
    filled, end = len(row) - row.count(""), 0
    while filled:
        filled, end = filled - (row[end] != ""), end + 1
    return row[:end]


def _text(rows: Rows) -> str:
    """The rows as delimited text, padded to the widest row unless a stray cell makes that very wide."""
    width = min(max(map(len, rows.values()), default=0), _MOST_PADDING)
    lines = [""] * (max(rows, default=0) + 1)
    for index, row in rows.items():
        lines[index] = ";".join(map(_cell_text, row)) + ";" * max(width - len(row) + 1, 1)
    return "\n".join(lines) + "\n"


def _score(rows: Rows) -> int:
    """2 for a sheet with rows of several numbers, 1 for one with a column of them, else 0."""
    counts = [sum(map(_is_number, row)) for row in rows.values()]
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


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # 1.125 is not a thousand
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if re.search('[;"|,#]', text) else text
