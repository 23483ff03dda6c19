"""A diode's curve in light."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve, Sheet
from tcad.figures.interpolation import Spline

NAMES = ("short_circuit_current", "open_circuit_voltage", "fill_factor")

_STEP = 0.5  # kT/q between the points around the open circuit and the greatest power


def photodiode_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    anode, cathode = terminals
    curve, v = sheet.along(curve, curve.voltage(anode, cathode), curve.current(anode))
    delivered, step = -curve.current(anode), _STEP * curve.thermal_voltage
    current = Spline(v, delivered)
    with sheet.attempt("short_circuit_current", "fill_factor"):
        sheet.require(v[0] < 1e-9 and v[-1] > -1e-9, "the sweep does not pass through 0 V")
        sheet.wants.at([0.0], 1e-9)
        sheet.put("short_circuit_current", current(0.0))

    spent = np.flatnonzero((delivered <= 0) & (v > 0))
    sheet.require(len(spent), "the sweep ends before the current changes sign: sweep further into forward bias")
    last = int(spent[0])
    sheet.require(last > 0 and delivered[last - 1] > 0, "the sweep has no point at which the diode delivers a current")
    power = v * delivered
    best = int(np.argmax(power[:last]))
    for around in (v[max(best - 1, 0) : best + 2], v[max(last - 2, 0) : last + 1]):
        sheet.wants.split(around, np.diff(around) / min(step, v[last] / 8))
    open_voltage = current.crossing(0.0, last - 1, 1) or float(v[last])
    sheet.put("open_circuit_voltage", open_voltage, span=(open_voltage, open_voltage))
    if "short_circuit_current" in sheet.values:
        at, most = Spline(v, power).peak(best)
        sheet.put("fill_factor", most / (open_voltage * sheet.values["short_circuit_current"]), span=(at, at))
