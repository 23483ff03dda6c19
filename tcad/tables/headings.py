"""The headings of a table, among the rows of text above its numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from tcad.tables.delimited import Row
from tcad.tables.header_units import MEASURED, NAMES, is_unit, join_units
from tcad.tables.numbers import is_bare_number, is_missing, is_quantity
from tcad.units import LENGTH

_REACH = 4  # rows above the numbers
SETTING = re.compile(r"([^\W\d]\w*) ?[=:] ?([-+]?[.,]?\d[-+.,\deE]* ?[^\W\d]{0,5})")
_BRACKETED = re.compile(r"[(\[].*[)\]]")


class Headings(NamedTuple):
    names: list[str]  # one for each column, with its unit
    rows: list[Row]  # as they stand in the file

    @property
    def are_certain(self) -> bool:
        """Whether these are surely headings, and not a remark that happens to have the right number of words."""
        return any(
            _BRACKETED.search(name) or any(pattern.search(name) for pattern in NAMES.values()) for name in self.names
        )


def find_headings(above: Sequence[Row], first: Row, spaced: bool) -> Headings | None:
    """The nearest row with a word for each column of `first`, joined to a row of units beside it."""
    numbers = [index for index, cell in enumerate(first.cells) if is_quantity(cell)]
    near = [row for row in above[-_REACH:] if not _is_statement(row)]
    lined_up = [(row, _line_up(row, first, numbers[-1] + 1, spaced)) for row in near]
    fitting = [(row, cells) for row, cells in lined_up if cells][-3:]
    if fitting and not fitting[-1][0].comment and not _holds_units(fitting[-1][1]):  # comments above are then remarks
        fitting = [(row, cells) for row, cells in fitting if not row.comment]
    if not fitting:
        return None
    units = next((index for index in reversed(range(len(fitting))) if _holds_units(fitting[index][1])), None)
    if units is None:
        # A remark between the headings and the numbers may have as many words, but it has no units.
        row, names = max(reversed(fitting[-2:]), key=lambda each: (_has_unit(each[1]), not each[0].comment))
        return Headings(names, [row])
    units_row, cells = fitting[units]
    if len(fitting) == 1:
        return Headings([_as_unit(cell) for cell in cells], [units_row])
    # Under its row of units a table may have one of comments, so the names are those above the units, if any are.
    row, names = fitting[units - 1]
    joined = [
        f"{name} {_as_unit(unit)}".strip() for name, unit in zip_longest(names, cells[: len(names)], fillvalue="")
    ]
    return Headings(joined, [row, units_row])


def _labelled(row: Row) -> bool:
    return bool(re.fullmatch(r"(?i)units:?|(unit|columns?|names?) ?:", row.cells[0]))


def _is_statement(row: Row) -> bool:
    """Whether a row is like "Depth unit: nm" or "Vb = 0.7 V"."""
    text = re.sub(r"[(\[].*?[)\]]", "", " ".join(row.cells))
    if SETTING.fullmatch(text):
        return True
    return not _labelled(row) and bool(re.search(r"(?i)(?<!\bin )units?\b\W+\w", text))


def _has_unit(cells: list[str]) -> bool:
    return any(is_unit(inner) for cell in cells for inner in _BRACKETED.findall(cell))


def _as_unit(cell: str) -> str:
    """A cell from a row of units, as a suffix for its heading. A word, such as Ions in "B Ions", extends the name."""
    if is_missing(cell):
        return ""
    if _BRACKETED.fullmatch(cell) or (cell.istitle() and len(cell) > 3 and not is_unit(cell)):
        return cell
    return f"({cell})"


def _holds_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    if any(map(_BRACKETED.fullmatch, filled)):
        return True
    if any(cell in ("Na", "NA") or NAMES[LENGTH].search(cell) for cell in filled):  # acceptors, and not nanoamperes
        return False
    if any(is_unit(cell) and (len(cell) > 1 or cell == "Å") for cell in filled):
        return True
    # V may be a name or a unit. A row of units has nothing else, and is not "V, I" or "V, C".
    return bool(filled) and all(is_unit(cell) or cell == "s" for cell in filled)


def _line_up(row: Row, first: Row, needed: int, spaced: bool) -> list[str] | None:
    """The row's cells, if some way of splitting the row gives one cell for each column."""
    if any(map(is_bare_number, (*row.cells, *row.wide))) or all(map(is_missing, row.cells)):
        return None
    if not re.search(r"[^\W\d_]", "".join(row.cells)) or (
        len(set(row.cells)) == 1 < len(row.cells) and not is_unit(row.cells[0])
    ):
        return None
    width, text = len(first.cells), " ".join(row.cells)
    labelled = row.cells[1:] if _labelled(row) else row.cells
    cuts = [
        list(row.wide),
        row.cells,
        labelled,
        join_units(labelled, MEASURED),
        *(re.split(pattern, text) for pattern in (r"\s*[,;\t|]\s*", r"(?<=[)\]])\s+", "(?!)")),
    ]
    if re.search(r"(?i) (versus|vs\.?|against) ", text):  # a title, which names the columns in the other order
        return None
    if exact := next((cells for cells in cuts if len(cells) == width), None):
        return exact
    if spaced:
        return row.cells if needed <= len(row.cells) < width else None
    # Separators keep each cell in its column, though a column of remarks may lack its heading or its first cell.
    if len(row.cells) >= max(needed, 2) or (row.span >= needed and all(map(is_unit, filter(None, row.cells)))):
        return row.cells
    return None
