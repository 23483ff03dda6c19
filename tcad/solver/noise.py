"""The noise of stored steady states, by where it is made and by what."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.kernels.entries import packed
from tcad.kernels.jit import ComplexStack, Stack, Vector
from tcad.solver.building import workspace_arrays
from tcad.solver.linear.transposed import SHARE_ROWS
from tcad.solver.noise_sources import NoiseSources
from tcad.solver.paths.noise import LIGHT, SPREAD_KINDS, NoiseSums, noise_spectra
from tcad.solver.paths.small_signal import ComplexWorkspace
from tcad.solver.solver import Load, Solver

KIND_NAMES = ("electron_diffusion", "hole_diffusion", "recombination", "light", "avalanche")  # the kernel's kinds


class Noise(NamedTuple):
    """Admittances and noise at a held temperature. Each array is (state, frequency, row, column)."""

    admittances: ComplexStack  # S
    parts: dict[tuple[str, str], ComplexStack]  # A^2/Hz, by place and kind of source

    @property
    def spectra(self) -> ComplexStack:
        """The spectra of the short-circuit currents: the mean of i_row times the conjugate of i_column."""
        return np.asarray(sum(self.parts.values()))


class NoiseSolver:
    """Solves the noise by place: a doped region, named after the contact on it, or a contact's resistor."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.work = packed(ComplexWorkspace(*workspace_arrays(solver.system, np.complex128, transposable=True)))
        first_nodes, self.places = zip(*_regions(solver), strict=True)
        self.bounds = np.array([*first_nodes, solver.system.nodes])

    def solve(self, states: Stack, frequencies: Vector) -> Noise:
        solver, batch = self.solver, max(self.solver.points_a_call // (4 * len(frequencies)), 1)
        solver.set_loads((Load(),) * solver.terminals)
        with np.errstate(all="ignore"):  # the state of a failed point may hold anything
            some = [self._solve(states[k : k + batch], 2 * np.pi * frequencies) for k in range(0, len(states), batch)]
        solver.restore(solver.equilibrium)
        parts = {key: np.concatenate([each.parts[key] for each in some]) for key in some[0].parts}
        return Noise(np.concatenate([each.admittances for each in some]), parts)

    def _solve(self, states: Stack, omegas: Vector) -> Noise:
        solver, network = self.solver, self.solver.network
        solver.iterations_left()
        sources, terminals, resistors = NoiseSources(solver, states), solver.terminals, len(network.resistors)
        points, cases = sources.at_points(omegas), (len(states), len(omegas))
        count, square = cases[0] * cases[1], (terminals, terminals)
        shapes = (
            (terminals, SHARE_ROWS, solver.table.shape[1]),
            (terminals, self.work.readings.shape[1] + resistors),
            (count, *square),
            (count * len(self.places) * SPREAD_KINDS, *square),
            (count * len(points), terminals, 3),
            (count, resistors, terminals),
        )
        nodes = np.array([point.node for point in points], np.int64)
        sums = NoiseSums(sources.along_columns(), self.bounds, nodes, *(np.zeros(shape, complex) for shape in shapes))
        noise_spectra(solver.system, self.work, states, omegas, sums)
        solver.signal_solves += count

        parts: dict[tuple[str, str], ComplexStack] = defaultdict(lambda: np.zeros((*cases, *square), complex))
        by_region = sums.spectra.reshape(*cases, len(self.places), SPREAD_KINDS, *square)
        for region, place in enumerate(self.places):
            for kind, name in enumerate(KIND_NAMES):
                if kind != LIGHT or solver.system.models.light:
                    parts[place, name] += by_region[:, :, region, kind]
        at_points = sums.at_points.reshape(*cases, len(points), terminals, 3)
        for index, point in enumerate(points):
            place = self.places[self.bounds.searchsorted(point.node, "right") - 1]
            shares = point.into @ at_points[:, :, index].swapaxes(-1, -2)
            parts[place, point.kind] += _spectrum(shares, point.strengths)
        shares, strengths = sums.of_resistors.reshape(*cases, resistors, terminals), sources.of_resistors()
        for index, resistor in enumerate(network.resistors):
            (_, contact), *_ = resistor.shares
            parts[contact, "resistance"] += _spectrum(shares[:, :, index, None], strengths[:, index, None])
        return Noise(sums.admittances.reshape(*cases, *square) * (network.area / network.thermal_voltage), dict(parts))


def _spectrum(shares: ComplexStack, strengths: Stack) -> ComplexStack:
    """The spectra, from `shares` as (state, frequency, source, terminal) and `strengths` as (state, source)."""
    return np.asarray((shares * strengths[:, None, :, None]).swapaxes(-1, -2) @ shares.conj())


def _regions(solver: Solver) -> Iterator[tuple[int, str]]:
    """The first node and the name of each doped region of each column."""
    for index, column in enumerate(solver.network.columns):
        specified, first = column.device.specified, solver.nodes_of(index).start
        for number, region in enumerate(specified.regions):
            own = sorted(
                (each for each in specified.contacts if each.region == number),
                key=lambda each: each.spec.type != "ohmic",
            )
            name = own[0].name if own else f"region_{number + 1}"
            yield first + (int(column.device.x.searchsorted(region.top)) if number else 0), name
