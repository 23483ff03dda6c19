"""The admittance matrix at every steady state of a sweep."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.dc import DcAnalysis
from tcad.analyses.matrices import matrix_datasets
from tcad.analyses.noise import noise_data, spectra_difference, widened_noise
from tcad.analyses.points import Data
from tcad.analyses.power_gain import power_gain_data
from tcad.analyses.solution import Request, Solution
from tcad.analyses.surface import surface_data
from tcad.deck import Ac, Deck
from tcad.figures.budgets.noise import noisy_contact
from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.results.datasets import ISOTHERMAL
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.noise import NoiseSolver
from tcad.solver.paths.small_signal import SIGNAL_ROWS, SignalProbe
from tcad.solver.paths.storage import Record
from tcad.solver.signals import Signals
from tcad.solver.solver import Solver

MAIN_SHARE = 0.01  # an admittance above this share of its column's largest is held to the currents' tolerance
LEAST_SHARE = 1e-3
LEAST_PHASE = 1e-3
CANCELLING_SHARE = 0.3  # of its row's largest: the scale for the error of a susceptance that changes sign
IDLE_SHARE = 0.01  # of the largest admittance: the scale for the column of a contact whose region is depleted


class AcAnalysis(DcAnalysis):
    def __init__(self, deck: Deck, spec: Ac, with_power_gain: bool = True) -> None:
        super().__init__(deck, spec)
        self.frequencies = np.array(spec.frequency)
        self.with_power_gain, self.with_noise = with_power_gain, bool(spec.noise)

    def solve(self, solver: Solver, request: Request) -> Solution:
        if request.finer or request.pilot:
            return super().solve(solver, request)
        explains_delay = self.is_transistor and request.profiles == "all"
        probe = _probe(solver, math.prod(self.shape), self.frequencies) if explains_delay else None
        solution = self.solve_curves(solver, request, partial(self.point_data, probe=probe), every_state=True)
        return replace(solution, signals=probe.signals) if probe else solution

    def point_data(
        self,
        solver: Solver,
        out: Record,
        frequencies: Array,
        near: Data | None = None,
        probe: SignalProbe | None = None,
    ) -> Data:
        if not self.with_noise:
            return self._datasets(
                solver, out, frequencies, Signals(solver).admittances(out.states, frequencies, probe), near
            )
        noise, terminals = NoiseSolver(solver).solve(out.states, frequencies), solver.network.terminals
        for values in noise.parts.values():
            values[np.isnan(out.currents[:, 0])] = complex(np.nan, np.nan)
        if probe:
            Signals(solver).admittances(out.states, frequencies[probe.frequency, None], probe._replace(frequency=0))
        data = self._datasets(solver, out, frequencies, noise.admittances, near)
        explained = None if self.is_transistor else noisy_contact(self.swept, terminals)
        return data | noise_data(noise, terminals, int(self.frequencies.argmin()), explained)

    def at_frequencies(self, solver: Solver, out: Record, frequencies: Array, known: Data) -> Data:
        """Only the new frequencies are solved. No figure reads the noise at those, so that is left out."""
        matrices = _matrices(solver, known, ISOTHERMAL + "y" if solver.heats else "y")[:, : len(frequencies)]
        if len(new := frequencies[matrices.shape[1] :]):
            matrices = np.concatenate([matrices, Signals(solver).admittances(out.states, new)], axis=1)
        return self._datasets(solver, out, frequencies, matrices, known) | widened_noise(known, len(frequencies))

    def _datasets(self, solver: Solver, out: Record, frequencies: Array, matrices: Array, near: Data | None) -> Data:
        """`matrices` are in S, as (point, frequency, row, column). A source's resistance is not in them."""
        matrices[np.isnan(out.currents[:, 0])] = complex(np.nan, np.nan)
        data = super().point_data(solver, out, frequencies) | matrix_datasets("y", solver.network.terminals, matrices)
        if self.is_transistor:
            data |= hybrid_pi(data | {"frequency": frequencies})
        data |= surface_data(solver, out)
        if self.with_power_gain:
            data |= power_gain_data(solver, out, data, frequencies, near)
        if solver.heats:  # all that is derived describes the device at a held temperature
            data |= {ISOTHERMAL + name: data[name] for name in data if name.startswith("y_")}
            heated = Signals(solver).with_heating(out.states, frequencies, matrices)
            data |= matrix_datasets("y", solver.network.terminals, heated)
        return data

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """The differences of the currents and large admittances, and those of the small ones and of the phases."""
        y = _matrices(fine.solver, fine.data, "y")
        gap = y - _matrices(coarse.solver, coarse.data, "y")
        magnitude = abs(y)
        column = magnitude.max(axis=2, keepdims=True)
        column = np.maximum(column, IDLE_SHARE * column.max(axis=3, keepdims=True))
        size = np.maximum(magnitude, LEAST_SHARE * column)
        reactive = abs(y.imag)
        least_reactive = LEAST_PHASE * np.minimum(size, reactive.max(axis=(2, 3), keepdims=True))
        changes_sign = (y.imag > 0).any(axis=(0, 1)) & (y.imag < 0).any(axis=(0, 1))
        reactive = np.maximum(reactive, CANCELLING_SHARE * changes_sign * reactive.max(axis=3, keepdims=True))
        reactive += least_reactive
        with np.errstate(invalid="ignore", divide="ignore"):
            main = comparison.largest(abs(gap) / np.maximum(size, MAIN_SHARE * column))
            minor = max(comparison.largest(abs(gap) / size), comparison.largest(abs(gap.imag) / reactive))
        if self.with_noise:
            main = max(main, spectra_difference(*(_matrices(each.solver, each.data, "s") for each in (fine, coarse))))
        return max(super().differences(fine, coarse)[0], main), minor


def _matrices(solver: Solver, data: Data, prefix: str) -> Array:
    """The admittances, or with the prefix s the noise, as (point, frequency, row, column)."""
    names = solver.network.terminals
    parts = np.array([data[f"{prefix}_{r}_{c}_{part}"] for part in ("re", "im") for r in names for c in names])
    real, imaginary = parts.reshape(2, len(names), len(names), -1, parts.shape[-1])
    return np.asarray((real + 1j * imaginary).transpose(2, 3, 0, 1))


def _probe(solver: Solver, states: int, frequencies: Array) -> SignalProbe:
    """The probe for a transistor's delay: the base's majority carriers, for signals at the base and the collector."""
    driven = [solver.network.terminals.index(name) for name in ("base", "collector")]
    on_p_type = solver.device.specified.contacts[driven[0]].polarity < 0
    carrier = rows.HOLES if on_p_type else rows.ELECTRONS
    signals = np.zeros((states * len(driven), SIGNAL_ROWS, solver.system.nodes), complex)
    return SignalProbe(np.array(driven, np.int64), int(np.argmin(frequencies)), carrier, signals)
