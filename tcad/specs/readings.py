"""How each data-sheet quantity is read from a response, given the line's conditions."""

from __future__ import annotations

import math

import numpy as np

from tcad.figures.extractors.small_signal import SMALL_LAG, hybrid_pi
from tcad.figures.formatting import format_quantity
from tcad.figures.laws.admittances import capacitance_of, resistance_of
from tcad.figures.laws.noise import NoisyTwoPort
from tcad.figures.laws.power_gain import unity_gain
from tcad.figures.laws.transitions import HIGH_SHARE, LOW_SHARE, passage
from tcad.roots import rising_crossings
from tcad.specs.circuits import Conditions, recovery
from tcad.specs.responses import ReverseTrace, SteadyState, Value, Waveform, Withheld

AUDIO, RADIO = 1e3, 1e6  # Hz: the usual test frequencies
USUAL_SOURCE = 1e3  # ohm
_FLICKER = 1e3  # Hz: below about this, a real transistor has 1/f noise too
_LOSSY = 0.25  # conductance over susceptance
_FALLING = 0.5  # |h_21| over its low-frequency value; at this share, f |h_21| is 13% below f_T


def _require(condition: object, reason: str) -> None:
    if not condition:
        raise Withheld(reason)


def terminal_voltage(contact: str, reference: str, point: SteadyState, at: Conditions) -> Value:
    voltage = point.voltages[contact] - point.voltages[reference]
    return Value(abs(voltage), "reversed: this junction is in reverse bias" if voltage < 0 else None)


def terminal_current(contact: str, point: SteadyState, at: Conditions) -> Value:
    current = point.currents[contact]
    return Value(abs(current), "reversed: it flows against its usual direction" if current < 0 else None)


def current_gain(point: SteadyState, at: Conditions) -> Value:
    base, collector = point.currents["base"], point.currents["collector"]
    _require(collector > 0, "the collector current is reversed: the transistor is deep in saturation")
    _require(base > 0, "the base current is reversed: leakage or avalanche supplies more than the base needs")
    return Value(collector / base)


def breakdown_voltage(trace: ReverseTrace, at: Conditions) -> Value:
    if not trace.broken_down:
        leaks = f"this current flows at {format_quantity(trace.voltage, 'V')}, but not because anything breaks down"
        raise Withheld(trace.shortfall or leaks, at_least=trace.voltage)
    return Value(trace.voltage)


def _h_21(point: SteadyState, frequency: float) -> float:
    y = point.admittances(frequency)
    return abs(y["collector", "base"] / y["base", "base"])


def h_21(point: SteadyState, at: Conditions) -> Value:
    return Value(_h_21(point, at.get("frequency", AUDIO)))


def h_ie(point: SteadyState, at: Conditions) -> Value:
    return Value(1 / abs(point.admittances(at.get("frequency", AUDIO))["base", "base"]))


def h_oe(point: SteadyState, at: Conditions) -> Value:
    return Value(abs(_with_open(point, at.get("frequency", AUDIO), "collector", "base")))


def _with_open(point: SteadyState, frequency: float, contact: str, left_open: str | None) -> complex:
    """A contact's own admittance while no signal current flows into another."""
    y = point.admittances(frequency)
    through = y[contact, left_open] * y[left_open, contact] / y[left_open, left_open] if left_open else 0.0
    return y[contact, contact] - through


def _hybrid_pi(point: SteadyState, frequency: float) -> dict[str, float]:
    data = {"frequency": np.array([frequency])}
    for (row, column), y in point.admittances(frequency).items():
        data[f"y_{row}_{column}_re"], data[f"y_{row}_{column}_im"] = np.array([[y.real]]), np.array([[y.imag]])
    return {name: values.item() for name, values in hybrid_pi(data).items()}


def _extrapolated_f_t(point: SteadyState) -> float:
    for frequency in (RADIO, AUDIO, 1.0, 1e-3):
        if frequency < SMALL_LAG * (f_t := _hybrid_pi(point, frequency)["f_t"]):
            return f_t
    raise Withheld("the transistor does not amplify at this point")


def f_t(point: SteadyState, at: Conditions) -> Value:
    if "frequency" not in at:
        return Value(_extrapolated_f_t(point))
    gain, note = _h_21(point, at["frequency"]), None
    if gain < 1:
        note = "the gain is below 1 at this frequency, so the device's own f_T may differ"
    elif gain > _FALLING * _h_21(point, at["frequency"] / 1e3):
        note = "the gain has hardly begun to fall at this frequency, so the device's own f_T is higher"
    return Value(at["frequency"] * gain, note)


def f_max(point: SteadyState, at: Conditions) -> Value:
    _require(point.has_base_resistance, "the base has no resistance: give it a 'resistance', or the deck a 'geometry'")

    def two_port(frequency: float) -> list[list[complex]]:
        y, ports = point.admittances(frequency), ("base", "collector")
        return [[y[row, column] for column in ports] for row in ports]

    found = unity_gain(two_port, _extrapolated_f_t(point))
    _require(math.isfinite(found), "the transistor has no gain in power at this point")
    return Value(found, "where the power gain falls to 1, whatever the test frequency" if "frequency" in at else None)


def g_m(point: SteadyState, at: Conditions) -> Value:
    slope = _hybrid_pi(point, AUDIO)["g_m"]
    _require(slope > 0, "the transistor does not amplify at this point")
    return Value(slope, "at 1 kHz, whatever the test frequency" if at.get("frequency", AUDIO) != AUDIO else None)


def noise_figure(point: SteadyState, at: Conditions) -> Value:
    frequency, source = at.get("frequency", AUDIO), 1 / at.get("source_resistance", USUAL_SOURCE)
    if point.noise is None:
        raise Withheld("its noise is not known")
    y, s = point.admittances(frequency), point.noise(frequency)
    _require(abs(y["collector", "base"]) > 0, "no signal reaches the collector at this point")
    own, forward = ("base", "base"), ("collector", "base")
    two_port = NoisyTwoPort(y[own], y[forward], s[own], s[forward], s["collector", "collector"])
    return Value(float(two_port.noise_figure(source)), "without 1/f noise" if frequency < _FLICKER else None)


def capacitance(contact: str, left_open: str | None, point: SteadyState, at: Conditions) -> Value:
    frequency = at.get("frequency", RADIO)
    y = _with_open(point, frequency, contact, left_open)
    _require(y.imag > 0, "the junction conducts, and is not a capacitor at this voltage and frequency")
    loss = abs(y.real / y.imag)
    note = f"lossy: its conductance is {loss:.2g} times its susceptance" if loss > _LOSSY else None
    return Value(capacitance_of(y, frequency), note)


def dynamic_resistance(response: SteadyState | ReverseTrace, at: Conditions) -> Value:
    if isinstance(response, ReverseTrace):
        _require(not response.shortfall, str(response.shortfall))
        response = response.point
    resistance = resistance_of(response.admittances(at.get("frequency", AUDIO))["anode", "anode"])
    return Value(abs(resistance), "negative: the voltage falls as the current rises" if resistance < 0 else None)


def _passage(wave: Waveform, at: Conditions, rising: bool) -> tuple[float, float]:
    """The times at which the collector current has made 10% and 90% of its swing."""
    share, levels = wave.current / at["i_c"], (LOW_SHARE, HIGH_SHARE)[:: 1 if rising else -1]
    flowing, first, last = (format_quantity(each, "A") for each in (wave.current[0], *np.multiply(levels, at["i_c"])))
    _require(not rising or share[0] < LOW_SHARE, f"the transistor is not off before the pulse: {flowing} flows")
    begun, done = passage(wave.time, share if rising else 1 - share, 0.0, math.inf)
    if done is None:
        raise Withheld(f"the collector current never {'rises' if rising else 'falls'} to {last}")
    if begun is None:
        raise Withheld(f"the collector current never passes {first}")
    return begun, done


def delay_time(wave: Waveform, at: Conditions) -> Value:
    return Value(_passage(wave, at, rising=True)[0])


def rise_time(wave: Waveform, at: Conditions) -> Value:
    start, end = _passage(wave, at, rising=True)
    return Value(end - start)


def storage_time(wave: Waveform, at: Conditions) -> Value:
    return Value(_passage(wave, at, rising=False)[0])


def fall_time(wave: Waveform, at: Conditions) -> Value:
    start, end = _passage(wave, at, rising=False)
    return Value(end - start)


def _recovery_span(wave: Waveform, at: Conditions) -> tuple[float, float]:
    """The times at which the current passes through zero, and at which the reverse current is back to i_rr."""
    level = recovery(at).i_rr
    _require(wave.current.min() < -level, "the diode's own resistance keeps the reverse current below i_rr")
    ends = rising_crossings(wave.time, wave.current + level, 0.0, math.inf)
    _require(len(ends), "the reverse current never falls to i_rr: leakage or breakdown carries more")
    return rising_crossings(wave.time, -wave.current, 0.0, math.inf)[0], ends[0]


def recovery_time(wave: Waveform, at: Conditions) -> Value:
    start, end = _recovery_span(wave, at)
    return Value(end - start, wave.note)


def recovered_charge(wave: Waveform, at: Conditions) -> Value:
    start, end = _recovery_span(wave, at)
    time = np.concatenate([[start], wave.time[(wave.time > start) & (wave.time < end)], [end]])
    return Value(-float(np.trapezoid(np.interp(time, wave.time, wave.current), time)), wave.note)
