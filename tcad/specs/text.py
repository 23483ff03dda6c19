"""A measured line in the words and symbols of a data sheet."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from tcad.constants import ZERO_CELSIUS
from tcad.figures.formatting import format_quantity
from tcad.results.specs import SpecResult
from tcad.specs.definitions import DEFINITIONS
from tcad.specs.readings import USUAL_SOURCE

_SYMBOLS = {"i_rr": "I_rr", "v_acc": "V_acc", "v_inv": "V_inv"}
_SATURATED = {"v_ce": "Collector-emitter saturation voltage", "v_be": "Base-emitter saturation voltage"}


class LineText(NamedTuple):
    """One line of a data sheet as the cells of a table. An empty cell is an empty string."""

    name: str
    title: str
    symbol: str
    conditions: str
    min: str
    typ: str
    max: str
    value: str
    verdict: str
    note: str


def condition_text(name: str, value: float) -> str:
    if name == "temperature":
        return f"T = {round(value - ZERO_CELSIUS, 2) + 0.0:g} degC"
    if name == "source_resistance":
        return f"R_S = {format_quantity(value, 'ohm')}"
    if name == "frequency":
        return f"f = {format_quantity(value, 'Hz')}"
    return f"{_SYMBOLS.get(name, name.upper())} = {format_quantity(value, 'V' if name[0] == 'v' else 'A')}"


def conditions_text(measure: str, at: Mapping[str, float]) -> str:
    """A line's conditions as text, including a default frequency or source resistance."""
    if usual := DEFINITIONS[measure].frequency:
        at = {**at, "frequency": at.get("frequency", usual)}
    if measure == "noise_figure":
        at = {**at, "source_resistance": at.get("source_resistance", USUAL_SOURCE)}
    return ", ".join(condition_text(*condition) for condition in at.items())


def rounded(value: float, unit: str) -> str:
    """A quantity as text, to three digits."""
    return format_quantity(float(value) + 0.0, unit, digits=3)


def symbol_of(measure: str, at: Mapping[str, float]) -> str:
    saturated = measure in _SATURATED and at.keys() >= {"i_c", "i_b"}
    return DEFINITIONS[measure].symbol + "(sat)" * saturated


def row_of(name: str, line: SpecResult) -> LineText:
    symbol = symbol_of(line.measure, line.at)
    title = _SATURATED[line.measure] if symbol.endswith("(sat)") else DEFINITIONS[line.measure].title
    limits = ("" if limit is None else format_quantity(limit, line.unit) for limit in (line.min, line.typ, line.max))
    value = "n/a" if line.value is None else format_quantity(line.value, line.unit, line.error)
    verdict = "FAILED" if not line.solved else {True: "ok", False: "MISSED", None: ""}[line.passed]
    notes = [line.note, "within its error of the limit" if _is_marginal(line) else None]
    conditions = conditions_text(line.measure, line.at)
    return LineText(name, title, symbol, conditions, *limits, value, verdict, "; ".join(filter(None, notes)))  # type: ignore[call-arg]


def _is_marginal(line: SpecResult) -> bool:
    limits = (limit for limit in (line.min, line.max) if limit is not None)
    return line.value is not None and any(abs(line.value - limit) < (line.error or 0.0) for limit in limits)


def verdict_text(lines: Mapping[str, SpecResult]) -> str:
    """A sheet's summary, such as `18 lines, 2 MISSED`."""
    limited = [line.passed for line in lines.values() if line.passed is not None]
    text = f"{len(lines)} line{'s' * (len(lines) != 1)}"
    if missed := limited.count(False):
        return f"{text}, {missed} MISSED"
    return f"{text}, every limit met" if limited else text
