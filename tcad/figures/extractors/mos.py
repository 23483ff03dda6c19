"""A MOS capacitor's flat band and threshold, read from the state of its surface."""

from __future__ import annotations

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.figures.arrays import count, diff
from tcad.figures.curve import Curve, Unsupported
from tcad.figures.extractors.capacitance import lossless_capacitance
from tcad.figures.interpolation import Spline
from tcad.figures.laws import ideal_mos
from tcad.figures.sheet import Sheet
from tcad.results.model import Array, DeviceSummary
from tcad.roots import running_integral

NAMES = ("oxide_capacitance", "flatband_voltage", "threshold_voltage")

_DEPTHS = np.concatenate(([0.0], np.geomspace(1e-5, 1, 300)))  # as shares of the region under the gate
_WIDEST_STEP = 1.0  # kT/q of the surface's potential, around either figure
_MOST_TRAP_LAG = 0.2  # radians, at flat band


def mos_figures(curve: Curve, sheet: Sheet) -> None:
    device, gate, vt = curve.device, curve.device.gate, curve.thermal_voltage
    assert gate is not None
    body = next(name for name in device.contacts if name != gate)
    sheet.put("oxide_capacitance", device.surface["oxide_capacitance"])
    depth, doping = sheet.once("doping", lambda: _doping_under_gate(device, gate))
    sign = -device.contact_polarity[gate]  # makes the voltage, the field and the potential rise toward inversion
    curve, v = sheet.along(curve, sign * curve.voltage(gate, body), gate, sign)
    if "surface_field" not in curve.data:  # an older file, which has only the capacitance
        c, loss = lossless_capacitance(curve, gate, body, sheet, np.arange(1))
        lag = 2 * np.pi * curve.data["frequency"][sheet.choices["frequency"][0]] * device.surface.get("trap_time", 0.0)
        sheet.require(lag < _MOST_TRAP_LAG, "the traps follow this signal only in part: run the deck again")
        ideal_mos.put_voltages(device, v, c, loss, (depth, doping), sheet)
        return
    field, potential = sign * curve["surface_field"], sign * curve["surface_potential"] / vt

    def put_zero(name: str, state: str, excess: Array) -> None:
        sheet.require(excess[0] <= 0, f"the sweep starts beyond {state}")
        sheet.require(count(excess > 0), f"the sweep ends before {state}")
        after = max(int((excess > 0).argmax()), 1)
        beside = int(potential[after] - potential[after - 1] <= 1.001 * _WIDEST_STEP)  # the crossing's step comes first
        near = slice(max(after - 1 - beside, 0), after + 1 + beside)
        sheet.wants.split(v[near], diff(potential[near]) / _WIDEST_STEP)
        sheet.stop_if_draft()
        voltage = Spline(v, -excess).crossing(0.0, after - 1, 1)
        if voltage is None:
            raise Unsupported(f"the sweep ends before {state}")
        sheet.put(name, sign * voltage, 4 * vt, span=(voltage, voltage))

    with sheet.attempt("flatband_voltage"):
        put_zero("flatband_voltage", "flat band", field)
    # By Gauss's law, the depletion layer reaches as far as it takes for its dopants to end the field.
    doses = running_integral(depth, doping)
    at_edge = np.interp(field * (device.surface["permittivity"] / CHARGE), doses, doping)
    sheet.require(doping[0] > device.surface["intrinsic_density"], "the body is intrinsic at this temperature")
    put_zero("threshold_voltage", "strong inversion", potential - np.log(at_edge / device.surface["intrinsic_density"]))
    if "threshold_voltage" in sheet.values and sheet.is_final:
        reached = float(np.interp(sign * sheet["threshold_voltage"].value, v, at_edge))
        if not 1 / 2 < reached / doping[0] < 2:
            text = f"where the surface's minority carriers reach {reached:.1e} cm^-3, the doping at the depletion edge"
            sheet.note(text, "threshold_voltage")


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
