"""Progress with a line for each of many targets."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tcad.cli.console import note

_MANY = 5  # with at least this many lines, progress is also written to a log
_ERASE_BELOW = "\x1b[J"


@contextmanager
def progress_table(summary: str) -> Iterator[Callable[[str, str], None]]:
    """A function that takes a line's name and its text. Each time the `summary` line is given, all are shown."""
    lines: dict[str, str] = {}
    logged: list[str] | None = None

    def show(name: str, text: str) -> None:
        nonlocal logged
        if name != summary:
            lines[name] = text
        elif sys.stderr.isatty():
            _draw(lines, f"{name}: {text}")
        elif len(lines) >= _MANY and (missed := [each for each in lines if lines[each].endswith("missed")]) != logged:
            logged = missed
            note(f"{name}: {text}" + (f"; missed: {', '.join(missed)}" if missed else ""))

    try:
        yield show
    finally:
        if sys.stderr.isatty():
            note(_ERASE_BELOW, end="")


def _draw(lines: dict[str, str], summary: str) -> None:
    """Show as many lines as fit, and return the cursor to the first so that other output overwrites them."""
    columns, height = shutil.get_terminal_size()
    width = max(map(len, lines), default=0)
    rows = [summary, *(f"  {name:{width}}  {text}" for name, text in lines.items())][: max(height - 1, 1)]
    note(_ERASE_BELOW + "".join(f"{row[: columns - 1]}\n" for row in rows), end=f"\x1b[{len(rows)}F")
