"""Columns of measured quantities, from a file as an instrument or a person saved it."""

from __future__ import annotations

import math
import re
from bisect import bisect
from dataclasses import dataclass, replace

from tcad.errors import DeckError, shown
from tcad.limits import MAX_TABLE_ROWS
from tcad.tables.header_units import Dimensions, Unit
from tcad.tables.headings import SETTING, Headings
from tcad.tables.instruments import instrument_table
from tcad.tables.numbers import is_missing
from tcad.tables.table import Table, choose_table, read_tables
from tcad.units import NUMBER, Dimension, Quantity

# Meters write 9.9e37, 7e22 or 199.999e99 for a reading that they could not take.
_OVERFLOW = re.compile(r"\d[eE]\+?0?([2-9]\d|[1-9]\d\d)$")


@dataclass(frozen=True)
class MeasuredColumn:
    index: int
    heading: str
    dimension: Dimension
    values: tuple[float, ...]  # in the deck's unit; NaN where a row has none


@dataclass(frozen=True)
class Measurements:
    columns: tuple[MeasuredColumn, ...]
    notes: tuple[str, ...]


def parse_measurements(
    text: str, name: str, wanted: tuple[tuple[str, Dimensions], ...], run: int | None = None
) -> Measurements:
    """Read the `wanted` columns, each given by its heading or number and its possible dimensions. `run` is from 1."""
    known_layout = instrument_table(text, name, MAX_TABLE_ROWS, run)
    table = known_layout or _plain_table(text, name, [heading for heading, _ in wanted])
    columns, assumed = [], []
    for heading, dimensions in wanted:
        index = table.column(heading)
        unit = table.unit(index, dimensions)
        dimension, label = unit.dimension or dimensions[0], table.headings[index] or f"column {index + 1}"
        if table.lacks_unit(index, unit) and dimension is not NUMBER:
            assumed.append(f"{dimension.unit} for {shown(label)}")
        columns.append(MeasuredColumn(index, label, dimension, _values(table, index, dimension, unit)))
    if assumed:
        table.notes.append(f"where the file names no unit, one is assumed: {', '.join(dict.fromkeys(assumed))}.")
    return Measurements(tuple(columns), tuple(table.notes))


def _plain_table(text: str, name: str, headings: list[str]) -> Table:
    def score(table: Table) -> int:
        return sum(table.find_column(heading) is not None for heading in headings)

    if not (tables := read_tables(text, name, 2, MAX_TABLE_ROWS)):
        raise DeckError("there are no rows with two or more numbers", name)
    table = choose_table(tables, score, "Keep one to a file, or give the tables different headings.")
    table.check_decimal_commas()
    for heading in headings:
        if table.find_column(heading) is None:
            table = _with_setting(table, heading)
    return table


def _with_setting(table: Table, name: str) -> Table:
    """Add a column for a source that lines such as "Vb = 0.7 V" give above each curve, if the file has such lines."""
    matches = ((row.line, SETTING.fullmatch(" ".join(row.cells))) for row in table.text)
    settings = [(line, match[2]) for line, match in matches if match and match[1].lower() == name.lower()]
    if not settings or settings[0][0] > table.rows[0].line:
        return table
    width, rows = len(table.headings), []
    for row in table.rows:
        _, value = settings[bisect(settings, (row.line, "")) - 1]
        rows.append(row._replace(cells=[*map(row.cell, range(width)), value]))
    headings = Headings([*table.headings, name], (table.block.headings or table.block).rows[:2])
    widened = Table(table.name, replace(table.block, rows=rows, headings=headings), table.text)
    widened.notes = table.notes
    return widened


def _values(table: Table, index: int, dimension: Dimension, unit: Unit) -> tuple[float, ...]:
    read = Quantity(dimension)
    return tuple(
        math.nan
        if is_missing(cell := row.cell(index)) or _OVERFLOW.search(cell)
        else table.number(row, index, read, unit.size, unit.zero)
        for row in table.rows
    )
