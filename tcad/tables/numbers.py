"""Classifies a cell: a number with either decimal mark, a marker of a missing value, or a word."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tcad.errors import DeckError, Invalid, shown
from tcad.units import split_quantity

_NUMBER_START = re.compile(r"[\s\"']*[-+−–]?[.,]?\d")
_PLAIN = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d{1,4})?", re.ASCII)
_DIGITS = re.compile(r"[-+−–]?(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d))?[\d.,]*")
_MAYBE_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,eEdD])")
_OTHER_MARK = {".": ",", ",": "."}
_UNIT_LIKE = re.compile(r"(1?/)?[^\W\d]\S{0,11}")
_MISSING = re.compile(
    r"(?i)|[-+]?(nan|inf|infinity)|n[./]?[ad]\.?|null|none|missing|error|overflow|[-–—?]{1,3}|#[A-Z/0]+[!?]?"
)
_WORD = re.compile(r"(?!([OoIl]|(about|approx|ca)\.? ?)[\d.,]+$)[\W_]*[^\W\d_]")  # not O.5, l00 or ca. 5


class BadCell(DeckError):
    """An error in a row of a table that has the right headings. No other sheet is tried after it."""


def starts_with_number(text: str) -> bool:
    return bool(_NUMBER_START.match(text))


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds what programs write for a number that they do not have."""
    return bool(_MISSING.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell is a label, and not a number or a damaged number."""
    return bool(_WORD.match(cell)) and not is_missing(cell)


def unit_of_cell(cell: str) -> str | None:
    """What follows the number in a cell ("" if nothing), in any notation. None for a word, a date or a title."""
    if _PLAIN.fullmatch(cell):
        return ""
    number = _digits(cell)
    if re.search(r"[.,]\d{1,2}[.,]", number):
        return None
    parts = split_quantity(re.sub("[ '.,]", "", number) + cell[len(number) :])
    return parts[1] if parts and (not parts[1] or _UNIT_LIKE.fullmatch(parts[1])) else None


def is_quantity(cell: str) -> bool:
    return unit_of_cell(cell) is not None


def is_bare_number(cell: str) -> bool:
    return unit_of_cell(cell) == ""


class DecimalMark:
    """Reads the numbers of one file, in which a point or a comma may be the decimal mark or may separate thousands."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.proven: set[str] = set()  # the marks that some cell can only be using as the decimal one
        for cell in cells:
            number = _digits(cell)
            if marks := [mark for mark in number if mark in ".,"]:
                if len(marks) > 1:
                    self.proven.add(marks[-1] if marks[0] != marks[-1] else _OTHER_MARK[marks[0]])
                elif not _MAYBE_THOUSANDS.match(cell):
                    self.proven.add(marks[0])

    def with_point(self, cell: str) -> str:
        """The cell with a decimal point and no thousands separators."""
        number = _digits(cell)
        rest = cell[len(number) :]
        number = number.replace(" ", "").replace("'", "")
        if not _MAYBE_THOUSANDS.match(cell):
            mark = max(".,", key=number.rfind)
            mark = _OTHER_MARK[mark] if number.count(mark) > 1 else mark
        elif len(self.proven) == 1:
            (mark,) = self.proven
        elif "." in number and not self.proven:
            mark = "."
        else:
            raise Invalid(f"in {shown(cell)} the mark could be a decimal mark or separate thousands: use only points")
        grouping = _OTHER_MARK[mark]
        if grouping in number and not re.fullmatch(rf"\D?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", number):
            return cell
        return number.replace(grouping, "").replace(",", ".") + rest


def _digits(cell: str) -> str:
    """The sign, digits and marks that a cell starts with."""
    match = _DIGITS.match(cell)
    return match[0] if match else ""
