"""A transistor's admittances as a hybrid-pi circuit, and its cut-off frequencies."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tcad.figures.curve import PUNCHED_THROUGH, Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline, midpoints, peak_blur, peak_looseness
from tcad.figures.laws.power_gain import power_gain_figures
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("ft_max", "ic_at_ft_max", "tau_f", "f_alpha", "f_beta")

# The lag is the frequency over f_T, or the phase of the transconductance: both should be small.
SMALL_LAG, _MOST_LAG = 0.06, 0.3
_PEAK_STEP = 0.42  # kT/q
_WIDEST_STEP = 2.0  # kT/q
_FREQUENCY_STEP = 2 ** (1 / 3)


def hybrid_pi(data: Mapping[str, Array]) -> dict[str, Array]:
    """g_m, r_pi, r_o, c_pi, c_mu, f_t, f_alpha and f_beta at each bias point of a transistor's ac datasets.

    The circuit's elements and f_t are taken at the lowest frequency. What a point cannot give is NaN.
    """
    frequency, order = np.unique(data["frequency"], return_index=True)

    def y(row: str, column: str) -> Array:
        return (data[f"y_{row}_{column}_re"] + 1j * data[f"y_{row}_{column}_im"])[..., order]

    with np.errstate(all="ignore"):
        inverse_beta = y("base", "base") / y("collector", "base")
        inverse_alpha = -y("emitter", "emitter") / y("collector", "emitter")
        feedback = y("base", "collector")[..., 0]
        forward, pi, output = (y(*pair)[..., 0] for pair in (("collector", "base"), ("base",) * 2, ("collector",) * 2))
        omega = 2 * np.pi * frequency[0]
        f_t = frequency[0] / inverse_beta[..., 0].imag
        # Far above f_T the signal passes straight through c_mu, and the extrapolation means nothing.
        fed_through = -inverse_beta[..., 0].real > np.maximum(0.05, 0.3 * inverse_beta[..., 0].imag)
        circuit = {
            "g_m": (forward - feedback).real,
            "r_pi": 1 / (pi + feedback).real,
            "r_o": 1 / (output + feedback).real,
            "c_pi": (pi + feedback).imag / omega,
            "c_mu": -feedback.imag / omega,
            "f_t": np.where((f_t > 0) & (forward.real > 0) & ~fed_through, f_t, np.nan),
            "f_alpha": _cut_off(frequency, inverse_alpha),
            "f_beta": _cut_off(frequency, inverse_beta),
        }
    return {name: np.where(np.isfinite(values), values, np.nan) for name, values in circuit.items()}


def _cut_off(frequency: Array, inverse_gain: Array) -> Array:
    """Where a gain is 3 dB down. For one pole, Re(1 / gain) is constant and `excess` is a straight line in ln f."""
    if len(frequency) == 1:
        return np.full(inverse_gain.shape[:-1], np.nan)
    flat = inverse_gain[..., :1].real
    excess = np.log((inverse_gain.imag**2 + (inverse_gain.real - flat) * (inverse_gain.real + flat)) / flat**2)
    above = np.argmax(excess > 0, axis=-1, keepdims=True)
    before, after = (np.take_along_axis(excess, k, axis=-1) for k in (above - 1, above))
    crossing = frequency[above - 1] * (frequency[above] / frequency[above - 1]) ** (before / (before - after))
    return np.where((above > 0) & (flat > 0), crossing, np.nan)[..., 0]


def curve_hybrid_pi(curve: Curve) -> dict[str, Array]:
    admittances = {name: curve[name] for name in curve.data if name.startswith("y_")}
    return hybrid_pi({**admittances, "frequency": curve.data["frequency"]})


def cut_off_figures(curve: Curve, sheet: Sheet) -> None:
    sign, swept, vt = curve.device.transistor_sign, curve.analysis.swept, curve.thermal_voltage
    bias = sign * curve.voltage("collector" if swept == "collector" else "base", "emitter")
    curve, bias = sheet.along(curve, bias, (-sign if swept == "emitter" else sign) * curve.current(swept or "base"))
    punched, ic, circuit = curve.punched_through(), sign * curve.current("collector"), curve_hybrid_pi(curve)
    # Steps are measured in kT/q of the base, or in a share of the collector's voltage.
    unit = np.maximum(4 * vt, abs(bias) / 3) if swept == "collector" else np.full(len(bias), vt)
    fastest = np.argmax(np.nan_to_num(circuit["f_t"]))
    sheet.require(not punched[max(fastest - 1, 0) : fastest + 2].any(), PUNCHED_THROUGH)
    if "f_max" in curve.data:
        power_gain_figures(curve.select(~punched), bias[~punched], unit[~punched], sheet)
    keep, lag = _amplifying(curve, (ic > 0) & ~punched, circuit["f_t"], bias, unit, sheet)
    curve, bias, unit, log_ic = curve.select(keep), bias[keep], unit[keep], np.log(ic[keep])
    circuit = {name: values[keep] for name, values in circuit.items()}
    log_ft = np.log(circuit["f_t"])

    k = sheet.choose("peak", int(np.argmax(log_ft)))
    at, top = Spline(bias, log_ft).peak(k)
    sheet.wants.around(at, _PEAK_STEP * unit[k], 3)
    sheet.summit = curve.points[k]
    sheet.put("ft_max", np.exp(top), span=(at, at))
    looseness = 1.0 if swept == "collector" else peak_looseness(log_ic, log_ft, k)
    sheet.put_position("ic_at_ft_max", np.exp(Spline(bias, log_ic)(at)), looseness, at, peak_blur(log_ic, log_ft, k))
    if k in (0, len(bias) - 1):
        sheet.wants.at([at - 0.05 * unit[k], at + 0.05 * unit[k]], 0.04 * unit[k])  # it may hide in the last step
        where = "there is one bias point" if len(bias) == 1 else "f_T is highest at an end of the sweep"
        sheet.notes["ft_max"] = sheet.notes["ic_at_ft_max"] = f"{where}: the device's own peak may be higher"

    for name in ("f_alpha", "f_beta"):
        with sheet.attempt(name):
            _cut_off_at(name, curve, circuit[name], bias, k, at, sheet)

    sheet.applies(swept in ("base", "emitter"), "it takes a sweep of the base or the emitter")
    sheet.require(k >= 2, "it takes three bias points up to the peak of f_T")
    sheet.require(lag < _MOST_LAG, "the frequency is too high to give the transconductance")
    _transit_time(bias, circuit["g_m"], 1 / (2 * np.pi * circuit["f_t"]), k, curve, circuit["c_mu"][k - 2], sheet)


def _amplifying(
    curve: Curve, conducting: Array, f_t: Array, bias: Array, unit: Array, sheet: Sheet
) -> tuple[Array, float]:
    """The points that give an f_T, and the lag at the best. Asks for more points there, and for a lower frequency."""
    frequency = curve.data["frequency"]
    lowest = int(np.argmin(frequency))
    forward = curve.admittance("collector", "base")[:, lowest]
    inverse_beta = curve.admittance("base", "base")[:, lowest] / forward
    lag = np.maximum(abs(inverse_beta.imag), -inverse_beta.real)
    keep = sheet.choose("amplifying", conducting & (f_t > 0) & (lag < _MOST_LAG))
    best = int(np.argmax(np.where(keep, f_t, 0)))
    worst_lag = max(lag[best], abs(np.angle(forward[best]))) if keep.any() else 10.0
    if worst_lag > SMALL_LAG and conducting.any() and frequency[lowest] > 1e-6 * curve.analysis.data["frequency"].min():
        sheet.wants.frequencies_at([frequency[lowest] * SMALL_LAG / 6 / worst_lag])
    near = slice(max(best - 1, 0), best + 2) if keep.any() else slice(None)
    sheet.wants.split(bias[near], np.diff(bias[near]) / unit[near][1:] / _WIDEST_STEP)
    sheet.require(conducting.any(), "the transistor amplifies at none of the bias points")
    sheet.require(keep.any(), f"the transistor has no current gain at {format_quantity(frequency[lowest], 'Hz')}")
    return keep, worst_lag


def _cut_off_at(name: str, curve: Curve, values: Array, bias: Array, peak: int, at: float, sheet: Sheet) -> None:
    known, frequency = sheet.choose(name, np.isfinite(values)), np.unique(curve.data["frequency"])
    sheet.applies(len(np.unique(curve.analysis.data["frequency"])) > 1, f"the frequencies do not span {name}")
    sheet.require(known[peak], f"the frequencies do not span {name}")
    value = np.exp(Spline(bias[known], np.log(values[known]))(min(max(at, bias[known][0]), bias[known][-1])))
    sheet.put(name, value, span=(at, at))
    if sheet.is_check:
        return
    above = min(max(int(np.searchsorted(frequency, values[peak])), 1), len(frequency) - 1)
    step = np.log(frequency[above] / frequency[above - 1])
    if step > 1.01 * np.log(_FREQUENCY_STEP):
        nearest = np.round(np.log(values[peak]) / np.log(_FREQUENCY_STEP))
        wanted = _FREQUENCY_STEP ** (nearest + np.arange(-1, 2))
        sheet.wants.frequencies_at(wanted[(wanted > frequency[0]) & (wanted < frequency[-1])])
    # What is left of the error between two frequencies: a single pole has none, and a delay about this.
    sheet.doubts[name] = value * min(0.01 * step**2, 0.3)


def _transit_time(bias: Array, gm: Array, delay: Array, peak: int, curve: Curve, c_mu: float, sheet: Sheet) -> None:
    """The intercept of the delay 1 / (2 pi f_T) = tau_F + C_j / g_m against 1 / g_m.

    The growth of C_j with bias raises a tangent's intercept at low currents, and high injection does at high ones.
    The least intercept next to the peak of f_T is the one least touched by either.
    """
    bias, gm, delay = bias[: peak + 3], gm[: peak + 3], delay[: peak + 3]
    intercepts = np.diff(delay * gm) / np.diff(gm)
    usable = (np.diff(gm) > 0) & (intercepts > 0)
    sheet.require(usable[peak - 2 : peak].all(), "the delay is not a straight line in 1 / g_m below the peak of f_T")
    first = np.flatnonzero(~usable[:peak]).max(initial=-1) + 1
    last = peak + int(np.argmin(np.append(usable[peak:], False)))
    run = sheet.choose("tangents", slice(first, last))
    at, top = Spline(midpoints(bias)[run], -np.log(intercepts[run])).peak(peak - 1 - run.start)
    sheet.wants.around(at, _PEAK_STEP * curve.thermal_voltage, 2)
    tau = np.exp(-top)
    sheet.require(
        1 / 3 < tau / delay.min() < 1.5, "the junction capacitances hide the transit time: sweep to a higher current"
    )
    # The collector junction also charges through the collector's resistance, which no current shortens.
    device = curve.device
    tau -= device.contact_resistances.get("collector", 0.0) * c_mu
    in_wafer = device.resistance_under("collector") * c_mu
    sheet.require(in_wafer < tau / 3, "the collector's resistance and capacitance hide the transit time")
    sheet.put("tau_f", tau, span=(at - curve.thermal_voltage / 2, at + curve.thermal_voltage / 2))
    sheet.leverages["tau_f"] = 5.0  # it is a slope
    if in_wafer > tau / 10:
        sheet.doubts["tau_f"] = in_wafer
        sheet.notes["tau_f"] = "the collector's resistance and capacitance add up to the size of the error"
