"""Columns of text as instruments and spreadsheets save them: any separator, either decimal mark, units in headings."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from tcad.errors import DeckError, Invalid, shown
from tcad.units import CONCENTRATION, Dimension, find_unit, split_quantity

_COMMENT = re.compile(r'[\s"]*(#(?!DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!)|[!%*]|//)')  # not a spreadsheet's error
_NUMBER_START = re.compile(r"[\s\"']*[-+−–]?[.,]?\d")
_DIGITS = re.compile(r"[-+−–]?(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d))?[\d.,]*")
_MAYBE_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,eEdD])")
_OTHER_MARK = {".": ",", ",": "."}
_UNIT_LIKE = re.compile(r"(1?/)?[^\W\d]\S{0,11}")
_POWER_OF_TEN = re.compile(r"[x×* ]*(1[eE][-+]?\d|10[\^⁰¹²³⁻])")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SAMPLE_LINES = 200


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    comment: bool = False


def starts_with_number(text: str) -> bool:
    return bool(_NUMBER_START.match(text))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, without keeping them all."""
    number, position = 1, 0
    for match in re.finditer(r"[^\n]+", text):
        number += text.count("\n", position, match.start())
        position = match.start()
        if match[0].strip(' \t,;|"') and not re.fullmatch(r'"?sep=.{1,2}"?', match[0].strip(), re.IGNORECASE):
            yield number, match[0]


def guess_separator(lines: Iterable[str]) -> str:
    """The separator that most of `lines` use; a space stands for any run of blanks."""
    votes: Counter[str] = Counter()
    for line, _ in zip(lines, range(_SAMPLE_LINES), strict=False):
        bare = re.sub(r'"[^"]*"', "0", line.partition(" #")[0]).strip()
        separator = next((mark for mark in ";\t|" if mark in bare), None)
        if separator is None:  # "0,5 1e17" has a decimal comma, and "0.5, 1e17" has not
            spaced = re.search(r"\d +[-+.\d]", bare) and not re.search(r", | ,", bare)
            separator = "," if "," in bare and not spaced else " "
        votes[separator] += 1
    return votes.most_common(1)[0][0] if votes else " "


def split_rows(text: str, name: str, separator: str) -> Iterator[Row]:
    for number, line in numbered_lines(text):
        comment = bool(_COMMENT.match(line))
        line = line.lstrip(" \t#!%/*") if comment else re.sub(r'\s#(\s[^"]*)?$', "", line)
        if '"' not in line:
            cells = line.split(None if separator == " " else separator)
        else:
            try:
                cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise DeckError(f"cannot split this line into columns: {error}", name, number) from None
        cells = [cell.strip().strip("' \t") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, comment)


def join_units(words: list[str], dimensions: tuple[Dimension, ...]) -> list[str]:
    """Cells that were split at blanks, with each unit put back beside its number or heading."""

    def is_unit(word: str) -> bool:
        return not starts_with_number(word) and bool(find_unit(word.strip("[]").lower(), dimensions))

    cells: list[str] = []
    for word in words:
        follows = cells and (word[:1] in "([" or is_unit(word)) and not is_unit(cells[-1])
        if follows or (cells and cells[-1].count("(") > cells[-1].count(")")):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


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


def unit_of_cell(cell: str) -> str | None:
    """What follows the number in a cell ("" if nothing), in any notation. None for a word, a date or a title."""
    number = _digits(cell)
    if re.search(r"[.,]\d{1,2}[.,]", number):
        return None
    parts = split_quantity(re.sub("[ '.,]", "", number) + cell[len(number) :])
    return parts[1] if parts and (not parts[1] or _UNIT_LIKE.fullmatch(parts[1])) else None


def is_quantity(cell: str) -> bool:
    return unit_of_cell(cell) is not None


def heading_unit(heading: str, dimension: Dimension) -> Decimal | None:
    """The size of the unit in `Depth (nm)`, `x [um]`, `depth/nm`, `depth_nm` or `N (1e18 cm^-3)`; None if none."""
    heading = unicodedata.normalize("NFC", heading[:200]).replace("（", "(").replace("）", ")")
    bracketed = [text.strip() for text in _BRACKETED.findall(heading)]
    tails = [heading[match.end() :] for match in re.finditer(r"^|[\s_/,]|(?=/)", heading)]
    for text in (*bracketed, *tails):
        parts = split_quantity(text.lstrip("x×* ")) if _POWER_OF_TEN.match(text) else None
        scale, unit = parts or (Decimal(1), text)
        unit = "Å" if unit in ("A", "Ang", "ang") and text != heading else unit.replace("_", "")
        if dimension is CONCENTRATION:  # no concentration is per cm^+3: the sign was lost on the way
            unit = re.sub(r"(?i)^(c?m)[ ^]*3$", r"\1-3", unit)
        if found := find_unit(unit, (dimension,)):
            return scale * dimension.sizes[found[1]]
        if parts and not unit:
            return scale
    if bracketed and not re.fullmatch(r"\d*[A-Z][a-z]?\d*[+-]?|x", bracketed[-1]):  # (11B) and N(x) name no unit
        raise Invalid(f"the heading {shown(heading)} has a unit that is not {dimension.name} ({dimension.examples})")
    return None
