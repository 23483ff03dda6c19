"""A compact model in a switching circuit, followed in time by the second-order backward difference formula.

Several circuits are followed side by side, as the points of one array. Each has time steps of its own.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tcad.cards.models.circuit import CompactModel, PortBias, driven, newton_step, solve, stacked
from tcad.cards.models.sources import Pins, drive_equations, port_equations
from tcad.deck import Drive
from tcad.results.model import Array

_State = tuple[Array, ...]  # what is kept of an earlier time step

_MOST_STEPS = 3000
_MOST_ITERATIONS, _TOLERANCE = 8, 2e-4  # V; a time step that needs more iterations is cut
# A step may stray this far from the straight line through the last two: in shares of the swing of the current, in kT/q,
# and in shares of a junction's own voltage.
_CURRENT_ERROR, _VOLTAGE_ERROR, _RELATIVE_ERROR = 0.02, 1.0, 0.03
_FEWEST_STEPS = 12  # in the time that the device took


class PortWaves(NamedTuple):
    """The ports' waveforms, as (port, time) or (port, trial, time)."""

    time: Array
    voltages: Array
    currents: Array


@dataclass(frozen=True, eq=False)
class SwitchedCircuit:
    """A transient's circuit, with its sources in the device's own signs and its currents in A.

    Only ngspice can run a circuit that has a coil or a capacitor.
    """

    pins: Pins
    drives: Mapping[str, Drive]
    start: PortBias  # one point, near the steady state at time 0
    stop: float
    duration: float  # the time that the device took
    swing: float  # the largest current in the device's last port
    shortest: float  # no time step need be shorter
    has_switched: Callable[[Array], bool] = lambda current: False  # from that port's current so far; ends the run early

    @property
    def temperature(self) -> float:
        return float(self.start.temperature[0])

    @property
    def is_resistive(self) -> bool:
        return not any(each.inductance or each.capacitance for each in self.drives.values())

    @cached_property
    def corners(self) -> list[float]:
        waveforms = (each.waveform for each in self.drives.values() if each.waveform)
        return sorted({self.stop, *(time for each in waveforms for time in each.corners(self.stop))})

    @cached_property
    def equations(self) -> tuple[Array, Array]:
        return port_equations(drive_equations(self.pins, self.drives))

    def levels(self, time: float) -> Array:
        sources = [self.drives[name].level(1.0, time) if name in self.drives else 0.0 for name in self.pins.contacts]
        return self.pins.sign * self.equations[1].dot(sources)


class _Step(NamedTuple):
    """One time step of all the circuits. It only counts for the circuits that have `taken` it."""

    taken: Array
    time: Array
    weights: Array  # of the new, the last and the earlier charges in their rate of change
    levels: Array
    x: Array
    inverse: Array  # of the Jacobian
    ports: Array  # their voltages and currents


def _outputs(model: CompactModel, x: Array, weight: Array, history: Array) -> tuple[Array, Array]:
    """The model's outputs in a time step, and its branches' charges."""
    currents, charges, base_resistance = model.branches(x, True)
    flows = [current + weight * charge + past for current, charge, past in zip(currents, charges, history, strict=True)]
    return stacked(model.wiring(x, flows, base_resistance)), stacked(charges)


class Transients:
    """Solves several circuits in time. `model` is at their temperatures."""

    def __init__(self, model: CompactModel, circuits: Sequence[SwitchedCircuit]) -> None:
        self._circuits = circuits
        sources = np.stack([each.equations[0] for each in circuits], axis=-1)
        self._bias = PortBias.joined([each.start for each in circuits])._replace(sources=sources)
        self._ports = 2 * len(sources)
        self._steps = self._follow(model)

    def waves(self, trials: CompactModel | None = None) -> list[PortWaves]:
        """Each circuit's waveforms. `trials` holds cards so near the solved one that one Newton step suffices."""
        taken, times = (np.array([step[k] for step in self._steps]) for k in (0, 1))
        ports = np.stack(self._retrace(trials) if trials else [step.ports for step in self._steps], axis=-1)
        return [PortWaves(times[kept, k], *np.split(ports[..., k, kept], 2)) for k, kept in enumerate(taken.T)]

    def _levels(self, times: Array) -> Array:
        return np.array([each.levels(time) for each, time in zip(self._circuits, times.tolist(), strict=True)]).T

    def _follow(self, model: CompactModel) -> list[_Step]:
        circuits = self._circuits
        stop, duration, swing, shortest = np.array([(c.stop, c.duration, c.swing, c.shortest) for c in circuits]).T
        time, levels = 0 * stop, self._levels(0 * stop)
        x, inverse = solve(model, self._bias._replace(levels=levels))
        outputs, charges = _outputs(model, x, time, np.zeros(len(model.branches(x, False)[0])))
        running: Array = np.asarray(np.isfinite(x).all(axis=0))
        steps = [_Step(running, time, np.zeros((3, len(stop))), levels, x, inverse, outputs[: self._ports])]
        currents = [[each] for each in outputs[self._ports - 1].tolist()]
        last: _State = x, charges, outputs[self._ports - 1]
        earlier = last
        next_size, last_size = duration / _FEWEST_STEPS, np.full(len(stop), np.inf)
        while running.any() and len(steps) < _MOST_STEPS:
            corner = np.array([c.corners[bisect_right(c.corners[:-1], t)] for c, t in zip(circuits, time, strict=True)])
            then = np.where(time + 1.2 * next_size < corner, time + next_size, corner)
            size = np.where(running, then - time, np.inf)
            ratio = np.where(running, size / last_size, 0)  # 0 after a corner or a jump: Euler's method
            weights = np.array([(1 + 2 * ratio) / (1 + ratio), -1 - ratio, ratio**2 / (1 + ratio)]) / size
            guess = model.limited(last[0], ratio * (last[0] - earlier[0]))
            levels, history = self._levels(then), weights[1] * last[1] + weights[2] * earlier[1]
            x, inverse, converged = self._newton(model, guess, weights[0], history, levels, running)
            outputs, charges = _outputs(model, x, weights[0], history)

            current = outputs[self._ports - 1]
            error = np.maximum(
                np.abs(current - last[2] - ratio * (last[2] - earlier[2])) / (_CURRENT_ERROR * swing),
                (np.abs(x - guess) / (_VOLTAGE_ERROR * model.vt + _RELATIVE_ERROR * np.abs(x))).max(axis=0),
            )
            taken = running & converged & ((error < 2) | (size < 1.3 * shortest))
            factor = np.where(converged, np.clip(0.9 / np.sqrt(error), 0.1, 2.5), 0.2)
            next_size = np.minimum(size * factor, np.maximum(duration, then) / _FEWEST_STEPS)
            next_size = np.where(converged, np.maximum(next_size, shortest), next_size)
            steps.append(_Step(taken, then, weights, levels, x, inverse, outputs[: self._ports]))
            earlier, last = _shifted(taken, earlier, last, (x, charges, current))
            time, last_size = np.where(
                taken, (then, np.where((then < corner) & (error < 2), size, np.inf)), (time, last_size)
            )
            running = running & (time < stop) & (next_size > 1e-6 * shortest)
            for k in np.flatnonzero(taken).tolist():
                currents[k].append(current[k])
                running[k] &= not circuits[k].has_switched(np.array(currents[k]))
        return steps

    def _newton(
        self, model: CompactModel, x: Array, weight: Array, history: Array, levels: Array, running: Array
    ) -> tuple[Array, Array, Array]:
        bias = self._bias._replace(levels=levels)
        for _ in range(_MOST_ITERATIONS):
            step, inverse = newton_step(lambda probes: _outputs(model, probes, weight, history)[0], x, bias)
            x, largest = model.limited(x, step), np.abs(step).max(axis=0)
            if not (running & (largest > _TOLERANCE)).any():
                break
        return x, inverse, largest <= _TOLERANCE

    def _retrace(self, trials: CompactModel) -> list[Array]:
        last: _State = (stacked(trials.branches(self._steps[0].x[:, None], True)[1]),)
        ports, earlier = [], last
        for step in self._steps:
            history, x = step.weights[1] * last[0] + step.weights[2] * earlier[0], step.x[:, None]
            residual = driven(_outputs(trials, x, step.weights[0], history)[0], self._bias.sources, step.levels)
            x = x - np.einsum("nij,jtn->itn", step.inverse, residual)
            outputs, charges = _outputs(trials, x, step.weights[0], history)
            earlier, last = _shifted(step.taken, earlier, last, (charges,))
            ports.append(outputs[: self._ports])
        return ports


def _shifted(taken: Array, *states: _State) -> tuple[_State, ...]:
    """The last two of three states where a step is taken, and the first two elsewhere."""
    return tuple(tuple(np.where(taken, new, old) for old, new in zip(*states[k : k + 2], strict=True)) for k in (0, 1))
