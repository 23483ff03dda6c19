"""A transistor's switching times, from the first turn-on and the first turn-off of a transient."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve, Inapplicable, Unsupported
from tcad.figures.laws.edges import NO_TURN_OFF, NO_TURN_ON, OFF_SHARE, DriveEdge, first_commutation, first_edges
from tcad.figures.laws.transitions import (
    TOO_SOON,
    Recovery,
    note_slow_drive,
    passage,
    put_duration,
    put_peak,
    put_rise_time,
)
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import rising_crossings

NAMES = ("storage_time", "rise_time", "fall_time", "recovered_charge", "peak_voltage")

_STILL_ON = f"the collector current is still on {TOO_SOON}"


def switching_figures(curve: Curve, sheet: Sheet) -> None:
    sign, t, control = curve.device.transistor_sign, curve["time"], _control(curve)
    ic = sign * curve.current("collector")
    saturated = sign * curve.voltage("base", "collector") > 0
    turn_on, turn_off = sheet.choose_by("edges", lambda: _edges(curve, control, ic, saturated))
    with sheet.attempt("rise_time"):
        if turn_on is None:
            raise Inapplicable(NO_TURN_ON)
        put_rise_time(t, ic, turn_on, sheet)
    if turn_off is None:
        raise Inapplicable(NO_TURN_OFF)

    on, final, reversal = turn_off.before(t, ic), turn_off.after(t, ic), turn_off.reversal(t, control)
    settled = sheet.choose("settles", not turn_off.is_continuous and turn_off.has_settled(t, ic, final))
    off = max(final, 0.0) if settled else 0.0
    times = begun, done = passage(t, (on - ic) / (on - off), turn_off.start, turn_off.end)
    # A transistor that leaves saturation is a switch, even if the run ends before it is off.
    is_switch = turn_off.before(t, saturated)
    sheet.applies(is_switch or (done is not None and off < OFF_SHARE * on), NO_TURN_OFF)
    sheet.require(off < OFF_SHARE * on, _STILL_ON)
    if begun is None:
        raise Unsupported(_STILL_ON)
    # If the transistor hardly conducts, what follows the edge is only the collector junction's charging current.
    held = sorted(np.interp(np.linspace(turn_off.start, begun, 21), t, ic).tolist())
    sheet.require(held[10] < 1.5 * on, "the collector current is mostly displacement current")

    vce = sign * curve.voltage("collector", "emitter")
    with sheet.attempt("storage_time"):
        sheet.require(begun > reversal, "the collector current follows the drive: it falls before the drive is off")
        sheet.put("storage_time", begun - reversal, (done or begun) - turn_off.start)
        note_slow_drive("storage_time", begun, turn_off, sheet)
    with sheet.attempt("fall_time"):
        put_duration("fall_time", t, times, turn_off, sheet)
    with sheet.attempt("peak_voltage"):
        put_peak("peak_voltage", t, vce, turn_off, sheet)
    ib = sign * curve.current("base")
    recovery = Recovery.of(t, ib, reversal, turn_off, sheet)
    clamped = _clamp_time(t, vce, ic, turn_off)
    sheet.require(
        clamped is None or recovery.charge(t, ib, clamped) > 0.9 * recovery.charge(t, ib, recovery.end),
        "a coil holds the collector in breakdown, and that current leaves through the base too",
    )
    recovery.put_charge(t, ib, sheet)


def _control(curve: Curve) -> Array:
    """A signal that is positive while the drive holds the transistor on.

    It is the input current or, under a voltage drive, V_BE above the middle of its swing.
    """
    sign, drives = curve.device.transistor_sign, curve.analysis.drives
    if drives["base"] == drives["emitter"] == "voltage":
        vbe = sign * curve.voltage("base", "emitter")
        return np.asarray(vbe - (max(vbe.min(), 0) + vbe.max()) / 2)
    return -sign * curve.current("emitter") if curve.analysis.swept == "emitter" else sign * curve.current("base")


def _edges(curve: Curve, control: Array, ic: Array, saturated: Array) -> tuple[DriveEdge | None, DriveEdge | None]:
    t = curve["time"]
    # Either junction's displacement current flows through the base, so what both terminals carry is conducted.
    conducted = np.minimum(ic, -curve.device.transistor_sign * curve.current("emitter"))
    conducted[conducted < 1e-4 * abs(ic).max()] = 0.0
    has_edges = not {"base", "emitter"} & {*curve.analysis.options.get("sines", ())}
    turn_on, turn_off = first_edges(curve, control, conducted) if has_edges else (None, None)
    if turn_off is None:
        found = first_commutation(t, control, conducted, ic < OFF_SHARE * conducted.max())
        # Without an edge, only stored charge keeps the collector current from following the drive.
        if (
            found
            and found.before(t, saturated)
            and found.before(t, ic) > 0.9 * conducted[: found.samples(t).stop].max()
        ):
            turn_off = found
    return turn_on, turn_off


def _clamp_time(t: Array, vce: Array, ic: Array, edge: DriveEdge) -> float | None:
    """The time at which breakdown clamps V_CE: it reaches a level that it keeps while I_C falls from 90% to half."""
    falls = [rising_crossings(t, share * edge.before(t, ic) - ic, edge.start, edge.end) for share in (0.9, 0.5)]
    if not all(map(len, falls)):
        return None
    early, late = np.interp([times[0] for times in falls], t, vce)
    reached = rising_crossings(t, vce - 0.8 * late, edge.start, edge.end)
    return float(reached[0]) if early > 0.8 * late > 2 * edge.before(t, vce) and len(reached) else None
