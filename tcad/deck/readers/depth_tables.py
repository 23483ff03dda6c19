"""Doping tables and lists of mesh nodes, from files of numbers."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import pairwise

from tcad.deck.readers.doping_points import NEGATIVE, READ_CONCENTRATION, READ_DEPTH, DopingTable, TableKeys, in_order
from tcad.errors import DeckError, Invalid
from tcad.limits import MAX_NODES, MAX_TABLE_ROWS
from tcad.tables.header_units import NAMES, Unit, heading_unit
from tcad.tables.numbers import is_bare_number
from tcad.tables.table import Table, choose_table, read_tables
from tcad.units import CONCENTRATION, LENGTH, Dimension

_LOGARITHM = re.compile(r"(?i)^(?:log_?10|log|lg)(?![a-z\d]) ?(?:\((?!.*\(.*\).*\()([^()]*(?:\(.*\))?)\))?")


def _columns_of(table: Table, dimension: Dimension) -> list[int]:
    """The columns whose headings name a quantity of this dimension or, failing that, have its unit."""
    named, measured = [], []
    for column in table.numeric_columns:
        if NAMES[dimension].search(table.headings[column]):
            named.append(column)
        with suppress(Invalid):
            if (unit := heading_unit(table.headings[column], (dimension,))) and unit.dimension:
                measured.append(column)
    both = [column for column in named if column in measured]
    if dimension is CONCENTRATION and len(measured) > 1:  # with several dopants, a name cannot decide
        return measured
    return both or measured or named


def _score(wanted: tuple[str, str] | None, table: Table) -> int:
    if wanted and not all(map(str.isdigit, wanted)):
        return sum(table.find_column(each) is not None for each in wanted)
    return 1 if _columns_of(table, LENGTH) else 0


def _counts_rows(table: Table, column: int) -> bool:
    cells = [row.cell(column) for row in table.rows]
    return all(map(str.isdecimal, cells)) and all(abs(int(a) - int(b)) == 1 for a, b in pairwise(cells))


def _choose_columns(table: Table, wanted: tuple[str, str] | None) -> tuple[int, int]:
    if wanted:
        return table.column(wanted[0]), table.column(wanted[1])
    filled, depths = table.numeric_columns, _columns_of(table, LENGTH)
    named = [column for column in _columns_of(table, CONCENTRATION) if column not in depths[:1]]
    if len(filled) == 3 and _counts_rows(table, filled[0]) and depths and filled[0] not in depths:
        filled = filled[1:]
    if len(filled) == 2:
        is_swapped = depths == filled[1:] or (not depths and named == filled[:1])
        return (filled[1], filled[0]) if is_swapped else (filled[0], filled[1])
    if len(depths) == 1 and len(named) == 1:
        return depths[0], named[0]
    if len(filled) < 2:
        return table.block.key, table.block.key + 1
    raise table.heading_error(
        f"there are {len(filled)} columns of numbers. Say which two to read with 'columns: [depth, concentration]', by "
        "heading or by number from 1. (If commas are both separators and decimal marks, save it with semicolons.)"
    )


def parse_doping_table(text: str, name: str, keys: TableKeys) -> DopingTable:
    if not (tables := read_tables(text, name, 2, MAX_TABLE_ROWS)):
        raise DeckError("there are no rows with both a depth and a concentration", name)
    advice = "Name the headings with 'columns: [depth, concentration]', or keep one table to a file."
    table = choose_table(tables, partial(_score, keys.columns), advice)
    table.check_decimal_commas()
    depth, value = _choose_columns(table, keys.columns)
    while len(table.rows) > 2 and not table.rows[-1].cell(depth) and not table.rows[-1].cell(value):
        table.rows.pop()  # a longer profile stands beside this one
    unit = Unit(keys.depth_unit, LENGTH) if keys.depth_unit else table.unit(depth, (LENGTH,))
    if table.lacks_unit(depth, unit):
        table.notes.append("the file gives its depths no unit, so um is assumed. Name it there, or set 'depth_unit'.")
    depths = [table.number(row, depth, READ_DEPTH, unit.size) for row in table.rows]
    if table.rows[-1].after_blank and len(depths) > 2 and min(depths[:-1]) < depths[-1] < max(depths[:-1]):
        table.notes.append(f"line {table.rows[-1].line} is read as a point. If it is a summary, give it a label.")
    points = list(zip(depths, _concentrations(table, value, keys), strict=True))
    try:
        return replace(in_order(points, table.block.has_parts), notes=tuple(table.notes))
    except Invalid as error:
        raise DeckError(str(error), name) from None


def _concentrations(table: Table, column: int, keys: TableKeys) -> list[float]:
    logarithm = _LOGARITHM.match(table.headings[column])
    if logarithm:
        table.headings[column] = f"{logarithm[1] or ''} {table.headings[column][logarithm.end() :]}"
    unit = Unit(Decimal(1), CONCENTRATION) if keys.scaled else table.unit(column, (CONCENTRATION,))
    if table.lacks_unit(column, unit):
        table.notes.append("the file gives its concentrations no unit, so cm^-3 is assumed. Name it in their heading.")
    values = [
        table.number(row, column, READ_CONCENTRATION, Decimal(1) if logarithm else unit.size) for row in table.rows
    ]
    if logarithm:
        if keys.signed or max(values) > 32:
            raise table.heading_error("the heading says that these are logarithms, which they cannot be")
        return [10**value * float(unit.size) for value in values]
    if not keys.signed and (row := next((row for row, each in zip(table.rows, values, strict=True) if each < 0), None)):
        raise DeckError(f"column {column + 1}: {NEGATIVE}", table.name, row.line)
    return values


def parse_depths(text: str, name: str) -> list[tuple[int, float]]:
    """The depths in a mesh file, each with its line: one to a line, or all along one line."""
    if not (tables := read_tables(text, name, 1, MAX_NODES)):
        raise DeckError("there are no rows with a depth", name)
    table = choose_table(tables, lambda table: 1 if len(table.rows) + table.width > 3 else 0, "Keep one to a file.")
    if len(table.rows) == 1:
        columns = [column for column, cell in enumerate(table.rows[0].cells) if cell]
    else:
        columns = _columns_of(table, LENGTH)[:1] if len(table.numeric_columns) > 1 else [table.block.key]
        wide = next((row for row in table.rows if sum(map(is_bare_number, row.cells)) > 1), None)
        if not columns or (wide and len(table.numeric_columns) == 1 and not table.block.headings):
            raise DeckError("expected one depth on each line, and this has more", name, (wide or table.rows[0]).line)
        table.check_decimal_commas()
    size = table.unit(columns[-1], (LENGTH,)).size
    return [(row.line, table.number(row, column, READ_DEPTH, size)) for row in table.rows for column in columns]
