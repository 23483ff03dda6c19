"""A deck's names and titles, escaped for the place where they are written."""

from __future__ import annotations

import re


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def file_stem(text: str) -> str:
    """A safe file name: it has no folder and no leading dot or dash, and is short enough for any file system."""
    return re.sub(r"[^\w-]+", "_", text).strip("-")[:48] or "_"


def csv_cell(text: str) -> str:
    """Quote a cell that starts like a formula, which a spreadsheet would otherwise run."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
