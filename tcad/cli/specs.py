"""A data sheet as a table for the terminal."""

from __future__ import annotations

from collections.abc import Mapping

from tcad.cli.console import print_table
from tcad.results.specs import SpecResult
from tcad.specs.text import row_of, verdict_text

_LIMITS = ("min", "typ", "max", "verdict")


def print_specs(heading: str, lines: Mapping[str, SpecResult]) -> None:
    """Print the lines under a heading. A column that no line fills is left out."""
    rows = [row_of(name, line) for name, line in lines.items()]
    columns = ["value", *(column for column in _LIMITS if any(getattr(row, column) for row in rows))]
    table = [["", *columns, "test"]]
    for row in rows:
        test = f"{row.symbol} at {row.conditions}" + (f"  ({row.note})" if row.note else "")
        table.append([row.name, *(getattr(row, column) for column in columns), test])
    print_table(f"{heading}: {verdict_text(lines)}", table)
