"""Cell sizes for thin features, which a coarse mesh cannot see and which move between one sample and the next."""

import numpy as np

from tcad.analyses.accuracy.samples import Samples
from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.sizing import debye_length
from tcad.figures.arrays import diff, indices
from tcad.results.model import Array
from tcad.solver import rows

EDGE_CELL = 0.8  # Debye lengths at a depletion edge
GENERATION_STEP = 1.6  # kT a cell where generation sets in, so that even a leakage curve's slope does not ripple
PEAK_STEP = 0.7  # kT a cell at the peak of depletion-layer recombination
PEAK_REACH = 2.0  # kT to each side of it
STEEP = 100.0  # the change in ln(n / p), were it to go on over the whole device
PEAKED_SPLIT = 8.0  # kT of reverse bias, beyond which that peak has become a plateau
CONTACT_CELL = 0.2  # of D / v_sat
NEGLIGIBLE_SHARE = 3e-4
ABSORPTION_CELL = 0.15  # absorption lengths, where the light enters


def depletion_edge_sizes(samples: Samples, cells_a_width: int) -> Array:
    """Resolves all the ground that a depletion edge sweeps, between the samples too: else curves ripple."""
    device, doping = samples.device, samples.doping
    debye = debye_length(doping, device.permittivity, device.thermal_voltage)
    steepness = np.sqrt(2 * np.log(doping / samples.intrinsic) + 1)  # kT a Debye length, where generation sets in
    majority = np.maximum(samples.density[0], samples.density[1])
    at_edge, generating = _swept(2 * majority < np.array([doping, samples.intrinsic])[:, None]) & device.semiconductor
    cell = np.where(generating, np.minimum(GENERATION_STEP / steepness, EDGE_CELL), EDGE_CELL)
    size = np.maximum(cell * debye, _distance_from_barriers(samples) / cells_a_width)
    return np.where(at_edge | generating, size, np.inf)


def recombination_peak_sizes(samples: Samples) -> Array:
    """Unless a junction is well reverse-biased, traps act within a few kT of the point where n = p."""
    x, balance = samples.device.x, samples.log_density[0] - samples.log_density[1]
    peaked = (samples.fermi[1] - samples.fermi[0] > -PEAKED_SPLIT) & (samples.table[rows.TRAPS] > 0)
    slopes, balanced = abs(diff(balance)) * samples.per_length, abs(balance) < 2 * PEAK_REACH
    steep = slopes > STEEP / x[-1]  # unlike a plasma, where n = p all along
    near = (balance[:, :-1] * balance[:, 1:] < 0) | ((balanced[:, :-1] | balanced[:, 1:]) & steep)
    on_edges = np.zeros(len(x) + 1)
    on_edges[1:-1] = np.where(near & peaked[:, 1:], slopes, 0).max(axis=0)
    steepest = np.maximum(on_edges[:-1], on_edges[1:])
    size, seen = np.full(len(x), np.inf), indices(steepest)
    if len(seen):
        size[seen] = wanted = 2 * PEAK_STEP / steepest[seen]
        n_type = balance > 0
        passed = (n_type & peaked).any(axis=0) & (~n_type & peaked).any(axis=0)
        size[passed] = np.exp(np.interp(x[passed], x[seen], np.log(wanted)))
    return size


def contact_layer_sizes(samples: Samples) -> Array:
    """Minority carriers reach an ohmic contact at their saturation velocity, through a layer D / v_sat thick."""
    device, table = samples.device, samples.table
    size = np.full(len(device.x), np.inf)
    for node, edge in ((0, 0), (-1, -2)):
        region = device.specified.regions[node]
        for carrier in range(2):
            if region.polarity == 1 - 2 * carrier or not table[rows.PINNED + carrier, node]:
                continue
            diffusivity = samples.mobility[carrier, 0, node] * device.thermal_voltage
            thickness = diffusivity * CHARGE * table[rows.SATURATION_SCALE + carrier, edge] / CM_PER_UM
            if samples.relevance[carrier, :, node].max() * thickness > NEGLIGIBLE_SHARE * (region.bottom - region.top):
                size[node] = min(size[node], CONTACT_CELL * thickness)
    return size


def absorption_sizes(samples: Samples) -> Array:
    """Blue light is absorbed in a layer far thinner than the doping would ask to resolve."""
    device, light = samples.device, samples.light
    if light is None:
        return np.full(len(device.x), np.inf)
    absorption, depth = device.light_path(light)
    with np.errstate(divide="ignore"):
        return np.asarray(ABSORPTION_CELL * np.exp(depth / 3) / absorption)


def _swept(inside: Array) -> Array:
    """Where a region's border has been. It lies between nodes, so the nodes on both sides count."""
    times = inside.sum(axis=-2)
    swept, border = (times > 0) & (times < inside.shape[-2]), times[..., 1:] != times[..., :-1]
    swept[..., 1:] |= border
    swept[..., :-1] |= border
    return np.asarray(swept)


def _distance_from_barriers(samples: Samples) -> Array:
    """From the nearest place that a depletion layer grows out of: where n = p at equilibrium, or a surface."""
    device, table = samples.device, samples.table
    potential = samples.equilibrium[rows.POTENTIAL]
    n_type = 2 * potential + table[rows.LOG_DENSITY] > table[rows.LOG_DENSITY + rows.HOLES]
    changes = (n_type[1:] != n_type[:-1]) | (device.semiconductor[1:] != device.semiconductor[:-1])
    surfaces = [contact.depth for contact in device.specified.contacts if contact.spec.type == "schottky"]
    origins = np.concatenate([device.x[1:][changes], surfaces])
    return np.asarray(abs(device.x - origins[:, None]).min(axis=0, initial=device.x[-1]))
