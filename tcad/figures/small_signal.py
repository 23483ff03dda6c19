"""A transistor's admittances as a hybrid-pi circuit, and its cut-off frequencies."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tcad.figures.curve import Curve, Sheet
from tcad.figures.interpolation import Spline, midpoints, peak_looseness
from tcad.results.model import Array

NAMES = ("ft_max", "ic_at_ft_max", "tau_f", "f_alpha", "f_beta")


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
        circuit = {
            "g_m": (forward - feedback).real,
            "r_pi": 1 / (pi + feedback).real,
            "r_o": 1 / (output + feedback).real,
            "c_pi": (pi + feedback).imag / omega,
            "c_mu": -feedback.imag / omega,
            "f_t": np.where((f_t > 0) & (forward.real > 0), f_t, np.nan),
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
    return hybrid_pi({**admittances, "frequency": curve.analysis.data["frequency"]})


def cut_off_figures(curve: Curve, sheet: Sheet) -> None:
    sign, swept = curve.device.transistor_sign, curve.analysis.swept
    ic, circuit = sign * curve.current("collector"), curve_hybrid_pi(curve)
    bias = sign * curve.voltage("collector" if swept == "collector" else "base", "emitter")
    drive = (-sign if swept == "emitter" else sign) * curve.current(swept or "base")
    order = curve.rising(bias, drive)
    order = sheet.choose("amplifying", order[(ic[order] > 0) & (circuit["f_t"][order] > 0)])
    sheet.require(len(order), "the transistor amplifies at none of the bias points")
    bias, log_ic = bias[order], np.log(ic[order])
    circuit = {name: values[order] for name, values in circuit.items()}
    log_ft = np.log(circuit["f_t"])

    k = sheet.choose("peak", int(np.argmax(log_ft)))
    at, top = Spline(bias, log_ft).peak(k)
    at_peak = np.exp(Spline(bias, log_ic)(at))
    sheet.put("ft_max", np.exp(top))
    sheet.put("ic_at_ft_max", at_peak, at_peak * peak_looseness(log_ic, log_ft, k))
    if k in (0, len(bias) - 1):
        where = "there is one bias point" if len(bias) == 1 else "f_T is highest at an end of the sweep"
        sheet.notes["ft_max"] = sheet.notes["ic_at_ft_max"] = f"{where}: the device's own peak may be higher"

    for name in ("f_alpha", "f_beta"):
        with sheet.attempt(name):
            known = sheet.choose(name, np.isfinite(circuit[name]))
            sheet.require(known[k], f"the frequencies do not span {name}")
            sheet.put(name, np.exp(np.interp(at, bias[known], np.log(circuit[name][known]))))

    sheet.require(swept in ("base", "emitter") and k >= 2, "it takes three bias points up to the peak of f_T")
    _transit_time(bias[: k + 2], circuit["g_m"][: k + 2], 1 / (2 * np.pi * circuit["f_t"][: k + 2]), k, sheet)


def _transit_time(bias: Array, gm: Array, delay: Array, peak: int, sheet: Sheet) -> None:
    """The intercept of the delay 1 / (2 pi f_T) = tau_F + C_j / g_m against 1 / g_m.

    The growth of C_j with bias raises a tangent's intercept at low currents, and high injection does at high ones.
    The least intercept next to the peak of f_T is the one least touched by either.
    """
    intercepts = np.diff(delay * gm) / np.diff(gm)
    usable = (np.diff(gm) > 0) & (intercepts > 0)
    sheet.require(usable[peak - 2 : peak].all(), "the delay is not a straight line in 1 / g_m below the peak of f_T")
    first = np.flatnonzero(~usable[:peak]).max(initial=-1) + 1
    run = sheet.choose("tangents", slice(first, peak + 1 if usable[peak:].any() else peak))
    _, top = Spline(midpoints(bias)[run], -np.log(intercepts[run])).peak(peak - 1 - run.start)
    tau = np.exp(-top)
    sheet.require(
        1 / 3 < tau / delay.min() < 1.5, "the junction capacitances hide the transit time: sweep to a higher current"
    )
    sheet.put("tau_f", tau)
