"""A diode's forward curve."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.curve import Curve, Sheet
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline
from tcad.figures.laws.exponential import LEAST_BIAS, Law, put_tangent, resolve_forward_bias
from tcad.results.model import Array

NAMES = ("saturation_current", "ideality", "series_resistance")

_STEADY_RESISTANCE = 0.1  # how much it may change over a doubling of the current without a note


def diode_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    anode, cathode = terminals
    curve, v = sheet.along(curve, curve.inner_voltage(anode, cathode), curve.current(anode))
    i, vt = curve.current(anode), curve.thermal_voltage
    sheet.applies(v[-1] > LEAST_BIAS * vt, "the sweep has no point in forward bias")
    resolve_forward_bias(v, [i], vt, sheet)
    forward = sheet.choose("forward", (v > LEAST_BIAS * vt) & (i > 0))
    sheet.require(forward.sum() >= 2, "the sweep has fewer than two points in forward bias")
    law = put_tangent(v[forward], i[forward], vt, sheet, ("saturation_current", "ideality"), 2.5)
    contacts = sum(curve.device.contact_resistances.values())
    _series_resistance(v[forward], i[forward], law, contacts, vt, sheet)


def _series_resistance(v: Array, i: Array, law: Law, contacts: float, vt: float, sheet: Sheet) -> None:
    """The voltage beyond the exponential law's, against current, over the last doubling of the current.

    `v` is that behind the resistance of the `contacts`.
    """
    too_low = "the sweep ends before the ohmic drop shows: sweep to a higher current"
    sheet.require(i[0] < i[-1] / 2 and (np.diff(i) > 0).all(), too_low)
    voltage = Spline(np.log(i), v)
    currents = np.maximum(i[-1] / np.array([4, 2, 1]), i[0])
    voltages = np.array([voltage(math.log(current)) for current in currents])
    rises = np.diff(voltages - law.ideality * vt * np.log1p(currents / law.saturation))
    rises += contacts * np.diff(currents)
    sheet.wants.at(voltages[1:2], (voltages[2] - voltages[1]) / 8)
    sheet.require(rises[1] > vt / 3, too_low)
    # High injection adds a voltage that is no resistor's, and lowers the resistance itself: both show in the change.
    before, resistance = rises / np.diff(currents)
    sheet.require(not before < resistance / 2, "the current saturates, as behind a reverse-biased barrier")
    sheet.put("series_resistance", resistance, others=[before], span=(voltages[1], voltages[2]))
    if abs(before - resistance) > _STEADY_RESISTANCE * resistance:
        sheet.notes["series_resistance"] = (
            f"it hangs on the end of the sweep, {format_quantity(i[-1], 'A')}: "
            f"at half that current it is {format_quantity(before, 'ohm')}"
        )
