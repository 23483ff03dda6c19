"""A target: one quantity along one simulated curve, which a card is meant to follow."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tcad.cards.models.circuit import CompactModel, JunctionState, Parameters, PortBias, PortResponse, respond, solve
from tcad.cards.models.sources import Pins, held
from tcad.cards.models.transient import PortWaves, SwitchedCircuit, Transients
from tcad.deck import Spec
from tcad.figures.curve import Curve
from tcad.results.model import Array

Answer = PortResponse | PortWaves  # a model's response to a trace, or to a switched circuit
CONDUCTING = 8  # kT/q: a junction with more forward bias is taken to be on
SAME_TEMPERATURE = 1.0  # K: temperatures this near count as one
CHECKED = "checked"  # the kind of a target that takes no part in the fit


class Abscissa(NamedTuple):
    name: str
    unit: str
    values: Array


NO_AXIS = Abscissa("", "", np.zeros(1))  # of a single value


@dataclass(frozen=True, eq=False)
class PortTrace:
    """Some points of a simulated curve: how they were driven, and what the device did."""

    bias: PortBias
    device: PortResponse

    def at(self, points: Any) -> PortTrace:
        return PortTrace(PortBias(*(each[..., points] for each in self.bias)), self.device.at(points))

    def __len__(self) -> int:
        return len(self.bias.temperature)

    @property
    def temperature(self) -> float:
        return float(self.bias.temperature[0])


@dataclass(frozen=True, eq=False)
class CardTarget:
    kind: str  # such as gummel or output; the stages of the fit choose by it
    name: str  # of the quantity, such as I_C
    unit: str
    trace: Any  # a `PortTrace` or a `SwitchedCircuit`
    read: Callable[[Any], Array]  # reads the quantity from an `Answer` to the trace
    axis: Abscissa
    weights: Any = 1.0
    scale: Any = None  # errors are relative to this, or else to each value
    strict: bool = True  # whether its worst point gets extra weight; not if the model is likely to miss it
    soft: bool = False  # whether large errors get less weight, because the model may be unable to meet it
    stated: bool = True  # whether the card gives its misfit
    measured: Array | None = None  # the device's values, if they are not read from the trace
    held: str = ""  # its conditions in words, if the trace does not show them
    line: tuple[str, Spec] | None = None  # the name and the spec, if it is a line of the data sheet
    analysis: str | None = None  # the name of the deck's analysis, if it is a check of one
    figures: Mapping[str, Any] = field(default_factory=dict)  # the curve's figures, for first guesses
    heated: bool = False  # whether the device heated itself
    lack: str | None = None  # the model's limitation that keeps it from following this target

    @cached_property
    def wanted(self) -> Array:
        return self.read(self.trace.device) if self.measured is None else self.measured

    @property
    def temperature(self) -> float:
        return float(self.trace.temperature)

    @property
    def saturates(self) -> bool:
        """Whether some errors are relative to the curve's highest value, and not to their own values."""
        return self.scale is not None and bool((self.scale > np.abs(self.wanted)).any())

    def errors(self, answer: Answer) -> Array:
        """The errors of the fit: near the relative errors while those are small, and finite for a wrong sign."""
        found, wanted = self.read(answer), self.wanted
        if self.scale is not None:
            return (found - wanted) / self.scale
        return np.arcsinh(30 * found / wanted) - np.arcsinh(30)


def for_each_trial(read: Callable[[Any], Sequence[float]], answer: Answer) -> Array:
    """A reading that takes one card's answer, applied to each trial card's if there are several."""
    if answer.voltages.ndim == 2:
        return np.array(read(answer))
    trials = ([each if each.ndim == 1 else each[..., k, :] for each in answer] for k in range(answer.voltages.shape[1]))
    return np.array([read(type(answer)(*fields)) for fields in trials])


def port_values(curve: Curve) -> tuple[Array, Array]:
    """The ports' voltages and currents."""
    pins = Pins.of(curve.device)
    voltages = np.stack([curve.voltage(port, pins.contacts[-1]) for port in pins.ports])
    return pins.sign * voltages, pins.sign * np.stack([curve.current(port) for port in pins.ports])


def trace_of(curve: Curve, frequency: int | None = None) -> PortTrace:
    """A curve as a trace with every voltage held. `frequency` is the index at which to take the admittances."""
    ports, (voltages, currents) = Pins.of(curve.device).ports, port_values(curve)
    admittances, hertz = np.zeros((len(ports), *voltages.shape), complex), 0.0
    if frequency is not None:
        admittances = np.array([[curve.admittance(row, column)[:, frequency] for column in ports] for row in ports])
        hertz = curve.analysis.data["frequency"][frequency]
    bias = PortBias.through(voltages, currents, held([False] * len(ports)), curve.device.temperature, hertz)
    return PortTrace(bias, PortResponse(voltages, currents, admittances))


def driven_by(sources: Array, trace: PortTrace) -> PortTrace:
    """The same points, driven by other sources."""
    bias = trace.bias
    return PortTrace(PortBias.through(bias.voltages, bias.currents, sources, *bias[-2:]), trace.device)


def driven_by_current(trace: PortTrace) -> PortTrace:
    """The same points, with the first port's current held in place of its voltage."""
    return driven_by(held([True, False][: len(trace.bias.voltages)]), trace)


def thinned(chosen: Array, most: int, power: float = 1) -> Array:
    """The indices of at most `most` of the chosen points. A `power` above 1 puts them closer together at the start."""
    points = np.flatnonzero(chosen)
    places = np.linspace(0, 1, most) ** power * (len(points) - 1)
    return points[np.unique(places.round().astype(int))] if len(points) else points


def split_response(traces: Sequence[PortTrace], response: PortResponse) -> dict[Any, PortResponse]:
    """The response to several traces that were joined, by trace."""
    ends = np.cumsum([len(trace) for trace in traces])
    return {trace: response.at(slice(end - len(trace), end)) for trace, end in zip(traces, ends, strict=True)}


class CardBench:
    """Runs a model in the circuits of some targets. Each run starts from the last one's steady states."""

    def __init__(self, model: type[CompactModel], nominal: float, targets: Sequence[CardTarget]) -> None:
        self._model, self._nominal, self._targets = model, nominal, targets
        circuits = list(dict.fromkeys(target.trace for target in targets))
        traces = [each for each in circuits if isinstance(each, PortTrace)]
        groups = ([each for each in traces if each.bias.frequency.any() == ac] for ac in (False, True))
        self._groups = [(group, PortBias.joined([each.bias for each in group])) for group in groups if group]
        self._switched = [each for each in circuits if isinstance(each, SwitchedCircuit)]
        self._solved: Parameters | None = None
        self._states: list[JunctionState | None] = [None] * len(self._groups)

    def answers(self, parameters: Parameters, trials: Parameters | None = None) -> list[Answer]:
        """The model's answer to each target. `trials` holds cards very near `parameters`; each adds a row."""
        found: dict[PortTrace | SwitchedCircuit, Answer] = {}
        for index, (traces, bias) in enumerate(self._groups):
            state, model = self._states[index], self._model(parameters, self._nominal, bias.temperature)
            if state is None or parameters != self._solved:
                state = self._states[index] = solve(model, bias, state.x if state else None)
            if trials:
                model = self._model(trials, self._nominal, bias.temperature)
            found |= split_response(traces, respond(model, bias, state, bool(trials)))
        if self._switched:
            kelvins = np.array([each.temperature for each in self._switched])
            if parameters != self._solved:
                self._transients = Transients(self._model(parameters, self._nominal, kelvins), self._switched)
            waves = self._transients.waves(self._model(trials, self._nominal, kelvins) if trials else None)
            found |= zip(self._switched, waves, strict=True)
        self._solved = parameters
        return [found[target.trace] for target in self._targets]
