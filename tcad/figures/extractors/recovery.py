"""A diode's forward and reverse recovery, from the first turn-on and the first turn-off of a transient."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import count, diff
from tcad.figures.curve import Curve, Inapplicable, Unsupported
from tcad.figures.extractors.capacitance import conduction_onset
from tcad.figures.laws.edges import NO_TURN_OFF, NO_TURN_ON, OFF_SHARE, DriveEdge, first_commutation, first_edges
from tcad.figures.laws.transitions import TOO_SOON, Recovery, passage, put_duration, put_peak, put_rise_time
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import rising_crossings, running_integral

NAMES = (
    *("storage_time", "rise_time", "fall_time", "recovered_charge"),
    *("peak_reverse_current", "peak_voltage", "peak_reverse_voltage"),
)


def recovery_figures(curve: Curve, sheet: Sheet) -> None:
    curve = curve.as_diode()
    terminals = curve.device.diode_terminals
    if terminals is None:
        raise Inapplicable("the two terminals have no one junction between them")
    t, v, i = curve["time"], curve.voltage(*terminals), curve.current(terminals[0])
    inner = curve.inner_voltage(*terminals)
    turn_on, turn_off = sheet.choose_by("edges", lambda: _edges(curve, inner, i))
    with sheet.attempt("rise_time", "peak_voltage"):
        if turn_on is None:
            raise Inapplicable(NO_TURN_ON)
        with sheet.attempt("rise_time"):
            put_rise_time(t, i, turn_on, sheet)
        put_peak("peak_voltage", t, v, turn_on, sheet)
    if turn_off is None:
        raise Inapplicable(NO_TURN_OFF)

    reversal, after = turn_off.reversal(t, i), turn_off.samples(t)
    has_died = abs(turn_off.after(t, i)) < OFF_SHARE * abs(i[after]).max()
    sheet.require(has_died or count(inner[after] <= 0), f"the junction is still in forward bias {TOO_SOON}")
    with sheet.attempt("peak_reverse_voltage"):
        sheet.applies(v[after].min() < -curve.thermal_voltage, "the diode is not driven into reverse bias")
        put_peak("peak_reverse_voltage", t, -v, turn_off, sheet)
    recovery = Recovery.of(t, i, reversal, turn_off, sheet)
    with sheet.attempt("storage_time"):
        _put_storage_time(curve, inner, i, reversal, turn_off, sheet)
    peak = i[recovery.peak]
    with sheet.attempt("peak_reverse_current"):
        sheet.require(recovery.peak < after.stop - 1, f"the reverse current is still growing {TOO_SOON}")
        sheet.put("peak_reverse_current", -peak)
    with sheet.attempt("recovered_charge"):
        recovery.put_charge(t, i, sheet)
    times = passage(t, (peak - i) / (peak - recovery.leakage), t[recovery.peak], recovery.end)
    put_duration("fall_time", t, times, turn_off, sheet)


def _edges(curve: Curve, v: Array, i: Array) -> tuple[DriveEdge | None, DriveEdge | None]:
    t, vt = curve["time"], curve.thermal_voltage
    # Below the usual onset of conduction, a current counts if it is over 1% of the peak and the voltage is steady.
    rates = np.concatenate([[0.0], abs(diff(v)) / diff(t)])
    corners = np.array([0.0, *curve.analysis.options.get("corners", ())])
    since = t - corners[np.maximum(corners.searchsorted(t * (1 - 1e-9)) - 1, 0)]
    is_steady = (i > 0.01 * abs(i).max()) & (rates * since < 0.02 * v) & (v > vt)
    conducted = np.where((v > conduction_onset(curve.device)) | is_steady, np.maximum(i, 0.0), 0.0)
    turn_on, turn_off = (None, None) if curve.analysis.options.get("sines") else first_edges(curve, i, conducted)
    if turn_off is None and (found := first_commutation(t, i, conducted, v <= 0)):
        # Without an edge, only stored charge keeps the diode from following the drive.
        zero = rising_crossings(t, -v, found.start, found.end)
        if len(zero) and _stores_charge(t, v, i, found.reversal(t, i), zero[0], found.end):
            turn_off = found
    return turn_on, turn_off


def _put_storage_time(curve: Curve, v: Array, i: Array, reversal: float, edge: DriveEdge, sheet: Sheet) -> None:
    """Record the time until the junction's voltage crosses zero. Behind a resistance, the terminals' does so sooner."""
    t = curve["time"]

    def zero_behind(resistance: float) -> float:
        zeros = rising_crossings(t, resistance * i - v, edge.start, edge.end)
        if not len(zeros):
            raise Unsupported(f"the voltage has not crossed zero {TOO_SOON}")
        return float(zeros[0])

    wafer = sheet.choose_by("wafer", lambda: _wafer_resistance(curve, v, i, edge))
    zero = zero_behind(wafer)
    sheet.require(v[edge.samples(t)].min() < -0.1 * curve.thermal_voltage, "the voltage only decays toward zero")
    stores = _stores_charge(t, v - wafer * i, i, reversal, zero, edge.end)
    reason = "this Schottky barrier stores no minority carriers: only its capacitance discharges"
    sheet.require(stores or len(curve.device.junctions), reason)
    follows = zero <= reversal or (zero < edge.stop and not stores)
    sheet.require(not follows, "the voltage follows the drive, whose edge is too slow to show any stored charge")
    # As the stored charge leaves, the wafer's resistance returns to its value at rest.
    uncertainty = abs(zero_behind(curve.device.region_resistances.sum()) - zero) if wafer else 0.0
    sheet.require(uncertainty < (zero - reversal) / 20, "the wafer's changing resistance hides the junction's voltage")
    record = sheet.put("storage_time", zero - reversal, zero - edge.start)
    if wafer:
        record.range_error, record.note = uncertainty, "until the voltage behind the wafer's resistance crosses zero"


def _wafer_resistance(curve: Curve, v: Array, i: Array, edge: DriveEdge) -> float:
    """The wafer's resistance under injection, just before turn-off; 0 if the reverse current drops little in it."""
    t, device = curve["time"], curve.device
    forward, voltage = edge.before(t, i), edge.before(t, v)
    halved = rising_crossings(t, forward / 2 - i, edge.start, edge.end)
    if edge.is_continuous or not len(halved):
        return 0.0
    # The drop shows as a step while the current starts to fall, and no junction takes twice its built-in voltage.
    beyond = voltage - 2 * device.built_in_voltages.sum() if len(device.junctions) else 0.0
    wafer = min(device.region_resistances.sum(), max(2 * (voltage - np.interp(halved[0], t, v)), beyond) / forward)
    return float(wafer) if -wafer * i[edge.samples(t)].min() > (voltage - wafer * forward) / 2 else 0.0


def _stores_charge(t: Array, v: Array, i: Array, reversal: float, zero: float, end: float) -> bool:
    """Whether stored charge delays the voltage's `zero`. A mere capacitance takes about as much charge after it."""
    mirrored = rising_crossings(t, -v - np.interp(reversal, t, v) / 2, zero, end)
    before, after = -diff(np.interp([reversal, zero, *mirrored[:1], end][:3], t, running_integral(t, i)))
    return bool(before > 8 * after)
