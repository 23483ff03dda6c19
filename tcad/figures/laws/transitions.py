"""Transition times and reverse recovery, for the switching of both diodes and transistors."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from tcad.figures.curve import Unsupported
from tcad.figures.laws.edges import NO_TURN_ON, OFF_SHARE, DriveEdge
from tcad.figures.sheet import Sheet
from tcad.results.model import Array
from tcad.roots import rising_crossings, running_integral

TOO_SOON = "when the drive returns or the run ends"
LOW_SHARE, HIGH_SHARE = 0.1, 0.9  # of a swing: the levels at which switching times are read

_NO_RECOVERY = "any reverse current at turn-off is below a thousandth of the forward current"
_MOST_MISSING = 0.1  # of the recovered charge, that may still be to come when the run ends


def passage(t: Array, progress: Array, start: float, end: float) -> tuple[float | None, float | None]:
    """The times at which `progress` last leaves 10% and first reaches 90%. An earlier spike does not count."""
    done = rising_crossings(t, progress - HIGH_SHARE, start, end)
    begun = rising_crossings(t, progress - LOW_SHARE, start, done[0] if done else end)
    return begun[-1] if begun else None, done[0] if done else None


def put_duration(name: str, t: Array, times: tuple[float | None, float | None], edge: DriveEdge, sheet: Sheet) -> None:
    begun, done = times
    if begun is None or done is None:
        raise Unsupported(f"the current has not finished its swing {TOO_SOON}")
    resolved = t.searchsorted(begun, "right") < t.searchsorted(done)
    sheet.require(resolved, f"the {name.replace('_', ' ')} is shorter than the spacing of the stored times")
    sheet.put(name, done - begun)
    note_slow_drive(name, done, edge, sheet)


def note_slow_drive(name: str, done: float, edge: DriveEdge, sheet: Sheet) -> None:
    if done < edge.stop and not sheet[name].note:
        sheet.note("it ends while the drive is still moving, so it depends on the drive's speed", name)


def put_rise_time(t: Array, i: Array, edge: DriveEdge, sheet: Sheet) -> None:
    off, on = max(edge.before(t, i), 0.0), edge.after(t, i)
    sheet.applies(off < OFF_SHARE * on, NO_TURN_ON)
    sheet.require(on > 0.01 * abs(i[edge.samples(t)]).max(), "the current is mostly displacement current")
    sheet.require(edge.has_settled(t, i, on - off), f"the current has not settled {TOO_SOON}")
    put_duration("rise_time", t, passage(t, (i - off) / (on - off), edge.start, edge.end), edge, sheet)


def put_peak(name: str, t: Array, v: Array, edge: DriveEdge, sheet: Sheet) -> None:
    """Record the largest value of `v` after an edge."""
    peak = v[edge.samples(t)].max()
    sheet.require(peak > edge.after(t, v) or edge.has_settled(t, v, peak), f"the voltage is still rising {TOO_SOON}")
    sheet.put(name, peak)


@dataclass(frozen=True)
class Recovery:
    """The reverse current that follows a turn-off, until it dies away or first swings forward again."""

    start: float
    corner: float  # the time at which the drive stops moving
    peak: int  # the index of the largest reverse current
    end: float
    leakage: float = 0.0  # the current that it settles on
    to_come: float = 0.0  # the charge that it has still to draw at the end, above the leakage

    @classmethod
    def of(cls, t: Array, i: Array, start: float, edge: DriveEdge, sheet: Sheet) -> Recovery:
        after = slice(int(t.searchsorted(start)), edge.samples(t).stop)
        least = i[after].min(initial=0.0)
        sheet.require(least < -1e-3 * abs(edge.before(t, i)), _NO_RECOVERY)
        if not least < 0:
            raise Unsupported(_NO_RECOVERY)
        # Ringing may draw more than the recovery itself, but not ten times as much.
        drawing = after.start + int((i[after] <= least / 10).argmax())
        returns = rising_crossings(t, i, t[drawing], edge.end)
        end = float(returns[0]) if len(returns) else edge.end
        peak = drawing + int(i[drawing : max(t.searchsorted(end, "right"), drawing + 1)].argmin())
        tail = () if len(returns) else _tail(t, i, peak, end, sheet)
        return cls(start, edge.stop, peak, end, *tail)

    def charge(self, t: Array, i: Array, until: float) -> float:
        """The charge drawn above the leakage. A base that a voltage drives already draws current at the start."""
        first, last = t.searchsorted([self.start, until * (1 + 1e-9)], "right").tolist()
        at_start, at_end = np.interp([self.start, until], t, i).tolist()
        times, currents = [self.start, *t[first:last].tolist(), until], [at_start, *i[first:last].tolist(), at_end]
        if self.start < self.corner < until:  # the current jumps at the corner, to its value in the step that follows
            after = bisect_right(times, self.corner * (1 + 1e-9), hi=len(times) - 1)
            times.insert(after, self.corner)
            currents.insert(after, currents[after])
        return float(running_integral(np.array(times), np.maximum(self.leakage - np.array(currents), 0))[-1])

    def put_charge(self, t: Array, i: Array, sheet: Sheet) -> None:
        charge = self.charge(t, i, self.end)
        has_died = np.interp(self.end, t, i) - self.leakage > 0.1 * (i[self.peak] - self.leakage)
        sheet.require(has_died and self.to_come < _MOST_MISSING * charge, f"the reverse current still flows {TOO_SOON}")
        sheet.put("recovered_charge", charge, others=[charge + self.to_come])


def _tail(t: Array, i: Array, peak: int, end: float, sheet: Sheet) -> tuple[float, float]:
    """The leakage that a reverse current settles on, and the charge that it has still to draw above that."""
    step = (end - t[peak]) / 8
    early, late, last = np.interp([end - 2 * step, end - step, end], t, i)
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
    # A current that stays this near its peak is the plateau of the storage time, and not leakage.
    return (leakage, to_come) if sheet.choose("below the plateau", leakage / i[peak] < 0.6) else (0.0, np.inf)
