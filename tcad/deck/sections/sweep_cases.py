"""A sweep's table of cases: one case a row, with dotted paths as its headings."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from tcad.deck.sections.dimensions import dimensions_at
from tcad.errors import DeckError, Invalid, shown
from tcad.tables.delimited import (
    DecimalMark,
    Row,
    guess_separator,
    join_units,
    numbered_lines,
    split_rows,
    starts_with_number,
)
from tcad.units import COMMON, Dimension, find_unit, read_any, split_quantity

_PATH = r"(?:temperature|area|title|(?:layers|doping|contacts|physics|materials|mesh|analyses)[.\[]\S)"
_STANDS_FOR_NUMBER = re.compile(r"(?i)top|bottom|auto|open|null|[\[{].*")
_NEEDS_QUOTES = re.compile(r'[,;|\t"#]')
_HEADING = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[([^\[\]]*[^\d\[\]][^\[\]]*)\])?")


@dataclass(frozen=True)
class CaseTable:
    """The cases as one clean CSV text, in the deck's units, so that a million of them stay small."""

    paths: tuple[str, ...]
    units: tuple[str, ...]  # "" for a column of words
    text: str
    starts: array[int]  # of each row in `text`, then the end
    extremes: tuple[int, ...]  # rows that between them hold each column's least and greatest number, and each word

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> dict[str, float | str]:
        index = range(len(self))[index]
        cells = next(csv.reader([self.text[self.starts[index] : self.starts[index + 1]]]))
        columns = zip(self.paths, self.units, cells, strict=True)
        return {path: float(cell) if unit and _is_number(cell) else cell for path, unit, cell in columns}

    def written(self) -> dict[str, str]:
        return {"csv": self.text}


def _is_number(cell: str) -> bool:
    return cell[0] in "-0123456789" and " " not in cell


def _line(cells: Iterable[str]) -> str:
    """A row that reads back as it is: a cell is quoted if it holds any separator or could start a comment."""
    return (
        ",".join('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells) + "\n"
    )


class _Column:
    """Converts the cells under one heading, and notes the rows that bound them."""

    def __init__(self, heading: str) -> None:
        match = _HEADING.fullmatch(unicodedata.normalize("NFKC", heading[:500]))
        assert match
        self.path, self.heading_unit = match[1], match[2] or match[3] or ""
        self.dimensions = dimensions_at(self.path)
        self.dimension: Dimension | None = None
        self.bounds: dict[str, tuple[float, int]] = {}
        self.words: dict[str, int] = {}

    def convert(self, cell: str, mark: DecimalMark, row: int) -> str:
        if not cell:
            raise Invalid("the cell is empty")
        if not self.dimensions or _STANDS_FOR_NUMBER.fullmatch(cell):
            self.words.setdefault(cell, row)
            return cell
        cell = mark.with_point(cell)
        if self.heading_unit and (parts := split_quantity(cell)) and not parts[1]:
            cell = f"{cell} {self.heading_unit}"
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


def _rows(text: str, name: str) -> Iterator[Row]:
    """The heading row and those below it. Titles above it are passed over."""
    lines = list(islice(numbered_lines(text), 50))
    is_heading = re.compile(rf"(?i)[\s\"',;]*{_PATH}(?![^,;\t|]*:)").match
    first, heading = next((line for line in lines if is_heading(line[1])), None) or next(
        (line for line in lines if not line[1].startswith("#")), (0, "")
    )
    separator = guess_separator([heading])
    if separator == " " and len(re.findall(rf"(?i)(?:^|\s)\"?{_PATH}", heading)) < 2:
        separator = next((mark for mark in ";\t" if mark in heading), "," if "," in heading else ";")
    for row in split_rows(text, name, separator):
        if row.line >= first and not row.comment:
            yield Row(row.line, join_units(row.cells, COMMON)) if separator == " " else row


def _takes_numbers(heading: str) -> bool:
    """Under any other heading, a cell such as "A" is a word and not a unit."""
    try:
        return bool(_Column(heading).dimensions)
    except Invalid:
        return False


def _with_units(heading: Row, below: Row) -> Row | None:
    """The headings with the units in the row below them; None if that row is a case."""
    units = [cell.strip("[]()") for cell in below.cells]
    named = [unit for unit in units if unit.strip("-")]
    pairs = list(zip_longest(heading.cells, units[: len(heading.cells)], fillvalue=""))
    has_unit = any(find_unit(unit.lower(), COMMON) and _takes_numbers(cell) for cell, unit in pairs)
    if any(map(starts_with_number, named)) or (named and not has_unit):
        return None
    return Row(heading.line, [f"{cell} ({unit})" if unit.strip("-") else cell for cell, unit in pairs])


def parse_cases(text: str, name: str) -> CaseTable:
    rows = _rows(text, name)
    heading = next(rows, None)
    if heading is None:
        raise DeckError("the file is empty: it needs a row of paths, then a row for each case", name)
    if below := next(rows, None):
        joined = _with_units(heading, below)
        heading, rows = (joined, rows) if joined else (heading, chain([below], rows))
    skipped = next(index for index, cell in enumerate(heading.cells) if cell)  # empty columns on the left
    try:
        columns = [_Column(cell) for cell in heading.cells[skipped:]]
    except Invalid as error:
        raise DeckError(f"a heading is not a path: {error}", name, heading.line) from None
    mark = DecimalMark(cell for row in _rows(text, name) for cell in row.cells)
    body, ends = io.StringIO(), array("q", [0])
    for index, row in enumerate(rows):
        if len(row.cells) > skipped + len(columns) or any(row.cells[:skipped]):
            reason = f"this row has more cells than the {len(columns)} headings: a decimal comma?"
            raise DeckError(reason, name, row.line)
        cells = []
        for column, cell in zip(columns, row.cells[skipped:] + [""] * len(columns), strict=False):
            try:
                cells.append(column.convert(cell, mark, index))
            except Invalid as error:
                raise DeckError(f"{column.path}: {error}", name, row.line) from None
        body.write(_line(cells))
        ends.append(body.tell())
    if len(ends) == 1:
        raise DeckError("there are no cases below the headings", name, heading.line)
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
    )
