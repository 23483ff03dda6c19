"""Switching times and recovered charge, from the first turn-on and the first turn-off of a transient."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tcad.figures.arrays import diff, indices, midpoints
from tcad.figures.curve import Curve, Inapplicable, Unsupported
from tcad.figures.interpolation import rising_crossings
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("storage_time", "rise_time", "fall_time", "recovered_charge")
DIODE_NAMES = (*NAMES, "peak_reverse_current", "peak_voltage")

_OVERSHOOT = 2e-3  # of the reverse current
_MOST_MISSING = 0.1  # of the recovered charge, that may still be to come when the run ends


@dataclass(frozen=True)
class _Edge:
    """A change of the drive."""

    time: float  # when the drive passes from off to on, or back
    start: float  # when it starts to move
    end: float  # when the next edge starts, or the run ends


def transistor_switching_figures(curve: Curve, sheet: Sheet) -> None:
    swept, sign, t = curve.analysis.swept, curve.device.transistor_sign, curve["time"]
    sheet.applies(swept in ("base", "emitter"), "no waveform switches the base or the emitter")
    ib, ic = sign * curve.current("base"), sign * curve.current("collector")
    if curve.analysis.drives[str(swept)] == "voltage":
        vbe = sign * curve.voltage("base", "emitter")
        control = vbe - (max(vbe.min(), 0) + vbe.max()) / 2
    else:
        current = ib if swept == "base" else -sign * curve.current("emitter")
        control = current - 1e-3 * current.max()
    turn_on, turn_off = _edges(curve, control, sheet)
    with sheet.attempt("rise_time"):
        _rise(t, ic, turn_on, sheet)
    if turn_off is None:
        raise Inapplicable("the drive never turns the transistor off")
    with sheet.attempt("recovered_charge"):
        peak = _reverse_peak(t, ib, turn_off, sheet)
        _recovered_charge(curve, ib, turn_off, _tail(t, ib, peak, turn_off, sheet), sheet)

    on, final = _before(t, ic, turn_off.start), _before(t, ic, turn_off.end)
    sheet.require(on > 0, "the transistor is not conducting when the drive turns off")
    off = final if sheet.choose("stays on", 0 < final < 0.8 * on and _settled(t, ic, turn_off, final)) else 0.0
    share = (ic - off) / (on - off)
    low = rising_crossings(t, 0.1 - share, turn_off.start, turn_off.end)
    high = rising_crossings(t, 0.9 - share, turn_off.start, low[0] if len(low) else turn_off.end)
    if not len(high):
        raise Unsupported("the collector current is still on when the drive returns or the run ends")
    # If the transistor hardly conducts, what follows the edge is only the collector junction's charging current.
    held = sorted(np.interp(turn_off.start + (high[-1] - turn_off.start) / 20 * np.arange(21), t, ic).tolist())
    sheet.require(held[10] < 1.5 * on, "the collector current is mostly displacement current")
    storage = max(high[-1] - turn_off.time, 0.0)
    sheet.put("storage_time", storage, (low[0] if len(low) else high[-1]) - turn_off.start)
    _duration("fall_time", t, high, low, sheet)


def diode_switching_figures(curve: Curve, sheet: Sheet) -> None:
    curve = curve.as_diode()
    terminals = curve.device.diode_terminals
    assert terminals is not None
    t, v, i = curve["time"], curve.voltage(*terminals), curve.current(terminals[0])
    turn_on, turn_off = _edges(curve, _conduction(i), sheet)
    with sheet.attempt("rise_time"):
        _rise(t, i, turn_on, sheet)
    with sheet.attempt("peak_voltage"):
        rises = turn_on is not None or v.max() > max(v[0], 0) + curve.thermal_voltage
        sheet.applies(rises, "the drive never turns the device on")
        highest = (v[_within(t, turn_on.start, turn_on.end)] if turn_on else v).max(initial=0.0)
        sheet.require(highest > 0, "the diode never reaches forward bias")
        sheet.put("peak_voltage", highest)
    if turn_off is None:
        raise Inapplicable("the forward current is never turned off")
    sheet.require(_before(t, v, turn_off.start) > 0, "the diode is not in forward bias when its current turns off")
    with sheet.attempt("storage_time"):
        _diode_storage(curve, t, v, i, turn_off, sheet)
    peak = _reverse_peak(t, i, turn_off, sheet)
    sheet.put("peak_reverse_current", -i[peak])
    leakage, _ = tail = _tail(t, i, peak, turn_off, sheet)
    with sheet.attempt("recovered_charge"):
        _recovered_charge(curve, i, turn_off, tail, sheet)

    share = (i - leakage) / (i[peak] - leakage)
    low = rising_crossings(t, 0.1 - share, t[peak], turn_off.end)
    high = rising_crossings(t, 0.9 - share, t[peak], low[0] if len(low) else turn_off.end)
    _duration("fall_time", t, high, low, sheet)


def _conduction(i: Array) -> Array:
    """Positive while a diode is on. The last steps of a current that snaps off overshoot zero a little: that is not."""
    excess = i - 1e-6 * abs(i).max()
    if len(offs := indices((excess[:-1] > 0) & (excess[1:] <= 0))):
        off = offs[0] + 1
        drawn = np.maximum.accumulate(np.maximum(-i[off:-1], 0))
        excess[off + 1 :] -= np.minimum(_OVERSHOOT * drawn, i[:off].max() / 2)
    return excess


def _diode_storage(curve: Curve, t: Array, v: Array, i: Array, edge: _Edge, sheet: Sheet) -> None:
    """Until the junction's voltage crosses zero. The terminals' does so sooner, if there is resistance in between."""
    device = curve.device
    v = v - sum(device.contact_resistances.values()) * i
    forward, voltage = _before(t, i, edge.start), _before(t, v, edge.start)
    if len(halved := rising_crossings(t, forward / 2 - i, edge.start, edge.end)):
        # Injection lowers the wafer's resistance. The step in voltage as the current starts to fall shows how far.
        wafer = min(device.region_resistances.sum(), 2 * (voltage - np.interp(halved[0], t, v)) / forward)
        drop = -wafer * i[_reverse_peak(t, i, edge, sheet)] if i.min() < -1e-3 * forward else 0.0
        if sheet.choose("behind the wafer", drop > (voltage - wafer * forward) / 2):
            v = v - wafer * i
            sheet["storage_time"].note = "until the voltage behind the wafer's resistance crosses zero"
    zero = rising_crossings(t, -v, edge.start, edge.end)
    if not len(zero):
        sheet["storage_time"].note = None
        raise Unsupported("the voltage has not crossed zero when the drive returns or the run ends")
    if not len(device.junctions):
        _require_stored_charge(t, v, i, edge, zero[0], sheet)
    sheet.put("storage_time", max(zero[0] - edge.time, 0.0), zero[0] - edge.start)


def _require_stored_charge(t: Array, v: Array, i: Array, edge: _Edge, zero: float, sheet: Sheet) -> None:
    """A barrier's voltage takes time to fall too, but only for its capacitance: then it falls as fast after zero."""
    voltage = np.interp(edge.time, t, v)
    mirrored = rising_crossings(t, -v - voltage / 2, zero, edge.end)
    charge = np.concatenate([[0.0], np.cumsum(diff(t) * (i[1:] + i[:-1]) / 2)])
    before, after = -diff(np.interp([edge.time, zero, *mirrored[:1], edge.end][:3], t, charge))
    if not sheet.choose("stores", before > 8 * after):
        sheet["storage_time"].note = None
        raise Unsupported("this Schottky barrier stores no minority carriers: only its capacitance discharges")


def _corners(curve: Curve, sheet: Sheet) -> list[float]:
    return sheet.once("corners", lambda: sorted({0.0, *curve.analysis.options.get("corners", ())}))


def _within(t: Array, start: float, end: float) -> slice:
    return slice(t.searchsorted(start), t.searchsorted(end, "right"))


def _edges(curve: Curve, control: Array, sheet: Sheet) -> tuple[_Edge | None, _Edge | None]:
    """The first turn-on and the first turn-off of a drive that is on while `control` is positive."""
    t, corners, is_on = curve["time"], _corners(curve, sheet), control > 0
    changes = indices(is_on[1:] != is_on[:-1])[:3].tolist()
    times, starts = [], []
    for k in changes:
        # Reported times may be far apart, but the drive only moves between its corners.
        within = corners[bisect_left(corners, t[k] * (1 - 1e-9)) : bisect_right(corners, t[k + 1] * (1 + 1e-9))]
        left, right = (within[0], within[-1]) if len(within) >= 2 else (t[k], t[k + 1])
        times.append(left + (right - left) * control[k] / (control[k] - control[k + 1]))
        starts.append(corners[bisect_right(corners, times[-1]) - 1] if len(corners) > 1 else t[k])
    # A circuit with a coil rings: the current then turns again though the drive has not moved, and that ends the edge.
    ringing = [later == start for start, later in pairwise(starts)]
    ends = [*(times[k + 1] if rings else max(starts[k + 1], times[k]) for k, rings in enumerate(ringing)), t[-1]]
    if ringing and ringing[0]:
        changes = changes[:1]
    edges = {bool(control[k] > 0): _Edge(*edge) for k, *edge in zip(changes[:2], times, starts, ends, strict=False)}
    return edges.get(False), edges.get(True)


def _before(t: Array, y: Array, time: float) -> float:
    return y[max(int(t.searchsorted(time * (1 + 1e-9), "right")) - 1, 0)]


def _settled(t: Array, y: Array, edge: _Edge, size: float | None = None) -> bool:
    """Whether the last fifth of the time up to the next edge adds little to the swing, or to `size`."""
    first, late, last = np.interp([edge.start, edge.start + 0.8 * (edge.end - edge.start), edge.end], t, y)
    return bool(abs(last - late) < 0.02 * abs(last - first if size is None else size))


def _tail(t: Array, i: Array, peak: int, edge: _Edge, sheet: Sheet) -> tuple[float, float]:
    """The leakage that a reverse current settles on, and the charge that it has still to draw above that."""
    step = (edge.end - t[peak]) / 8
    early, late, last = np.interp([edge.end - 2 * step, edge.end - step, edge.end], t, i)
    ratio = (last - late) / (late - early)
    if sheet.choose("settled", abs(last - late) < 1e-3 * abs(last)):
        leakage, to_come = last, 0.0
    elif sheet.choose("decays", 0 < ratio < 0.9):  # Aitken's extrapolation
        to_come = (last - late) * ratio / (1 - ratio)
        leakage, to_come = last + to_come, abs(to_come * step / np.log(ratio))
        if not sheet.choose("leaks", leakage / last > 0.9):  # it is as likely to be a slower decay
            leakage, to_come = 0.0, abs(last * step / np.log(last / late))
    else:
        leakage, to_come = 0.0, abs(last) * step
    # What stays as large as this is the plateau of the storage time.
    return (leakage, to_come) if sheet.choose("below the plateau", leakage / i[peak] < 0.6) else (0.0, np.inf)


def _duration(name: str, t: Array, starts: Array, ends: Array, sheet: Sheet) -> None:
    if not (len(starts) and len(ends)):
        raise Unsupported("the current has not finished its swing when the drive returns or the run ends")
    resolved = t.searchsorted(starts[-1], "right") < t.searchsorted(ends[0])
    sheet.require(resolved, f"the {name.replace('_', ' ')} is shorter than the spacing of `times`")
    sheet.put(name, ends[0] - starts[-1])


def _rise(t: Array, i: Array, edge: _Edge | None, sheet: Sheet) -> None:
    if edge is None:
        raise Inapplicable("the drive never turns the device on")
    off, on = _before(t, i, edge.start), _before(t, i, edge.end)
    sheet.require(on > 0 and on > 1.2 * off, "the current does not rise when the drive turns on")
    swing = abs(i[_within(t, edge.start, edge.end)]).max(initial=0.0)
    sheet.require(on > 0.01 * swing, "the current is mostly displacement current")
    sheet.require(_settled(t, i, edge), "the current has not settled when the drive returns or the run ends")
    share = (i - max(off, 0)) / (on - max(off, 0))
    high = rising_crossings(t, share - 0.9, edge.start, edge.end)
    _duration("rise_time", t, rising_crossings(t, share - 0.1, edge.start, high[0] if len(high) else 0), high, sheet)


def _reverse_peak(t: Array, i: Array, edge: _Edge, sheet: Sheet) -> int:
    after = _within(t, edge.time, edge.end)
    peak = int(after.start + i[after].argmin()) if after.start < after.stop else 0
    sheet.require(i[peak] < -1e-3 * abs(_before(t, i, edge.start)), "no reverse current flows at turn-off")
    return peak


def _recovered_charge(curve: Curve, i: Array, edge: _Edge, tail: tuple[float, float], sheet: Sheet) -> None:
    t, (leakage, to_come) = curve["time"], tail
    after = slice(t.searchsorted(edge.time, "right"), t.searchsorted(edge.end, "right"))
    t, i = t[after], np.minimum(i[after] - leakage, 0)
    if not len(t):
        raise Unsupported("no point follows the turn-off")
    # If the drive's edge ends before the first reported time, the current has its full value from then on.
    corners = _corners(curve, sheet)
    full = min([t[0], *corners[bisect_right(corners, edge.time) :][:1]])
    charge = -i[0] * (t[0] - (edge.time + full) / 2) - diff(t).dot(midpoints(i))
    sheet.require(
        i[-1] > 0.1 * i.min() and to_come < _MOST_MISSING * charge,
        "the reverse current has not died away when the drive returns or the run ends",
    )
    sheet.put("recovered_charge", charge, others=[charge + to_come])
