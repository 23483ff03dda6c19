"""Finds the tables in a file, among its titles, settings, summary rows and footers.

A row that might be data, however damaged, is kept in a table, so that reading it reports the error.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tcad.tables.delimited import Row
from tcad.tables.headings import SETTING, Headings, find_headings
from tcad.tables.numbers import is_bare_number, is_missing, is_quantity, is_word

SUMMARY = re.compile(
    r"(?i)(min|max)(imum)?|mean|average|avg|median|sum(me)?|totals?|count|cv|r?sd|st(an)?d?(ard)?[ ._]?dev(iation)?"
    r"|std|sigma|variance|rms|integral|dose|mittelwert|moyenne|gesamt"
)
_SEARCHED_CELLS = 40  # of a row


@dataclass
class TableRows:
    """The rows of one table."""

    rows: list[Row]
    key: int  # the first column of numbers
    numbers: int  # the count of numbers in the first row
    headings: Headings | None = None
    has_parts: bool = False  # its headings are repeated further down

    def could_hold(self, row: Row) -> bool:
        """Whether a row could be data: it is not a comment, a summary, or a label followed by values."""
        return not row.comment and not is_word(row.cell(self.key)) and not is_summary(row)


def is_summary(row: Row) -> bool:
    return any(SUMMARY.fullmatch(cell.rstrip(":. ")) for cell in row.cells[:2])


def find_blocks(rows: Sequence[Row], least: int, spaced: bool) -> list[TableRows]:
    """The tables whose rows have at least `least` numbers."""
    blocks: list[TableRows] = []
    current: TableRows | None = None
    between: list[Row] = []  # since the current table's last row
    for text, run in _runs(rows, least):
        if current:
            text = _take_damaged_below(current, text) if not between else text
        if run is None:
            break
        text = _take_damaged_above(run, text, spaced)
        run.headings = find_headings(text, next(row for row in run.rows if _number_columns(row, least)), spaced)
        if current and _continues(current, run, between + text):
            current.has_parts |= bool(run.headings and not run.headings.rows[0].comment)
            current.rows += [row for row in between + text if _is_broken_row(row, current, run)] + run.rows
            between = []
            continue
        blocks.append(run)
        if current and not run.headings and not current.could_hold(run.rows[0]):
            between += text + run.rows
        else:
            current, between = run, []
    return blocks


def _number_columns(row: Row, least: int) -> tuple[int, int] | None:
    """The column of a row's first number, and the count of its numbers; None if there are fewer than `least`."""
    cells = row.cells[:_SEARCHED_CELLS]
    numbers = [index for index, cell in enumerate(cells) if is_quantity(cell)]
    if row.comment or len(numbers) < least or is_summary(row):
        return None
    if is_word(cells[0]) and not any(map(is_bare_number, cells)):  # Depth, 11B, 75As
        return None
    return numbers[0], len(numbers)


def _runs(rows: Sequence[Row], least: int) -> Iterator[tuple[list[Row], TableRows | None]]:
    """Each unbroken run of rows whose numbers start in one column, with the text above it; then the final text."""
    text: list[Row] = []
    above: list[Row] = []
    run: TableRows | None = None
    for row in rows:
        shape = _number_columns(row, least)
        if shape is None:
            text.append(row)
        elif run and not text and not row.after_blank and shape[0] == run.key:
            run.rows.append(row)
        else:
            if run:
                yield above, run
            above, text, run = text, [], TableRows([row], *shape)
    if run:
        yield above, run
    yield text, None


def _take_damaged_above(run: TableRows, text: list[Row], spaced: bool) -> list[Row]:
    first, start = run.rows[0], len(text)
    while start:
        row = text[start - 1]
        if row.comment or is_summary(row) or not len(first.cells) <= row.span <= first.span:
            break
        has_number = any(map(is_bare_number, row.cells))
        if run.could_hold(row):
            damaged = has_number or (all(map(is_missing, row.cells)) and any(map(str.isalpha, "".join(row.cells))))
        else:
            headings = find_headings(text[max(start - 2, 0) : start - 1], first, spaced)
            damaged = has_number and bool(headings and headings.are_certain) and not first.after_blank
            is_setting = re.search(r"^\D*[ :=(]\D*$", row.cell(run.key)) or SETTING.fullmatch(" ".join(row.cells))
            damaged = damaged and start == len(text) and not is_setting
        if not damaged:
            break
        start -= 1
    run.rows[:0] = text[start:]
    return text[:start]


def _take_damaged_below(block: TableRows, text: list[Row]) -> list[Row]:
    count, span = 0, block.rows[-1].span
    for row in text:
        has_number = any(map(is_bare_number, row.cells))
        if not (has_number and block.could_hold(row) and len(row.cells) <= span) or row.after_blank:
            break
        count += 1
    block.rows += text[:count]
    return text[count:]


def _continues(block: TableRows, run: TableRows, between: list[Row]) -> bool:
    """Whether a run of numbers continues the table above it."""
    headings = run.headings
    if headings and block.headings and headings.names == block.headings.names:
        return True
    if headings and headings.rows[0].comment:
        if headings.are_certain and (headings.rows[0].after_blank or not block.headings):
            return False
    elif headings:
        return False
    first = run.rows[0]
    if not block.could_hold(first):
        return False
    if run.key == block.key:
        return run.numbers == block.numbers or not (between or first.after_blank)
    is_adjacent = not between and not first.after_blank
    return first.span == block.rows[-1].span and (bool(block.headings) or (run.key > block.key and is_adjacent))


def _is_broken_row(row: Row, block: TableRows, run: TableRows) -> bool:
    """Whether a row inside a table is damaged data, and not a page break, a heading or a summary."""
    if row.comment or is_summary(row) or (run.headings and not run.headings.rows[0].comment):
        return False
    if not re.search(r"\w", "".join(row.cells)) or SETTING.fullmatch(" ".join(row.cells)):
        return False
    if block.could_hold(row):
        return True
    return len(row.cells) == len(block.rows[-1].cells) and any(map(is_bare_number, row.cells)) and not row.after_blank
