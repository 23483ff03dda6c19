"""Figures as people read them: value ± error, in a handy unit, with no false digits."""

from __future__ import annotations

import math
from typing import Any

from tcad.figures.catalog import figure_of

_PREFIXES = {-18: "a", -15: "f", -12: "p", -9: "n", -6: "u", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_PREFIXED_UNITS = {"V", "A", "F", "H", "S", "s", "C", "Hz", "ohm", "ohm/sq"}
_DIGITS_WITHOUT_ERROR = 4
_MOST_DIGITS = 5


def format_figure(name: str, value: Any, error: Any = None) -> str:
    """A figure as text, such as `1.234 ± 0.005 mA`. A list gives its items; a null gives `n/a`."""
    if value is None:
        return "n/a"
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        errors = error if isinstance(error, list) else [None] * len(value)
        is_range = name.endswith("early_window") and all(isinstance(item, int | float) for item in value)
        parts = (format_figure(name, *pair) for pair in zip(value, errors, strict=True))
        return (" to " if is_range else ", ").join(parts) or "none"
    return format_quantity(value, figure_of(name).unit, error)


def format_quantity(value: float, unit: str, error: float | None = None, digits: int = _DIGITS_WITHOUT_ERROR) -> str:
    """A number with its unit and its error. `digits` applies to a value that has no error."""
    if not math.isfinite(value):
        return "n/a"
    if not error or not math.isfinite(error):
        value = float(f"{value:.{digits}g}")
        power, suffix = _scale(abs(value), unit)
        return f"{value / 10.0**power:.{_DIGITS_WITHOUT_ERROR}g}{suffix}"
    size = max(abs(value), error)
    power, suffix = _scale(size, unit)
    # The error keeps two digits if it starts with a 1, else one; the value stops at the same place.
    place = max(math.floor(math.log10(error / 1.95)), math.floor(math.log10(size)) - _MOST_DIGITS + 1)
    shown = (round(number / 10.0**place) * 10.0 ** (place - power) for number in (value, max(error, 10.0**place)))
    text = " ± ".join(f"{number:.{max(power - place, 0)}f}" for number in shown)
    return f"({text}){suffix}" if suffix.startswith("e") else text + suffix


def _scale(size: float, unit: str) -> tuple[int, str]:
    """The power of ten to count in, and what to write after the number."""
    decade = math.floor(math.log10(size)) if size else 0
    if unit in _PREFIXED_UNITS and (power := 3 * (decade // 3)) in _PREFIXES:
        return power, f" {_PREFIXES[power]}{unit}"
    if -3 <= decade < _DIGITS_WITHOUT_ERROR:
        return 0, f" {unit}".rstrip()
    return decade, f"e{decade} {unit}".rstrip()
