"""Text cut into rows and cells, with any separator, quotes and comments."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tcad.errors import DeckError

COMMENT = re.compile(r'[\s"]*(#(?!DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!)|[!%*]|//)')  # not a spreadsheet's error
_LINE = re.compile(r"[^\n]+")
# A record continues over line breaks inside a quoted cell. A cell that is a lone " is a ditto mark, not a quote.
_RECORD = re.compile(r'(?:(?<![^,;\t|\n]) {0,9}"(?![,;\t|\n])(?:[^"]|""){0,10000}+"(?= *(?:[,;\t|\n]|\Z))|[^\n])++')
_SAMPLE_LINES = 2000


class Row(NamedTuple):
    line: int
    cells: list[str]  # without trailing empty cells
    comment: bool = False
    span: int = 0  # the number of cells, including trailing empty ones
    after_blank: bool = False
    wide: tuple[str, ...] = ()  # in a space-separated file: the cells when split at two or more spaces

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each non-empty line with its number. Line breaks inside a quoted cell do not end a line."""
    number, position = 1, 0
    for match in (_RECORD if '"' in text else _LINE).finditer(text):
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
        if separator is None:  # "0,5 1e17" has a decimal comma, and "0.5, 1e17" and "0.5,1e17,lot 7" have not
            spaced = re.search(r"\d +[-+.\d]", bare) and not re.search(r", | ,|,[^\d]|\.\d+,|[-/:]\d\d,", bare)
            separator = "," if "," in bare and not spaced else " "
        votes[separator] += 1
    return votes.most_common(1)[0][0] if votes else " "


def split_rows(text: str, name: str, separator: str, comments: re.Pattern[str] = COMMENT) -> Iterator[Row]:
    expected = 1
    for number, line in numbered_lines(text):
        after_blank, expected = number > expected, number + 1 + line.count("\n")
        comment = bool(comments.match(line))
        line = line.lstrip(" \t#!%/*") if comment else re.sub(r'\s#(\s[^"]*)?$', "", line)
        try:
            cells = split_cells(line, separator)
        except csv.Error as error:
            raise DeckError(f"cannot split this line into columns: {error}", name, number) from None
        span = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, comment, span, after_blank)


def split_cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    else:
        line = line.replace("\n", " ").strip(" ")
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    """A spreadsheet marks text with a leading apostrophe, and some programs quote with a pair of them."""
    return cell.strip("' \t") if cell.startswith("'") else cell
