"""A deck's own analyses, repeated on the card with the drives that the deck gives them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tcad.cards.models.circuit import PortBias, PortResponse
from tcad.cards.models.sources import Pins, drive_equations, port_equations
from tcad.cards.models.transient import PortWaves, SwitchedCircuit
from tcad.cards.targets.lacks import NO_LIGHT
from tcad.cards.targets.quantities import collector_capacitance, input_capacitance, input_resistance, largest_voltage
from tcad.cards.targets.target import (
    CHECKED,
    CONDUCTING,
    NO_AXIS,
    Abscissa,
    CardTarget,
    PortTrace,
    driven_by,
    for_each_trial,
    port_values,
    trace_of,
)
from tcad.cards.transistor.currents import output_scale
from tcad.deck import Drive
from tcad.figures import analysis_figures, figure_of
from tcad.figures.curve import Curve
from tcad.figures.interpolation import spread
from tcad.results.model import AnalysisResult, Array
from tcad.specs.readings import recovery_time
from tcad.specs.responses import Waveform, Withheld
from tcad.specs.text import rounded

_MOST_POINTS, _MOST_FREQUENCIES = 60, 5  # checked along one curve; a single point has more frequencies
_MOST_CORNERS = 12  # of the waveforms of a transient that is fitted
_RESOLUTION = 1e-3  # of a transient's shortest time


def deck_checks(name: str, curve: Curve, drives: Mapping[str, Drive]) -> Iterator[CardTarget]:
    """The checks of one curve of the deck's analysis `name`."""
    analysis = curve.analysis
    if analysis.type == "transient":
        found = transient_targets(curve, drives)
    elif analysis.type == "breakdown":  # only the last point is of interest
        found = _breakdown(curve.select(np.array([-1])), drives)
    else:
        curve = curve.select(spread(len(curve), _MOST_POINTS))
        found = _steady(curve, drives) if analysis.type == "dc" else _small_signal(curve, drives)
    for target in found:
        lack = NO_LIGHT if "light" in analysis.options else None
        heated = "temperature" in analysis.data
        yield replace(target, kind=CHECKED, analysis=name + ", heated" * heated, heated=heated, lack=lack)


def _driven(trace: PortTrace, curve: Curve, drives: Mapping[str, Drive]) -> PortTrace:
    return driven_by(port_equations(drive_equations(Pins.of(curve.device), drives))[0], trace)


def _abscissa(curve: Curve, drives: Mapping[str, Drive]) -> Abscissa:
    """The swept terminal's own voltage or current, as the deck writes it."""
    contact = curve.analysis.swept or Pins.of(curve.device).ports[-1]
    if drives.get(contact, Drive()).kind in ("voltage", "joined"):
        return Abscissa(f"V({contact})", "V", curve[f"v_{contact}"])
    return Abscissa(f"I({contact})", "A", curve.current(contact))


def _part(
    name: str, unit: str, trace: PortTrace, read: Callable[[PortResponse], Array], axis: Abscissa, chosen: Array
) -> Iterator[CardTarget]:
    if (chosen := chosen & (np.abs(read(trace.device)) > 0)).any():
        yield CardTarget(CHECKED, name, unit, trace.at(chosen), read, axis._replace(values=axis.values[chosen]))


def _port_value(field: int, port: int, response: PortResponse) -> Array:
    return response[field][port]


def _steady(curve: Curve, drives: Mapping[str, Drive]) -> Iterator[CardTarget]:
    """A check of each port's current and voltage, unless the sources fix it. Points without bias are left out."""
    trace, vt = _driven(trace_of(curve), curve, drives), curve.thermal_voltage
    voltages, sources = trace.device.voltages, trace.bias.sources[..., 0]
    biased = (np.abs(voltages).max(axis=0) > 1e-6 * vt) | ("light" in curve.analysis.options)
    names = ("V_BE", "V_CE", "I_B", "I_C") if len(voltages) == 2 else ("the voltage", "the current")
    sums = sources / np.abs(sources).max(axis=1, keepdims=True)
    for index, name in enumerate(names):
        is_current, port = divmod(index, len(voltages))
        if np.isfinite(sums).all() and np.linalg.matrix_rank([*sums, np.eye(len(names))[index]]) > len(sums):
            read, axis = partial(_port_value, is_current, port), _abscissa(curve, drives)
            if name == "the current":
                yield from _part("the reverse current", "A", trace, read, axis, biased & (voltages[0] < 0))
                biased = biased & (voltages[0] >= 0)
            for target in _part(name, "VA"[is_current], trace, read, axis, biased):
                yield replace(target, scale=output_scale(target.trace, target.wanted)) if name == "I_C" else target


def _breakdown(end: Curve, drives: Mapping[str, Drive]) -> Iterator[CardTarget]:
    trace = _driven(trace_of(end), end, {**drives, str(end.analysis.swept): Drive("current")})
    if np.isfinite(trace.bias.sources).all() and (voltage := largest_voltage(trace.device)[0]):
        name = "BV_CEO" if "bv_ceo" in analysis_figures(end.analysis, end.device) else "the breakdown voltage"
        held = rounded(abs(end.current(str(end.analysis.swept))[0]), "A")
        yield CardTarget(CHECKED, name, "V", trace, largest_voltage, NO_AXIS, measured=np.array([voltage]), held=held)


def _small_signal(curve: Curve, drives: Mapping[str, Drive]) -> Iterator[CardTarget]:
    frequencies, axis = curve.analysis.data["frequency"], _abscissa(curve, drives)
    traces = [
        trace_of(curve, k) for k in spread(len(frequencies), _MOST_FREQUENCIES if len(curve) > 1 else _MOST_POINTS)
    ]
    if len(curve) == 1:
        fields = (np.concatenate(each, axis=-1) for each in zip(*(t.device for t in traces), strict=True))
        traces = [PortTrace(PortBias.joined([each.bias for each in traces]), PortResponse(*fields))]
        axis = Abscissa("f", "Hz", traces[0].bias.frequency)
    for whole in traces:
        trace, v = _driven(whole, curve, drives), whole.device.voltages
        on = np.maximum(v[0], v[0] - v[-1]) > CONDUCTING * curve.thermal_voltage
        for name, unit, chosen, read in _DIODE_READINGS if len(v) == 1 else _TRANSISTOR_READINGS:
            frequency = trace.bias.frequency[on == chosen]
            part, along = trace.at(on == chosen), axis._replace(values=axis.values[on == chosen])
            if len(part):
                yield CardTarget(CHECKED, name, unit, part, partial(read, frequency), along)


# The name and the unit, whether it is read where a junction conducts or where none does, and the reading.
_Reading = tuple[str, str, bool, Callable[[Array, PortResponse], Array]]
_DIODE_READINGS: tuple[_Reading, ...] = (
    ("the capacitance", "F", False, input_capacitance),
    ("the resistance", "ohm", True, lambda f, at: input_resistance(at)),
    ("|Y|", "S", True, lambda f, at: np.abs(at.admittances[0, 0])),
)
_TRANSISTOR_READINGS: tuple[_Reading, ...] = (
    ("C_JE", "F", False, input_capacitance),
    ("C_JC", "F", False, collector_capacitance),
    ("|h_21|", "", True, lambda f, at: np.abs(at.admittances[1, 0] / at.admittances[0, 0])),
    ("|y_21|", "S", True, lambda f, at: np.abs(at.admittances[1, 0])),
)


def transient_targets(curve: Curve, drives: Mapping[str, Drive]) -> Iterator[CardTarget]:
    """A transient's figures or, if it has none, its waveforms. A storage time that can be fitted has kind `storage`."""
    pins, time, (voltages, currents) = Pins.of(curve.device), curve["time"], port_values(curve)
    if len(time) < 2:
        return
    device = PortWaves(time, voltages, currents)
    figures = {name: value for name, value in _figures(curve, device).items() if value > 0}
    shortest = _RESOLUTION * min(value for name, value in [*figures.items(), ("time", time[-1])] if "time" in name)
    own = {name: _in_amperes(each, curve.device.area) for name, each in drives.items() if name in pins.contacts}
    start = trace_of(curve.select(np.array([0]))).bias
    circuit = SwitchedCircuit(pins, own, start, time[-1], time[-1], np.abs(currents[-1]).max(), shortest)
    peaks = " and ".join(rounded(each, "A") for each in currents.max(axis=1))
    held = f"peaks of {peaks} in I_B and I_C" if len(currents) == 2 else f"a forward peak of {peaks}"
    fitted = circuit.is_resistive and len(circuit.corners) <= _MOST_CORNERS
    for name, value in figures.items():
        read = partial(for_each_trial, partial(_figure, name, curve))
        kind = "storage" if fitted and name == "storage_time" else CHECKED
        unit = "s" if name == "recovery_time" else figure_of(name).unit
        words = f"the {name.replace('_', ' ')}"
        yield CardTarget(kind, words, unit, circuit, read, NO_AXIS, measured=np.array([value]), held=held)
    if not figures:
        times = np.linspace(time[0], time[-1], _MOST_POINTS)
        for field, name, unit in ((1, "voltage", "V"), (2, "current", "A")):
            read = partial(_sampled, field, times)
            if scale := np.abs(wanted := read(device)).max():
                along = Abscissa("t", "s", times)
                yield CardTarget(
                    CHECKED, f"the {name}'s waveform", unit, circuit, read, along, 1, scale, measured=wanted
                )


def _in_amperes(drive: Drive, area: float) -> Drive:
    if drive.kind != "current_density":
        return drive
    wave: Any = drive.waveform
    levels = [key for key in ("initial", "pulsed", "offset", "amplitude") if hasattr(wave, key)]
    changes = {key: area * getattr(wave, key) for key in levels}
    if wave:
        wave = replace(wave, **(changes or {"levels": tuple(area * each for each in wave.levels)}))
    return replace(drive, kind="current", value=area * drive.value, waveform=wave)


def _sampled(field: int, times: Array, waves: PortWaves) -> Array:
    return np.interp(times, waves.time, waves[field][-1], right=np.nan) if len(waves.time) else times * np.nan


def _figure(name: str, curve: Curve, waves: PortWaves) -> list[float]:
    return [_figures(curve, waves).get(name, np.nan) if len(waves.time) > 1 else np.nan]


def _figures(curve: Curve, waves: PortWaves) -> dict[str, float]:
    """The analysis's figures if it had given these waves, and a diode's t_rr, to a tenth of its peak."""
    analysis, pins, zero = curve.analysis, Pins.of(curve.device), 0 * waves.time
    data = {f"{kind}_{contact}": zero for contact in analysis.contacts for kind in "vi"} | {"time": waves.time}
    for port, voltage, current in zip(pins.ports, waves.voltages, waves.currents, strict=True):
        data |= {f"v_{port}": pins.sign * voltage, f"i_{port}": pins.sign * current}
    data[f"i_{pins.contacts[-1]}"] = -pins.sign * waves.currents.sum(axis=0)
    same = AnalysisResult("transient", analysis.contacts, data, analysis.drives, analysis.swept, None, analysis.options)
    figures = {name: each for name, each in analysis_figures(same, curve.device).items() if isinstance(each, float)}
    if len(pins.ports) == 1 and (peak := figures.get("peak_reverse_current")):
        since = int(np.argmax(waves.currents[0] > 0.1 * waves.currents[0].max()))
        wave = Waveform(waves.time[since:], waves.currents[0, since:], {})
        with suppress(Withheld):
            figures["recovery_time"] = recovery_time(wave, {"i_f": peak, "i_r": peak}).number
    return figures
