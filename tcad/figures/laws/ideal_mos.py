"""Flat band and threshold from a C-V curve alone, by the theory of a uniform body. For files without the surface."""

from __future__ import annotations

import numpy as np

from tcad.constants import CHARGE
from tcad.figures.arrays import diff, indices, midpoints
from tcad.figures.curve import Unsupported
from tcad.figures.sheet import Sheet
from tcad.results.model import Array, DeviceSummary

# An ideal surface: its band bending in kT/q, negative in accumulation, and its charge and capacitance in Debye's units.
_BENDING = np.sinh(np.linspace(-4.0, 6.5, 1000))
_CHARGE = np.sign(_BENDING) * np.sqrt(2 * (np.expm1(-_BENDING) + _BENDING))
_CAPACITANCE = -np.expm1(-_BENDING) / _CHARGE


def put_voltages(
    device: DeviceSummary, v: Array, c: Array, loss: float, body: tuple[Array, Array], sheet: Sheet
) -> None:
    """Record flat band and threshold.

    `v` rises from accumulation to inversion. `body` is the depth (cm) and the doping under the gate.
    """
    gate, surface, vt = device.gate, device.surface, device.thermal_voltage
    assert gate is not None
    depth, doping = body
    sign = -device.contact_polarity[gate]
    permittivity, oxide = surface["permittivity"], surface["oxide_capacitance"] / device.area
    # At flat band a gate of silicon adds its own Debye length to the insulator.
    gate_charge = CHARGE * surface.get("gate_permittivity", 1.0) * abs(surface.get("gate_doping", np.inf))
    insulator = 1 / (1 / oxide + np.sqrt(vt / np.float64(gate_charge)))
    debye = np.sqrt(CHARGE * permittivity * doping[0] / vt) / insulator
    traps = CHARGE * surface.get("traps", 0.0)
    flatband = _flatband(v, c / (device.area * insulator), debye, traps / insulator, vt)
    # The Debye capacitance is that of a uniform body. Where the doping changes within a Debye length, so would it.
    length = np.sqrt(permittivity * vt / (CHARGE * doping[0]))
    unevenness = abs(np.log(np.interp(length, depth, doping) / doping[0]))
    sheet.require(unevenness < 1, "the doping is too uneven to read flat band from C: run the deck again")
    error = 1.5 * vt * (1 + debye + traps / insulator) * (unevenness + 2 * loss**2)
    sheet.put("flatband_voltage", sign * flatband, 4 * vt).range_error = error

    potential, charge = sheet.once("inversion", lambda: _strong_inversion(device, depth, doping))
    in_gate = charge * np.sqrt(vt / gate_charge)
    if sign * surface.get("gate_doping", 0.0) > 0:  # the gate depletes too
        in_gate += charge**2 / (6 * gate_charge) if in_gate < 3 * vt else charge**2 / (2 * gate_charge) + vt - in_gate
    threshold = flatband + potential + (charge + traps * potential) / oxide + in_gate
    sheet.require(v[-1] >= threshold, "the sweep ends before strong inversion")
    sheet.put("threshold_voltage", sign * threshold, threshold - flatband).range_error = error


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


def _flatband(v: Array, c: Array, debye: float, traps: float, vt: float) -> float:
    """The voltage at which C falls through its flat-band value. `c`, `debye` and `traps` are relative to the oxide's.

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
