"""Choosing one stored point of an analysis: the nearest to what was asked for, or else the default."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tcad import units
from tcad.errors import Invalid, shown, suggest
from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, DeviceSummary, Results, ResultsError
from tcad.results.model import Array
from tcad.views.default_point import scores_of

_SAME = 1e-9  # the relative difference within which two values are equal


class PointIndex(NamedTuple):
    curve: int  # 0 without a family
    point: int

    def index_in(self, analysis: AnalysisResult) -> tuple[int, ...]:
        """The index of this point in the analysis's datasets."""
        return (self.point,) if analysis.family is None else (self.curve, self.point)


class Condition(NamedTuple):
    """The value that one `--at` option asks for."""

    name: str  # a contact, or `time`
    value: float
    unit: str  # V, A or s; empty for a bare number, which has the unit of the contact's drive

    def __str__(self) -> str:
        return f"{self.name}={format_quantity(self.value, self.unit)}"


def read_conditions(texts: Iterable[str], results: Results, option: str = "--at") -> list[Condition]:
    """Read conditions written as `CONTACT=VALUE` or `time=VALUE`. Raises ResultsError for what cannot be read."""
    names = list(results.device.contacts)
    if any(analysis.type == "transient" for analysis in results.values()):
        names.append("time")
    conditions = []
    for text in texts:
        written, equals, value = (part.strip() for part in text.rpartition("="))
        if not equals:
            raise ResultsError(f"--at takes CONTACT=VALUE or time=VALUE, as in --at {names[0]}=0.7V, not {shown(text)}")
        name = written if written in names else next((n for n in names if n.lower() == written.lower()), None)
        if name is None:
            raise ResultsError(f"{option}: these results have no {shown(written)}. {suggest(written, names)}")
        at_contact = name in results.device.contacts
        try:
            number, dimension = units.read_any(value, (units.VOLTAGE, units.CURRENT) if at_contact else (units.TIME,))
        except Invalid as error:
            raise ResultsError(f"{option} {name}: {error}") from None
        conditions.append(Condition(name, number, dimension.unit if dimension else "" if at_contact else "s"))
    return conditions


def choose_point(
    analysis: AnalysisResult, device: DeviceSummary, conditions: Sequence[Condition] = (), curve: int | None = None
) -> PointIndex:
    """The converged point nearest to the conditions. Ties go to the last curve's default point."""
    allowed = np.atleast_2d(analysis.data["converged"]) > 0
    if curve is not None and analysis.family is not None:
        allowed &= (np.arange(len(allowed)) == range(len(allowed))[curve])[:, None]
    if not allowed.any():
        return PointIndex(len(allowed) - 1 if curve is None else curve, allowed.shape[1] - 1)
    # A family's value is met first, since the other quantities differ from curve to curve.
    for condition in sorted(conditions, key=lambda each: each.name != analysis.family):
        if (values := _values_to_match(analysis, condition)) is not None:
            allowed &= _nearest(analysis, condition, values, allowed)
    row = int(np.flatnonzero(allowed.any(axis=1))[-1])
    points = np.flatnonzero(allowed[row])
    scores = np.nan_to_num(scores_of(analysis, device, row)[points], nan=-np.inf, posinf=-np.inf)
    return PointIndex(row, int(points[::-1][np.argmax(scores[::-1])]))


def unmet(analyses: dict[str, AnalysisResult], conditions: Sequence[Condition]) -> Iterator[str]:
    """A warning for each condition that lies outside a sweep, or that no analysis passes through."""
    for condition in conditions:
        stored = {name: _stored(analysis, condition) for name, analysis in analyses.items()}
        outside = [name for name, values in stored.items() if values is None or not _spans(values, condition.value)]
        moved = [name for name in outside if _values_to_match(analyses[name], condition) is not None]
        for name in moved:
            values, unit = np.asarray(stored[name]), _unit(analyses[name], condition)
            span = " to ".join(format_quantity(end(values), unit) for end in (np.nanmin, np.nanmax))
            yield f"--at {condition} is outside '{name}', which runs from {span}: its nearest point is shown"
        if len(outside) == len(analyses) and not moved:
            yield f"--at {condition} is left out: no stored point is near it"


def bias_text(analysis: AnalysisResult, at: PointIndex) -> str:
    """The bias at a point in words, such as `base 710 mV, collector 2 V`, or the time."""
    index = at.index_in(analysis)
    if not analysis.data["converged"][index]:
        return "not converged"
    if analysis.type == "transient":
        return f"t = {format_quantity(analysis.data['time'][index], 's')}"
    parts = []
    for contact in analysis.contacts:
        voltage, current = analysis.voltage(contact)[index], analysis.current(contact)[index]
        if analysis.drives.get(contact) == "current":
            parts.append(f"{contact} {format_quantity(current, 'A')}")
        elif abs(voltage) > 1e-12:
            parts.append(f"{contact} {format_quantity(voltage, 'V')}")
    return ", ".join(parts) or "no bias"


def _unit(analysis: AnalysisResult, condition: Condition) -> str:
    return condition.unit or ("A" if analysis.drives.get(condition.name) == "current" else "V")


def _stored(analysis: AnalysisResult, condition: Condition) -> Array | None:
    """The quantity that a condition is about, as (curve, point)."""
    unit = _unit(analysis, condition)
    name = "time" if unit == "s" else f"{'v' if unit == 'V' else 'i'}_{condition.name}"
    if name not in analysis.data or not analysis.data["converged"].any():
        return None
    return np.where(analysis.data["converged"] > 0, np.atleast_2d(analysis.data[name]), np.nan)


def _spans(values: Array, value: float) -> bool:
    margin = _SAME * np.nanmax(abs(values))
    return bool(np.nanmin(values) - margin <= value <= np.nanmax(values) + margin)


def _values_to_match(analysis: AnalysisResult, condition: Condition) -> Array | None:
    """The stored quantity, if the analysis steps it or passes through the value."""
    values = _stored(analysis, condition)
    if values is None:
        return None
    stepped = condition.unit == "s" or condition.name in (analysis.swept, analysis.family)
    return values if stepped or _spans(values, condition.value) else None


def _nearest(analysis: AnalysisResult, condition: Condition, values: Array, allowed: Array) -> Array:
    """A mask of the allowed points that are nearest. A current is compared by its ratio, as it spans decades."""
    distance = abs(values - condition.value)
    if _unit(analysis, condition) == "A" and condition.value:
        distance /= abs(values) + abs(condition.value)
        slack = _SAME
    else:
        slack = _SAME * np.nanmax(abs(values))
    return np.asarray(distance <= distance[allowed].min() + slack)
