"""Doping tables and lists of mesh nodes, from files of numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, pairwise

from tcad.deck.delimited import (
    DecimalMark,
    Row,
    guess_separator,
    heading_unit,
    is_quantity,
    numbered_lines,
    split_rows,
    starts_with_number,
)
from tcad.deck.errors import DeckError, Invalid, shown, suggest, under
from tcad.deck.fields import MAX_CONCENTRATION, MAX_DEPTH
from tcad.deck.limits import MAX_NODES, MAX_TABLE_ROWS
from tcad.deck.units import CONCENTRATION, LENGTH, Dimension, Quantity, find_unit, read_any, split_quantity
from tcad.deck.words import read_line

_DEPTH_HEADING = re.compile(r"(?i)depth|tiefe|profondeur|distance|position|^[xyz](?![a-z])")
_CONCENTRATION_HEADING = re.compile(r"(?i)[ck]on[cz]|dop|densi|cm\^?-?3|^n[ad]?(?![a-z])")
_DEPTH = Quantity(LENGTH, -MAX_DEPTH, MAX_DEPTH)
_CONCENTRATION = Quantity(CONCENTRATION, 0, MAX_CONCENTRATION)


@dataclass(frozen=True)
class DopingTable:
    """Concentrations at depths that never decrease. A depth given twice is a step."""

    depths: tuple[float, ...]
    concentrations: tuple[float, ...]

    def written(self) -> list[list[float]]:
        return [list(point) for point in zip(self.depths, self.concentrations, strict=True)]


class _Sheet:
    """The rows of numbers in a file, and the headings above them."""

    def __init__(self, text: str, name: str, width: int, limit: int) -> None:
        self.name = name
        lines = [line for _, line in islice(numbered_lines(text), 1000) if starts_with_number(line.lstrip(",;\t"))]
        separator = guess_separator(lines)
        if width == 1 and separator == "," and all(re.fullmatch(r"\s*\d+(,\d+([eE][-+]?\d+)?)?\s*", x) for x in lines):
            separator = " "  # one column, with decimal commas
        rows = list(islice(split_rows(text, name, separator), limit + 1000))
        if separator == " ":
            rows = [Row(row.line, _join_units(row.cells), row.comment) for row in rows]
        numeric = [not row.comment and sum(map(is_quantity, row.cells[:20])) >= width for row in rows]
        if not any(numeric):
            what = "depths" if width == 1 else "depths and concentrations"
            raise DeckError(f"found no rows of {what}", name, rows[0].line if rows else None)
        first, last = numeric.index(True), len(rows) - numeric[::-1].index(True)
        # A damaged first or last row starts like the others, and must be reported, not taken for a title.
        while first and _looks_like_data(rows[first - 1]):
            first -= 1
        while last < len(rows) and _looks_like_data(rows[last]):
            last += 1
        self.rows = [row for row in rows[first:last] if not row.comment]
        if len(self.rows) > limit or len(rows) == limit + 1000:
            raise DeckError(f"there are more rows than the limit of {limit:,}", name)
        self.width = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        self.headings, self.heading_line = self._headings(rows[:first])
        self.mark = DecimalMark(cell for row in self.rows for cell in row.cells)

    def _headings(self, above: list[Row]) -> tuple[list[str], int | None]:
        """The last row of words with a cell for each column, joined to the one above if it holds only units."""
        fitting: list[Row] = []
        for row in above[-4:]:
            cells = row.cells if len(row.cells) == self.width else re.split(r"\s*[,;\t|]\s*", " ".join(row.cells))
            if self.width == 1 or len(cells) == self.width:
                if re.search(r"\w", "".join(cells)):
                    fitting.append(Row(row.line, [" ".join(row.cells)] if self.width == 1 else cells))
            elif row is above[-1] and re.search(r"(?i)\b(nm|mm|cm|angstroms?)\b(?!\^?-?[23])|Å", " ".join(cells)):
                raise DeckError("these headings name a unit but do not line up with the columns", self.name, row.line)
        if not fitting:
            return [""] * self.width, None
        cells = fitting[-1].cells
        if len(fitting) > 1 and any(find_unit(cell.strip("[]"), (LENGTH, CONCENTRATION)) for cell in cells):
            cells = [f"{name} ({unit.strip('[]()')})" for name, unit in zip(fitting[-2].cells, cells, strict=True)]
        return cells, fitting[-1].line

    def unit(self, column: int, dimension: Dimension) -> Decimal:
        try:
            return heading_unit(self.headings[column], dimension) or Decimal(1)
        except Invalid as error:
            raise DeckError(str(error), self.name, self.heading_line) from None

    def number(self, row: Row, column: int, read: Quantity, unit: Decimal) -> float:
        try:
            if column >= len(row.cells) or not row.cells[column]:
                raise Invalid("the cell is empty: fill it in, or remove the row")
            cell = self.mark.with_point(row.cells[column])
            parts = split_quantity(cell)
            if parts and abs(parts[0]) < 1e-100:  # the far tail of a computed profile
                return 0.0
            return read(float(parts[0] * unit) if parts and not parts[1] else cell)
        except Invalid as error:
            raise DeckError(f"column {column + 1}: {error}", self.name, row.line) from None


def _looks_like_data(row: Row) -> bool:
    parts = split_quantity(row.cells[0].replace(",", "."))
    return not row.comment and parts is not None and not parts[1] and len(row.cells) > 1


def _join_units(words: list[str]) -> list[str]:
    """Cells split at blanks, with each unit put back beside its number or heading."""
    cells: list[str] = []
    for word in words:
        unit = (
            not starts_with_number(word) and cells and not _is_unit(cells[-1]) and (word[:1] in "([" or _is_unit(word))
        )
        if unit or (cells and cells[-1].count("(") > cells[-1].count(")")):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _is_unit(word: str) -> bool:
    return bool(find_unit(word.strip("[]").lower(), (LENGTH, CONCENTRATION)))


def _choose_columns(sheet: _Sheet, wanted: tuple[str, str] | None) -> tuple[int, int]:
    if wanted:
        return _find_column(sheet, wanted[0]), _find_column(sheet, wanted[1])
    filled = [
        index
        for index in range(sheet.width)
        if any(is_quantity(c) for r in sheet.rows[:50] for c in r.cells[index : index + 1])
    ]
    depths = [index for index in filled if _DEPTH_HEADING.search(sheet.headings[index])]
    others = [index for index in filled if index not in depths[:1]]
    if len(filled) == 2:
        return (depths[0], others[0]) if depths else (filled[0], filled[1])
    named = [index for index in others if _CONCENTRATION_HEADING.search(sheet.headings[index])]
    if len(depths) == 1 and len(named) == 1:
        return depths[0], named[0]
    raise DeckError(
        f"there are {len(filled)} columns of numbers. Say which two to read with 'columns: [depth, concentration]', by "
        "heading or by number from 1. (If commas are both separators and decimal marks, save it with semicolons.)",
        sheet.name,
        sheet.heading_line or sheet.rows[0].line,
    )


def _find_column(sheet: _Sheet, wanted: str) -> int:
    if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= sheet.width:
        return int(wanted) - 1
    for index, heading in enumerate(sheet.headings):
        if wanted.lower() in (heading.lower(), re.split(r"\s*[(\[]", heading)[0].lower()):
            return index
    choices = [heading or str(index + 1) for index, heading in enumerate(sheet.headings)]
    raise DeckError(f"there is no column {shown(wanted)}. {suggest(wanted, choices)}", sheet.name, sheet.heading_line)


def _in_order(points: Sequence[tuple[float, float]]) -> DopingTable:
    """Rows may run either way, or in no order if no depth is repeated."""
    if points and points[0][0] > points[-1][0]:
        points = points[::-1]
    ordered = sorted(points, key=lambda point: point[0])
    ordered = [point for index, point in enumerate(ordered) if not index or point != ordered[index - 1]]
    repeated = [above[0] for above, below in pairwise(ordered) if above[0] == below[0]]
    shuffled = any(above[0] > below[0] for above, below in pairwise(points))
    if repeated and (shuffled or len(set(repeated)) < len(repeated)):
        raise Invalid(f"the depth {repeated[0]:g} um is given several concentrations: keep one profile to a table")
    if len({depth for depth, _ in ordered}) < 2:
        raise Invalid("a table needs at least two depths")
    return DopingTable(*zip(*ordered, strict=True))


def parse_doping_table(text: str, name: str, columns: tuple[str, str] | None, unit: Decimal | None) -> DopingTable:
    sheet = _Sheet(text, name, 2, MAX_TABLE_ROWS)
    depth, value = _choose_columns(sheet, columns)
    if longer := next((row for row in sheet.rows if sum(map(is_quantity, row.cells[sheet.width :]))), None):
        raise DeckError(
            f"this row has more numbers than the {sheet.width} of the others: a decimal comma?", name, longer.line
        )
    depth_unit, value_unit = unit or sheet.unit(depth, LENGTH), sheet.unit(value, CONCENTRATION)
    points = [
        (sheet.number(row, depth, _DEPTH, depth_unit), sheet.number(row, value, _CONCENTRATION, value_unit))
        for row in sheet.rows
    ]
    try:
        return _in_order(points)
    except Invalid as error:
        raise DeckError(str(error), name) from None


def parse_depths(text: str, name: str) -> list[tuple[int, float]]:
    """The depths in a mesh file, each with its line: one to a line, or all along one line."""
    sheet = _Sheet(text, name, 1, MAX_NODES)
    if len(sheet.rows) > 1 and (wide := next((row for row in sheet.rows if sum(map(bool, row.cells)) > 1), None)):
        raise DeckError("expected one depth on each line, and this has more", name, wide.line)
    unit = sheet.unit(sheet.width - 1, LENGTH) if re.search(r"(?i)[(\[_/]|\bin\b", sheet.headings[-1]) else Decimal(1)
    return [
        (row.line, sheet.number(row, column, _DEPTH, unit))
        for row in sheet.rows
        for column, cell in enumerate(row.cells)
        if cell
    ]


def read_points(value: object) -> DopingTable:
    if isinstance(value, DopingTable):
        return value
    if not isinstance(value, list):
        raise Invalid(f"expected [[depth, concentration], ...], not {shown(value)}")
    if len(value) > MAX_TABLE_ROWS:
        raise Invalid(f"there are more rows than the limit of {MAX_TABLE_ROWS:,}")
    points = []
    for index, pair in enumerate(value):
        with under(index):
            if not isinstance(pair, list) or len(pair) != 2:
                raise Invalid(f"expected [depth, concentration], not {shown(pair)}")
            points.append((_DEPTH(pair[0]), _CONCENTRATION(pair[1])))
    return _in_order(points)


def read_columns(value: object) -> tuple[str, str]:
    if not isinstance(value, list) or len(value) != 2:
        raise Invalid(f"expected [depth, concentration], each a heading or a number from 1, not {shown(value)}")
    return read_line(value[0]), read_line(value[1])


def read_unit(value: object) -> Decimal:
    """The size in um of a unit of length."""
    return Decimal(repr(read_any(f"1 {read_line(value)}", (LENGTH,))[0]))
