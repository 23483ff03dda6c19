"""The cell sizes that a set of solutions asks for.

Each terminal current is in the end an integral: of recombination, of generation, or of a carrier's resistance. The
error of a cell is h^3 / 12 times that integrand's curvature, so cells should shrink with the cube root of its share.
"""

import numpy as np

from tcad.analyses.accuracy import fronts
from tcad.analyses.accuracy.samples import OBSERVED, Samples
from tcad.analyses.solution import Solution
from tcad.device.mesh import Sizing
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
    thermal = samples.thermal_generation
    curvature = (
        CHARGE_WEIGHT * _relative_curvature(samples, samples.charge, 1e-12)
        + _relative_curvature(samples, samples.recombination + thermal, samples.least_current)
        + _relative_curvature(samples, samples.generation, samples.least_current + thermal.sum(axis=1, keepdims=True))
        # Refining again around each sample's depletion edge would make the mesh lumpy, and the curves with it.
        + _relative_curvature(samples, thermal, samples.least_current) * np.isinf(edge_sizes)
    )
    sizes = [np.full(len(device.x), device.x[-1] / LEAST_CELLS), edge_sizes, fronts.recombination_peak_sizes(samples)]
    sizes.append(fronts.absorption_sizes(samples))
    for carrier in range(2):
        in_barriers = _barrier_share(samples, carrier) * _flux_curvature(samples, carrier)
        curvature += FLUX_WEIGHT * (in_barriers + _drift_curvature(samples, carrier))
        sizes.append(fronts.contact_layer_sizes(samples, carrier))
    sizes.append(FINENESS / np.cbrt(curvature.max(axis=0) + 1e-100))
    finest = np.minimum.reduceat(np.min(sizes, axis=0), device.visible)
    return Sizing(device.x[device.visible], np.maximum(finest, FINEST_CELL), device.landmarks).graded(GROWTH)


def _relative_curvature(samples: Samples, amounts: Array, least_total: Array | float) -> Array:
    """Of the density whose integral over each node's cell is `amounts`, as a share of the whole."""
    total = np.maximum(abs(amounts).sum(axis=1, keepdims=True), least_total) + 1e-290
    density = amounts / total * samples.per_volume
    nearby = abs(density)
    nearby[:, 1:-1] = np.maximum(np.maximum(nearby[:, :-2], nearby[:, 2:]), nearby[:, 1:-1])
    # However sharp a step, a cell that holds very little of the whole cannot be far wrong.
    most = FINENESS / LEAST_CELL_SHARE * nearby
    return np.asarray(np.minimum(samples.curvature(density), most * most * most))


def _barrier_share(samples: Samples, carrier: int) -> Array:
    """A carrier's current is the drop in its Slotboom variable over a resistance: each node's share of that, per um."""
    exponent = (2 * carrier - 1) * samples.fermi(carrier)
    drops = abs(np.diff(np.exp(exponent - exponent.max(axis=1, keepdims=True))))
    return samples.per_um(samples.relevance(carrier) * drops / (drops.sum(axis=1, keepdims=True) + 1e-6))


def _flux_curvature(samples: Samples, carrier: int) -> Array:
    """Scharfetter and Gummel's flux is exact for a straight band edge and a uniform mobility."""
    band, mobility = samples.band(carrier), np.log(samples.mobility[carrier])
    tilt = samples.slope(mobility)
    return np.asarray(samples.curvature(band) + samples.curvature(mobility) + abs(tilt * (tilt + samples.slope(band))))


def _drift_curvature(samples: Samples, carrier: int) -> Array:
    """A field that drops kT over a cell adds false diffusion. It matters where carriers rival the dopants."""
    density = samples.density[carrier]
    rivalry = density / (density + samples.doping)
    drops = abs(np.diff(samples.fermi(carrier))) * np.minimum(rivalry[:, 1:], rivalry[:, :-1])
    share = samples.per_um(drops / (drops.sum(axis=1, keepdims=True) + LEAST_DROP))
    return np.asarray(share * abs(samples.slope(samples.band(carrier)) * samples.slope(np.log(density))))
