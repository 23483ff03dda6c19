"""Columns of text as instruments and spreadsheets save them: any separator, either decimal mark, units in headings."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from tcad.deck.errors import DeckError, Invalid, shown
from tcad.deck.units import Dimension, find_unit, split_quantity

_COMMENTS = ("#", "!", "%", "//", "*")
_NUMBER_START = re.compile(r"[\s\"']*[-+−–]?[.,]?\d")
_WITH_COMMA = re.compile(r"[-+−–]?[\d.]*,\d[\d.,]*")
_MAYBE_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2},\d{3}(?![\deE])")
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
        comment = line.lstrip(' \t"').startswith(_COMMENTS)
        line = line.lstrip(" \t#!%/*") if comment else re.split(r"\s#", line, maxsplit=1)[0]
        if '"' not in line:
            cells = line.split(None if separator == " " else separator)
        else:
            try:
                cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise DeckError(f"cannot split this line into columns: {error}", name, number) from None
        cells = [cell.strip().removeprefix("'").removesuffix("'") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, comment)


class DecimalMark:
    """Reads the numbers of one file, whose comma may be a decimal mark or may separate thousands."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.comma = self.point = False  # whether some cell can only be read that way
        for cell in cells:
            if (match := _WITH_COMMA.match(cell)) is None:
                self.point |= "." in cell and starts_with_number(cell)
            elif match[0].rfind(".") > match[0].rfind(",") or match[0].count(",") > 1:
                self.point = True
            elif not _MAYBE_THOUSANDS.match(cell):
                self.comma = True

    def with_point(self, cell: str) -> str:
        """The cell with a decimal point and no thousands separators."""
        if (match := _WITH_COMMA.match(cell)) is None:
            return cell
        number, rest = match[0], cell[match.end() :]
        if re.fullmatch(r"\D?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", number) and self.point and not self.comma:
            return number.replace(",", "") + rest
        if _MAYBE_THOUSANDS.match(cell) and self.comma == self.point:
            raise Invalid(f"the comma in {shown(cell)} could be a decimal mark or separate thousands: use a point")
        if re.fullmatch(r"\D?(\d*|\d{1,3}(\.\d{3})+),\d+", number):
            return number.replace(".", "").replace(",", ".") + rest
        return cell


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number in either notation, perhaps with a unit, and so not a word, a date or a title."""
    parts = split_quantity(re.sub(r"(?<=\d)[.,](?=\d{3}[.,])", "", cell).replace(",", "."))
    return parts is not None and (not parts[1] or bool(re.fullmatch(r"(1?/)?[^\W\d][^\s]{0,11}|/\w+", parts[1])))


def heading_unit(heading: str, dimension: Dimension) -> Decimal | None:
    """The size of the unit in `Depth (nm)`, `x [um]`, `depth/nm` or `depth_nm`; None if there is none."""
    bracketed = [text.strip() for text in _BRACKETED.findall(heading)]
    tails = [heading[match.end() :] for match in re.finditer(r"^|[\s_/,]|(?=/)", heading[:100])]
    for text in (*bracketed, *tails):
        scale, unit = split_quantity(text.lstrip("x×* ")) or (Decimal(1), text)
        unit = "Å" if unit in ("A", "Ang", "ang") and (text in bracketed or text != heading) else unit
        if scale > 0 and (found := find_unit(unit.replace("_", ""), (dimension,))):
            return scale * dimension.sizes[found[1]]
    if bracketed and not re.fullmatch(r"\d*[A-Z][a-z]?\d*[+-]?|x", bracketed[-1]):  # (11B) and N(x) name no unit
        raise Invalid(f"the heading {shown(heading)} has a unit that is not {dimension.name} ({dimension.examples})")
    return None
