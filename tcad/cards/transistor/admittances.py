"""What a transistor's ac curves ask of its card: f_T, the junctions' capacitances, and the base resistance."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from tcad.cards.models.circuit import Response
from tcad.cards.targets import Axis, Target, Trace, thinned, trace_of
from tcad.cards.transistor.currents import PORTS
from tcad.figures.curve import Curve
from tcad.figures.interpolation import spread
from tcad.results.model import Array

_QUIET_TIME = 1e-7  # s; a junction is off if its conductance is below its capacitance over this
_LARGEST_LOSS = 0.5  # resistance over reactance; beyond it the input is no capacitance behind the base resistance


def small_signal_targets(curve: Curve, resistive_base: bool) -> Iterator[Target]:
    sign, vt = curve.device.transistor_sign, curve.thermal_voltage
    curve = curve.select(np.argsort(sign * curve.voltage("base", "emitter"), kind="stable"))
    trace = trace_of(curve, PORTS, "emitter", sign, int(np.argmin(curve.analysis.data["frequency"])))
    (vbe, vce), ic = trace.bias.voltages, trace.device.currents[1]
    f_t = _transit_frequency(trace.bias.frequency[0], trace.device)
    amplifying = (vbe > 8 * vt) & (vce > 8 * vt) & (trace.device.currents > 0).all(axis=0) & (f_t > 0)
    yield from _capacitances(trace, amplifying, vt)
    if not amplifying.any():
        return
    peak = np.argmax(np.where(amplifying, f_t, 0))
    beyond = np.arange(len(trace)) > peak
    fallen = np.maximum.accumulate(beyond & (f_t < 0.6 * f_t[peak]))
    points = thinned(amplifying & ~fallen & (ic > ic[peak] / 1e5), 30)
    read, weights = partial(_transit_frequency, trace.bias.frequency[0]), np.where(beyond[points], 0.25, 0.8)
    yield Target("f_t", "f_T", "Hz", trace.at(points), read, Axis("|I_C|", "A", ic[points]), weights)
    rising = curve.select(points[~beyond[points]][::2])
    if resistive_base and (frequency := telling_frequency(rising)) is not None:
        yield from _base_resistance(trace_of(rising, PORTS, "emitter", sign, frequency))


def telling_frequency(curve: Curve) -> int | None:
    """The index of a frequency at which the curve's first point shows the base resistance.

    Below it the emitter junction's conductance hides that, and above it the signal crowds to the emitter's edge.
    """
    impedance = -1 / curve.admittance("base", "emitter")[0]
    loss = np.abs(impedance.real / impedance.imag)
    if not loss.min() < _LARGEST_LOSS:
        return None
    return int(np.argmax(np.where(loss <= max(0.1, 1.3 * loss.min()), curve.analysis.data["frequency"], 0)))


def _base_resistance(trace: Trace) -> Iterator[Target]:
    impedance = 1 / trace.device.admittances[0].sum(axis=0)
    f_max = partial(_oscillation_frequency, trace.bias.frequency[0])
    for kind, name, unit, read, shown, weight in (
        (
            "r_b",
            "the input resistance",
            "ohm",
            _input_resistance,
            impedance.real < -_LARGEST_LOSS * impedance.imag,
            0.7,
        ),
        ("f_max", "f_max", "Hz", f_max, True, 0.4),
    ):
        if len(part := trace.at(shown & (read(trace.device) > 0))):
            yield Target(
                kind, name, unit, part, read, Axis("|I_C|", "A", part.device.currents[1]), weight, strict=False
            )


def _capacitances(trace: Trace, amplifying: Array, vt: float) -> Iterator[Target]:
    """Where a junction is depleted. Once the transistor conducts, by punch-through too, its charge swells both."""
    frequency, (vbe, vce) = trace.bias.frequency[0], trace.bias.voltages
    c_pi = _emitter_capacitance(frequency, trace.device)
    off = ~amplifying & (np.abs(trace.device.currents.sum(axis=0)) < vt * c_pi / _QUIET_TIME)
    off &= np.maximum(vbe, vbe - vce) < 8 * vt
    barely_on = amplifying & (c_pi < 2 * c_pi.min()) & (vbe - vce < 8 * vt)
    for name, voltage_name, voltage, capacitance, depleted in (
        ("C_JE", "V_BE", vbe, _emitter_capacitance, off),
        ("C_JC", "V_BC", vbe - vce, _collector_capacitance, off | barely_on),
    ):
        read = partial(capacitance, frequency)
        points = np.flatnonzero(depleted & (read(trace.device) > 0))
        points = points[np.unique(voltage[points].round(6), return_index=True)[1]]
        if len(points := points[spread(len(points), 12)]):
            yield Target(name, name, "F", trace.at(points), read, Axis(voltage_name, "V", voltage[points]), 0.7)


def _transit_frequency(frequency: float, response: Response) -> Array:
    return frequency / (response.admittances[0, 0] / response.admittances[1, 0]).imag


def _oscillation_frequency(frequency: float, response: Response) -> Array:
    """Where Mason's gain would reach 1, falling as the square of the frequency."""
    y, g = response.admittances, response.admittances.real
    return frequency * np.abs(y[1, 0] - y[0, 1]) / np.sqrt(4 * (g[0, 0] * g[1, 1] - g[0, 1] * g[1, 0]))


def _input_resistance(response: Response) -> Array:
    return (1 / response.admittances[0].sum(axis=0)).real


def _emitter_capacitance(frequency: float, response: Response) -> Array:
    return response.admittances[0].sum(axis=0).imag / (2 * np.pi * frequency)


def _collector_capacitance(frequency: float, response: Response) -> Array:
    return -response.admittances[0, 1].imag / (2 * np.pi * frequency)
