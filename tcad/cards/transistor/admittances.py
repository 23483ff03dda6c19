"""The targets from a transistor's ac curves: f_T, the junctions' capacitances, and the base resistance."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from tcad.cards.targets.quantities import (
    collector_capacitance,
    extrapolated_f_max,
    extrapolated_f_t,
    input_admittance,
    input_capacitance,
    input_resistance,
)
from tcad.cards.targets.target import CONDUCTING, Abscissa, CardTarget, PortTrace, thinned, trace_of
from tcad.figures.curve import Curve
from tcad.figures.interpolation import spread
from tcad.results.model import Array

_QUIET_TIME = 1e-7  # s; a junction is off if its conductance is below its capacitance over this
_FALLEN, _DECADES = 0.6, 5  # f_T is fitted down to this share of its peak, and from so far below that in current
# Weights in the fit, relative to a point of the Gummel plot.
_RISING_WEIGHT, _FALLING_WEIGHT, _C_V_WEIGHT, _RESISTANCE_WEIGHT, _F_MAX_WEIGHT = 0.8, 0.25, 1.5, 0.7, 0.4
_LARGEST_LOSS = 0.5  # resistance over reactance; beyond it the input is no capacitance behind the base resistance


def small_signal_targets(curve: Curve, resistive_base: bool) -> Iterator[CardTarget]:
    sign, vt = curve.device.transistor_sign, curve.thermal_voltage
    curve = curve.select(np.argsort(sign * curve.voltage("base", "emitter"), kind="stable"))
    trace = trace_of(curve, int(np.argmin(curve.analysis.data["frequency"])))
    (vbe, vce), ic = trace.bias.voltages, trace.device.currents[1]
    read = partial(extrapolated_f_t, trace.bias.frequency[0])
    f_t = read(trace.device)
    amplifying = (vbe > CONDUCTING * vt) & (vce > CONDUCTING * vt) & (trace.device.currents > 0).all(axis=0) & (f_t > 0)
    yield from _capacitances(trace, amplifying, vt)
    if not amplifying.any():
        return
    peak = np.argmax(np.where(amplifying, f_t, 0))
    beyond = np.arange(len(trace)) > peak
    fallen = np.maximum.accumulate(beyond & (f_t < _FALLEN * f_t[peak]))
    points = thinned(amplifying & ~fallen & (ic > ic[peak] / 10**_DECADES), 30)
    weights = np.where(beyond[points], _FALLING_WEIGHT, _RISING_WEIGHT)
    yield CardTarget("f_t", "f_T", "Hz", trace.at(points), read, Abscissa("|I_C|", "A", ic[points]), weights)
    rising = curve.select(points[~beyond[points]][::2])
    if resistive_base and (frequency := base_resistance_frequency(rising)) is not None:
        yield from _base_resistance(trace_of(rising, frequency))


def base_resistance_frequency(curve: Curve) -> int | None:
    """The index of a frequency at which the curve's first point shows the base resistance.

    Below it the emitter junction's conductance hides that, and above it the signal crowds to the emitter's edge.
    """
    impedance = -1 / curve.admittance("base", "emitter")[0]
    loss = np.abs(impedance.real / impedance.imag)
    if not loss.min() < _LARGEST_LOSS:
        return None
    return int(np.argmax(np.where(loss <= max(0.1, 1.3 * loss.min()), curve.analysis.data["frequency"], 0)))


def _base_resistance(trace: PortTrace) -> Iterator[CardTarget]:
    impedance = 1 / input_admittance(trace.device)
    f_max = partial(extrapolated_f_max, trace.bias.frequency[0])
    capacitive = impedance.real < -_LARGEST_LOSS * impedance.imag
    for kind, name, unit, read, shown, weight in (
        ("r_b", "the input resistance", "ohm", input_resistance, capacitive, _RESISTANCE_WEIGHT),
        ("f_max", "f_max", "Hz", f_max, True, _F_MAX_WEIGHT),
    ):
        if len(part := trace.at(shown & (read(trace.device) > 0))):
            axis = Abscissa("|I_C|", "A", part.device.currents[1])
            yield CardTarget(kind, name, unit, part, read, axis, weight, strict=False)


def _capacitances(trace: PortTrace, amplifying: Array, vt: float) -> Iterator[CardTarget]:
    """C_JE and C_JC, where they are depletion capacitances. Conduction, by punch-through too, adds charge to both."""
    frequency, (vbe, vce) = trace.bias.frequency[0], trace.bias.voltages
    c_pi = input_capacitance(frequency, trace.device)
    off = ~amplifying & (np.abs(trace.device.currents.sum(axis=0)) < vt * c_pi / _QUIET_TIME)
    off &= np.maximum(vbe, vbe - vce) < CONDUCTING * vt
    barely_on = amplifying & (c_pi < 2 * c_pi.min()) & (vbe - vce < CONDUCTING * vt)
    for name, voltage_name, voltage, capacitance, depleted in (
        ("C_JE", "V_BE", vbe, input_capacitance, off),
        ("C_JC", "V_BC", vbe - vce, collector_capacitance, off | barely_on),
    ):
        read = partial(capacitance, frequency)
        points = np.flatnonzero(depleted & (read(trace.device) > 0))
        points = points[np.unique(voltage[points].round(6), return_index=True)[1]]
        if len(points := points[spread(len(points), 12)]):
            axis = Abscissa(voltage_name, "V", voltage[points])
            yield CardTarget(name, name, "F", trace.at(points), read, axis, _C_V_WEIGHT)
