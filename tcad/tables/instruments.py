"""Two layouts that hold part of a table outside it: IC-CAP's .mdm and Keysight EasyEXPERT's CSV. Both are in SI units.

The values that each curve holds fixed become columns, after the file's own.
"""

from __future__ import annotations

import re
from contextlib import suppress

from tcad.errors import DeckError
from tcad.tables.delimited import Row, guess_separator, numbered_lines, split_rows
from tcad.tables.headings import Headings
from tcad.tables.layout import Block
from tcad.tables.table import Table, check_length


def instrument_table(text: str, name: str, limit: int) -> Table | None:
    """None for a file in neither layout."""
    if re.search(r"(?im)^\s*BEGIN_DB\b", text):
        check_length(text, name, limit)
        return _mdm(text, name)
    if first := re.search(r'(?im)^[",;\t ]*DataName\b.*', text):
        check_length(text, name, limit)
        return _easyexpert(list(split_rows(text, name, guess_separator([first[0]]))), name)
    return None


def _table(name: str, heading: Row | None, rows: list[Row]) -> Table:
    if not heading or not rows:
        raise DeckError("the file holds no measured points", name)
    return Table(name, Block(rows, 0, len(heading.cells), Headings(heading.cells, [heading])))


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
    return _table(name, heading, rows)


def _easyexpert(lines: list[Row], name: str) -> Table:
    """A file may hold several runs, each with its settings."""
    heading: Row | None = None
    settings: dict[str, list[str]] = {}
    held: list[dict[str, float]] = [{}]
    rows: list[Row] = []
    first = points = width = 0
    for line in lines:
        tag, *cells = line.cells[next(index for index, cell in enumerate(line.cells) if cell) :]
        if tag.lower() == "dataname":
            points, held = _held_sources(settings, {cell.lower() for cell in cells})
            first, width = len(rows), len(cells)
            heading = heading or Row(line.line, [*cells, *held[0]])
            if heading.cells != [*cells, *held[0]]:
                raise DeckError("this run has other columns than the first: save it apart", name, line.line)
        elif tag.lower() == "datavalue" and heading:
            curve = (len(rows) - first) // points if len(held) > 1 else 0
            if curve >= len(held) or len(cells) > width:
                raise DeckError("there are more values here than the settings above allow for", name, line.line)
            rows.append(
                Row(line.line, cells + [""] * (width - len(cells)) + [f"{v:.12e}" for v in held[curve].values()])
            )
        elif cells:
            key, values = (cells[0], cells[1:]) if tag.lower() == "testparameter" else (tag, cells)
            settings[key.lower()] = values
    return _table(name, heading, rows)


def _held_sources(settings: dict[str, list[str]], columns: set[str]) -> tuple[int, list[dict[str, float]]]:
    """The points of a curve, and for each curve the stepped and the constant sources that are no columns."""

    def number(key: str, index: int = 0) -> float:
        return float(settings[key][index].replace(",", "."))

    points, curves = 1, [dict[str, float]()]
    for index, function in enumerate(settings.get("channel.func", [])):
        with suppress(
            LookupError, ValueError, OverflowError
        ):  # a source that the settings do not describe is no column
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
