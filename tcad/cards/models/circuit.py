"""Solving a compact model at many bias points at once.

A diode has one port, and a transistor two: base and collector against emitter. An array's first axis is the port or the
junction, and its last the point. Parameters may be columns, which puts an axis of trial cards between the two.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN
from tcad.results.model import Array

Parameters = dict[str, Any]

_STEP = 2.0**-20  # V, of a difference quotient
_TOLERANCE = 1e-7  # V; Newton's method ends after a step this small
_MOST_ITERATIONS = 80


class PortBias(NamedTuple):
    """How the ports are driven. For each port, a source holds one weighted sum of the ports' voltages and currents."""

    voltages: Array  # these two are where the search starts
    currents: Array
    sources: Array  # (sum, voltage or current, point): the coefficients
    levels: Array  # what each sum is held at
    temperature: Array
    frequency: Array  # 0 at a dc point

    @staticmethod
    def through(voltages: Array, currents: Array, sources: Array, temperature: Any, frequency: Any = 0.0) -> PortBias:
        """A bias with the same `sources` at every point, whose levels are met by these voltages and currents."""
        ones = np.ones(voltages.shape[-1])
        levels = sources @ np.concatenate([voltages, currents])
        return PortBias(voltages, currents, sources[..., None] * ones, levels, temperature * ones, frequency * ones)

    @staticmethod
    def joined(parts: Sequence[PortBias]) -> PortBias:
        return PortBias(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))


class PortResponse(NamedTuple):
    voltages: Array
    currents: Array
    admittances: Array  # (port, port, point), complex; zero at dc points
    noise: Array = np.zeros(0)  # (port, port, point): the short-circuit currents' spectra in A^2/Hz; empty if unknown

    def at(self, points: Any) -> PortResponse:
        return PortResponse(*(field[..., points] if field.size else field for field in self))


class CompactModel(ABC):
    """A card at each point's temperature. Its unknowns `x` are the voltages across its junctions."""

    title: ClassVar[str]
    defaults: ClassVar[Parameters]
    frozen_base_resistance: ClassVar[bool] = False  # whether an ac analysis holds it at its dc value
    storage_parameter: ClassVar[str]  # the transit time that a storage time gives

    def __init__(self, parameters: Mapping[str, Any], nominal: float, temperature: Array) -> None:
        self.p, self.nominal = {**self.defaults, **parameters}, nominal
        self.temperature: Any = nominal
        if np.any(temperature != nominal):
            self.temperature = temperature
            self.p |= self.scaled(self.p)
        self.vt = BOLTZMANN * self.temperature

    @abstractmethod
    def scaled(self, p: Parameters) -> Parameters:
        """The parameters that change away from the nominal temperature."""

    @abstractmethod
    def start(self, bias: PortBias) -> Array:
        """A first guess at `x`."""

    @abstractmethod
    def branches(self, x: Array, with_charges: bool) -> tuple[list[Array], list[Any], Any]:
        """Each branch's current and charge, and the base resistance. The charges are costly, so optional."""

    @abstractmethod
    def wiring(self, x: Array, flows: Sequence[Any], base_resistance: Any) -> list[Array]:
        """The ports' voltages and currents, and the residuals of any inner equations, from the branches' currents."""

    def noise_sources(self, currents: Sequence[Any], base_resistance: Any) -> list[tuple[Any, Sequence[Any]]]:
        """Each noise source's spectrum, and what a unit of it adds to `wiring`'s outputs. A diode needs none."""
        return []

    def in_branch(self, branch: int, currents: Sequence[Any], base_resistance: Any) -> Sequence[Any]:
        """What a unit current in one branch adds to `wiring`'s outputs."""
        return self.wiring(np.zeros(len(currents) - 1), np.eye(len(currents))[branch].tolist(), base_resistance)

    def input_charge(self, x: Array, ports: int) -> Array:
        """All the charge that has come in through the first port."""
        return self.wiring(x, self.branches(x, True)[1], 0.0)[ports]

    def limited(self, x: Array, step: Array) -> Array:
        """Newton's step, kept from climbing far up an exponential."""
        return np.minimum(x + step, np.maximum(x, 0) + 3 * self.vt)

    def outputs(self, x: Array) -> Array:
        currents, _, base_resistance = self.branches(x, False)
        return stacked(self.wiring(x, currents, base_resistance))


class JunctionState(NamedTuple):
    x: Array  # NaN where Newton's method failed
    inverse: Array  # of the Jacobian there


def solve(model: CompactModel, bias: PortBias, guess: Array | None = None) -> JunctionState:
    x = model.start(bias)
    if guess is not None:
        x = np.where(np.isfinite(guess), guess, x)
    for _ in range(_MOST_ITERATIONS):
        step, inverse = newton_step(model.outputs, x, bias)
        x = model.limited(x, step)
        if not (np.abs(step) > _TOLERANCE).any():
            break
    return JunctionState(np.where((np.abs(step) <= _TOLERANCE).all(axis=0), x, np.nan), inverse)


def newton_step(outputs_at: Callable[[Array], Array], x: Array, bias: PortBias) -> tuple[Array, Array]:
    """One step of Newton's method, and the inverse of the Jacobian."""
    outputs = outputs_at(_probes(x))
    inverse = _inverse(_matrices(driven(_slopes(outputs), bias.sources)))
    return -np.einsum("nij,jn->in", inverse, driven(outputs[:, 0], bias.sources, bias.levels)), inverse


def respond(model: CompactModel, bias: PortBias, solution: JunctionState, trials: bool = False) -> PortResponse:
    """The ports' response at a solution.

    With `trials`, the model holds cards so near the solved one that one more step of Newton's method solves each.
    """
    ports, x = len(bias.voltages), solution.x
    if trials:
        residual = driven(model.outputs(x[:, None]), bias.sources, bias.levels)
        x = x[:, None] - np.einsum("nij,jtn->itn", solution.inverse, residual)
    outputs = model.outputs(x)
    admittances = noise = np.zeros((ports, ports, *x.shape[1:]), complex)
    if bias.frequency.any():
        admittances, noise = _small_signal(model, x, 2 * np.pi * bias.frequency, ports)
    return PortResponse(outputs[:ports], outputs[ports : 2 * ports], admittances, noise)


def _small_signal(model: CompactModel, x: Array, omega: Array, ports: int) -> tuple[Array, Array]:
    """The admittances and the noise."""
    probes = _probes(x)
    currents, charges, base_resistance = model.branches(probes, True)
    at_bias = np.broadcast_to(base_resistance, probes.shape[1:])[0]
    static = stacked(model.wiring(probes, currents, at_bias if model.frozen_base_resistance else base_resistance))
    dynamic = stacked(model.wiring(0 * probes, charges, at_bias))
    slopes = _matrices(_slopes(static) + 1j * omega * _slopes(dynamic))
    held = np.delete(slopes, np.s_[ports : 2 * ports], axis=-2)  # the voltages, and what must stay zero
    by_held = np.moveaxis(slopes[..., ports : 2 * ports, :] @ _inverse(held), (-2, -1), (0, 1))
    noise = np.zeros_like(by_held[:, :ports])
    for spectrum, added in model.noise_sources([each[0] for each in currents], at_bias):
        outputs = stacked([*added, at_bias])[:-1]
        share = outputs[ports : 2 * ports] - (by_held * np.delete(outputs, np.s_[ports : 2 * ports], axis=0)).sum(
            axis=1
        )
        noise += spectrum * share[:, None] * share.conj()
    return by_held[:, :ports], noise


def _probes(x: Array) -> Array:
    """`x` with a second axis: first as it is, and then with each unknown in turn moved by a step."""
    moves = np.eye(len(x), len(x) + 1, 1)
    return x[:, None] + _STEP * moves.reshape(*moves.shape, *[1] * (x.ndim - 1))


def _slopes(probed: Array) -> Array:
    return (probed[:, 1:] - probed[:, :1]) / _STEP


def _matrices(slopes: Array) -> Array:
    return slopes.transpose(*range(2, slopes.ndim), 0, 1)


def driven(outputs: Array, sources: Array, levels: Array | None = None) -> Array:
    """The sums that the sources hold, less their `levels`, and then the other outputs."""
    ports = len(sources)
    sums = np.einsum("kjn,j...n->k...n", sources, outputs[: 2 * ports])
    if levels is not None:
        sums -= levels if sums.ndim == 2 else levels[:, None]
    return np.concatenate([sums, outputs[2 * ports :]])


def _inverse(matrices: Array) -> Array:
    """Rows are amperes or volts, and are scaled first. A matrix that has no inverse gives NaN."""
    scales = np.abs(matrices).max(axis=-1, keepdims=True)
    scaled = matrices / scales
    try:
        inverse = np.linalg.inv(scaled)
    except np.linalg.LinAlgError:
        inverse, sound = np.full_like(scaled, np.nan), np.abs(np.linalg.det(scaled)) > 0
        inverse[sound] = np.linalg.inv(scaled[sound])
    return inverse / np.swapaxes(scales, -1, -2)


def stacked(rows: Sequence[Any]) -> Array:
    table = np.empty((len(rows), *np.broadcast(*rows).shape))
    for index, row in enumerate(rows):
        table[index] = row
    return table
