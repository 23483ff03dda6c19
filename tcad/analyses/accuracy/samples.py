"""Solutions from all over an analysis, as the mesh adaptation looks at them."""

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.figures.arrays import diff
from tcad.figures.interpolation import spread
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver

OBSERVED = (
    *(row + carrier for row in (rows.DENSITY, rows.CHARGE, rows.MOBILITY) for carrier in range(2)),
    *(rows.RECOMBINATION, rows.AVALANCHE, rows.TUNNELING, rows.SURFACE_RECOMBINATION),
)
SAMPLED_COLUMNS = 5
OPEN_SHARE = 1e-9  # of the largest current: a contact that carries less is open
SIGNS = np.array([1.0, -1.0])[:, None, None]  # of each carrier's level, by the potential


class Samples:
    """Arrays end in (sample, node), and a carrier's start with an axis of the two. Lengths are in um.

    Differences never reach across an interface. Slopes, curvatures and densities are those of the inner nodes.
    """

    def __init__(self, solver: Solver, states: Array, observed: Array, part: str | None) -> None:
        """Of one part; of a stripe, a few columns. `observed` has the rows OBSERVED at `states`."""
        network, columns = solver.network, solver.network.columns_of(part)
        self.device, nodes = network.parts[part], solver.nodes_of(columns[0])
        self.table, self.equilibrium = solver.table[:, nodes], solver.equilibrium.state[:, nodes]
        currents = abs(states[:, rows.CURRENT, : solver.terminals]) * (network.area / self.device.area)
        if len(columns) > 1:
            spans = [solver.nodes_of(columns[k]) for k in spread(len(columns), SAMPLED_COLUMNS)]
            states = np.concatenate([states[:, :, span] for span in spans])
            observed = np.concatenate([observed[:, :, span] for span in spans], 1)
            currents = np.concatenate([currents] * len(spans))
        else:
            states, observed = states[:, :, nodes], observed[:, :, nodes]
        # NumPy is much faster on contiguous arrays.
        states, observed = np.ascontiguousarray(states.swapaxes(0, 1)), np.ascontiguousarray(observed)
        self.potential, self.fermi = states[rows.POTENTIAL], states[rows.FERMI : rows.FERMI + 2]
        self.density, self.mobility = observed[0:2], observed[4:6]
        self.log_density = np.log(self.density)
        self.charge = observed[3] - observed[2] + self.table[rows.FIXED_CHARGE]
        self.recombination = observed[6] - observed[9]  # in the bulk
        on_edges = (observed[7] + observed[8]) * 0.5
        self.generation = on_edges.copy()
        self.generation[:, 1:] += on_edges[:, :-1]
        self.light, largest = network.main.specified.light, currents.max(axis=1, keepdims=True)
        if self.light is not None:
            by_light = states[rows.LIGHT, :, :1] * self.table[rows.ABSORPTION]
            self.recombination += by_light
            self.generation += by_light
            largest += by_light.sum(axis=1, keepdims=True)
        self.thermal_generation = np.maximum(-self.recombination, 0)
        self.intrinsic = np.exp((self.table[rows.LOG_DENSITY] + self.table[rows.LOG_DENSITY + rows.HOLES]) * 0.5)
        self.doping = abs(self.device.donors - self.device.acceptors) + self.intrinsic

        # In an open region, what is generated takes the place of the contact's current.
        generated = (self.generation + self.thermal_generation).sum(axis=1, keepdims=True)
        self.least_current = np.where(currents <= OPEN_SHARE * largest, generated, currents).min(axis=1, keepdims=True)
        # On each edge, from 0 to 1: whether the carrier's current there could show at a terminal.
        flux = abs(states[rows.FLUX : rows.FLUX + 2])
        self.relevance = (flux / (flux + (self.least_current + 1e-300)))[..., :-1]

        length, volume = diff(self.device.x), self.table[rows.VOLUME]
        volume = volume / (CHARGE * CM_PER_UM * self.device.specified.cross_section(self.device.x))
        is_cell = length > 0
        self.per_length = 1 / np.where(is_cell, length, np.inf)
        self.per_volume = 1 / np.where(volume > 0, volume, np.inf)
        self._per_span = self.per_volume[1:-1] * (is_cell[1:] & is_cell[:-1])

    def bands(self) -> Array:
        """The log of each carrier's density, were it in equilibrium with a contact at 0 V."""
        return np.asarray(SIGNS * self.potential + self.table[rows.LOG_DENSITY : rows.LOG_DENSITY + 2, None])

    def slope(self, values: Array) -> Array:
        return np.asarray((values[..., 2:] - values[..., :-2]) * (self._per_span * 0.5))

    def curvature(self, values: Array) -> Array:
        return np.asarray(abs(diff(diff(values) * self.per_length)) * self._per_span)

    def per_um(self, on_edges: Array) -> Array:
        """Amounts on the edges as a density at the nodes."""
        return np.asarray((on_edges[..., 1:] + on_edges[..., :-1]) * (self.per_volume[1:-1] * 0.5))
