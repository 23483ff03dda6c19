"""A sweep of V_BE: the current gain's peak and roll-off, and Gummel and Poon's parameters, forward and inverse."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.arrays import count, diff, highest_inner_peak, indices
from tcad.figures.budgets.rolloff import rolloff_cause
from tcad.figures.curve import HEATED, PUNCHED_THROUGH, Curve, Unsupported
from tcad.figures.interpolation import Spline, peak_offset, peak_width
from tcad.figures.laws.exponential import LEAST_BIAS, put_tangent, resolve_forward_bias
from tcad.figures.laws.peaks import PEAK_STEP
from tcad.figures.laws.recombination import put_recombination
from tcad.figures.record import sensitivity_of, two_point_sensitivity
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

_PEAK = ("beta_max", "ic_at_beta_max", "ic_rolloff", "rolloff_cause", "ic_rolloff_low")
_ALPHA = ("alpha_f", "emitter_efficiency", "transport_factor")
NAMES = (*_PEAK, *_ALPHA, "is", "nf", "ise", "ne")
_INVERSE = {"beta_max": "beta_r", "ise": "isc", "ne": "nc"}
INVERSE_NAMES = tuple(_INVERSE.values())

# The largest |d ln(beta) / d ln(I_C)| that counts as a plateau, inside the sweep and at its end.
_FLAT_INSIDE, _FLAT_AT_END = 0.03, 0.003
_SATURATED = "the transistor is saturated: raise V_CE"


class _Gain:
    """ln(beta) and ln(I_C) against V_BE, and the gain's peak, or the middle of its plateau."""

    def __init__(self, curve: Curve, vbe: Array, ib: Array, ic: Array, saturated: Array, sheet: Sheet) -> None:
        vt = curve.thermal_voltage
        stretch = sheet.choose_by("gain", lambda: _widest_stretch(vbe, (ib > 0) & (ic > 0)))
        sheet.require(len(stretch) >= 3, "fewer than three points have forward base and collector currents")
        vbe, log_ic = vbe[stretch], np.log(ic[stretch])
        log_beta = log_ic - np.log(ib[stretch])
        self.log_beta, self.log_ic = Spline(vbe, log_beta), Spline(vbe, log_ic)

        k = sheet.choose_by("peak", lambda: _highest_peak(log_beta, ends_sweep=stretch[-1] == len(ib) - 1))
        self.has_peak = k is not None
        if k is None:
            multiplied = count(np.maximum.accumulate(ib > 0) & (ib < 0) & (ic > 0))
            sheet.require(not multiplied, "avalanche reverses the base current, so that beta has a pole: lower V_CE")
            for end, inward in ((vbe[0], vt), (vbe[-1], -vt)):  # a peak may lie within the first or the last step
                sheet.wants.at([end + 0.1 * inward], 0.09 * vt)
            k = _plateau(log_ic, log_beta, sheet)
        sheet.require(not saturated[stretch[k]], _SATURATED)
        if not self.has_peak:
            self.vbe, self.top = (vbe[k] + vbe[k + 1]) / 2, (log_beta[k] + log_beta[k + 1]) / 2
            # A plateau has no one height, so its change over kT/q counts as an error.
            nearby = [self.log_beta(min(max(self.vbe + side * vt, vbe[0]), vbe[-1])) for side in (-1, 1)]
            sheet.put("beta_max", np.exp(self.top), others=np.exp(nearby), sensitivity=sensitivity_of(1, -1))
            sheet.note("beta has a plateau and no peak", "beta_max", "ic_at_beta_max")
        else:
            self.vbe, self.top = self.log_beta.peak(k)
            sheet.summit = curve.points[stretch[k]]
            sheet.wants.around(self.vbe, PEAK_STEP * vt, 2)
            sheet.put("beta_max", np.exp(self.top), span=(self.vbe, self.vbe), sensitivity=sensitivity_of(1, -1))
        self.point, self.width = k, peak_width(log_ic, log_beta, k)
        self.offset = peak_offset(log_ic, log_beta, k) if sheet.is_final else 0.0


def _widest_stretch(vbe: Array, positive: Array) -> Array:
    """The widest unbroken run of `positive` points. The gain has a pole where leakage or avalanche reverses I_B."""
    points = indices(positive)
    if not len(points) or points[-1] - points[0] == len(points) - 1:
        return points
    stretches = np.split(points, indices(diff(points) > 1) + 1)
    return max(stretches, key=lambda stretch: vbe[stretch[-1]] - vbe[stretch[0]])


def _highest_peak(log_beta: Array, ends_sweep: bool) -> int | None:
    k = highest_inner_peak(log_beta)
    if k is None:
        return None
    # If the gain rises to the sweep's end, and not to a pole, a lower peak is a ripple of leakage.
    return None if ends_sweep and log_beta[-2] < log_beta[-1] >= log_beta[k] else k


def gummel_figures(curve: Curve, sheet: Sheet) -> None:
    curve, vbe, ib, ic, saturated = _forward_points(curve, sheet)
    vt = curve.thermal_voltage
    with sheet.attempt(*_PEAK, *_ALPHA):
        gain = _Gain(curve, vbe, ib, ic, saturated, sheet)
        _currents(curve, vbe, gain, sheet)
        sheet.stop_if_draft()
        _alpha(curve, vbe, gain, sheet)
    cool = sheet.choose_by("cool", curve.is_cool)
    with sheet.attempt("is", "nf"):
        forward = sheet.choose("collecting", (ic > 0) & ~saturated)
        sheet.require(count(forward) >= 2, "fewer than two points have a forward collector current")
        sheet.require(count(forward := forward & cool) >= 2, HEATED)
        put_tangent(vbe[forward], ic[forward], vt, sheet, ("is", "nf"), 1.2)
    with sheet.attempt("ise", "ne"):
        sheet.require(count(cool) >= 2, HEATED)
        put_recombination(vbe[cool], ib[cool], ic[cool], vt, sheet)


def inverse_gummel_figures(curve: Curve, sheet: Sheet) -> None:
    with sheet.renamed(_INVERSE, inverse=True) as part:
        curve, vbc, ib, ie, saturated = _forward_points(curve.inverted(), part)
        with part.attempt("beta_max"):
            _Gain(curve, vbc, ib, ie, saturated, part)
        part.require(count(cool := part.choose_by("cool", curve.is_cool)) >= 2, HEATED)
        put_recombination(vbc[cool], ib[cool], ie[cool], curve.thermal_voltage, part)


def _forward_points(curve: Curve, sheet: Sheet) -> tuple[Curve, Array, Array, Array, Array]:
    """The forward-biased points: the curve, V_BE, I_B and I_C in the signs of an NPN, and which are saturated."""
    sign, vt = curve.device.transistor_sign, curve.thermal_voltage
    drive = ("base", sign) if curve.analysis.swept == "base" else ("emitter", -sign)
    curve, vbe = sheet.along(curve, curve.junction_bias(*("base", "emitter")[::sign]), *drive)
    ib, ic = sign * curve.current("base"), sign * curve.current("collector")
    forward = vbe > LEAST_BIAS * vt
    sheet.applies(count(forward), "the sweep has no point with the emitter junction in forward bias")
    resolve_forward_bias(vbe, [ib, ic], vt, sheet)
    sheet.require(count(forward) >= 2, "the sweep has fewer than two points with the emitter junction in forward bias")
    keep = sheet.choose_by("forward", lambda: indices(forward & ~curve.punched_through()))
    sheet.require(len(keep) >= 2, PUNCHED_THROUGH)
    curve, vbe = curve.select(keep), vbe[keep]
    saturated = sheet.choose_by("saturated", lambda: _saturated(curve, vbe))
    sheet.require(count(saturated) < len(keep), _SATURATED)
    return curve, vbe, ib[keep], ic[keep], saturated


def _saturated(curve: Curve, vbe: Array) -> Array:
    """The points at which the collector injects nearly as much as the emitter."""
    vt, vbc = curve.thermal_voltage, curve.device.transistor_sign * curve.inner_voltage("base", "collector")
    return (vbc > LEAST_BIAS * vt) & (vbe - vbc < 6 * vt)


def _plateau(log_ic: Array, log_beta: Array, sheet: Sheet) -> int:
    """The flattest interval of a gain that has no peak: an ideal transistor's, or one whose leakage hides the peak."""
    slopes = diff(log_beta) / np.abs(diff(log_ic))
    k = sheet.choose("plateau", int(np.fmin(abs(slopes), np.inf).argmin()))
    trend = "is still rising at the sweep's end" if slopes[-1] > 0 else "falls all along the sweep"
    flat = _FLAT_INSIDE if 0 < k < len(slopes) - 1 and slopes[-1] < 0 else _FLAT_AT_END
    is_flat = abs(slopes[k]) < flat and log_beta[k:].max() < log_beta[k] + 0.01  # and not the floor of a valley
    sheet.require(sheet.choose("flat", is_flat), sheet.choose("trend", f"beta {trend}: it has no peak"))
    return k


def _currents(curve: Curve, vbe: Array, gain: _Gain, sheet: Sheet) -> None:
    """The collector currents at the peak, and where the gain has halved."""
    if gain.has_peak:
        sheet.put_position("ic_at_beta_max", np.exp(gain.log_ic(gain.vbe)), gain.vbe, gain.width, gain.offset)
    for name, step, side in (("ic_rolloff", 1, "higher"), ("ic_rolloff_low", -1, "lower")):
        with sheet.attempt(name, "rolloff_cause" if step > 0 else name):
            half = gain.log_beta.crossing(gain.top - math.log(2), gain.point, step)
            if half is None:
                raise Unsupported(f"beta does not fall to half its peak at the sweep's {side} currents")
            # Base push-out may halve the gain within a small part of kT/q, so the upper crossing needs its own point.
            near = min(0.03 * curve.thermal_voltage, 0.02 / max(abs(gain.log_beta.slope(half)), 1.0))
            sheet.wants.at([half], near if step > 0 else curve.thermal_voltage / 4)
            lever = np.divide(gain.log_ic.slope(half), gain.log_beta.slope(half))
            sheet.put(name, np.exp(gain.log_ic(half)), span=(half, half), sensitivity=two_point_sensitivity(lever))
            if step > 0 and sheet.is_final:
                if not curve.is_refined and abs(vbe - half).min() > curve.thermal_voltage / 2:
                    sheet.note("rough, because no point of the sweep is near it", name)
                    raise Unsupported("no point of the sweep is near the roll-off")
                sheet["rolloff_cause"].value = rolloff_cause(curve, vbe, gain.vbe, half)


def _alpha(curve: Curve, vbe: Array, gain: _Gain, sheet: Sheet) -> None:
    """The common-base gain, and the two shares of the emitter's current that it is the product of."""
    alpha = -curve.current("collector") / curve.current("emitter")
    # The shares do not peak where beta does, so an error in the peak's position changes them.
    vt = curve.thermal_voltage
    shift = vt * (min(gain.offset, 0.5) if gain.has_peak else 0.5)
    place_sensitivity = vt * two_point_sensitivity(gain.width / 2) if gain.has_peak else 0.0
    for name in _ALPHA:
        if name != "alpha_f" and name not in curve.data:
            raise Unsupported("this file was stored without the currents in the base")
        share = alpha if name == "alpha_f" else curve[name]
        known = sheet.choose(name, np.isfinite(share))
        sheet.require(count(known) >= 2, "the base has no neutral part to take the currents at")
        spline = Spline(vbe[known], share[known])
        nearby = [spline(gain.vbe + side * shift) for side in (-1, 1) if sheet.is_final]
        record = sheet.put(name, spline(gain.vbe), others=nearby)
        if sheet.is_final and record.value:  # only the part that is lost has an error, and it is a ratio of currents
            of_loss = abs(1 - sheet["alpha_f"].value) * sensitivity_of(1, -1)
            record.sensitivity = (of_loss + place_sensitivity * abs(spline.slope(gain.vbe))) / abs(record.value)
