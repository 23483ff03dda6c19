"""A table of numbers with its headings, and the choice among the tables of a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice

from tcad.errors import DeckError, Invalid, shown, suggest
from tcad.tables.delimited import Row, guess_separator, numbered_lines, split_rows
from tcad.tables.header_units import MEASURED, Dimensions, Unit, heading_unit, is_unit, join_units, stated_units
from tcad.tables.layout import TableRows, find_blocks, is_summary
from tcad.tables.numbers import BadCell, DecimalMark, is_bare_number, is_quantity, starts_with_number
from tcad.units import Quantity, split_quantity

_NUMBER_LINE = re.compile(r'^[ \t",;]*[-+.\d]', re.MULTILINE)
_FILLED_LINE = re.compile(r"^[ \t,;]*[^\s,;]", re.MULTILINE)
_LABELLED_NUMBERS = re.compile(r'[^,;\t]*([,;\t] *"?[-+.\d][-+.,\deE]*"? *){2}')
_OTHER_ROWS = 5000  # besides those of numbers
_CLEARLY_LONGER = 3


class Table:
    def __init__(self, name: str, block: TableRows, text: Sequence[Row] = ()) -> None:
        """`text` is the file's rows outside any table."""
        self.name, self.block, self.rows, self.text = name, block, block.rows, text
        self.width = max(len(row.cells) for row in self.rows[:200])
        names = block.headings.names if block.headings else []
        self.headings = names + [""] * (self.width - len(names))
        self.notes: list[str] = []  # warnings about how the table was read

    @cached_property
    def mark(self) -> DecimalMark:
        return DecimalMark(cell for row in self.rows for cell in row.cells if is_quantity(cell))

    @cached_property
    def numeric_columns(self) -> list[int]:
        """The columns in which most rows have a number."""
        rows = self.rows[:200]
        return [
            column
            for column in range(self.width)
            if 2 * sum(is_quantity(row.cell(column)) for row in rows) >= sum(bool(row.cell(column)) for row in rows) > 0
        ]

    def heading_error(self, reason: str) -> DeckError:
        return DeckError(reason, self.name, (self.block.headings or self.block).rows[0].line)

    def find_column(self, wanted: str) -> int | None:
        """The column with this number from 1, or this heading, with or without its unit and in any letter case."""
        if re.fullmatch("[0-9]{1,4}", wanted) and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        wanted = " ".join(wanted.split())
        for name_of in (str, str.lower, _without_brackets, _without_unit):
            target = wanted if name_of is str else wanted.lower()
            found = [index for index, each in enumerate(self.headings) if name_of(" ".join(each.split())) == target]
            if len(found) > 1:
                numbers = " and ".join(str(index + 1) for index in found[:5])
                raise self.heading_error(f"columns {numbers} are all called {shown(wanted)}: name one by its number")
            if found:
                return found[0]
        return None

    def column(self, wanted: str) -> int:
        if (found := self.find_column(wanted)) is None:
            choices = [heading or str(index + 1) for index, heading in enumerate(self.headings)]
            raise self.heading_error(f"there is no column {shown(wanted)}. {suggest(wanted, choices)}")
        return found

    def unit(self, column: int, dimensions: Dimensions) -> Unit:
        """The unit that the heading, or else another line, gives a column. Without one, its dimension is None."""
        headings, heading = self.block.headings, self.headings[column]
        try:
            unit = heading_unit(heading, dimensions) or Unit(Decimal(1), None)
        except Invalid as error:
            if not (headings and headings.rows[0].comment and self.width == 1):  # that would be a remark, not a heading
                raise self.heading_error(str(error)) from None
            unit = Unit(Decimal(1), None)
        if unit.dimension:
            return unit
        if len(beside := {row.cell(column + 1) for row in self.rows}) == 1 and is_unit(
            word := beside.pop(), dimensions
        ):
            return heading_unit(f"({word})", dimensions) or unit  # a column of units
        lines = (", ".join(row.cells) for row in self.text[:300] if not (headings and row in headings.rows))
        stated = stated_units(lines, heading, dimensions)
        if len(stated) > 1:
            reason = f"the text above the table gives column {column + 1} several units: put one in its heading"
            raise self.heading_error(reason)
        return next((each.times(unit.size) for each in stated), unit)

    def lacks_unit(self, column: int, unit: Unit) -> bool:
        return unit.dimension is None and any(is_bare_number(row.cell(column)) for row in self.rows[1:] or self.rows)

    def number(self, row: Row, column: int, read: Quantity, size: Decimal, zero: Decimal = Decimal(0)) -> float:
        """A cell in the deck's unit. `size` and `zero` are those of the column's unit, for a cell that has none."""
        try:
            if not row.cell(column):
                raise Invalid("the cell is empty: fill it in, or remove the row")
            cell = self.mark.with_point(row.cells[column])
            parts = split_quantity(cell)
            if parts and abs(parts[0]) < 1e-90 and not read.dimension.zeros:  # the far tail of a computed profile
                return 0.0
            return read(float(parts[0] * size + zero) if parts and not parts[1] else cell)
        except Invalid as error:
            raise BadCell(f"column {column + 1}: {error}", self.name, row.line) from None

    def check_decimal_commas(self) -> None:
        """Refuse a row that has numbers beyond the table's columns."""
        counts = sorted(len(row.cells) for row in self.rows)
        width = max(counts[(len(counts) - 1) // 2], len(self.block.headings.names) if self.block.headings else 0)
        for row in self.rows:
            if any(map(is_bare_number, row.cells[width:])):
                reason = f"this row has more numbers than the {width} of the others: a decimal comma?"
                raise BadCell(reason, self.name, row.line)


def _without_brackets(heading: str) -> str:
    return (re.split(r"\s*[(\[<（]", heading)[0] or heading.strip("()[]")).lower()


def _without_unit(heading: str) -> str:
    """The name in `Depth in nm`, `depth_nm` or `I / mA`."""
    cuts = re.finditer(r" in |\s*[/,]\s*|[ _]", heading)
    return next((heading[: cut.start()].lower() for cut in cuts if is_unit(heading[cut.end() :])), "")


def read_tables(text: str, name: str, least: int, limit: int) -> list[Table]:
    """The tables in a file whose rows have at least `least` numbers. The file may have up to `limit` rows."""
    check_length(text, name, limit)
    separator = _separator(text, least)
    rows = list(split_rows(text, name, separator))
    if separator == " ":
        lines = dict(numbered_lines(text))
        rows = [
            row if all(map(is_bare_number, row.cells)) else _with_words_joined(row, lines[row.line]) for row in rows
        ]
    blocks = find_blocks(rows, least, separator == " ")
    taken = {row.line for block in blocks if block.key == 0 or len(block.rows) > 1 for row in block.rows}
    others = [row for row in rows if row.line not in taken]
    return [Table(name, block, others) for block in blocks]


def check_length(text: str, name: str, limit: int) -> None:
    if len(_NUMBER_LINE.findall(text)) > limit or len(_FILLED_LINE.findall(text)) > limit + _OTHER_ROWS:
        raise DeckError(f"there are more rows than the limit of {limit:,}", name)


def _with_words_joined(row: Row, line: str) -> Row:
    """A row that was split at every blank, with units rejoined, and with the cells that wider gaps would give."""
    cells = join_units(row.cells, MEASURED)
    return row._replace(cells=cells, span=len(cells), wide=tuple(re.split(r"\s{2,}", line.strip(" #!%*"))))


def _separator(text: str, least: int) -> str:
    lines = [
        line
        for _, line in islice(numbered_lines(text), _OTHER_ROWS)
        if starts_with_number(line.lstrip(",;\t|")) or _LABELLED_NUMBERS.match(line)
    ]
    if least == 1 and all(re.fullmatch(r"\s*\d+(,\d+([eE][-+]?\d+)?)?\s*", line) for line in lines):
        return " "  # one column, perhaps with decimal commas
    return guess_separator(lines)


def choose_table(tables: Sequence[Table], score: Callable[[Table], int], advice: str) -> Table:
    """The table with the highest score or, among equals, the clearly longest. Its notes name any other candidates."""
    longest = max(len(table.rows) for table in tables)
    candidates = [table for table in tables if len(table.rows) >= min(2, longest)]
    scores = [score(table) for table in candidates]
    best, *others = sorted(
        (table for table, each in zip(candidates, scores, strict=True) if each == max(scores)),
        key=lambda table: -len(table.rows),
    )
    others = [table for table in others if table.block.key <= best.block.key]
    if others and len(best.rows) < _CLEARLY_LONGER * len(others[0].rows):
        first, second = sorted((best.rows[0].line, others[0].rows[0].line))
        raise DeckError(
            f"there are tables at lines {first} and {second}, and either could be meant. {advice}", best.name
        )
    for table in candidates:
        is_alike = table.block.key == best.block.key and table.block.numbers == best.block.numbers
        if table is not best and (len(table.rows) > len(best.rows) or (is_alike and not table.block.headings)):
            best.notes.append(f"the table at line {best.rows[0].line} is read, and not that at {table.rows[0].line}.")
    last = best.rows[-1]
    for row in best.text:
        is_like_data = row.span == last.span and any(map(is_bare_number, row.cells)) and not row.comment
        if row.line == last.line + 1 and is_like_data and not is_summary(row) and ":" not in row.cells[0]:
            best.notes.append(f"the table is taken to end above line {row.line}, {shown(' '.join(row.cells))}.")
    return best
