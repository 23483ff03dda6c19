"""Exit statuses, messages and progress. Data goes to standard output, and all of this to standard error."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer

BAD_INPUT = 2
PARTLY_FAILED = 3
INTERRUPTED = 130  # 128 + SIGINT, as shells report it
BROKEN_PIPE = 141  # 128 + SIGPIPE

_REDRAW_INTERVAL = 0.1  # s


def note(message: str, end: str = "\n") -> None:
    with suppress(OSError):  # a closed standard error must not end the run
        print(message, end=end, file=sys.stderr, flush=True)


def warn(messages: Iterable[str]) -> None:
    for message in dict.fromkeys(messages):
        note(f"warning: {message}")


def fail(message: str) -> NoReturn:
    """End the command for bad input."""
    note(f"error: {message}")
    raise typer.Exit(BAD_INPUT)


def show_status_line(text: str) -> None:
    """Show a line on a terminal, and return the cursor to the margin so that the next message overwrites it."""
    note(text[: shutil.get_terminal_size().columns - 1], end="\x1b[K\r")


@contextmanager
def progress_line() -> Iterator[Callable[[str, str], None] | None]:
    """A function that shows `name: text` on one line of a terminal; None if standard error is not one."""
    if not sys.stderr.isatty():
        yield None
        return
    drawn_at, drawn_name = 0.0, ""

    def show(name: str, text: str) -> None:
        nonlocal drawn_at, drawn_name
        if name != drawn_name or time.monotonic() - drawn_at > _REDRAW_INTERVAL:
            drawn_at, drawn_name = time.monotonic(), name
            show_status_line(f"{name}: {text}")

    try:
        yield show
    finally:
        note("\x1b[K", end="")


def print_table(heading: str, rows: Sequence[Sequence[str]]) -> None:
    """A heading, then indented rows with their columns lined up. A row's last cell may run past its column."""
    count = max(map(len, rows), default=0)
    widths = [max((len(row[index]) for row in rows if index < len(row) - 1), default=0) for index in range(count)]
    lines = [heading, *(("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows)]
    text = "\n".join(lines)
    print(text if "±".encode(sys.stdout.encoding or "utf-8", "ignore") else text.replace("±", "+/-"))
