"""The forward transit time: the intercept of the delay 1 / (2 pi f_T) = tau_F + C_j / g_m against 1 / g_m."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import diff, indices, lowest, midpoints
from tcad.figures.curve import Curve
from tcad.figures.interpolation import Spline
from tcad.figures.laws.peaks import PEAK_STEP
from tcad.figures.record import two_point_sensitivity
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

_NOTED, _MOST_ERROR = 0.1, 1 / 3  # shares of tau_F: a larger error gets a note, or withholds the figure


def put_transit_time(curve: Curve, bias: Array, peak: int, sheet: Sheet) -> None:
    """Record tau_F. `bias` rises along the curve, and f_T is highest at point `peak`.

    The growth of C_j with bias raises a tangent's intercept at low currents, and high injection raises it at high ones.
    The least intercept next to the peak of f_T is the least affected by either.
    """
    device, vt = curve.device, curve.thermal_voltage
    at_base = device.contact_resistances.get("base", 0.0)
    gm, delay = _inner_circuit(curve, curve["r_b"] if "r_b" in curve.data else at_base)
    rises = diff(gm)
    intercepts = diff(delay * gm) / rises
    unusable = indices(~(np.minimum(rises, intercepts) > 0)).tolist()
    first = max([0, *(k + 1 for k in unusable if k < peak)])
    last = min([len(rises), *(k for k in unusable if k >= peak)])
    sheet.require(first <= peak - 2, "the delay is not a straight line in 1 / g_m below the peak of f_T")
    run = sheet.choose("tangents", slice(first, last))
    places = midpoints(bias)[run]
    log_rate = Spline(places, -np.log(intercepts[run]))
    at, top = log_rate.peak(peak - 1 - run.start)
    sheet.wants.around(at, PEAK_STEP * vt, 2)
    sheet.stop_if_draft()
    tau, too_low = np.exp(-top), "sweep to a higher current"
    sheet.require(1 / 3 < tau / lowest(delay) < 1.5, f"the junction capacitances hide the transit time: {too_low}")

    # The collector junction also charges through the wafer's resistance, which no current shortens.
    in_wafer = sheet.once("wafer", lambda: device.resistance_under("collector")) * curve["c_mu"][peak - 2]
    errors = {"the collector's resistance and capacitance add to it": in_wafer if in_wafer > _NOTED * tau else 0.0}
    if at in (places[0], places[-1]):  # the least intercept lies beyond; what raises it changes e-fold with each kT/q
        inward = min(at + vt, places[-1]) if at == places[0] else max(at - vt, places[0])
        cause = "sweep from a lower current" if at == places[0] else too_low
        cause = cause if at in midpoints(bias)[[0, -1]] else "g_m no longer rises there"
        errors[f"the intercept still falls at the outermost tangent: {cause}"] = np.exp(-log_rate(inward)) - tau
    if "r_b" in curve.data:  # one resistor stands for a stripe to first order in its share of the voltage
        drop = (curve["r_b"] - at_base) * curve.admittance("base", "base")[:, curve.data["frequency"].argmin()].real
        crowding = np.interp(at, bias, abs(drop / (1 - at_base / curve["r_pi"])))
        errors["the current crowds to the stripe's edge"] = crowding**2 * np.interp(at, bias, delay)
    worst = max(errors, key=errors.__getitem__)
    sheet.require(sheet.repeating or errors[worst] < _MOST_ERROR * tau, worst)
    sensitivity = two_point_sensitivity(np.interp(at, bias, delay) / tau)
    record = sheet.put("tau_f", tau, span=(at - vt / 2, at + vt / 2), sensitivity=sensitivity)
    record.range_error = float(sum(errors.values()))
    if errors[worst] > _NOTED * tau:
        record.note = worst


def _inner_circuit(curve: Curve, base: Array | float) -> tuple[Array, Array]:
    """g_m and the delay of the transistor without its series resistances. `base` is the base's resistance."""
    emitter, collector = (curve.device.contact_resistances.get(name, 0.0) for name in ("emitter", "collector"))
    if not (emitter or collector or "r_b" in curve.data or base):
        return curve["g_m"], 1 / (2 * np.pi) / curve["f_t"]
    frequency, pair = curve.data["frequency"], ("base", "collector")
    y = np.array([[curve.admittance(row, column)[:, frequency.argmin()] for column in pair] for row in pair])
    series = np.full((len(curve), 2, 2), emitter, float)
    series[:, 0, 0] += base
    series[:, 1, 1] += collector
    # The inner admittances are (1 - Y R)^-1 Y. The inverse is written out, so that a singular point is only NaN.
    (a, b), (c, d) = (np.eye(2) - y.transpose(2, 0, 1) @ series).transpose(1, 2, 0)
    (own, feedback), (forward, output) = y
    own, feedback, forward = d * own - b * forward, d * feedback - b * output, a * forward - c * own
    return ((forward - feedback) / (a * d - b * c)).real, (own / forward).imag / (2 * np.pi * frequency.min())
