"""C-V curves: a junction's depletion law, and a MOS capacitor's flat band and threshold."""

from __future__ import annotations

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.figures.curve import Curve, Sheet, Unsupported
from tcad.figures.interpolation import Spline, midpoints
from tcad.results.model import Array, DeviceSummary

JUNCTION_NAMES = ("cj0", "vj", "m")
MOS_NAMES = ("oxide_capacitance", "flatband_voltage", "threshold_voltage")

_POTENTIALS = (0.01, 30.0)  # V: the range in which vj is looked for


def capacitance(curve: Curve, row: str, column: str) -> Array:
    """The capacitance between two contacts at the lowest frequency, where series resistance matters least."""
    frequency = curve.analysis.data["frequency"]
    lowest = np.argmin(frequency)
    return -curve[f"y_{row}_{column}_im"][:, lowest] / (2 * np.pi * frequency[lowest])


def junction_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    v = curve.voltage(*terminals)
    order = sheet.choose("order", curve.rising(v, curve.current(terminals[0])))
    depletion_law(v[order], capacitance(curve, *terminals)[order], sheet)


def depletion_law(v: Array, c: Array, sheet: Sheet) -> None:
    """Fit C = cj0 (1 - V / vj)^-m to the reverse-biased part of a curve in rising V."""
    usable = sheet.choose("capacitive", c > 0)
    v, c = v[usable], c[usable]
    reverse = sheet.choose("reverse", np.flatnonzero(v <= 1e-9))
    sheet.require(len(reverse), "no point is at zero or reverse bias")
    # Near breakdown the multiplied current spoils the capacitance: keep the part that still falls.
    spoilt = np.flatnonzero(np.diff(c[reverse]) < -1e-6 * c[reverse][1:])
    reverse = sheet.choose("depleting", reverse[spoilt[-1] + 1 if len(spoilt) else 0 :])
    log_cj0 = None
    if sheet.choose("spans zero", v[-1] >= -1e-9):
        near = slice(reverse[0], reverse[-1] + 2)
        log_cj0 = Spline(v[near], np.log(c[near]))(0.0)
        sheet.put("cj0", np.exp(log_cj0))
    sheet.require(len(reverse) >= 3, "fewer than three points are at zero or reverse bias")
    v, log_c = v[reverse], np.log(c[reverse])
    sheet.require(log_c[-1] - log_c[0] > 0.01, "the capacitance hardly changes with the voltage")

    # For a given vj the law is a straight line in logarithms. Zoom in on the vj whose line fits best.
    weights = np.gradient(v) / (1 - v)
    weights /= weights.sum()
    low, high = np.log(_POTENTIALS)
    for _ in range(6):
        trials = np.linspace(low, high, 25)
        x = np.log1p(-v / np.exp(trials)[:, None])
        x_anchor, y_anchor = (x @ weights, log_c @ weights) if log_cj0 is None else (np.zeros(len(x)), log_cj0)
        x, y = x - x_anchor[:, None], log_c - y_anchor
        slopes = (x * y) @ weights / (x**2 @ weights)
        best = int(np.argmin((y - slopes[:, None] * x) ** 2 @ weights))
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    vj = np.exp(trials[best])
    sheet.require(1.01 * _POTENTIALS[0] < vj < _POTENTIALS[1] / 1.01, "the capacitance follows no power of the voltage")
    sheet.put("cj0", np.exp(y_anchor - slopes[best] * x_anchor[best]))
    sheet.put("vj", vj)
    sheet.put("m", -slopes[best], 0.1)


def mos_figures(curve: Curve, sheet: Sheet) -> None:
    device, vt = curve.device, curve.thermal_voltage
    gate = device.gate
    assert gate is not None
    body = next(name for name in device.contacts if name != gate)
    oxide = device.surface["oxide_capacitance"]
    sheet.put("oxide_capacitance", oxide)

    depth, doping = _doping_under_gate(device, gate)
    sign = -device.contact_polarity[gate]  # the way from accumulation to inversion
    v = sign * curve.voltage(gate, body)
    order = sheet.choose("order", curve.rising(v, v))
    v, c = v[order], capacitance(curve, gate, body)[order]
    permittivity, oxide_per_area = device.surface["permittivity"], oxide / device.area
    flatband = _flatband(v, c / oxide, np.sqrt(CHARGE * permittivity * doping[0] / vt) / oxide_per_area, vt)
    sheet.put("flatband_voltage", sign * flatband, 4 * vt)

    # In the depletion approximation, widen the layer until the bands bend by twice the Fermi potential at its edge.
    charges = CHARGE * midpoints(doping) * np.diff(depth)
    bending = np.cumsum(charges * midpoints(depth)) / permittivity
    needed = vt * (np.log(doping[0] * doping[1:]) - 2 * np.log(device.surface["intrinsic_density"]))
    sheet.require(needed[0] > 0 and (bending > needed).any(), "the body is intrinsic, or depletes before it inverts")
    reach = slice(int(np.argmax(bending > needed)) + 1)
    potential = np.interp(0, (bending - needed)[reach], needed[reach])
    charge = np.sqrt(np.interp(0, (bending - needed)[reach], np.cumsum(charges)[reach] ** 2))
    threshold = flatband + potential + charge / oxide_per_area
    sheet.require(v[-1] >= threshold, "the sweep ends before strong inversion")
    sheet.put("threshold_voltage", sign * threshold, threshold - flatband)


def _doping_under_gate(device: DeviceSummary, gate: str) -> tuple[Array, Array]:
    """Distance from the oxide (cm) and the net doping's magnitude, through the region that the gate faces."""
    if not len(device.region_edges) or not device.contact_polarity[gate]:
        raise Unsupported("the semiconductor under the gate is not doped")
    on_top = device.contacts[gate] < device.x[-1] / 2
    top, bottom = device.region_edges[0 if on_top else -1]
    net = np.abs(device.donors - device.acceptors)
    inside = (device.x > top) & (device.x < bottom) & (net > 0)
    if not inside.any():
        raise Unsupported("the semiconductor under the gate is not doped")
    distance = np.concatenate(([0.0], np.geomspace(1e-5, 1, 300))) * (bottom - top)
    doping = np.interp(top + distance if on_top else bottom - distance, device.x[inside], net[inside])
    return distance * CM_PER_UM, doping


def _flatband(v: Array, c: Array, debye: float, vt: float) -> float:
    """Where C falls through its flat-band value. `c` and the Debye capacitance `debye` are relative to the oxide's.

    The fall is only a few kT/q wide, so the two points around it are joined by the ideal curve and not by a line.
    """
    level = debye / (1 + debye)
    falls = np.flatnonzero((c[:-1] >= level) & (c[1:] < level))
    if not len(falls):
        raise Unsupported("the sweep does not pass from accumulation into depletion")
    pair = slice(falls[0], falls[0] + 2)
    bending = np.sinh(np.linspace(-4.0, 6.5, 1000))  # in kT/q; negative in accumulation
    charge = np.sign(bending) * np.sqrt(2 * (np.expm1(-bending) + bending))
    surface = -debye * np.expm1(-bending) / charge
    ideal = np.interp(-c[pair], -surface / (1 + surface), vt * (bending + debye * charge))
    return float(np.interp(0, ideal, v[pair]))
