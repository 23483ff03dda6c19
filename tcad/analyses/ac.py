"""The admittance matrix at every steady state of a sweep."""

from dataclasses import replace
from itertools import product

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.dc import DcAnalysis
from tcad.analyses.power_gain import power_gain_data
from tcad.analyses.solution import Request, Solution
from tcad.deck import Ac, Deck
from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.paths.small_signal import SIGNAL_ROWS, Probe
from tcad.solver.paths.storage import Record
from tcad.solver.signals import Signals
from tcad.solver.solver import Solver

MAIN_SHARE = 0.01  # of its column's largest: an admittance above this counts as a terminal current
LEAST_SHARE = 1e-3
LEAST_PHASE = 1e-3
IDLE_SHARE = 0.01  # of the largest admittance: the column of a contact that has lost its region is judged on this


class AcAnalysis(DcAnalysis):
    def __init__(self, deck: Deck, spec: Ac) -> None:
        super().__init__(deck, spec)
        self.frequencies = np.array(spec.frequency)
        self.is_transistor = deck.is_transistor
        self.with_power_gain = True

    def solve(self, solver: Solver, request: Request) -> Solution:
        solution, out = self.solve_keeping(solver, request, every_state=True)
        if request.pilot:
            return solution
        probe = _probe(solver, len(out.states), self.frequencies, self.is_transistor and request.profiles == "all")
        matrices = self._admittances(solver, out, self.frequencies, probe)
        data = self._admittance_data(
            solver, matrices.reshape(*solution.data["converged"].shape, *matrices.shape[1:]), self.frequencies
        )
        data = solution.data | {"frequency": self.frequencies} | data
        if self.with_power_gain:
            data |= power_gain_data(solver, out, data, self.frequencies)
        return replace(solution, data=data, plan=matrices, signals=probe.signals if len(probe.driven) else None)

    def point_data(self, solver: Solver, out: Record, frequencies: Array) -> dict[str, Array]:
        matrices = self._admittances(solver, out, frequencies)
        data = super().point_data(solver, out, frequencies) | self._admittance_data(solver, matrices, frequencies)
        return data | power_gain_data(solver, out, data, frequencies)

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """Small admittances, and every phase, are held to the error of a figure."""
        y, gap = fine.plan, fine.plan - coarse.plan
        column = np.maximum(abs(y).max(axis=2, keepdims=True), IDLE_SHARE * abs(y).max(axis=(2, 3), keepdims=True))
        along_sweep = comparison.magnitudes(np.moveaxis(y.imag, 0, -1))
        along_frequency = comparison.magnitudes(np.moveaxis(y.imag, 1, -1))
        size = np.maximum(abs(y), LEAST_SHARE * column)
        reactive = np.maximum(np.moveaxis(along_sweep, -1, 0), np.moveaxis(along_frequency, -1, 1))
        reactive += LEAST_PHASE * np.minimum(size, abs(y.imag).max(axis=(2, 3), keepdims=True))
        with np.errstate(invalid="ignore", divide="ignore"):
            main = comparison.largest(abs(gap) / np.maximum(size, MAIN_SHARE * column))
            minor = max(comparison.largest(abs(gap) / size), comparison.largest(abs(gap.imag) / reactive))
        return max(super().differences(fine, coarse)[0], main), minor

    def _admittance_data(self, solver: Solver, matrices: Array, frequencies: Array) -> dict[str, Array]:
        data = {}
        for (row, row_name), (column, column_name) in product(enumerate(solver.network.terminals), repeat=2):
            y = matrices[..., row, column]
            data[f"y_{row_name}_{column_name}_re"], data[f"y_{row_name}_{column_name}_im"] = y.real, y.imag
        return data | hybrid_pi(data | {"frequency": frequencies}) if self.is_transistor else data

    def _admittances(self, solver: Solver, out: Record, frequencies: Array, probe: Probe | None = None) -> Array:
        """In S, as (point, frequency, row, column). They include a contact's own resistance, but not a source's."""
        by_point = Signals(solver).admittances(out.states, frequencies, probe)
        by_point[np.isnan(out.currents[:, 0])] = complex(np.nan, np.nan)
        return by_point


def _probe(solver: Solver, states: int, frequencies: Array, wanted: bool) -> Probe:
    """For a transistor's delay: the base's majority carriers, under a signal at the base and one at the collector."""
    driven = [solver.network.terminals.index(name) for name in ("base", "collector")] if wanted else []
    on_p_type = wanted and solver.device.specified.contacts[driven[0]].polarity < 0
    carrier = rows.HOLES if on_p_type else rows.ELECTRONS
    signals = np.zeros((states * len(driven), SIGNAL_ROWS, solver.system.nodes), complex)
    return Probe(np.array(driven, np.int64), int(np.argmin(frequencies)), carrier, signals)
