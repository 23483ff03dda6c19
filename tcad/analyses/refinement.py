"""The cell sizes that a set of solutions asks for.

Each terminal current is in the end an integral: of recombination, of generation, or of a carrier's resistance. The
error of a cell is h^3 / 12 times that integrand's curvature, so cells should shrink with the cube root of its share.
"""

import numpy as np

from tcad.analyses.solution import Solution
from tcad.device.mesh import Sizing
from tcad.device.sizing import debye_length
from tcad.physics.constants import CHARGE, CM_PER_UM
from tcad.results.model import Array
from tcad.solver import rows

import os
FINENESS = float(os.environ.get("FINE", 0.1))  # cell size times the cube root of relative curvature, at the default tolerance
GROWTH = float(os.environ.get("GROW", 0.2))
WQ = float(os.environ.get("WQ", 0.3))
WR = float(os.environ.get("WR", 1))
LEAST_CELLS = 30
LEAST_CELL_SHARE = float(os.environ.get('CS', 0.005))
FRONT_STEP = 2.0  # kT a cell at the edge of the generating zone: the slope of a leakage curve ripples by 0.1%
EDGE_CELL = 0.8  # Debye lengths at a depletion edge

OBSERVED = (rows.DENSITY, rows.DENSITY + 1, rows.CHARGE, rows.CHARGE + 1, rows.RECOMBINATION, rows.AVALANCHE, rows.TUNNELING)


def sizing_for(solution: Solution, front_cells: int) -> Sizing:
    solver, device = solution.solver, solution.solver.device
    states = solution.samples if len(solution.samples) else solver.equilibrium.state[None]
    n, p, electrons, holes, recombination, avalanche, tunneling = solver.observe(states, OBSERVED)
    table, states = solver.table[:, : len(device.x)], states[:, :, : len(device.x)]
    grid = _Grid(device.x, table[rows.VOLUME] / (CHARGE * CM_PER_UM))

    least_current = abs(states[:, rows.CURRENT, : solver.contacts]).min(axis=1)
    curvature = WQ * grid.relative_curvature(holes - electrons + table[rows.FIXED_CHARGE], 1e-12)
    curvature += grid.relative_curvature(recombination, least_current)
    generation = (avalanche + tunneling) / 2
    generation[:, 1:] += generation[:, :-1]
    curvature += grid.relative_curvature(generation, np.maximum(least_current, abs(recombination).sum(axis=1)))
    for carrier, sign in enumerate((1, -1)):
        band = sign * states[:, rows.POTENTIAL] + table[rows.LOG_DENSITY + carrier]
        flux = abs(states[:, rows.FLUX + carrier, :-1])
        relevance = flux / (flux + np.maximum(least_current, abs(recombination).sum(axis=1))[:, None] + 1e-300)
        curvature += WR * grid.resistance_share(-sign * states[:, rows.FERMI + carrier], relevance) * grid.curvature(band)
    size = FINENESS / np.cbrt(curvature.max(axis=0) + 1e-100)

    intrinsic = np.exp((table[rows.LOG_DENSITY] + table[rows.LOG_DENSITY + 1]) / 2)
    size = np.minimum(size, _front_sizes(solution, grid, np.maximum(n, p), intrinsic, front_cells))
    size = np.minimum(size, (device.x[-1] - device.x[0]) / LEAST_CELLS)
    finest = np.minimum.reduceat(size, device.visible)
    return Sizing(device.x[device.visible], np.maximum(finest, 1e-6), device.landmarks).graded(GROWTH)


class _Grid:
    """Differences on a mesh whose interfaces have a node on each side. Arrays are (state, node)."""

    def __init__(self, x: Array, volume: Array) -> None:
        length = np.diff(x)
        self.volume = volume
        self.per_volume = 1 / np.where(volume > 0, volume, np.inf)
        self.per_length = 1 / np.where(length > 0, length, np.inf)
        self.smooth = (length[1:] > 0) & (length[:-1] > 0)

    def curvature(self, values: Array) -> Array:
        result = np.zeros_like(values)
        result[:, 1:-1] = abs(np.diff(np.diff(values) * self.per_length)) * (self.per_volume[1:-1] * self.smooth)
        return result

    def relative_curvature(self, amounts: Array, least_total: Array | float) -> Array:
        """Of the density whose integral over each node's cell is `amounts`, as a share of the whole."""
        total = np.maximum(abs(amounts).sum(axis=1), least_total) + 1e-290
        density = amounts / total[:, None] * self.per_volume
        nearby = abs(density)
        nearby[:, 1:-1] = np.maximum(np.maximum(nearby[:, :-2], nearby[:, 2:]), nearby[:, 1:-1])
        # However sharp a step, a cell that holds very little of the whole cannot be far wrong.
        most = FINENESS / LEAST_CELL_SHARE * nearby
        return np.minimum(self.curvature(density), most * most * most)

    def resistance_share(self, exponent: Array, relevance: Array) -> Array:
        """A carrier's current is the drop in exp(`exponent`) over a resistance: each node's share of it, per um."""
        drops = abs(np.diff(np.exp(exponent - exponent.max(axis=1, keepdims=True))))
        shares = np.zeros_like(exponent)
        shares[:, 1:] = relevance * drops / (2 * drops.sum(axis=1, keepdims=True) + 1e-6)
        shares[:, :-1] += shares[:, 1:]
        return np.asarray(shares * self.per_volume)


def _front_sizes(solution: Solution, grid: _Grid, majority: Array, intrinsic: Array, most_cells: int) -> Array:
    """Resolves all the ground that a depletion edge sweeps, between the samples too: else curves ripple."""
    device = solution.solver.device
    doping = abs(device.donors - device.acceptors) + intrinsic
    debye = debye_length(doping, device.permittivity, device.thermal_voltage)
    steepness = np.sqrt(2 * np.log(doping / intrinsic) + 1)  # the field where generation sets in, in kT a Debye length
    least = _distance_from_barriers(solution) / most_cells
    size = np.full(len(doping), np.inf)
    for emptied, cell in ((majority < doping / 2, EDGE_CELL), (majority < intrinsic / 2, FRONT_STEP / steepness)):
        swept = emptied.any(axis=0) & ~emptied.all(axis=0) & (grid.volume > 0)
        size = np.where(swept, np.minimum(size, np.maximum(cell * debye, least)), size)
    return size


def _distance_from_barriers(solution: Solution) -> Array:
    """From the nearest place that a depletion layer grows out of: where n = p at equilibrium, or a surface."""
    solver, device = solution.solver, solution.solver.device
    offsets = solver.table[rows.LOG_DENSITY : rows.LOG_DENSITY + 2, : len(device.x)]
    n_type = 2 * solver.equilibrium.state[rows.POTENTIAL, : len(device.x)] + offsets[0] > offsets[1]
    changes = (n_type[1:] != n_type[:-1]) | (device.semiconductor[1:] != device.semiconductor[:-1])
    surfaces = [contact.depth for contact in device.structure.contacts if contact.spec.type == "schottky"]
    origins = np.concatenate([device.x[1:][changes], surfaces])
    return np.asarray(abs(device.x[:, None] - origins).min(axis=1, initial=device.x[-1]))
