"""A transistor's admittances as a hybrid-pi circuit, and its cut-off frequencies."""

from __future__ import annotations

import cmath
import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tcad.figures.arrays import count, indices
from tcad.figures.curve import PUNCHED_THROUGH, Curve
from tcad.figures.extractors import noise
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline
from tcad.figures.laws.admittances import capacitance_of, transit_frequency
from tcad.figures.laws.peaks import BiasPeak, resolve_bias, resolve_near
from tcad.figures.laws.power_gain import power_gain_figures
from tcad.figures.laws.transit_time import put_transit_time
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("ft_max", "ic_at_ft_max", "tau_f", "f_alpha", "f_beta")

# The lag is the larger of the frequency over f_T and the phase of the transconductance. It must be small.
SMALL_LAG, _MOST_LAG = 0.06, 0.3
_FREQUENCY_STEP = 2 ** (1 / 3)
_CIRCUIT = ("g_m", "r_pi", "r_o", "c_pi", "c_mu", "f_t", "f_alpha", "f_beta")
# The two gains' input currents, their output currents, and then the collector's own column.
_ADMITTANCES = (
    *("base_base", "emitter_emitter", "collector_base", "collector_emitter"),
    *("base_collector", "collector_collector"),
)


def hybrid_pi(data: Mapping[str, Array]) -> dict[str, Array]:
    """g_m, r_pi, r_o, c_pi, c_mu, f_t, f_alpha and f_beta at each bias point of a transistor's ac datasets.

    The circuit's elements and f_t are taken at the lowest frequency. What a point cannot give is NaN.
    """
    columns = {frequency: k for k, frequency in enumerate(data["frequency"].tolist())}
    order = np.array([columns[frequency] for frequency in sorted(columns)])
    frequency = data["frequency"][order]
    y = np.empty((len(_ADMITTANCES), *data["y_base_base_re"].shape), complex)
    y.real, y.imag = ([data[f"y_{pair}_{part}"] for pair in _ADMITTANCES] for part in ("re", "im"))
    y = y.take(order, axis=-1)
    own, _, forward, _, feedback, output = y[..., 0]
    with np.errstate(all="ignore"):
        inverse_beta, pi = own / forward, own + feedback
        f_t = transit_frequency(own, forward, frequency[0])
        # Far above f_T the signal passes straight through c_mu, and the extrapolation means nothing.
        fed_through = inverse_beta.real < np.minimum(-0.05, -0.3 * inverse_beta.imag)
        circuit = np.full((len(_CIRCUIT), *own.shape), np.nan)
        circuit[:6] = (
            forward.real - feedback.real,
            1 / pi.real,
            1 / (output.real + feedback.real),
            capacitance_of(pi, frequency[0]),
            capacitance_of(-feedback, frequency[0]),
            np.where((f_t > 0) & (forward.real > 0) & ~fed_through, f_t, np.nan),
        )
        if len(frequency) > 1:
            circuit[6:] = _cut_off(frequency, np.array([-y[1] / y[3], y[0] / y[2]]))
    circuit[np.isinf(circuit)] = np.nan
    return {name: circuit[k, ...] for k, name in enumerate(_CIRCUIT)}


def _cut_off(frequency: Array, inverse_gains: Array) -> Array:
    """The frequency at which a gain is 3 dB down.

    For one pole, Re(1 / gain) is constant, and the logarithm of `excess` is a straight line in ln f.
    """
    inverse_gain = inverse_gains.reshape(-1, len(frequency))
    flat = inverse_gain[:, :1].real
    excess = (inverse_gain.imag**2 + (inverse_gain.real - flat) * (inverse_gain.real + flat)) / flat**2
    points, above = np.arange(len(excess)), (excess > 1).argmax(axis=1)
    below = above - 1
    before, after = np.log(excess[points, below]), np.log(excess[points, above])
    crossing = frequency[below] * (frequency[above] / frequency[below]) ** (before / (before - after))
    return np.where((above > 0) & (flat[:, 0] > 0), crossing, np.nan).reshape(inverse_gains.shape[:-1])


def with_hybrid_pi(curve: Curve) -> Curve:
    """The curve with the datasets of `hybrid_pi`, which an older file lacks."""
    if curve.data.keys() >= set(_CIRCUIT):
        return curve
    return replace(curve, data=curve.data | hybrid_pi(curve.data))


def cut_off_figures(curve: Curve, sheet: Sheet) -> None:
    sign, swept, vt = curve.device.transistor_sign, curve.analysis.swept, curve.thermal_voltage
    if swept == "collector":
        bias = sign * curve.voltage("collector", "emitter")
    else:
        bias = curve.junction_bias(*("base", "emitter")[::sign])
    curve, bias = sheet.along(with_hybrid_pi(curve), bias, swept or "base", -sign if swept == "emitter" else sign)
    punched, ic, f_t = curve.punched_through(), sign * curve.current("collector"), curve["f_t"]
    # Steps are measured in kT/q of the base, or in a share of the collector's voltage.
    unit = np.maximum(4 * vt, abs(bias) / 3) if swept == "collector" else np.full(len(bias), vt)
    fastest = int(np.fmax(f_t, 0.0).argmax())
    if peak_is_punched := count(punched[max(fastest - 1, 0) : fastest + 2]):
        resolve_near(fastest, bias, unit, sheet)  # on a coarse sweep, a neighbour says little about the peak
    sheet.require(not peak_is_punched, PUNCHED_THROUGH)
    if "f_max" in curve.data:
        power_gain_figures(curve.select(~punched), bias[~punched], unit[~punched], sheet)
    if "nf_min" in curve.data:
        with sheet.attempt(*noise.NAMES):
            noise.noise_figures(curve.select(~punched), bias[~punched], unit[~punched], sheet)
    keep, lag = _amplifying(curve, (ic > 0) & ~punched, f_t, bias, unit, sheet)
    curve, bias, unit, log_ic = curve.select(keep), bias[keep], unit[keep], np.log(ic[keep])
    peak = BiasPeak.find("f_t", bias, unit, np.log(f_t[keep]), 3, sheet)
    sheet.summit = curve.points[peak.point]
    sheet.put("ft_max", np.exp(peak.log_height), span=peak.span)
    peak.put_current("ic_at_ft_max", log_ic, sheet, 1.0 if swept == "collector" else None)
    peak.note_if_at_end("f_T", ("ft_max", "ic_at_ft_max"), sheet)
    for name in ("f_alpha", "f_beta"):
        with sheet.attempt(name):
            _put_cut_off(name, curve, peak, sheet)

    sheet.applies(swept in ("base", "emitter"), "it takes a sweep of the base or the emitter")
    sheet.require(peak.point >= 2, "it takes three bias points up to the peak of f_T")
    sheet.require(lag < _MOST_LAG, "the frequency is too high to give the transconductance")
    put_transit_time(curve, bias, peak.point, sheet)


def _amplifying(
    curve: Curve, conducting: Array, f_t: Array, bias: Array, unit: Array, sheet: Sheet
) -> tuple[Array, float]:
    """The points that give an f_T, and the lag at the fastest. Asks for more points there, and a lower frequency."""
    if "amplifying" in sheet.choices:
        return sheet.choices["amplifying"]
    frequency = curve.data["frequency"]
    lowest = int(frequency.argmin())
    forward = curve.admittance("collector", "base")[:, lowest]
    inverse_beta = curve.admittance("base", "base")[:, lowest] / forward
    lag = np.maximum(abs(inverse_beta.imag), -inverse_beta.real)
    keep = indices(conducting & (f_t > 0) & (lag < _MOST_LAG))
    if len(keep):
        best = int(keep[f_t[keep].argmax()])
        worst_lag = max(lag[best], abs(cmath.phase(forward[best])))
        resolve_near(best, bias, unit, sheet)
    else:
        worst_lag = 10.0
        resolve_bias(bias, unit, sheet)
    asked = curve.analysis.data["frequency"]
    if worst_lag > SMALL_LAG and count(conducting) and frequency[lowest] > 1e-6 * asked.min():
        sheet.wants.frequencies_at([frequency[lowest] * SMALL_LAG / 6 / worst_lag])
    sheet.require(count(conducting), "the transistor amplifies at none of the bias points")
    if not len(keep):
        sheet.require(False, f"the transistor has no current gain at {format_quantity(frequency[lowest], 'Hz')}")
    return sheet.choose("amplifying", (keep, worst_lag))


def _put_cut_off(name: str, curve: Curve, peak: BiasPeak, sheet: Sheet) -> None:
    sheet.applies(len(set(curve.analysis.data["frequency"].tolist())) > 1, f"the frequencies do not span {name}")
    values = curve[name]
    known = sheet.choose(name, np.isfinite(values))
    sheet.require(known[peak.point], f"the frequencies do not span {name}")
    step = 0.0 if sheet.is_check else _resolve_frequency(curve, float(values[peak.point]), sheet)
    sheet.stop_if_draft()
    bias = peak.bias[known]
    value = np.exp(Spline(bias, np.log(values[known]))(min(max(peak.place, bias[0]), bias[-1])))
    # The error of interpolating between two frequencies is zero for a single pole, and about this for a pure delay.
    sheet.put(name, value, others=[value * (1 + min(0.01 * step**2, 0.3))], span=peak.span)


def _resolve_frequency(curve: Curve, cut_off: float, sheet: Sheet) -> float:
    """Asks for frequencies around `cut_off`. Returns the step in ln f that the curve has there."""
    frequency = sorted(set(curve.data["frequency"].tolist()))
    above = bisect_left(frequency, cut_off, 1, len(frequency) - 1)
    step = math.log(frequency[above] / frequency[above - 1])
    if step > 1.01 * math.log(_FREQUENCY_STEP):
        nearest = round(math.log(cut_off, _FREQUENCY_STEP))
        wanted = (_FREQUENCY_STEP ** (nearest + k) for k in (-1, 0, 1))
        sheet.wants.frequencies_at(each for each in wanted if frequency[0] < each < frequency[-1])
    return step
