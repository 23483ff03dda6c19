"""Plain data as YAML that any reader types correctly. PyYAML's emitter is too slow for each case of a sweep."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

_PLAIN = re.compile(r"(?!(?i:null|true|false|yes|no|on|off)$)[A-Za-z_][A-Za-z0-9_.]*|[-0-9][-+.e0-9]* A(/cm\^2)?")


def to_yaml(sections: dict[str, Any]) -> str:
    """A line for each entry of each section."""
    lines = []
    for key, section in sections.items():
        if isinstance(section, dict):
            lines += [f"{key}:", *(f"  {flow(name)}: {flow(entry)}" for name, entry in section.items())]
        elif isinstance(section, list):
            lines += [f"{key}:", *(f"  - {flow(entry)}" for entry in section)]
        else:
            lines.append(f"{key}: {flow(section)}")
    return "\n".join(lines) + "\n"


def flow(value: Any, plain: re.Pattern[str] = _PLAIN) -> str:
    """A value on one line. Text that `plain` matches is written without quotes."""
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, str):
        return value if plain.fullmatch(value) else _quoted(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key, plain)}: {flow(item, plain)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(flow(item, plain) for item in value) + "]"
    return "null" if value is None else str(value).lower()


@lru_cache(maxsize=8192)
def _number(value: float) -> str:
    text = repr(float(value))  # NumPy spells its own floats with their type
    if len(text) > 8 and float(short := f"{value:g}") == value and "e" in short:
        text = short
    return text if "." in text else text.replace("e", ".0e")  # YAML 1.1 needs the point


def _quoted(value: str) -> str:
    escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    if not escaped.isprintable():
        escaped = "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in escaped)
    return f'"{escaped}"'
