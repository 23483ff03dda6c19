"""Doping tables and lists of mesh nodes, from files of numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from tcad.deck.readers.fields import MAX_CONCENTRATION, MAX_DEPTH
from tcad.deck.readers.words import read_line
from tcad.errors import DeckError, Invalid, shown, suggest, under
from tcad.limits import MAX_NODES, MAX_TABLE_ROWS
from tcad.tables.delimited import is_quantity
from tcad.tables.sheet import DEPTH_HEADING, Sheet
from tcad.units import CONCENTRATION, LENGTH, Quantity, read_any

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


def _choose_columns(sheet: Sheet, wanted: tuple[str, str] | None) -> tuple[int, int]:
    if wanted:
        return _find_column(sheet, wanted[0]), _find_column(sheet, wanted[1])
    filled = [
        index
        for index in range(sheet.width)
        if any(is_quantity(c) for r in sheet.rows[:50] for c in r.cells[index : index + 1])
    ]
    depths = [index for index in filled if DEPTH_HEADING.search(sheet.headings[index])]
    others = [index for index in filled if index not in depths[:1]]
    if len(filled) == 2:
        return (depths[0], others[0]) if depths else (filled[0], filled[1])
    named = [index for index in others if _CONCENTRATION_HEADING.search(sheet.headings[index])]
    if len(depths) == 1 and len(named) == 1:
        return depths[0], named[0]
    raise sheet.heading_error(
        f"there are {len(filled)} columns of numbers. Say which two to read with 'columns: [depth, concentration]', by "
        "heading or by number from 1. (If commas are both separators and decimal marks, save it with semicolons.)"
    )


def _find_column(sheet: Sheet, wanted: str) -> int:
    if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= sheet.width:
        return int(wanted) - 1
    for index, heading in enumerate(sheet.headings):
        if wanted.lower() in (heading.lower(), re.split(r"\s*[(\[]", heading)[0].lower()):
            return index
    choices = [heading or str(index + 1) for index, heading in enumerate(sheet.headings)]
    raise sheet.heading_error(f"there is no column {shown(wanted)}. {suggest(wanted, choices)}")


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
    sheet = Sheet(text, name, 2, MAX_TABLE_ROWS)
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
    sheet = Sheet(text, name, 1, MAX_NODES)
    if len(sheet.rows) > 1 and (wide := next((row for row in sheet.rows if sum(map(bool, row.cells)) > 1), None)):
        raise DeckError("expected one depth on each line, and this has more", name, wide.line)
    is_title = re.search(r"\d ?[^\W\d]+$", sheet.headings[-1])  # "finest cell 5 nm" sets no unit
    unit = Decimal(1) if is_title else sheet.unit(sheet.width - 1, LENGTH)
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
