"""Solutions from all over an analysis, as the mesh adaptation looks at them."""

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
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


class Samples:
    """Arrays are (sample, node), and lengths in um. Differences never reach across an interface."""

    def __init__(self, solver: Solver, states: Array, observed: Array, part: str | None) -> None:
        """Of one part; of a stripe, a few columns. `observed` has the rows OBSERVED at `states`."""
        network, columns = solver.network, solver.network.columns_of(part)
        self.device, nodes = network.parts[part], solver.nodes_of(columns[0])
        self.table, self.equilibrium = solver.table[:, nodes], solver.equilibrium.state[:, nodes]
        currents = abs(states[:, rows.CURRENT, : solver.terminals]) * (network.area / self.device.area)
        if len(columns) > 1:
            spans = [solver.nodes_of(columns[k]) for k in spread(len(columns), SAMPLED_COLUMNS)]
            self.states = np.concatenate([states[:, :, span] for span in spans])
            observed, currents = (
                np.concatenate([observed[:, :, span] for span in spans], 1),
                np.tile(currents, (len(spans), 1)),
            )
        else:
            self.states, observed = states[:, :, nodes], observed[:, :, nodes]
        self.density, charges, self.mobility = observed[0:2], observed[2:4], observed[4:6]
        self.charge = charges[1] - charges[0] + self.table[rows.FIXED_CHARGE]
        self.light, by_light = (
            network.main.specified.light,
            self.states[:, rows.LIGHT, :1] * self.table[rows.ABSORPTION],
        )
        self.recombination = observed[6] + by_light - observed[9]  # in the bulk
        self.thermal_generation = np.maximum(-self.recombination, 0)
        self.generation = (observed[7] + observed[8]) / 2
        self.generation[:, 1:] += self.generation[:, :-1]
        self.generation += by_light
        self.intrinsic = np.exp((self.table[rows.LOG_DENSITY] + self.table[rows.LOG_DENSITY + rows.HOLES]) / 2)
        self.doping = abs(self.device.donors - self.device.acceptors) + self.intrinsic

        # In an open region, what is generated takes the place of the contact's current.
        generated = (self.generation + self.thermal_generation).sum(axis=1, keepdims=True)
        is_open = currents <= OPEN_SHARE * (currents.max(axis=1, keepdims=True) + by_light.sum(axis=1, keepdims=True))
        self.least_current = np.where(is_open, generated, currents).min(axis=1, keepdims=True)

        length, volume = np.diff(self.device.x), self.table[rows.VOLUME] / (CHARGE * CM_PER_UM)
        volume /= self.device.specified.cross_section(self.device.x)
        self.per_length = 1 / np.where(length > 0, length, np.inf)
        self.per_volume = 1 / np.where(volume > 0, volume, np.inf)
        self._per_span = self.per_volume[1:-1] * (length[1:] > 0) * (length[:-1] > 0)

    def fermi(self, carrier: int) -> Array:
        return self.states[:, rows.FERMI + carrier]

    def band(self, carrier: int) -> Array:
        """The log of the carrier's density, were it in equilibrium with a contact at 0 V."""
        return np.asarray((1 - 2 * carrier) * self.states[:, rows.POTENTIAL] + self.table[rows.LOG_DENSITY + carrier])

    def relevance(self, carrier: int) -> Array:
        """On each edge, from 0 to 1: whether the carrier's current there could show at a terminal."""
        flux = abs(self.states[:, rows.FLUX + carrier, :-1])
        return np.asarray(flux / (flux + self.least_current + 1e-300))

    def slope(self, values: Array) -> Array:
        result = np.zeros_like(values)
        result[:, 1:-1] = (values[:, 2:] - values[:, :-2]) * (self._per_span / 2)
        return result

    def curvature(self, values: Array) -> Array:
        result = np.zeros_like(values)
        result[:, 1:-1] = abs(np.diff(np.diff(values) * self.per_length)) * self._per_span
        return result

    def per_um(self, on_edges: Array) -> Array:
        """Amounts on the edges as a density at the nodes."""
        result = np.zeros((len(on_edges), len(self.per_volume)))
        result[:, 1:] = on_edges
        result[:, :-1] += on_edges
        return result * (self.per_volume / 2)
