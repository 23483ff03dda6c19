"""Where the depletion layers of a solution end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY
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
    x = profiles["x"]
    fullness = _fullness(profiles)
    screening = (profiles["electron_density"] + profiles["hole_density"]) * (
        CHARGE * CM_PER_UM**2 / (2 * _PERMITTIVITY * thermal_voltage)
    )

    def reach(site: float, nodes: Array) -> Array:
        distance = abs(x[nodes] - site)
        if not len(nodes) or not np.any(screening[:, nodes[0]] > 0):  # the device's end, or an insulator
            return np.zeros(len(fullness))
        return _first_crossing(distance, np.minimum(fullness[:, nodes], screening[:, nodes] * distance**2))

    edges = np.empty((len(fullness), len(sites), 2))
    limits = [-np.inf, *sites, np.inf]
    for k, site in enumerate(sites):
        edges[:, k, 0] = site - reach(site, np.flatnonzero((x < site) & (x >= limits[k]))[::-1])
        edges[:, k, 1] = site + reach(site, np.flatnonzero((x > site) & (x <= limits[k + 2])))
    for k in range(len(sites) - 1):  # layers that have met share the region between them
        bottom, top = edges[:, k, 1], edges[:, k + 1, 0]
        met = bottom > top
        edges[met, k, 1] = edges[met, k + 1, 0] = (bottom[met] + top[met]) / 2
    return edges


def _fullness(profiles: Profiles) -> Array:
    """The majority carriers over half the doping: below 1 in a depletion layer."""
    net, cm = profiles["donors"] - profiles["acceptors"], profiles["x"] * CM_PER_UM
    majority = np.where(net > 0, profiles["electron_density"], profiles["hole_density"])
    fullness = majority * (2 / np.maximum(abs(net), _LEAST_DOPING))
    inner = fullness[:, 1:-1]
    # Frozen-out dopants also leave few carriers, but no space charge.
    curvature = np.diff(np.diff(profiles["potential"]) / np.diff(cm)) * (2 / (cm[2:] - cm[:-2]))
    neutral = (abs(curvature) < majority[:, 1:-1] * (CHARGE / _PERMITTIVITY / 2)) & (inner > _FROZEN_OUT)
    np.maximum(inner, 1, out=inner, where=neutral)
    steps = np.where(net[1:] > 0, np.diff(profiles["electron_fermi"]), np.diff(profiles["hole_fermi"]))
    fullness[:, 1:] = np.fmin(fullness[:, 1:], _SWEEPING_FIELD * np.diff(cm) / (abs(steps) + 1e-30))
    return np.asarray(fullness)


def _first_crossing(distance: Array, fullness: Array) -> Array:
    """The distance at which each row first reaches 1, from 0 at no distance; the last distance if it never does."""
    full, points = fullness >= 1, np.arange(len(fullness))
    after = full.argmax(axis=1)
    near, inside = np.where(after > 0, distance[after - 1], 0), np.where(after > 0, fullness[points, after - 1], 0)
    with np.errstate(all="ignore"):
        crossing = near + (distance[after] - near) * (1 - inside) / (fullness[points, after] - inside)
    return np.where(full[points, after], crossing, distance[-1])
