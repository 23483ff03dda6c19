"""Lines of a data sheet as targets: the card in the circuit that measured the device, read by the same function."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tcad.cards.models.circuit import PortBias, PortResponse
from tcad.cards.models.sources import Pins, port_equations
from tcad.cards.models.transient import PortWaves, SwitchedCircuit
from tcad.cards.targets.target import NO_AXIS, Abscissa, CardTarget, PortTrace, for_each_trial
from tcad.deck import Drive, Pwl, Spec
from tcad.deck.sections.specs import MEASURES
from tcad.results.model import Array
from tcad.specs.circuits import Circuit, DiodeRecovery, ReverseCurrent, SteadyBias, SteadySource, Switching
from tcad.specs.definitions import DEFINITIONS
from tcad.specs.readings import AUDIO, RADIO
from tcad.specs.responses import Admittances, ReverseTrace, Setting, SteadyState, Waveform, Withheld
from tcad.specs.text import conditions_text, symbol_of

_PINS = {"transistor": ("base", "collector", "emitter"), "diode": ("anode", "cathode")}
_EDGE = 1e-3  # the length of a pulse's edge, as a share of the shortest time that is read from it
_MOST_SLOWDOWN = 20  # a card that takes this many times as long as the device has not switched


class MeasuredLine(NamedTuple):
    """A line of the data sheet, with the device's value and its state in the test circuit."""

    name: str
    spec: Spec
    temperature: float
    value: float
    setting: Setting

    @property
    def circuit(self) -> Circuit:
        return DEFINITIONS[self.spec.measure].circuit(self.spec.at)

    @property
    def pins(self) -> tuple[str, ...]:
        return _PINS[MEASURES[self.spec.measure].device]


def line_targets(lines: Sequence[MeasuredLine], sign: int) -> list[CardTarget]:
    """A target for each line, of the kind `line` or `pulse`. The lines of one pulse test share one transient."""
    pulsed: dict[tuple[Circuit, float], list[MeasuredLine]] = {}
    for line in lines:
        if line.setting.sources:
            pulsed.setdefault((line.circuit, line.temperature), []).append(line)
    circuits = {key: _switched_circuit(together, sign) for key, together in pulsed.items()}
    targets = []
    for line in lines:
        (measure, at), circuit = (line.spec.measure, line.spec.at), circuits.get((line.circuit, line.temperature))
        trace, read = (circuit, partial(for_each_trial, partial(_read_waves, line))) if circuit else _steady([line])
        held = conditions_text(measure, {key: value for key, value in at.items() if key != "temperature"})
        given: dict[str, Any] = {"measured": np.array([line.value]), "held": held, "line": (line.name, line.spec)}
        kind = "pulse" if circuit else "line"
        targets.append(CardTarget(kind, symbol_of(measure, at), line.spec.unit, trace, read, NO_AXIS, **given))
    return targets


def curve_target(kind: str, lines: Sequence[MeasuredLine], axis: Abscissa, weight: float) -> CardTarget:
    """Steady lines of one measure, as the points of a curve."""
    spec, values = lines[0].spec, np.array([line.value for line in lines])
    name, (trace, read) = symbol_of(spec.measure, spec.at), _steady(lines)
    return CardTarget(kind, name, spec.unit, trace, read, axis, weight, strict=False, measured=values)


def _value(line: MeasuredLine, response: SteadyState | ReverseTrace | Waveform) -> float:
    try:
        return float(DEFINITIONS[line.spec.measure].read(response, line.spec.at).number)
    except (Withheld, ArithmeticError, ValueError):  # a trial card can give anything
        return np.nan


def _switched_circuit(lines: Sequence[MeasuredLine], sign: int) -> SwitchedCircuit:
    first, circuit = lines[0], lines[0].circuit
    assert isinstance(circuit, Switching | DiodeRecovery)
    swing = circuit.i_c if isinstance(circuit, Switching) else circuit.i_r
    edge = _EDGE * min(line.value / (swing if line.spec.unit == "C" else 1) for line in lines)
    drives = {
        pin: Drive("voltage", sign * before, resistance, Pwl((0.0, edge), (sign * before, sign * after)))
        for pin, (before, after, resistance) in first.setting.sources.items()
    }
    voltages, _, resistances = np.array([first.setting.sources[pin] for pin in first.pins[:-1]]).T[..., None]
    start = PortBias.through(
        voltages, voltages / resistances, np.zeros((len(drives), 2 * len(drives))), first.temperature
    )
    duration, pins = first.setting.duration, Pins(first.pins, sign)
    return SwitchedCircuit(pins, drives, start, _MOST_SLOWDOWN * duration, duration, swing, edge, circuit.has_switched)


def _read_waves(line: MeasuredLine, waves: PortWaves) -> list[float]:
    known = len(waves.time) > 1
    return [_value(line, Waveform(waves.time, waves.currents[-1], line.setting.sources)) if known else np.nan]


def _steady(lines: Sequence[MeasuredLine]) -> tuple[PortTrace, Any]:
    """A point for each frequency of each line, and the function that reads the lines from those."""
    parts = [_bias(line) for line in lines]
    ends = np.cumsum([len(part.frequency) for part in parts]).tolist()

    def read(response: PortResponse) -> list[float]:
        return [
            _read_point(line, part.frequency, response.at(slice(end - len(part.frequency), end)))
            for line, part, end in zip(lines, parts, ends, strict=True)
        ]

    bias = PortBias.joined(parts)
    device = PortResponse(bias.voltages, bias.currents, np.zeros((len(bias.voltages), *bias.voltages.shape)))
    return PortTrace(bias, device), partial(for_each_trial, read)


def _frequencies(line: MeasuredLine) -> Array:
    """The frequencies that a line's reading may ask for. The search for f_max interpolates between them."""
    measure, at = line.spec.measure, line.spec.at
    if usual := DEFINITIONS[measure].frequency:
        return np.array([at.get("frequency", usual)])
    if "frequency" not in MEASURES[measure].optional:
        return np.zeros(1)
    searched = line.value * np.geomspace(0.1, 10, 25 * (measure == "f_max"))
    return np.unique([1e-3, AUDIO, RADIO, at.get("frequency", RADIO), *searched])


def _bias(line: MeasuredLine) -> PortBias:
    circuit, pins = line.circuit, line.pins
    if isinstance(circuit, ReverseCurrent):
        opened = [SteadySource(circuit.left_open, 0.0, circuit.left_open)] if circuit.left_open else []
        circuit = SteadyBias((*opened, SteadySource(circuit.contact, circuit.current, circuit.contact)))
    assert isinstance(circuit, SteadyBias)
    unit, sources = np.eye(2 * len(pins)), {each.contact: each for each in circuit.sources}
    by_pin = [sources.get(pin, SteadySource(pin, 0.0)) for pin in pins]
    held = [len(pins) + pins.index(each.sensed) if each.sensed else pins.index(each.contact) for each in by_pin]
    coefficients, mixing = port_equations(unit[held])
    frequencies, (voltages, currents, *_) = _frequencies(line), line.setting
    start = np.array([(voltages[pin] - voltages[pins[-1]], currents[pin]) for pin in pins[:-1]]).T
    ones = np.ones(len(frequencies))
    bias = PortBias.through(
        np.outer(start[0], ones), np.outer(start[1], ones), coefficients, line.temperature, frequencies
    )
    return bias._replace(levels=mixing.dot([each.value for each in by_pin])[:, None] * ones)


def _read_point(line: MeasuredLine, frequencies: Array, response: PortResponse) -> float:
    pins, ports = line.pins, np.eye(len(line.pins))[:, :-1]
    ports[-1] = -1  # the common terminal carries the rest of the current

    def by_pins(by_ports: Array, frequency: float) -> Admittances:
        matrix = [[np.interp(frequency, frequencies, each) for each in row] for row in by_ports]
        whole = (ports @ matrix @ ports.T).tolist()
        return {(row, column): whole[i][j] for i, row in enumerate(pins) for j, column in enumerate(pins)}

    voltages = dict(zip(pins, [*response.voltages[:, 0].tolist(), 0.0], strict=True))
    currents = dict(zip(pins, ports.dot(response.currents[:, 0]).tolist(), strict=True))
    noise = partial(by_pins, response.noise) if response.noise.size else None
    point = SteadyState(voltages, currents, partial(by_pins, response.admittances), True, noise=noise)
    if not isinstance(circuit := line.circuit, ReverseCurrent):
        return _value(line, point)
    grounded = next(pin for pin in pins[::-1] if pin not in (circuit.contact, circuit.left_open))
    return _value(line, ReverseTrace(point, abs(voltages[circuit.contact] - voltages[grounded]), None, True))
