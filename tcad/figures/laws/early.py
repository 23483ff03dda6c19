"""The Early line of an output curve."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import count, diff, indices
from tcad.figures.curve import PUNCHED_THROUGH, Curve
from tcad.figures.interpolation import Spline, legendre_terms
from tcad.figures.record import two_point_sensitivity
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import line_fitter

NOT_ACTIVE = "the sweep does not reach the forward-active region, clear of saturation and avalanche"

_WIDEST_STEP = 0.3  # in ln(V_CE + 12 kT/q)
_MOST_MISFIT = 0.3  # of the line's own rise, both as root mean squares
_SLIGHT_BEND = 0.2
_LEAST_WINDOW, _NO_AVALANCHE = 0.5, 2.0  # V


class Line(NamedTuple):
    slope: float
    intercept: float
    misfit: float

    def at(self, vce: Array) -> Array:
        return self.intercept + self.slope * vce

    @property
    def voltage(self) -> float:
        return self.intercept / self.slope


def resolve_output(vce: Array, vt: float, sheet: Sheet) -> None:
    if sheet.wants.listening:
        reach = np.log(np.maximum(vce, 0) + 12 * vt)
        sheet.wants.split(reach, diff(reach) / _WIDEST_STEP, lambda reach: math.exp(reach) - 12 * vt)
        sheet.stop_if_draft()


def active_region(curve: Curve, vce: Array, vbe: Array, ic: Array, sheet: Sheet) -> tuple[float, float]:
    """The two ends of the forward-active region.

    Base narrowing slows as V_CE rises, so the region ends where the slope is least: beyond, avalanche bends the curve
    up. It starts where the slope is twice that, which leaves out saturation and quasi-saturation.
    """
    if "active" in sheet.choices:
        return sheet.choices["active"]
    vt, punched = curve.thermal_voltage, curve.punched_through()
    clear = vce - np.maximum(vbe, 8 * vt)
    if not clear[-1] > 2 * vt:  # a short sweep: 12 kT/q short of V_BE, the collector injects nothing that matters
        clear = vce - 12 * vt
    active = indices((clear >= 0) & (ic > 0))
    sheet.require(len(active), NOT_ACTIVE)
    if count(punched):
        active = active[~punched[active]]
    sheet.require(len(active), PUNCHED_THROUGH)
    first, last = int(active[0]), int(active[-1])
    low = np.interp(0, clear[first - 1 : first + 1], vce[first - 1 : first + 1]) if first else vce[0]

    slopes = _slopes(vce, ic)
    k = int(active[slopes[active].argmin()])
    high, least = Spline(vce[first : last + 1], -slopes[first : last + 1]).peak(k - first)
    steep = indices(slopes[:k] > abs(least) - least)
    if len(steep) and vce[steep[-1] + 1] > low:
        pair = np.array([steep[-1] + 1, steep[-1]])
        low = max(low, np.interp(np.log(abs(least) - least), np.log(abs(slopes[pair])), vce[pair]))
        sheet.wants.around(low, max(0.04 * low, 0.11), 2)
    if low < _NO_AVALANCHE:  # a thin base bends the curve up from the start
        high = max(high, min(low + _LEAST_WINDOW, vce[last]))
    sheet.wants.around(high, 0.08 * high)
    sheet.require(high - low > vt, PUNCHED_THROUGH if count(punched) else NOT_ACTIVE)
    return sheet.choose("active", (float(low), float(high)))


def _slopes(vce: Array, ic: Array) -> Array:
    """The slope at each point, from the parabola through it and its two nearest neighbours."""
    widths = vce[1:] - vce[:-1]
    secants = (ic[1:] - ic[:-1]) / widths
    if len(secants) == 1:
        return secants.repeat(2)
    bends = (secants[1:] - secants[:-1]) / (vce[2:] - vce[:-2])
    slopes = np.empty(len(vce))
    slopes[0], slopes[-1] = secants[0] - bends[0] * widths[0], secants[-1] + bends[-1] * widths[-1]
    slopes[1:-1] = secants[:-1] + bends * widths[:-1]
    return slopes


def lines_over(vce: Array, ic: Array, low: float, high: float, sheet: Sheet) -> list[Line]:
    """The least-squares line of a range, and then the lines of its lower and its upper half."""
    current, middle = Spline(vce, ic), (low + high) / 2
    ranges = [(low, high), (low, middle), (middle, high)] if sheet.is_final else [(low, high)]
    return [_line_over(current, *ends) for ends in ranges]


def _line_over(current: Spline, low: float, high: float) -> Line:
    terms = legendre_terms(current, low, high)
    slope = terms[1] * math.sqrt(12) / (high - low)
    return Line(slope, terms[0] - slope * (low + high) / 2, math.hypot(*terms[2:].tolist()) / abs(terms[1]))


def put_automatic(
    curve: Curve, vce: Array, vbe: Array, ic: Array, window: tuple[float, float], lines: list[Line], sheet: Sheet
) -> None:
    undegenerated = _undegenerated(curve, vce, vbe, ic, window, sheet)
    line, *halves = lines if undegenerated is ic else lines_over(vce, undegenerated, *window, sheet)
    _put(line, window, [half.voltage for half in halves], sheet)


def put_in_window(curve: Curve, vce: Array, vbe: Array, ic: Array, window: list[float], sheet: Sheet) -> None:
    low, high = sorted(abs(edge) for edge in window)
    named = f"the window, {low:g} to {high:g} V,"
    inside = sheet.choose("window", (vce > low - 1e-9) & (vce < high + 1e-9))
    sheet.require(not count(curve.punched_through()[inside]), PUNCHED_THROUGH)
    if curve.is_refined:
        low, high = sheet.choose("clipped", (max(low, float(vce[0])), min(high, float(vce[-1]))))
        sheet.require(low < high, f"{named} lies outside the sweep")
        ic = _undegenerated(curve, vce, vbe, ic, (low, high), sheet)
        sheet.wants.at([low, (low + high) / 2, high], (high - low) / 6)
        line, *half_lines = lines_over(vce, ic, low, high, sheet)
    else:
        sheet.require(inside.sum() >= 2, f"{named} holds fewer than two points")
        low, high = sheet.choose("clipped", (float(vce[inside][0]), float(vce[inside][-1])))
        ic = _undegenerated(curve, vce, vbe, ic, (low, high), sheet)
        line = _line(vce[inside], ic[inside])
        _, *half_lines = lines_over(vce, ic, low, high, sheet)
    straight = not line.misfit > _MOST_MISFIT or abs(line.slope) * (high - low) < 1e-10 * abs(line.intercept)
    sheet.require(straight and line.intercept > 0, f"{named} takes in saturation or breakdown: the curve bends")
    # The window is part of the definition, so it adds no error unless it reaches into a bend of the curve.
    halves = [half.voltage for half in half_lines]
    bend = max((abs(half / line.voltage - 1) for half in halves), default=0.0)
    _put(line, (low, high), halves if bend > _SLIGHT_BEND else [], sheet)
    if bend > _SLIGHT_BEND:
        sheet["early_voltage"].note = "the curve bends within the window: the error is what a half of it changes"


def _line(vce: Array, ic: Array) -> Line:
    """The least-squares line through a sweep's own points."""
    slope, intercept = line_fitter(vce)(ic)
    return Line(slope, intercept, np.std(ic - slope * vce) / np.std(vce) / abs(slope))


def _undegenerated(curve: Curve, vce: Array, vbe: Array, ic: Array, window: tuple[float, float], sheet: Sheet) -> Array:
    """I_C as if the emitter junction's voltage were held, without the degeneration by the emitter's resistance."""
    device, sign = curve.device, curve.device.transistor_sign
    if curve.analysis.drives["base"] != "voltage":
        return ic
    resistance = device.contact_resistances.get("emitter", 0.0)
    resistance += sheet.once("under the emitter", lambda: device.resistance_under("emitter"))
    junction = vbe + sign * resistance * curve.current("emitter")
    if in_base := device.contact_resistances.get("base"):
        junction -= sign * in_base * curve.current("base")
    low, high = (np.interp(window, vce, junction) / curve.thermal_voltage).tolist()
    ends = np.interp(window, vce, ic)
    rise = np.log(ends[1]) - np.log(ends[0])
    if not sheet.choose("degenerated", low - high > 0.02 * abs(rise)):
        return ic
    sheet["early_voltage"].note = "corrected for the emitter's resistance, which flattens the curve"
    return ic * np.exp((low + high) / 2 - junction / curve.thermal_voltage)


def _put(line: Line, window: tuple[float, float], others: list[float], sheet: Sheet) -> None:
    record = sheet["early_voltage"]
    note, record.note = record.note, None  # the note qualifies a value, and must not replace a reason to withhold it
    sheet["early_window"].value = list(window)
    rise = line.slope * (window[1] - window[0])
    sheet.require(rise > 1e-10 * abs(line.intercept), "the collector current does not rise with V_CE")
    # The curve here is the rise of I_C with V_CE. Its own error is that of the base's narrowing.
    lever = window[1] / (window[1] - window[0])
    sheet.put("early_voltage", line.voltage, window[1], others, window, two_point_sensitivity(lever)).note = note
