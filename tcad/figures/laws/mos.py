"""A MOS capacitor's flat band and threshold."""

from __future__ import annotations

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.figures.arrays import count, diff, indices, midpoints
from tcad.figures.curve import Unsupported
from tcad.figures.sheet import Sheet
from tcad.results.model import Array, DeviceSummary

_DEPTHS = np.concatenate(([0.0], np.geomspace(1e-5, 1, 300)))  # as shares of the region under the gate
# An ideal surface: its band bending in kT/q, negative in accumulation, and its charge and capacitance in Debye's units.
_BENDING = np.sinh(np.linspace(-4.0, 6.5, 1000))
_CHARGE = np.sign(_BENDING) * np.sqrt(2 * (np.expm1(-_BENDING) + _BENDING))
_CAPACITANCE = -np.expm1(-_BENDING) / _CHARGE


def put_voltages(device: DeviceSummary, v: Array, c: Array, loss: float, sheet: Sheet) -> None:
    """`v` rises from accumulation to inversion."""
    gate, surface, vt = device.gate, device.surface, device.thermal_voltage
    assert gate is not None
    depth, doping = sheet.once("doping", lambda: _doping_under_gate(device, gate))
    sign = -device.contact_polarity[gate]
    permittivity, oxide = surface["permittivity"], surface["oxide_capacitance"] / device.area
    # At flat band a gate of silicon adds its own Debye length to the insulator.
    gate_charge = CHARGE * surface.get("gate_permittivity", 1.0) * abs(surface.get("gate_doping", np.inf))
    insulator = 1 / (1 / oxide + np.sqrt(vt / np.float64(gate_charge)))
    debye = np.sqrt(CHARGE * permittivity * doping[0] / vt) / insulator
    traps = CHARGE * surface.get("traps", 0.0)
    flatband = _flatband(v, c / (device.area * insulator), debye, traps / insulator, vt)
    sheet.wants.around(flatband, vt * (1 + debye + traps / insulator) / 2)
    sheet.stop_if_draft()
    sheet.put("flatband_voltage", sign * flatband, 4 * vt, span=(flatband, flatband))
    # The Debye capacitance is that of a uniform body. Where the doping changes within a Debye length, so would it.
    length = np.sqrt(permittivity * vt / (CHARGE * doping[0]))
    unevenness = abs(np.log(np.interp(length, depth, doping) / doping[0]))
    doubt = 1.5 * vt * (1 + debye + traps / insulator) * (unevenness + 2 * loss**2)
    sheet["flatband_voltage"].range_error = doubt

    potential, charge = sheet.once("inversion", lambda: _strong_inversion(device, depth, doping))
    in_gate = charge * np.sqrt(vt / gate_charge)
    if sign * surface.get("gate_doping", 0.0) > 0:  # the gate depletes too
        in_gate += charge**2 / (6 * gate_charge) if in_gate < 3 * vt else charge**2 / (2 * gate_charge) + vt - in_gate
    threshold = flatband + potential + (charge + traps * potential) / oxide + in_gate
    sheet.require(v[-1] >= threshold, "the sweep ends before strong inversion")
    sheet.put("threshold_voltage", sign * threshold, threshold - flatband)
    sheet["threshold_voltage"].range_error = doubt


def _strong_inversion(device: DeviceSummary, depth: Array, doping: Array) -> tuple[float, float]:
    """The band bending and the depletion charge, once the bending is twice the Fermi potential at the layer's edge."""
    charges = CHARGE * midpoints(doping) * diff(depth)
    bending = (charges * midpoints(depth)).cumsum() / device.surface["permittivity"]
    needed = device.thermal_voltage * (np.log(doping[0] * doping[1:]) - 2 * np.log(device.surface["intrinsic_density"]))
    excess = bending - needed
    inverted = indices(excess > 0)
    if not (needed[0] > 0 and len(inverted)):
        raise Unsupported("the body is intrinsic, or depletes before it inverts")
    reach = slice(inverted[0] + 1)
    potential = np.interp(0, excess[reach], needed[reach])
    return potential, np.sqrt(np.interp(0, excess[reach], charges[reach].cumsum() ** 2))


def _doping_under_gate(device: DeviceSummary, gate: str) -> tuple[Array, Array]:
    """Distance from the oxide (cm) and the net doping's magnitude, through the region that the gate faces."""
    if not len(device.region_edges) or not device.contact_polarity[gate]:
        raise Unsupported("the semiconductor under the gate is not doped")
    on_top = device.contacts[gate] < device.x[-1] / 2
    faces = device.region_edges[:, 0 if on_top else 1]
    top, bottom = device.region_edges[np.argmin(abs(faces - device.surface.get("depth", device.contacts[gate])))]
    net = np.abs(device.donors - device.acceptors)
    inside = (device.x > top) & (device.x < bottom) & (net > 0)
    if not count(inside):
        raise Unsupported("the semiconductor under the gate is not doped")
    distance = _DEPTHS * (bottom - top)
    doping = np.interp(top + distance if on_top else bottom - distance, device.x[inside], net[inside])
    return distance * CM_PER_UM, doping


def _flatband(v: Array, c: Array, debye: float, traps: float, vt: float) -> float:
    """Where C falls through its flat-band value. `c`, `debye` and `traps` are capacitances over the oxide's.

    The fall is only a few kT/q wide, so the two points around it are joined by the ideal curve and not by a line.
    """
    level = (debye + traps) / (1 + debye + traps)
    falls = indices((c[:-1] >= level) & (c[1:] < level))
    if not len(falls):
        raise Unsupported("the sweep does not pass from accumulation into depletion")
    pair = slice(falls[0], falls[0] + 2)
    surface = traps + debye * _CAPACITANCE
    ideal = np.interp(-c[pair], surface / (-1 - surface), vt * (1 + traps) * _BENDING + vt * debye * _CHARGE)
    return float(np.interp(0, ideal, v[pair]))
