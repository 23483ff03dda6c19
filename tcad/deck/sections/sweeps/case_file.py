"""Reading a sweep's table of cases: one case a row, with dotted paths as its headings."""

from __future__ import annotations

import io
import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain

from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.sweeps.case_headings import case_rows, is_identifier, is_path, label_name
from tcad.deck.sections.sweeps.case_table import CaseTable
from tcad.errors import DeckError, Invalid, shown
from tcad.tables.delimited import Row
from tcad.tables.header_units import is_unit
from tcad.tables.layout import is_summary
from tcad.tables.numbers import BadCell, DecimalMark, is_missing, is_quantity, starts_with_number
from tcad.units import COMMON, Dimension, read_any, split_quantity

_STANDS_FOR_NUMBER = re.compile(r"(?i)top|bottom|auto|open|null|[\[{].*")
_NEEDS_QUOTES = re.compile(r'[,;|\t"#]|^//')
_HEADING = re.compile(r"(.*?)(?:\s*\(([^()]*)\)|\s*\[([^\[\]]*[^\d\[\]][^\[\]]*)\]|(?: in | / )([^.]*))?")
_SPEC_LIMIT = re.compile(r"(?i)specs\..*\.(min|typ|max)")
_CORNER = re.compile(r"(?i)(min|max)(imum)?")


def _line(cells: Iterable[str]) -> str:
    """A row that reads back as it is: a cell is quoted if it holds any separator or could start a comment."""
    return (
        ",".join('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells) + "\n"
    )


class _CaseColumn:
    """Converts the cells under one heading, and records the rows with its extreme values."""

    def __init__(self, heading: str) -> None:
        match = _HEADING.fullmatch(unicodedata.normalize("NFKC", heading[:500]))
        assert match
        self.is_label = not is_path(match[0])
        self.path = label_name(heading) if self.is_label else match[1]
        self.heading_unit = match[2] or match[3] or match[4] or ""
        self.dimensions = () if self.is_label else dimensions_at(self.path)
        # A spec's limit has the dimension of its measure, so it is passed on as text, with its unit.
        self.is_numeric = bool(self.dimensions or _SPEC_LIMIT.fullmatch(self.path))
        self.is_identifier, self.has_text, self.has_numbers = is_identifier(heading), False, False
        self.dimension: Dimension | None = None
        self.bounds: dict[str, tuple[float, int]] = {}
        self.words: dict[str, int] = {}

    def convert(self, cell: str, mark: DecimalMark, row: int) -> str:
        if self.is_label:
            if not self.has_text and not is_missing(cell):
                self.has_numbers = True
                self.has_text = not _is_value(cell)
            return cell
        if not cell:
            raise Invalid("the cell is empty")
        if self.is_numeric and not _STANDS_FOR_NUMBER.fullmatch(cell):
            cell = mark.with_point(cell)
            if self.heading_unit and (parts := split_quantity(cell)) and not parts[1]:
                cell = f"{cell} {self.heading_unit}"
        if not self.dimensions or _STANDS_FOR_NUMBER.fullmatch(cell):
            self.words.setdefault(cell, row)
            return cell
        number, dimension = read_any(cell, self.dimensions)
        dimension = dimension or (self.dimensions[0] if number else self.dimension)
        if self.dimension and dimension is not self.dimension:
            raise Invalid(f"{shown(cell)} is not {self.dimension.name}, as the cells above it are")
        self.dimension = dimension
        self.bounds["least"] = min(self.bounds.get("least", (number, row)), (number, row))
        self.bounds["greatest"] = max(self.bounds.get("greatest", (number, row)), (number, row))
        return repr(number)

    @property
    def unit(self) -> str:
        return (self.dimension or self.dimensions[0]).unit if self.bounds else ""


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, bare or with a unit. A lot name such as 7A is not one."""
    parts = split_quantity(cell.replace(",", "."))
    return parts is not None and (not parts[1] or (is_unit(parts[1], COMMON) and (" " in cell or len(parts[1]) > 1)))


def _cases(rows: Iterator[Row], heading: Row, columns: list[_CaseColumn], notes: list[str]) -> Iterator[Row]:
    """The rows down to the table's end, without a summary or a footer there."""
    numeric = [index for index, column in enumerate(columns) if column.is_numeric]
    held: list[Row] = []  # rows that count as cases only if another case follows
    started = False
    for row in rows:
        if row.cells == heading.cells:
            continue
        cells = [row.cell(index) for index in numeric]
        has_value = any(starts_with_number(cell) or _STANDS_FOR_NUMBER.fullmatch(cell) for cell in cells)
        is_text = not has_value and bool(numeric) and not all(map(is_missing, row.cells))
        if started and is_text and row.after_blank and len(row.cells) > 1:
            held.append(row)  # the headings of another table
            break
        if started and (is_summary(row) or (is_text and (row.after_blank or len(row.cells) == 1 < len(columns)))):
            held.append(row)
        else:
            yield from chain(held, [row])
            held, started = [], True
    if columns[0].is_label or not columns[0].dimensions:  # a case may be called "max"
        are_corners = all(any(map(_CORNER.fullmatch, row.cells[:2])) for row in held if is_summary(row))
        while are_corners and held and is_summary(held[0]) and not held[0].after_blank:
            yield held.pop(0)
    if held and any(map(is_quantity, (cell for row in chain(held, rows) for cell in row.cells))):
        notes.append(f"the cases are taken to end above line {held[0].line}, {shown(' '.join(held[0].cells))}.")


def _columns(heading: Row, name: str) -> list[_CaseColumn]:
    try:
        columns = [_CaseColumn(cell) for cell in heading.cells]
    except Invalid as error:
        reason = str(error) if str(error).startswith("the heading") else f"a heading is not a path: {error}"
        raise DeckError(reason, name, heading.line) from None
    if all(column.is_label for column in columns):
        raise DeckError("no heading is a path, such as temperature or doping.base.peak", name, heading.line)
    names = [column.path for column, cell in zip(columns, heading.cells, strict=True) if cell and column.is_label]
    if repeated := next((each for each in names if names.count(each) > 1), None):
        raise DeckError(f"the heading {shown(repeated)} is repeated", name, heading.line)
    return columns


def parse_cases(text: str, name: str) -> CaseTable:
    rows = case_rows(text, name)
    heading = next(rows)
    columns = _columns(heading, name)
    numeric = [index for index, column in enumerate(columns) if column.is_numeric]
    mark = DecimalMark(row.cell(index) for row in case_rows(text, name) for index in numeric)
    body, ends, notes = io.StringIO(), array("q", [0]), list[str]()
    for index, row in enumerate(_cases(rows, heading, columns, notes)):
        if len(row.cells) > len(columns):
            reason = f"this row has more cells than the {len(columns)} headings: a decimal comma?"
            raise BadCell(reason, name, row.line)
        cells = []
        for position, column in enumerate(columns):
            try:
                cell = column.convert(row.cell(position), mark, index)
            except Invalid as error:
                raise BadCell(f"{column.path}: {error}", name, row.line) from None
            if heading.cells[position]:  # a column without a heading is a margin, or numbers the rows
                cells.append(cell)
        body.write(_line(cells))
        ends.append(body.tell())
    if len(ends) == 1:
        raise DeckError("there are no cases below the headings", name, heading.line)
    for column in columns:
        if column.has_numbers and not column.has_text and not column.is_identifier:
            reason = (
                f"the heading {shown(column.path)} is not a path, such as doping.base.peak, and its column holds "
                "numbers. A column is carried along as a label only if it holds text, or has a name like 'lot' or 'id'"
            )
            raise DeckError(reason, name, heading.line)
    columns = [column for column, cell in zip(columns, heading.cells, strict=True) if cell]
    top = _line(column.path + (f" ({column.unit})" if column.unit not in ("", "1") else "") for column in columns)
    extremes = {
        row for column in columns for row in (*column.words.values(), *(at for _, at in column.bounds.values()))
    }
    return CaseTable(
        tuple(column.path for column in columns),
        tuple(column.unit for column in columns),
        top + body.getvalue(),
        array("q", (len(top) + end for end in ends)),
        tuple(sorted(extremes)),
        frozenset(column.path for column in columns if column.is_label),
        tuple(notes),
    )
