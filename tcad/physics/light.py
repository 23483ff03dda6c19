"""Absorption by Beer's law. Insulators are clear, and nothing is reflected."""

import numpy as np

from tcad.kernels.lanes import Lanes

MOST_DEPTH = 600.0  # absorption lengths; keeps what is left of the light a normal number


def optical_depth(x: Lanes, absorption: Lanes, side: str) -> Lanes:
    """Each node's distance from the top or the bottom, in absorption lengths. `absorption` is one over that length."""
    depth = np.concatenate([[0.0], np.cumsum(np.diff(x) * np.minimum(absorption[1:], absorption[:-1]))])
    if side == "bottom":
        depth = depth[-1] - depth
    return np.minimum(depth, MOST_DEPTH)


def absorbed_shares(depth: Lanes) -> Lanes:
    """The share of the photons that each node's cell absorbs. These are exact integrals, so no mesh loses any."""
    middle = (depth[1:] + depth[:-1]) / 2
    top, bottom = np.append(depth[0], middle), np.append(middle, depth[-1])
    return -np.exp(-np.minimum(top, bottom)) * np.expm1(-abs(bottom - top))
