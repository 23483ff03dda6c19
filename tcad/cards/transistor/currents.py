"""The targets from a transistor's dc curves. A curve is recognised by its voltages and currents, not by its drives."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tcad.cards.models.circuit import PortResponse
from tcad.cards.targets.quantities import input_current
from tcad.cards.targets.target import Abscissa, CardTarget, PortTrace, driven_by_current, thinned, trace_of
from tcad.constants import BOLTZMANN
from tcad.figures.curve import Curve
from tcad.results.model import Array
from tcad.roots import line_fitter

_LEAST_GAIN = 0.15  # of the peak: a Gummel plot ends here at the latest
_DECADES = 10  # of current that are fitted, counted from the top
_BIASED = 4  # kT/q: with less across the injecting junction, its current is not an exponential yet
_ABOVE_LEAKAGE = 20  # times, for a point of a Gummel plot
_FALLEN = 0.92  # of the peak: a gain below this is on its way down
_STEEP = 0.9  # of the ideal slope
_MOST_MULTIPLICATION = 0.3  # M - 1, of weak avalanche
# Weights in the fit, relative to a point in the main decades of the Gummel plot.
_LOW_CURRENT_WEIGHT, _INVERSE_WEIGHTS = 0.4, (0.3, 0.7)  # the last two: in the top two decades, and below
_SLOPE_WEIGHT, _AVALANCHE_WEIGHT, _OUTPUT_BASE_WEIGHT, _OUTPUT_V_BE_WEIGHT = 0.4, 0.3, 0.1, 0.03
_MAIN_DECADES = 3.7  # the top decades of the Gummel plot, which have full weight


def steady_targets(curve: Curve, figures: Mapping[str, Any], avalanche: bool, reach: float) -> Iterator[CardTarget]:
    """The targets of one dc curve. `avalanche` says whether the model can follow it beyond its Early window.

    A Gummel plot ends at its roll-off or at the collector current `reach`, whichever is higher.
    """
    sign = curve.device.transistor_sign
    whole = trace_of(curve)
    inverse = whole.bias.voltages[1] < -1e-9
    # A substrate takes part of the current. The card is held to the base's, and to that of the side that collects.
    whole.device.currents[1, inverse] = -sign * (curve.current("emitter") + curve.current("base"))[inverse]
    for side, trace in ((_Side(False), whole.at(~inverse)), (_Side(True), whole.at(inverse))):
        on = (side.injecting(trace.device) > _BIASED * curve.thermal_voltage) & np.isfinite(trace.device.currents[0])
        if not on.any():
            continue
        junction, ib = side.injecting(trace.device)[on], np.abs(trace.device.currents[0, on])
        driving = np.ptp(junction) > curve.thermal_voltage / 2 and ib.max() > 1.5 * ib.min()
        if driving or np.ptp(trace.bias.voltages[1, on]) < 1e-6:
            for target in _gummel(trace, side, max(figures.get("ic_rolloff") or np.inf, reach)):
                yield target if curve.analysis.type == "dc" else replace(target, kind=f"ac {target.kind}")
        else:
            held = curve.analysis.drives.get("base") == "voltage" and np.ptp(junction) < 1e-6
            yield from _output(trace.at(on), side, held, figures, avalanche)


class _Side:
    """Forward operation, or inverse, in which emitter and collector change places."""

    def __init__(self, inverse: bool) -> None:
        self.inverse, self.prefix = inverse, "inverse " if inverse else ""
        self.current_name = "I_E" if inverse else "I_C"
        self.voltage_names = ("|V_BC|", "|V_EC|") if inverse else ("|V_BE|", "|V_CE|")

    def injecting(self, response: PortResponse) -> Array:
        return response.voltages[0] - response.voltages[1] if self.inverse else response.voltages[0]

    def collected(self, response: PortResponse) -> Array:
        return -response.currents.sum(axis=0) if self.inverse else response.currents[1]


def usable_gummel(voltage: Array, ib: Array, ic: Array, vt: float, top: float) -> Array:
    """Which points of a rising sweep lie between leakage and the collector current `top`.

    Avalanche at high currents lifts a falling gain again, and the range ends there. If it reverses the base current
    before the gain has peaked, no point is usable.
    """
    usable = (voltage > _BIASED * vt) & (np.minimum(ib, ic) > 0)
    clear = usable & (np.minimum(ib, ic) > _ABOVE_LEAKAGE * _leakage(voltage, ic, vt))
    # Where the collector's leakage feeds the base, the gain starts at a pole. It is of no use until it levels out.
    level = clear[:-1] & (np.diff(np.log(ic)) > _STEEP * np.diff(np.log(ib)))
    clear[: np.argmax(level) if level.any() else 0] = False
    usable = clear if clear.sum() >= 3 else usable
    turned = (ib < 0) & (ic > 0) & np.maximum.accumulate(usable)
    gain = np.where(turned, np.inf, np.where(usable, ic / ib, 0))
    peak = np.maximum.accumulate(gain)
    fallen = usable & (gain < _FALLEN * peak) & np.isfinite(peak)
    ended = np.maximum.accumulate(fallen & (gain < _LEAST_GAIN * peak) | usable & (ic > top))
    ended[1:] |= np.maximum.accumulate(fallen[:-1] & (np.diff(gain) > 0))
    if (turned & ~ended).any():
        return np.zeros_like(usable)
    usable &= ~ended
    return usable & (ic > np.max(ic[usable], initial=0) / 10**_DECADES)


def _leakage(voltage: Array, ic: Array, vt: float) -> float:
    """The first point's current in excess of the exponential that the curve follows later."""
    slopes = np.diff(np.log(ic)) / np.diff(voltage)
    steep = np.flatnonzero(slopes * vt > _STEEP)
    if not len(steep) or steep[0] == 0:
        return 0.0
    return max(ic[0] - ic[steep[0]] * np.exp((voltage[0] - voltage[steep[0]]) * slopes[steep[0]]), 0.0)


def _gummel(trace: PortTrace, side: _Side, top: float) -> Iterator[CardTarget]:
    trace = trace.at(np.unique(side.injecting(trace.device), return_index=True)[1])
    ib, ic, vt = trace.device.currents[0], side.collected(trace.device), BOLTZMANN * trace.temperature
    points = thinned(usable_gummel(side.injecting(trace.device), ib, ic, vt, top), 24 if side.inverse else 45)
    if not len(points):
        return
    trace, ic, gains = trace.at(points), ic[points], ic[points] / ib[points]
    if side.inverse:
        weights = np.where(ic > ic.max() / 100, *_INVERSE_WEIGHTS)
    else:  # past the roll-off, the weight falls with the gain
        fallen = np.minimum(2 * gains / np.maximum.accumulate(gains), 1) ** 2
        weights = np.where(ic > ic.max() / 10**_MAIN_DECADES, fallen, _LOW_CURRENT_WEIGHT)
    kind, axis = f"{side.prefix}gummel", Abscissa(side.voltage_names[0], "V", side.injecting(trace.device))
    for name, read in ((side.current_name, side.collected), ("I_B", input_current)):
        yield CardTarget(kind, side.prefix + name, "A", trace, read, axis, weights, strict=not side.inverse)


def _output(
    trace: PortTrace, side: _Side, held: bool, figures: Mapping[str, Any], avalanche: bool
) -> Iterator[CardTarget]:
    """The targets of an output curve. `held` says that a voltage drives the base."""
    trace = trace.at(np.unique(np.abs(trace.bias.voltages[1]), return_index=True)[1])
    vce, ic, ib = np.abs(trace.bias.voltages[1]), side.collected(trace.device), trace.device.currents[0]
    active = vce > side.injecting(trace.device)
    window = None if side.inverse else figures.get("early_window")
    if side.inverse and active.sum() >= 2:
        window = [vce[active][0], max(vce[active][0] + 2, vce[active][1])]
    low, high = window or (np.inf, np.inf)
    if avalanche and held and not side.inverse:
        yield from _avalanche(trace.at(active))
    if avalanche and window and not held and not side.inverse:  # on to where avalanche has added a half
        high = max(high, vce[ic < 1.5 * np.interp(high, vce, ic)].max())
    kept = (vce < high + 1e-9) & (ib > 0)
    points = np.union1d(thinned(kept & ~active, 8), thinned(kept & active, 14, power=2))
    if len(points) < 2 or ic[points].max() <= 0:
        return
    if not held:  # the rest of the curve is not fitted, but has a part in the misfit
        points = np.union1d(points, thinned(~kept, 6))
    part = trace.at(points) if held else driven_by_current(trace.at(points))
    axis, kind = Abscissa(side.voltage_names[1], "V", vce[points]), f"{side.prefix}output"
    weight = (0.1 if side.inverse else 1.0 if avalanche else 0.3) * kept[points]
    name, strict = f"the {side.prefix}output curves", avalanche and not side.inverse
    yield CardTarget(kind, name, "A", part, side.collected, axis, weight, output_scale(part, ic[points]), strict)
    if held and not side.inverse:
        yield CardTarget(kind, "I_B", "A", part, input_current, axis, _OUTPUT_BASE_WEIGHT, stated=False)
    if not held:
        vt = BOLTZMANN * trace.bias.temperature[0]
        yield CardTarget(
            kind, "V_BE", "V", part, side.injecting, axis, _OUTPUT_V_BE_WEIGHT * kept[points], vt, stated=False
        )
    early = (vce[points] > low - 1e-9) & (vce[points] < (window or (0, 0))[1] + 1e-9)
    if early.sum() >= 2:
        ends = axis._replace(values=vce[points][early])
        slope = partial(_slope, side.collected, early, ends.values)
        if slope(part.device) > 0:
            kind, name = f"{side.prefix}early", f"the {side.prefix}output slope"
            yield CardTarget(kind, name, "S", part, slope, ends, _SLOPE_WEIGHT, strict=False, figures=figures)


def output_scale(trace: PortTrace, current: Array) -> Array:
    """The scale of a collected current's errors: its own value or, in saturation where it passes zero, its highest."""
    vbe, vce = trace.device.voltages
    saturated = (np.minimum(vbe, vbe - vce) > 0) & (np.abs(vce) < np.maximum(vbe, vbe - vce) / 2)
    return np.where(saturated, np.abs(current).max(), np.abs(current))


def _slope(current: Callable[[PortResponse], Array], points: Array, vce: Array, response: PortResponse) -> Array:
    slopes, _ = line_fitter(vce)(current(response)[..., points].T)
    return np.asarray(slopes)[..., None]


def _avalanche(trace: PortTrace) -> Iterator[CardTarget]:
    """The target M - 1. With V_BE held, the base current falls by what the collector junction generates."""

    def excess(response: PortResponse) -> Array:
        ib, ic = response.currents
        return ((ib[..., :1] - ib) / ic)[..., 1:]

    if len(trace) < 3:
        return
    ib, ic = trace.device.currents
    generated = excess(trace.device)
    weak = (generated > 0.1 * ib[0] / ic[0]) & (generated < _MOST_MULTIPLICATION)
    if weak.sum() >= 2:
        trace = trace.at([0, *(thinned(weak, 12) + 1)])
        axis = Abscissa("|V_CE|", "V", trace.bias.voltages[1, 1:])
        yield CardTarget("avalanche", "M - 1", "", trace, excess, axis, _AVALANCHE_WEIGHT)
