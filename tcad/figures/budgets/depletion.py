"""Where the depletion layers of a solution end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY
from tcad.figures.arrays import count, diff, midpoints
from tcad.results.model import Array

Profiles = Mapping[str, Array]  # under their stored names and in their units: the mesh's over x, the rest (point, x)

_LEAST_DOPING = 1e10  # cm^-3; undoped material with far fewer carriers than this is depleted
_FROZEN_OUT = 1e-6  # of the doping: the fewest carriers that a neutral region keeps
_SWEEPING_FIELD = 1e4  # V/cm; it drives carriers near their saturation velocity
_PERMITTIVITY = 12 * VACUUM_PERMITTIVITY  # near enough to that of any semiconductor


def depletion_edges(profiles: Profiles, sites: Sequence[float], thermal_voltage: float) -> Array:
    """The top and bottom of the layer at each of `sites` (junctions or surfaces, in order), as (point, site, 2).

    A layer ends where the majority carriers are back to half the net doping, and are no longer swept along. Forward
    bias fills it, but leaves a space charge as wide as the carriers' screening length.
    """
    x, ratio = profiles["x"], _majority_ratio(profiles)
    carriers = profiles["electron_density"] + profiles["hole_density"]
    per_carrier = CHARGE * CM_PER_UM**2 / (2 * _PERMITTIVITY * thermal_voltage)  # of 1 / the screening length squared

    def width(site: float, nodes: slice, outward: int) -> Array | float:
        distance, near = abs(x[nodes] - site)[::outward], carriers[:, nodes][:, ::outward]
        if not len(distance) or not count(near[:, 0] > 0):  # the device's end, or an insulator
            return 0.0
        screened = near * (per_carrier * distance**2)
        return _first_crossing(distance, np.minimum(ratio[:, nodes][:, ::outward], screened, out=screened))

    edges = np.empty((len(ratio), len(sites), 2))
    limits = [-np.inf, *sites, np.inf]
    before, after = x.searchsorted(limits).tolist(), x.searchsorted(limits, "right").tolist()  # each limit's nodes
    for k, site in enumerate(sites):
        edges[:, k, 0] = site - width(site, slice(before[k], before[k + 1]), -1)
        edges[:, k, 1] = site + width(site, slice(after[k + 1], after[k + 2]), 1)
    for k in range(len(sites) - 1):  # layers that have met share the region between them
        bottom, top = edges[:, k, 1], edges[:, k + 1, 0]
        if count(met := bottom > top):
            edges[met, k, 1] = edges[met, k + 1, 0] = (bottom[met] + top[met]) / 2
    return edges


def _majority_ratio(profiles: Profiles) -> Array:
    """The majority carriers over half the doping: below 1 in a depletion layer."""
    net, cells = profiles["donors"] - profiles["acceptors"], diff(profiles["x"]) * CM_PER_UM
    n_type = net > 0
    majority = np.where(n_type, profiles["electron_density"], profiles["hole_density"])
    ratio = majority * (2 / np.maximum(abs(net), _LEAST_DOPING))
    inner = ratio[:, 1:-1]
    # Frozen-out dopants also leave few carriers, but no space charge.
    space_charge = abs(diff(diff(profiles["potential"]) / cells)) * (_PERMITTIVITY / CHARGE / midpoints(cells))
    np.maximum(inner, (2 * space_charge < majority[:, 1:-1]) & (inner > _FROZEN_OUT), out=inner)
    steps = np.where(n_type[1:], diff(profiles["electron_fermi"]), diff(profiles["hole_fermi"]))
    np.fmin(ratio[:, 1:], _SWEEPING_FIELD * cells / (abs(steps) + 1e-30), out=ratio[:, 1:])
    return np.asarray(ratio)


def _first_crossing(distance: Array, ratio: Array) -> Array:
    """The distance at which each row first reaches 1, from 0 at no distance; the last distance if it never does."""
    points, after = np.arange(len(ratio)), (ratio >= 1).argmax(axis=1)
    near, inside = distance[after - 1] * (after > 0), np.where(after > 0, ratio[points, after - 1], 0)
    outside = ratio[points, after]
    with np.errstate(all="ignore"):
        crossing = near + (distance[after] - near) * (1 - inside) / (outside - inside)
    return np.where(outside >= 1, crossing, distance[-1])
