"""Whether a transient switches, and where: an on state, an off state, and an edge of the drive between them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from tcad.figures.arrays import count, diff, indices
from tcad.figures.curve import Curve, Unsupported
from tcad.results.model import Array

OFF_SHARE = 0.05  # a device is off below this share of its current in the on state
NO_TURN_ON = "the drive has no edge that takes the device from off to on"
NO_TURN_OFF = "the drive has no edge that takes the device from on to off"

_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class DriveEdge:
    """A change of the drive, with the time for which the drive then holds its level."""

    start: float  # the drive starts to move
    stop: float  # the drive stops moving; infinite for a sine
    end: float  # the drive returns, or the run ends

    @property
    def is_continuous(self) -> bool:
        return math.isinf(self.stop)

    def samples(self, t: Array) -> slice:
        """The samples of this edge, from the last one before the drive moves."""
        return slice(_last_until(t, self.start), _last_until(t, self.end) + 1)

    def before(self, t: Array, y: Array) -> float:
        return float(y[_last_until(t, self.start)])

    def after(self, t: Array, y: Array) -> float:
        return float(y[_last_until(t, self.end)])

    def has_settled(self, t: Array, y: Array, size: float) -> bool:
        """Whether y changes by less than 2% of `size` in the last fifth of the edge's time."""
        late = np.interp(self.start + 0.8 * (self.end - self.start), t, y)
        return bool(abs(self.after(t, y) - late) < 0.02 * abs(size))

    def reversal(self, t: Array, control: Array) -> float:
        """The time at which `control` first passes through zero. If it only decays, the time at 1% of its swing."""
        samples = self.samples(t)
        t, control = t[samples], control[samples]
        if control.min() > -1e-3 * control[0]:
            control = control - control.min() - 0.01 * (control[0] - control.min())
        if not (control[0] > 0 and count(control <= 0)):
            raise Unsupported(NO_TURN_OFF)
        k = int((control <= 0).argmax())
        # Reported times may be far apart, but the drive only moves during its edge.
        left, right = max(t[k - 1], self.start), min(t[k], self.stop) if self.stop > t[k - 1] * _ROUNDING else t[k]
        return float(left + (right - left) * control[k - 1] / (control[k - 1] - control[k]))


def _last_until(t: Array, time: float) -> int:
    return max(int(t.searchsorted(time * _ROUNDING, "right")) - 1, 0)


def first_edges(curve: Curve, control: Array, conducted: Array) -> tuple[DriveEdge | None, DriveEdge | None]:
    """The first turn-on and the first turn-off.

    `control` is positive while the drive holds the device on, and `conducted` is the output current without its
    displacement part. A state is judged at the end of each level that the drive holds, so ringing does not count.
    """
    t = curve["time"]
    corners = np.array([0.0, *(each for each in curve.analysis.options.get("corners", ()) if 0 < each < t[-1]), t[-1]])
    lengths = diff(corners)
    # A held level lasts longer than the edge that follows it. These corners end one, or start or end the run.
    bounds = indices(np.concatenate([[True], lengths[:-1] > 1.001 * lengths[1:], [True]]))
    samples = np.maximum(t.searchsorted(corners[bounds] * _ROUNDING, "right") - 1, 0)
    levels = np.where(control > 0, conducted, 0.0)[samples]
    is_on = levels > OFF_SHARE * max(levels.max(), 0.0)
    changes = [k for k in indices(is_on[1:] != is_on[:-1])[:4].tolist() if bounds[k + 1] > bounds[k] + 1]
    edges: dict[bool, DriveEdge] = {}
    for k, following in zip(changes, [*changes[1:], -1], strict=False):
        on, off = (k, k + 1) if is_on[k] else (k + 1, k)
        while_off = control[samples[max(off - 1, 0)] : samples[off] + 1]
        if while_off.min() < OFF_SHARE * control[samples[on]]:  # or else it is the supply that has changed
            times = corners[[bounds[k], bounds[k + 1] - 1, bounds[following]]]
            edges.setdefault(bool(is_on[k]), DriveEdge(*times.tolist()))
    return edges.get(False), edges.get(True)


def first_commutation(t: Array, control: Array, conducted: Array, is_off: Array) -> DriveEdge | None:
    """A turn-off without an edge, as under a sine: `control` reverses, and the device is off before it returns."""
    is_driven, least = control > 0, OFF_SHARE * conducted.max()
    flips = [0, *(1 + indices(is_driven[1:] != is_driven[:-1])).tolist(), len(t)]
    for began, reversed_at, returns in zip(flips, flips[1:], flips[2:], strict=False):
        if is_driven[began] and conducted[began:reversed_at].max() > least > 0 and count(is_off[reversed_at:returns]):
            return DriveEdge(float(t[reversed_at - 1]), math.inf, float(t[min(returns, len(t) - 1)]))
    return None
