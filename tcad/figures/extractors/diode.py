"""A diode's forward curve, in the dark and in light."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.arrays import count, diff, indices
from tcad.figures.curve import HEATED, Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline
from tcad.figures.laws.exponential import LEAST_BIAS, Law, put_tangent, resolve_forward_bias
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("saturation_current", "ideality", "series_resistance")
LIGHT_NAMES = ("short_circuit_current", "open_circuit_voltage", "fill_factor")

_STEADY_RESISTANCE = 0.1  # a larger relative change over a doubling of the current gets a note
_LIGHT_STEP = 0.5  # kT/q between the points around the open circuit and the greatest power


def diode_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    anode, cathode = terminals
    curve, v = sheet.along(curve, curve.junction_bias(anode, cathode), anode)
    i, vt = curve.current(anode), curve.thermal_voltage
    sheet.applies(v[-1] > LEAST_BIAS * vt, "the sweep has no point in forward bias")
    resolve_forward_bias(v, [i], vt, sheet)
    forward = sheet.choose("forward", (v > LEAST_BIAS * vt) & (i > 0))
    sheet.require(count(forward) >= 2, "the sweep has fewer than two points in forward bias")
    v, i, cool = v[forward], i[forward], sheet.choose_by("cool", curve.is_cool)[forward]
    sheet.require(count(cool) >= 2, HEATED)
    law = put_tangent(v[cool], i[cool], vt, sheet, ("saturation_current", "ideality"), 2.5)
    sheet.require(cool[-1], "self-heating lowers the voltage, which hides the ohmic drop: leave out `thermal`")
    _series_resistance(v, i, law, sum(curve.device.contact_resistances.values()), vt, sheet)


def _series_resistance(v: Array, i: Array, law: Law, contacts: float, vt: float, sheet: Sheet) -> None:
    """Record the slope against current of the voltage beyond the exponential law, over the last doubling of current.

    `v` leaves out the drop in the contacts, whose resistances add up to `contacts`.
    """
    too_low = "the sweep ends before the ohmic drop shows: sweep to a higher current"
    sheet.require(i[0] < i[-1] / 2 and count(i[1:] > i[:-1]) == len(i) - 1, too_low)
    voltage = Spline(np.log(i), v)
    currents = max(i[-1] / 4, i[0]), max(i[-1] / 2, i[0]), i[-1]
    voltages = [voltage(math.log(current)) for current in currents]
    sheet.wants.at(voltages[1:2], (voltages[2] - voltages[1]) / 8)
    sheet.stop_if_draft()
    excess = [
        inner + contacts * current - law.ideality * vt * np.log1p(current / law.saturation)
        for inner, current in zip(voltages, currents, strict=True)
    ]
    sheet.require(excess[2] - excess[1] > vt / 3, too_low)
    # High injection adds a non-ohmic voltage and lowers the resistance. Both show as a change between two doublings.
    before, resistance = ((excess[k + 1] - excess[k]) / (currents[k + 1] - currents[k]) for k in (0, 1))
    sheet.require(not before < resistance / 2, "the current saturates, as behind a reverse-biased barrier")
    sheet.put("series_resistance", resistance, others=[before], span=(voltages[1], voltages[2]))
    if sheet.is_final and abs(before - resistance) > _STEADY_RESISTANCE * resistance:
        sheet["series_resistance"].note = (
            f"it depends on the end of the sweep, {format_quantity(i[-1], 'A')}: "
            f"at half that current it is {format_quantity(before, 'ohm')}"
        )


def photodiode_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    anode, cathode = terminals
    curve, v = sheet.along(curve, curve.voltage(anode, cathode), anode)
    delivered, step = -curve.current(anode), _LIGHT_STEP * curve.thermal_voltage
    current = Spline(v, delivered)
    with sheet.attempt("short_circuit_current", "fill_factor"):
        sheet.require(v[0] < 1e-9 and v[-1] > -1e-9, "the sweep does not pass through 0 V")
        sheet.wants.at([0.0], 1e-9)
        sheet.put("short_circuit_current", current(0.0))

    spent = indices((delivered <= 0) & (v > 0))
    sheet.require(len(spent), "the sweep ends before the current changes sign: sweep further into forward bias")
    last = int(spent[0])
    sheet.require(last > 0 and delivered[last - 1] > 0, "the sweep has no point at which the diode delivers a current")
    power = v * delivered
    best = int(np.argmax(power[:last]))
    for around in (v[max(best - 1, 0) : best + 2], v[max(last - 2, 0) : last + 1]):
        sheet.wants.split(around, diff(around) / min(step, v[last] / 8))
    open_voltage = current.crossing(0.0, last - 1, 1) or float(v[last])
    sheet.put("open_circuit_voltage", open_voltage, span=(open_voltage, open_voltage))
    if "short_circuit_current" in sheet.values:
        at, most = Spline(v, power).peak(best)
        sheet.put("fill_factor", most / (open_voltage * sheet["short_circuit_current"].value), span=(at, at))
