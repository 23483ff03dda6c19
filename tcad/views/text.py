"""A deck's names and titles, made harmless for the place where they are written."""

from __future__ import annotations

import re

import numpy as np

from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def file_stem(text: str) -> str:
    """No folder, no leading dot or dash, and short enough for any file system."""
    return re.sub(r"[^\w-]+", "_", text).strip("-")[:48] or "_"


def csv_cell(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def family_value(curve: Curve) -> str:
    """Such as `I(base) = 1 uA`; empty without a family."""
    contact = curve.analysis.family
    if contact is None:
        return ""
    letter, unit = ("i", "A") if curve.analysis.drives[contact] == "current" else ("v", "V")
    values = curve[f"{letter}_{contact}"]
    values = values[np.isfinite(values)]
    if not len(values) or curve.analysis.drives[contact] == "resistor":
        return f"curve {curve.row}"
    return f"{letter.upper()}({contact}) = {format_quantity(values[0], unit)}"
