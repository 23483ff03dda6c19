"""Two formats that keep some values outside the table: IC-CAP's .mdm and Keysight EasyEXPERT's CSV.

The values that are held fixed for each curve become extra columns, after the file's own.
"""

from __future__ import annotations

import re
from contextlib import suppress
from decimal import Decimal

from tcad.errors import DeckError, Invalid, shown
from tcad.tables.delimited import Row, guess_separator, numbered_lines, split_rows
from tcad.tables.header_units import Dimensions, Unit, heading_unit
from tcad.tables.headings import Headings
from tcad.tables.layout import TableRows
from tcad.tables.table import Table, check_length
from tcad.units import NUMBER


class InstrumentTable(Table):
    """A table whose columns are in SI units, unless the file's settings state other units."""

    def __init__(self, name: str, heading: Row | None, rows: list[Row], units: dict[str, str] | None = None) -> None:
        if not heading or not rows:
            raise DeckError("the file holds no measured points", name)
        super().__init__(name, TableRows(rows, 0, len(heading.cells), Headings(heading.cells, [heading])))
        self._units = units or {}

    def unit(self, column: int, dimensions: Dimensions) -> Unit:
        heading = self.headings[column]
        if not (stated := self._units.get(heading)):
            return Unit(Decimal(1), None if dimensions[0].zeros else dimensions[0])  # a temperature may be in degC
        with suppress(Invalid):
            if (unit := heading_unit(f"({stated})", dimensions)) or dimensions[0] is NUMBER:
                return unit or Unit(Decimal(1), NUMBER)
        reason = f"the settings give {shown(heading)} the unit {shown(stated)}, which is not {dimensions[0].name}"
        raise self.heading_error(reason)


def instrument_table(text: str, name: str, limit: int, run: int | None) -> Table | None:
    """The table of an .mdm or EasyEXPERT file; None for any other file."""
    if first := re.search(r'(?im)^[",;\t ]*DataName\b.*', text):
        check_length(text, name, limit)
        return _easyexpert(list(split_rows(text, name, guess_separator([first[0]]))), name, run)
    if run:
        raise DeckError("only an EasyEXPERT file has runs: remove the key 'run'", name)
    if re.search(r"(?im)^[ \t]*BEGIN_DB\b", text):
        check_length(text, name, limit)
        return _mdm(text, name)
    return None


def _mdm(text: str, name: str) -> Table:
    heading: Row | None = None
    held: dict[str, str] = {}
    names: list[str] = []
    rows, opened = [], 0
    for number, line in numbered_lines(text):
        words = line.partition("!")[0].replace("#", " # ").split()
        if not words:
            continue
        if words[0].upper() in ("BEGIN_DB", "END_DB"):
            opened, held, names = number if words[0].upper() == "BEGIN_DB" else 0, {}, []
        elif opened and words[0].upper() in ("ICCAP_VAR", "USER_VAR") and len(words) > 2:
            held[words[1]] = words[2]
        elif opened and words[0] == "#":
            names = words[1:]
            heading = heading or Row(number, [*names, *held])
            if sorted(heading.cells) != sorted([*names, *held]):
                raise DeckError("this curve has other columns than the first", name, number)
        elif opened:
            if heading is None or len(words) != len(names):
                raise DeckError(
                    f"this row has {len(words)} values for the {len(names)} names on the # line", name, number
                )
            cells = dict(zip(names, words, strict=True)) | held
            rows.append(Row(number, [cells[each] for each in heading.cells]))
    if opened:
        raise DeckError("this curve has no END_DB: the file is cut short", name, opened)
    return InstrumentTable(name, heading, rows)


def _easyexpert(lines: list[Row], name: str, chosen: int | None) -> Table:
    """Read an EasyEXPERT file. It may hold several runs, which are concatenated unless one is `chosen`."""
    heading: Row | None = None
    settings: dict[str, list[str]] = {}
    held: list[dict[str, float]] = [{}]
    rows: list[Row] = []
    units: dict[str, str] = {}
    first = points = width = run = 0
    for line in lines:
        tag, *cells = line.cells[next(index for index, cell in enumerate(line.cells) if cell) :]
        run += tag.lower() == "dataname"
        if tag.lower() not in ("dataname", "datavalue"):
            key, *values = cells if cells and tag.lower() in ("testparameter", "analysissetup") else (tag, *cells)
            settings[key.lower()] = values
        elif not run or chosen not in (None, run):
            continue
        elif tag.lower() == "dataname":
            points, held = _held_sources(settings, {cell.lower() for cell in cells})
            if heading and (heading.cells, units) != ([*cells, *held[0]], _stated_units(settings, cells)):
                raise DeckError("this run has other columns than the first: pick one with 'run'", name, line.line)
            first, width, units = len(rows), len(cells), _stated_units(settings, cells)
            heading = heading or Row(line.line, [*cells, *held[0]])
        else:
            curve = (len(rows) - first) // points if len(held) > 1 else 0
            if curve >= len(held) or len(cells) > width:
                raise DeckError("there are more values here than the settings above allow for", name, line.line)
            rows.append(
                Row(line.line, cells + [""] * (width - len(cells)) + [f"{v:.12e}" for v in held[curve].values()])
            )
    if chosen and chosen > run:
        raise DeckError(f"there is no run {chosen}: the file has {run}", name)
    table = InstrumentTable(name, heading, rows, units)
    if run > 1 and not chosen:
        table.notes.append(f"the file holds {run} runs, and all are fitted as one curve. 'run: 1' picks the first.")
    return table


def _stated_units(settings: dict[str, list[str]], columns: list[str]) -> dict[str, str]:
    """The units that the settings give the listed results and the user's functions."""
    units: dict[str, str] = {}
    for group in ("analysis.setup.vector.list.datum", "function.user"):
        pairs = zip(settings.get(f"{group}.name", []), settings.get(f"{group}.unit", []), strict=False)
        units |= {column: unit for column, unit in pairs if unit and column in columns}
    return units


def _held_sources(settings: dict[str, list[str]], columns: set[str]) -> tuple[int, list[dict[str, float]]]:
    """The number of points in a curve, and for each curve the stepped and constant sources that are not columns."""

    def number(key: str, index: int = 0) -> float:
        return float(settings[key][index].replace(",", "."))

    points, curves = 1, [dict[str, float]()]
    for index, function in enumerate(settings.get("channel.func", [])):
        with suppress(LookupError, ValueError, OverflowError):  # skip a source that the settings do not describe
            is_current = settings.get("channel.mode", ["V"] * (index + 1))[index].upper().startswith("I")
            source = settings["channel.iname" if is_current else "channel.vname"][index]
            if source.lower() in columns:
                continue
            if function.upper() == "CONST":
                level = number("measurement.bias.source", index)
                curves = [each | {source: level} for each in curves]
            elif function.upper() == "VAR2":
                start, step = number("measurement.secondary.start"), number("measurement.secondary.step")
                points, count = max(int(number("dimension1")), 1), int(number("measurement.secondary.count"))
                curves = [curves[0] | {source: start + step * curve} for curve in range(min(max(count, 1), 1000))]
    return points, curves
