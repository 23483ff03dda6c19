"""The strength of every noise source at some steady states, from the rows of their assembly.

A strength is the spectrum of a current density, times the square of the deck's area. A terminal's share of it is per
unit of that area, so the sum comes out in A^2/Hz.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE
from tcad.kernels.jit import ComplexStack, Matrix, Stack, Vector
from tcad.physics import noise
from tcad.physics.interfaces import TRAP_CAPTURE
from tcad.physics.recombination import auger, shockley_read_hall
from tcad.solver import rows
from tcad.solver.equations import traps
from tcad.solver.paths import noise as kinds
from tcad.solver.solver import Solver
from tcad.solver.system import LEAST_SHEET_CONDUCTANCE, PIN, sign_of

LEAST_DENSITY = 1e-300  # an insulator has none
_OF_EACH_CARRIER = (
    *(rows.DENSITY, rows.LOG_DENSITY, rows.DEGENERACY, rows.EDGE_FLUX, rows.LIFETIME, rows.AUGER, rows.MOBILITY),
    rows.CONTACT_COUPLING + rows.PHI_N,
)
_OBSERVED = (
    *(row + carrier for row in _OF_EACH_CARRIER for carrier in range(2)),
    *(rows.flux_slope(rows.LEFT, carrier, rows.phi_of(carrier)) for carrier in range(2)),
    *(rows.TRAP_EMISSION, rows.AVALANCHE, rows.TUNNELING),
)


class PointSource(NamedTuple):
    """Several independent sources at one node."""

    kind: str
    node: int
    strengths: Stack  # (state, source)
    into: ComplexStack  # (state, frequency, source, equation): what a unit of each adds to the node's three fluxes


class NoiseSources:
    def __init__(self, solver: Solver, states: Stack) -> None:
        self.solver, self.states, self.nodes = solver, states, solver.system.nodes
        self.observed = dict(zip(_OBSERVED, solver.observe(states, _OBSERVED, whole=True), strict=True))
        share = solver.table[rows.AREA_SHARE]
        self.per_current = 2 * CHARGE * solver.network.area / np.where(share > 0, share, np.inf)
        self.temperatures = np.broadcast_to(solver.thermal_voltages(states), (len(states), 1)) / BOLTZMANN

    def along_columns(self) -> Stack:
        """The strengths of the sources that lie all along the columns, as (state, kind, node)."""
        table, seen, states = self.solver.table, self.observed, self.states
        currents = np.zeros((len(states), kinds.SPREAD_KINDS, table.shape[1]))
        for carrier in range(2):
            slope = seen[rows.flux_slope(rows.LEFT, carrier, rows.phi_of(carrier))][:, :-1]
            flux, drop = seen[rows.EDGE_FLUX + carrier][:, :-1], np.diff(states[:, rows.FERMI + carrier])
            log_density = np.log(seen[rows.DENSITY + carrier] + LEAST_DENSITY)
            excess = noise.false_diffusion(drop, drop + sign_of(carrier) * np.diff(log_density))
            currents[:, kinds.ELECTRON_DIFFUSION + carrier, :-1] = noise.two_way_current(flux, drop, slope) / excess
        n, p = seen[rows.DENSITY], seen[rows.DENSITY + rows.HOLES]
        log_rest = sum(seen[row + carrier] for row in (rows.LOG_DENSITY, rows.DEGENERACY) for carrier in range(2))
        products, lifetimes = (n * p, np.exp(log_rest)), (seen[rows.LIFETIME], seen[rows.LIFETIME + rows.HOLES])
        by_traps = table[rows.TRAPS] * shockley_read_hall(n, p, *lifetimes, seen[rows.TRAP_EMISSION])[0]
        direct = auger(n, p, seen[rows.AUGER], seen[rows.AUGER + rows.HOLES])[0] + table[rows.RADIATIVE]
        pairs = noise.shockley_read_hall_traffic(by_traps, *products, lifetimes[0] * lifetimes[1])
        currents[:, kinds.RECOMBINATION] = table[rows.VOLUME] * (pairs + noise.band_to_band_traffic(direct, *products))
        currents[:, kinds.LIGHT] = states[:, rows.LIGHT, :1] * table[rows.ABSORPTION]
        currents[:, kinds.FIELD_GENERATION] = seen[rows.AVALANCHE] + abs(seen[rows.TUNNELING])
        return currents * self.per_current

    def at_points(self, omegas: Vector) -> list[PointSource]:
        return [*self._contacts(), *self._interfaces(omegas)]

    def of_resistors(self) -> Matrix:
        """The resistors' thermal noise, as (state, resistor), for a voltage in the ports' unit."""
        solver, ohms = self.solver, np.empty((len(self.states), len(self.solver.network.resistors)))
        for index, resistor in enumerate(solver.network.resistors):
            ohms[:, index] = resistor.resistance
            if resistor.sheet_column >= 0:
                nodes, carrier = solver.nodes_of(resistor.sheet_column), solver.system.columns.sheet_carrier[0]
                carriers = self.observed[rows.DENSITY + carrier] * self.observed[rows.MOBILITY + carrier]
                volumes = solver.table[rows.VOLUME, nodes] * solver.table[rows.IN_SHEET, nodes]
                ohms[:, index] /= carriers[:, nodes] @ volumes + LEAST_SHEET_CONDUCTANCE
        unit = solver.network.area / solver.network.thermal_voltage
        return np.asarray(noise.thermal_noise(ohms, self.temperatures) * unit**2)

    def _contacts(self) -> Iterator[PointSource]:
        """The sources at contacts with a finite surface velocity. A contact that fixes a Fermi level adds none."""
        solver, states = self.solver, self.states
        scale = solver.device.temperature / self.temperatures[:, 0]
        for port in range(solver.terminals, solver.ports):
            node = int(solver.system.contact_nodes[port])
            for carrier in range(2):
                coupling = self.observed[rows.CONTACT_COUPLING + rows.phi_of(carrier)][:, port]
                if 0 < coupling[0] < PIN:
                    shortfall = scale * states[:, rows.VOLTAGE, port] - states[:, rows.FERMI + carrier, node]
                    leaving = coupling * self.observed[rows.DENSITY + carrier][:, node]
                    current = leaving * (1 + np.exp(-sign_of(carrier) * shortfall))
                    into = np.eye(3)[None, None, None, rows.phi_of(carrier)]
                    yield PointSource("contact", node, current[:, None] * self.per_current[node], into)

    def _interfaces(self, omegas: Vector) -> Iterator[PointSource]:
        """One source for each trap level and band. A captured carrier is charge at once, and is emitted later."""
        interfaces, seen = self.solver.system.interfaces, self.observed
        all_levels = self.solver.trap_levels(self.states) if len(interfaces.sites) else np.zeros((0, 0, 0))
        for site, node in enumerate(interfaces.sites.tolist()):
            levels = all_levels[:, :, slice(*interfaces.first_level[site : site + 2])].swapaxes(0, 1)
            n, p = (seen[rows.DENSITY + carrier][:, node, None] for carrier in range(2))
            n1, p1 = (levels[traps.RELEASE + k] * np.exp(seen[rows.DEGENERACY + k][:, node, None]) for k in range(2))
            full, empty = (n + p1) / (n + n1 + p + p1), (p + n1) / (n + n1 + p + p1)
            with_electrons = noise.trap_traffic(levels[traps.COUPLING], n, n1, empty, full)
            with_holes = noise.trap_traffic(levels[traps.COUPLING], p, p1, full, empty)
            strengths = np.concatenate([with_electrons, with_holes], axis=1) * self.per_current[node]

            holds = (levels[traps.CHARGE] != 0)[:, None]  # the level of a recombination velocity holds no charge
            rate = 1j * omegas[:, None] * holds
            by_n, by_p = TRAP_CAPTURE * (n + n1)[:, None], TRAP_CAPTURE * (p + p1)[:, None]
            stay = 1 / (rate + by_n + by_p)
            electron = np.stack([-stay * holds, (rate + by_p) * stay, -by_p * stay], axis=-1)
            hole = np.stack([holds * stay, by_n * stay, -(rate + by_n) * stay], axis=-1)
            yield PointSource("interface", node, strengths, np.concatenate([electron, hole], axis=2))
