"""A target: one quantity along one simulated curve, which a card is meant to follow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tcad.cards.models.circuit import Bias, Model, Parameters, Response, Solution, respond, solve
from tcad.figures.curve import Curve
from tcad.figures.interpolation import spread
from tcad.results.model import Array


class Axis(NamedTuple):
    name: str
    unit: str
    values: Array


@dataclass(frozen=True, eq=False)
class Trace:
    """Some points of a simulated curve: how they were driven, and what the device did."""

    bias: Bias
    device: Response

    def at(self, points: Any) -> Trace:
        return Trace(Bias(*(field[..., points] for field in self.bias)), self.device.at(points))

    def __len__(self) -> int:
        return len(self.bias.temperature)


@dataclass(frozen=True, eq=False)
class Target:
    kind: str  # of curve, such as gummel or output
    name: str  # of the quantity, such as I_C
    unit: str
    trace: Trace
    read: Callable[[Response], Array]
    axis: Axis
    weights: Any = 1.0
    top: float | None = None  # errors are shares of this; without it, of each value
    strict: bool = True  # whether its worst point counts for more than the rest; not if the model may well fail it
    stated: bool = True  # whether the card gives its misfit

    @property
    def wanted(self) -> Array:
        return self.read(self.trace.device)

    @property
    def temperature(self) -> float:
        return float(self.trace.bias.temperature[0])

    def errors(self, response: Response) -> Array:
        """Near the relative error while that is small, and finite even if the sign is wrong."""
        found, wanted = self.read(response), self.wanted
        if self.top:
            return (found - wanted) / self.top
        return np.arcsinh(30 * found / wanted) - np.arcsinh(30)


def trace_of(curve: Curve, ports: Sequence[str], common: str, sign: int, frequency: int | None = None) -> Trace:
    """With every voltage held. `frequency` is the index of the one at which to take the admittances."""
    voltages = sign * np.stack([curve.voltage(port, common) for port in ports])
    currents = sign * np.stack([curve.current(port) for port in ports])
    admittances, hertz = np.zeros((len(ports), *voltages.shape), complex), 0.0
    if frequency is not None:
        admittances = np.array([[curve.admittance(row, column)[:, frequency] for column in ports] for row in ports])
        hertz = curve.analysis.data["frequency"][frequency]
    conditions = (np.full(len(curve), value) for value in (curve.device.temperature, hertz))
    return Trace(Bias(voltages, currents, 0 * voltages, *conditions), Response(voltages, currents, admittances))


def driven_by_current(trace: Trace) -> Trace:
    """With the first port's current held, in place of its voltage."""
    resistances = trace.bias.resistances.copy()
    resistances[0] = np.inf
    return Trace(trace.bias._replace(resistances=resistances), trace.device)


def thinned(chosen: Array, most: int) -> Array:
    """The indices of at most so many of the chosen points, evenly spread: more would only slow the fit."""
    points = np.flatnonzero(chosen)
    return points[spread(len(points), most)]


class Bench:
    """Runs a model at the points of some targets. Each run starts from the last one's solution."""

    def __init__(self, model: type[Model], nominal: float, targets: Sequence[Target]) -> None:
        self._model, self._nominal, self._targets = model, nominal, targets
        traces = list(dict.fromkeys(target.trace for target in targets))
        groups = ([each for each in traces if each.bias.frequency.any() == ac] for ac in (False, True))
        self._groups = [(group, Bias.joined([each.bias for each in group])) for group in groups if group]
        self._solved: Parameters | None = None
        self._solutions: list[Solution | None] = [None] * len(self._groups)

    def responses(self, parameters: Parameters, trials: Parameters | None = None) -> list[Response]:
        """One for each target. `trials` holds cards very near `parameters`, as columns, and each adds a row."""
        found: dict[Trace, Response] = {}
        for index, (traces, bias) in enumerate(self._groups):
            solution = self._solutions[index]
            model = self._model(parameters, self._nominal, bias.temperature)
            if solution is None or parameters != self._solved:
                solution = self._solutions[index] = solve(model, bias, solution.x if solution else None)
            if trials:
                model = self._model(trials, self._nominal, bias.temperature)
            response = respond(model, bias, solution, bool(trials))
            ends = np.cumsum([len(trace) for trace in traces])
            found |= {trace: response.at(slice(end - len(trace), end)) for trace, end in zip(traces, ends, strict=True)}
        self._solved = parameters
        return [found[target.trace] for target in self._targets]
