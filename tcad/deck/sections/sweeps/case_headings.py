"""The headings of a table of cases: where they are, and which are paths and which labels."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import chain, islice, zip_longest

from tcad.deck.document.source import fold
from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.physics import Physics
from tcad.errors import DeckError, Invalid, shown
from tcad.limits import MAX_NAME_LENGTH
from tcad.tables.delimited import COMMENT, Row, guess_separator, numbered_lines, split_rows
from tcad.tables.header_units import is_unit, join_units
from tcad.tables.numbers import is_bare_number, starts_with_number
from tcad.units import COMMON

_VALUES = ("temperature", "area", "title")
_SECTIONS = ("layers", "doping", "contacts", "geometry", "beside", "physics", "materials", "mesh", "analyses")
_PATH_STARTS = (*_SECTIONS, "thermal", "specs")  # alone, these two words may head a column of labels
_PATH = re.compile(
    rf"(?i)(?:{'|'.join(_VALUES)})(?:$|\s*[(\[]| in )|(?:{'|'.join(_PATH_STARTS)})[.\[]\S|(?:{'|'.join(_SECTIONS)})$"
)
_IDENTIFIER = re.compile(
    r"(?i)#?$|(lot|batch|wafer|slot|die|chip|site|sample|device|dut|run|split|case|corner|row|index|id|no|nr|number"
    r"|serial|label|name|date|year)(?![a-z])[ _.#]*(id|no|nr|number)?\.?$"
)
_RESULT_COLUMNS = ("case", "status", "reason", "warnings")
_LABEL_COMMENT = re.compile(r"\s*(#(?![\d,;\t|])|//)")  # "#12" and "*hot*" are labels
_SEARCHED_LINES = 1000


def is_path(heading: str) -> bool:
    return bool(_PATH.match(heading))


def is_identifier(heading: str) -> bool:
    """Whether numbers under this heading only tell cases apart."""
    return bool(_IDENTIFIER.match(heading))


def label_name(heading: str) -> str:
    """The name that the results give a column of labels. A heading that is nearly a path is refused."""
    first, *rest = re.split(r"[.\[]", fold(re.sub(r"\s*\(.*|\.$", "", heading)))
    near = get_close_matches(first, _PATH_STARTS if rest else _VALUES[:2], 1, 0.7 if rest else 0.8)
    if near or first == "temp":
        hint = f"Did you mean '{'.'.join([*(near or _VALUES[:1]), *rest])}'?"
        raise Invalid(f"the heading {shown(heading)} is not a path. {hint}")
    key = re.split(r"[.\[]|^(?:physics|layers_[^_]+)_", fold(heading))[-1]
    if key in (*Physics.model_fields, "material") or (rest and all(rest) and dimensions_at(rest[-1])):
        raise Invalid(f"the heading {shown(heading)} is not a whole path, such as physics.mobility or doping.base.peak")
    if len(heading) > MAX_NAME_LENGTH:
        raise Invalid(f"the heading {shown(heading)} is longer than the limit of {MAX_NAME_LENGTH} characters")
    return f"{heading}_label" if heading in _RESULT_COLUMNS else heading if heading.strip(".") else "label"


def _paths_in(line: str) -> tuple[int, str]:
    """A score for how much a line looks like the row of headings, and the line's separator."""
    separator = guess_separator([line.replace("\n", " ")])
    if separator == " " and sum(is_path(word.strip('"')) for word in line.split()) < 2:
        separator = next((mark for mark in ";\t," if mark in line), ";")
    cells = [cell.strip("\"' ") for cell in line.split(None if separator == " " else separator)]
    if _LABEL_COMMENT.match(line) or any(map(is_bare_number, cells)):
        return 0, separator
    return sum(1 if fold(cell) in (*_SECTIONS, "title") else 3 for cell in cells if is_path(cell)), separator


def case_rows(text: str, name: str) -> Iterator[Row]:
    """The headings, with their units, and then the rows below. Titles and settings above them are passed over."""
    lines = [(number, *_paths_in(line), line) for number, line in islice(numbered_lines(text), _SEARCHED_LINES)]
    if not (lines := [each for each in lines if not _LABEL_COMMENT.match(each[3])]):
        raise DeckError("the file is empty: it needs a row of paths, then a row for each case", name)
    first, _, separator, line = max(lines, key=lambda each: each[1])
    comments = COMMENT if is_path(line.strip("\"' ,;\t").split(separator)[0].strip("\"' ")) else _LABEL_COMMENT
    rows = (row for row in split_rows(text, name, separator, comments) if row.line >= first and not row.comment)
    if separator == " ":
        rows = (row._replace(cells=join_units(row.cells, COMMON)) for row in rows)
    heading, below = next(rows), next(rows, None)
    joined = _with_units(heading, below) if below else None
    return chain([joined] if joined else filter(None, (heading, below)), rows)


def _with_units(heading: Row, below: Row) -> Row | None:
    """The headings with the units in the row below them; None if that row is a case."""
    units = [cell.strip("[]()") for cell in below.cells]
    named = [unit for unit in units if unit.strip("-")]
    pairs = list(zip_longest(heading.cells, units[: len(heading.cells)], fillvalue=""))
    has_unit = any(is_unit(unit, COMMON) and _takes_numbers(cell) for cell, unit in pairs)
    if any(map(starts_with_number, named)) or (named and not has_unit):
        return None
    return heading._replace(cells=[f"{cell} ({unit})" if unit.strip("-") else cell for cell, unit in pairs])


def _takes_numbers(heading: str) -> bool:
    """Whether a heading is the path of a number. Under any other heading, a cell such as "A" is a word, not a unit."""
    try:
        return is_path(heading) and bool(dimensions_at(heading))
    except Invalid:
        return False
