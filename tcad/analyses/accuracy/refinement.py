"""The cell sizes that a set of solutions asks for.

Each terminal current is in the end an integral: of recombination, of generation, or of a carrier's resistance. The
error of a cell is h^3 / 12 times that integrand's curvature, so cells should shrink with the cube root of its share.
"""

import numpy as np

from tcad.analyses.accuracy import fronts
from tcad.analyses.accuracy.samples import OBSERVED, SIGNS, Samples
from tcad.analyses.solution import Solution
from tcad.device.mesh import Sizing
from tcad.figures.arrays import diff
from tcad.results.model import Array

USUAL_TOLERANCE = 0.005  # what these sizes are scaled for
FINENESS = 0.1  # cell size times the cube root of relative curvature, at the default tolerance
GROWTH = 0.25
CHARGE_WEIGHT = 0.1  # Poisson's equation makes up for most of an error in the charge
FLUX_WEIGHT = 4.0  # errors in a resistance all have one sign; those across a peak of recombination largely cancel
LEAST_CELLS = 30
LEAST_CELL_SHARE = 0.005
LEAST_DROP = 3.0  # kT; a smaller resistive drop hardly changes a current
FINEST_CELL = 1e-6  # um


def sizings_for(solution: Solution, front_cells: int) -> dict[str | None, Sizing]:
    """For each part."""
    solver = solution.solver
    states = solution.samples if len(solution.samples) else solver.equilibrium.state[None]
    observed = solver.observe(states, OBSERVED)
    return {part: _sizing(Samples(solver, states, observed, part), front_cells) for part in solver.network.parts}


def _sizing(samples: Samples, front_cells: int) -> Sizing:
    device = samples.device
    edge_sizes = fronts.depletion_edge_sizes(samples, front_cells)
    charge, recombination, generation, thermal = _source_curvatures(samples)
    # Refining again around each sample's depletion edge would make the mesh lumpy, and the curves with it.
    curvature = CHARGE_WEIGHT * charge + recombination + generation + thermal * np.isinf(edge_sizes[1:-1])
    electrons, holes = _resistance_curvatures(samples)
    curvature += FLUX_WEIGHT * (electrons + holes)

    size = np.minimum(edge_sizes, device.x[-1] / LEAST_CELLS)
    np.minimum(size[1:-1], FINENESS / np.cbrt(curvature.max(axis=0) + 1e-100), out=size[1:-1])
    for sizes_of in (fronts.recombination_peak_sizes, fronts.contact_layer_sizes, fronts.absorption_sizes):
        np.minimum(size, sizes_of(samples), out=size)
    finest = np.minimum.reduceat(size, device.visible)
    return Sizing(device.x[device.visible], np.maximum(finest, FINEST_CELL), device.landmarks).graded(GROWTH)


def _source_curvatures(samples: Samples) -> Array:
    """Of the densities of charge, recombination, generation and thermal generation, each as a share of its whole."""
    thermal = samples.thermal_generation
    amounts = np.array([samples.charge, samples.recombination + thermal, samples.generation, thermal])
    totals = abs(amounts).sum(axis=2, keepdims=True)
    least = samples.least_current + 1e-290
    floors = np.array([np.full(least.shape, 1e-12), least, least + totals[3], least])
    density = amounts / np.maximum(totals, floors) * samples.per_volume
    size = abs(density)
    nearby = np.maximum(np.maximum(size[..., :-2], size[..., 2:]), size[..., 1:-1])
    # However sharp a step, a cell that holds very little of the whole cannot be far wrong.
    most = FINENESS / LEAST_CELL_SHARE * nearby
    return np.asarray(np.minimum(samples.curvature(density), most * most * most))


def _resistance_curvatures(samples: Samples) -> Array:
    """For each carrier."""
    logs = np.array([samples.bands(), np.log(samples.mobility), samples.log_density])
    field, tilt, gradient = samples.slope(logs)
    band_bend, mobility_bend = samples.curvature(logs[:2])
    # Scharfetter and Gummel's flux is exact for a straight band edge and a uniform mobility.
    in_barriers = _barrier_shares(samples) * (band_bend + mobility_bend + abs(tilt * (tilt + field)))
    # A field that drops kT over a cell adds false diffusion.
    return np.asarray(in_barriers + _drift_shares(samples) * abs(field * gradient))


def _barrier_shares(samples: Samples) -> Array:
    """A carrier's current is the drop in its Slotboom variable over a resistance: each node's share of that, per um."""
    level = SIGNS * samples.fermi
    drops = abs(diff(np.exp(level.min(axis=2, keepdims=True) - level)))
    return samples.per_um(samples.relevance * drops / (drops.sum(axis=2, keepdims=True) + 1e-6))


def _drift_shares(samples: Samples) -> Array:
    """Each node's share, per um, of the Fermi level's drop where there are about as many carriers as dopants."""
    injection = samples.density / (samples.density + samples.doping)
    drops = abs(diff(samples.fermi)) * np.minimum(injection[..., 1:], injection[..., :-1])
    return samples.per_um(drops / (drops.sum(axis=2, keepdims=True) + LEAST_DROP))
