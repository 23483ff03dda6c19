"""The rows of numbers in a file, among its titles, headings and footers."""

from __future__ import annotations

import re
from collections import Counter
from decimal import Decimal
from itertools import islice

from tcad.errors import DeckError, Invalid
from tcad.tables.delimited import (
    DecimalMark,
    Row,
    guess_separator,
    heading_unit,
    is_quantity,
    join_units,
    numbered_lines,
    split_rows,
    starts_with_number,
    unit_of_cell,
)
from tcad.units import CONCENTRATION, LENGTH, Dimension, Quantity, find_unit, split_quantity

DEPTH_HEADING = re.compile(r"(?i)depth|tiefe|profondeur|distance|position|^[xyz](?![a-z])")
_LENGTH_WORD = re.compile(r"(?i)\b(nm|mm|cm|angstroms?)\b(?!\^?-?[23])|Å")
_NUMBER_LINE = re.compile(r'^[ \t",;]*[-+.\d]', re.MULTILINE)
_FILLED_LINE = re.compile(r"^[ \t,;]*[^\s,;]", re.MULTILINE)
_PREAMBLE = 1000  # rows


class Sheet:
    """A file's rows of at least `least` numbers each."""

    def __init__(self, text: str, name: str, least: int, limit: int) -> None:
        self.name = name
        if len(_NUMBER_LINE.findall(text)) > limit or len(_FILLED_LINE.findall(text)) > limit + _PREAMBLE:
            raise DeckError(f"there are more rows than the limit of {limit:,}", name)
        separator = _separator(text, least)
        rows = list(split_rows(text, name, separator))
        if separator == " ":
            rows = [Row(row.line, join_units(row.cells, (LENGTH, CONCENTRATION)), row.comment) for row in rows]
        numeric = [not row.comment and sum(map(is_quantity, row.cells[:20])) >= least for row in rows]
        if not any(numeric):
            what = "a depth" if least == 1 else "both a depth and a concentration"
            raise DeckError(f"there are no rows with {what}", name, rows[-1].line if rows else None)
        self.width = Counter(len(row.cells) for row, ok in zip(rows, numeric, strict=True) if ok).most_common(1)[0][0]
        first, last = self._extent(rows, numeric)
        self.rows = [row for row in rows[first:last] if not row.comment]
        self.headings, self.heading_row = self._headings(rows[:first])
        self.mark = DecimalMark(cell for row in self.rows for cell in row.cells)

    def _extent(self, rows: list[Row], numeric: list[bool]) -> tuple[int, int]:
        first, last = numeric.index(True), len(rows) - numeric[::-1].index(True)
        # An instrument's settings may be numbers too, a few rows above the headings.
        for index in range(first, min(last, 100)):
            is_heading = (
                not numeric[index] and not rows[index].comment and any(map(DEPTH_HEADING.search, rows[index].cells))
            )
            if is_heading and sum(numeric[:index]) < min(sum(numeric[index:]) / 2, 10):
                first = numeric.index(True, index)
                break
        # A damaged first or last row must be reported, not taken for a title or a footer.
        while first and self._is_damaged(rows[first - 1], self.width):
            first -= 1
        while last < len(rows) and self._is_damaged(rows[last], 1):
            last += 1
        return first, last

    def _is_damaged(self, row: Row, shortest: int) -> bool:
        has_number = "" in map(unit_of_cell, row.cells[:20])
        return has_number and not row.comment and shortest <= len(row.cells) <= self.width

    def _headings(self, above: list[Row]) -> tuple[list[str], Row | None]:
        """The last row of words with a cell for each column, joined to the one above if it holds only units."""
        fitting: list[Row] = []
        for row in above[-4:]:
            text = " ".join(row.cells)
            splits = (re.split(pattern, text) for pattern in (r"\s*[,;\t|]\s*", r"(?<=[)\]])\s+", "(?!)"))
            cells = next((each for each in (row.cells, *splits) if len(each) == self.width), None)
            if cells and re.search(r"\w", text):
                fitting.append(Row(row.line, cells, row.comment))
            elif row is above[-1] and _LENGTH_WORD.search(text):
                raise DeckError("these headings name a unit but do not line up with the columns", self.name, row.line)
        if not fitting:
            return [""] * self.width, None
        cells = fitting[-1].cells
        if len(fitting) > 1 and any(find_unit(cell.strip("[]").lower(), (LENGTH, CONCENTRATION)) for cell in cells):
            units = (cell.strip("[]()") for cell in cells)
            cells = [f"{name} ({unit})" if unit else name for name, unit in zip(fitting[-2].cells, units, strict=True)]
        return cells, fitting[-1]

    def heading_error(self, reason: str) -> DeckError:
        return DeckError(reason, self.name, (self.heading_row or self.rows[0]).line)

    def unit(self, column: int, dimension: Dimension) -> Decimal:
        """The size of the unit in a column's heading; 1 if it has none."""
        try:
            return heading_unit(self.headings[column], dimension) or Decimal(1)
        except Invalid as error:
            if self.heading_row and self.heading_row.comment:  # brackets in a comment need not hold a unit
                return Decimal(1)
            raise self.heading_error(str(error)) from None

    def number(self, row: Row, column: int, read: Quantity, unit: Decimal) -> float:
        try:
            if column >= len(row.cells) or not row.cells[column]:
                raise Invalid("the cell is empty: fill it in, or remove the row")
            cell = self.mark.with_point(row.cells[column])
            parts = split_quantity(cell)
            if parts and abs(parts[0]) < 1e-90:  # the far tail of a computed profile
                return 0.0
            return read(float(parts[0] * unit) if parts and not parts[1] else cell)
        except Invalid as error:
            raise DeckError(f"column {column + 1}: {error}", self.name, row.line) from None


def _separator(text: str, least: int) -> str:
    lines = [line for _, line in islice(numbered_lines(text), _PREAMBLE) if starts_with_number(line.lstrip(",;\t"))]
    if least == 1 and all(re.fullmatch(r"\s*\d+(,\d+([eE][-+]?\d+)?)?\s*", line) for line in lines):
        return " "  # one column, perhaps with decimal commas
    return guess_separator(lines)
