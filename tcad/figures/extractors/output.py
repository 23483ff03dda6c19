"""A sweep of V_CE: the Early voltage, and the knee of saturation."""

from __future__ import annotations

import math
from operator import sub

from tcad.figures.arrays import count, highest, indices, lowest
from tcad.figures.curve import PUNCHED_THROUGH, Curve, Unsupported
from tcad.figures.laws import early
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import root_between

NAMES = ("early_voltage", "early_window", "vce_at_forced_beta", "vce_offset", "vce_sat")
_INVERSE = {"early_voltage": "reverse_early_voltage", "early_window": "reverse_early_window"}
INVERSE_NAMES = tuple(_INVERSE.values())

FORCED_BETA = 10.0  # unless the deck says otherwise

_EARLY_DRIFT = 0.04  # per volt: past the knee, this much of a rise may be base narrowing and not saturation
_WIDEST_STEP = 0.15  # V, for the knee to be resolved


def output_curve(curve: Curve) -> tuple[Array, Array, Array]:
    """V_CE, V_BE and I_C with the signs of an NPN."""
    sign = curve.device.transistor_sign
    vce, vbe = sign * curve.voltage("collector", "emitter"), sign * curve.voltage("base", "emitter")
    return vce, vbe, sign * curve.current("collector")


def output_figures(curve: Curve, sheet: Sheet) -> None:
    curve, vce, vbe, ic = _in_order(curve, sheet)
    vt, ib = curve.thermal_voltage, curve.device.transistor_sign * curve.current("base")

    def put_crossing(name: str, level: float, current: Array, scale: float) -> None:
        voltage = _voltage_at(level, current, vce, vbe, vt)
        if sheet.wants.listening:  # the error goes as the distance to the nearer point, times the step
            above = min(max(int(vce.searchsorted(voltage)), 1), len(vce) - 1)
            within = 0.04 * max(vt, voltage / 4) ** 2 / (vce[above] - vce[above - 1])
            sheet.wants.at([voltage], max(min(within, abs(voltage) / 8), 1e-6))
        sheet.put(name, voltage, scale, span=(voltage, voltage))

    most = highest(ic)
    base_is_fed = ib[0] > 1e-9 * max(most, -lowest(ic))
    with sheet.attempt("vce_offset"):
        sheet.applies(base_is_fed, "no base current flows")
        sheet.require(ic[0] <= 0 < most, "the collector current does not pass through zero: start the sweep at 0 V")
        put_crossing("vce_offset", 0.0, ic, vt)

    with sheet.attempt("vce_at_forced_beta"):
        forced = curve.analysis.options.get("forced_beta", FORCED_BETA)
        excess = ic - forced * ib
        sheet.applies(base_is_fed, "no base current flows")
        sheet.require(excess[0] <= 0 < ib[0], f"the sweep starts above I_C = {forced:g} I_B: start it at 0 V")
        sheet.require(count((excess > 0) & (ib > 0)), f"the gain stays below {forced:g}: set a lower forced_beta")
        sheet.require(not curve.punched_through()[(excess > 0).argmax()], PUNCHED_THROUGH)
        put_crossing("vce_at_forced_beta", 0.0, excess, vt)
        sheet["vce_at_forced_beta"].note = f"at I_C = {forced:g} I_B"

    line, *others = _early_lines(curve, vce, vbe, ic, sheet)
    share = ic / line.at(vce)
    sheet.require(share[0] < 0.9, "the sweep starts above the knee of saturation: start it at 0 V")
    put_crossing("vce_sat", 0.9, share, vt)
    knee = sheet["vce_sat"]
    knee.note = "the knee, where I_C is 90% of its active value; a data sheet's V_CE(sat) is vce_at_forced_beta"
    if others:  # the line is extended to the knee, where the lower half's line is the better guide
        knee.range_error = abs(_voltage_at(0.9, ic / others[0].at(vce), vce, vbe, vt) - knee.value)
    if not curve.is_refined:
        above = (share > 0.9).argmax()
        if vce[above] - vce[above - 1] > max(_WIDEST_STEP, vce[above - 1] / 2):
            knee.note += ". It is rough, because the sweep's step is wider than the knee"


def inverse_output_figures(curve: Curve, sheet: Sheet) -> None:
    with sheet.renamed(_INVERSE, inverse=True) as part:
        _early_lines(*_in_order(curve.inverted(), part), part)


def _in_order(curve: Curve, sheet: Sheet) -> tuple[Curve, Array, Array, Array]:
    sign = curve.device.transistor_sign
    curve, vce = sheet.along(curve, sign * curve.voltage("collector", "emitter"), "collector", sign)
    vbe, ic = sign * curve.voltage("base", "emitter"), sign * curve.current("collector")
    sheet.require(len(vce) >= 2, "the sweep has fewer than two collector voltages")
    conducts = curve.analysis.drives["base"] == "current" or count(vbe > 2 * curve.thermal_voltage)
    sheet.applies(conducts, "the emitter junction is not in forward bias")
    early.resolve_output(vce, curve.thermal_voltage, sheet)
    return curve, vce, vbe, ic


def _early_lines(curve: Curve, vce: Array, vbe: Array, ic: Array, sheet: Sheet) -> list[early.Line]:
    """Record the Early voltage. Returns the line of the forward-active region, and then the lines of its two halves."""
    window = curve.analysis.options.get("window")
    if window is not None:
        with sheet.attempt("early_voltage", "early_window"):
            early.put_in_window(curve, vce, vbe, ic, window, sheet)
    fixed_emitter_current = curve.analysis.drives["emitter"] in ("current", "open")
    sheet.applies(not fixed_emitter_current, "the emitter's current is fixed: this is no common-emitter curve")
    low, high = early.active_region(curve, vce, vbe, ic, sheet)
    lines = early.lines_over(vce, ic, low, high, sheet)
    # A line that doubles its intercept within a few volts is a resistor's, not a current source's.
    levels_off = lines[0].intercept > 3 * abs(lines[0].slope)
    sheet.require(levels_off or not count(curve.punched_through()), PUNCHED_THROUGH)
    sheet.require(levels_off, f"{early.NOT_ACTIVE}: the current never levels off")
    if window is None and not sheet.is_draft:
        with sheet.attempt("early_voltage", "early_window"):
            early.put_automatic(curve, vce, vbe, ic, (low, high), lines, sheet)
    return lines


def _voltage_at(level: float, current: Array, vce: Array, vbe: Array, vt: float) -> float:
    """V_CE where `current` first rises through `level`.

    The knee is a few kT/q wide, often less than one step. By Ebers and Moll exp(V_BE / V_T) and exp(V_BC / V_T) are
    both linear in the current there, so those are what is interpolated. Resistance softens the second exponential;
    a third point says by how much.
    """
    rises = indices((current[:-1] <= level) & (current[1:] > level))
    if not len(rises):
        raise Unsupported("the collector current does not reach this level")
    first = max(min(int(rises[0]), len(vce) - 3), 0)
    k, near = int(rises[0]) - first, slice(first, first + 3)
    amps, base, collector = current[near].tolist(), vbe[near].tolist(), vce[near].tolist()
    vbc = list(map(sub, base, collector))
    share = (level - amps[k]) / (amps[k + 1] - amps[k])
    rate = _rate(vbc, amps, 1 / vt) if len(amps) == 3 else 1 / vt
    voltage = _between(base[k], base[k + 1], share, 1 / vt) - _between(vbc[k], vbc[k + 1], share, rate)
    return min(max(voltage, collector[k]), collector[k + 1])


def _rate(vbc: list[float], current: list[float], ideal: float) -> float:
    """The r, up to `ideal`, for which exp(r V_BC) is linear in the current over three points."""
    first_drop, second_drop = vbc[0] - vbc[1], vbc[1] - vbc[2]
    first_rise, second_rise = current[1] - current[0], current[2] - current[1]
    second_rise -= _EARLY_DRIFT * first_rise * second_drop
    if min(first_drop, second_drop, first_rise, second_rise) <= 0:
        return ideal

    def mismatch(rate: float) -> float:
        first, second = -math.expm1(-rate * first_drop), -math.exp(-rate * first_drop) * math.expm1(-rate * second_drop)
        return first * second_rise - second * first_rise

    return root_between(mismatch, 1e-4 * ideal, ideal, falling=False)


def _between(start: float, end: float, share: float, rate: float) -> float:
    """The voltage whose exp(rate V) lies `share` of the way from its value at `start` to its value at `end`."""
    if share in (0, 1):
        return end if share else start
    top = max(start, end)
    return top + math.log((1 - share) * math.exp(rate * (start - top)) + share * math.exp(rate * (end - top))) / rate
