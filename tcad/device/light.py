"""Where light is absorbed. Insulators are clear, and nothing is reflected."""

import numpy as np

from tcad.deck.sections.light import Light
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array

MOST_DEPTH = 600.0  # absorption lengths; keeps what is left of the light a normal number


def optical_depth(device: MeshedDevice, light: Light) -> Array:
    """At each node, in absorption lengths."""
    absorbing = np.diff(device.x) * device.semiconductor[1:] * device.semiconductor[:-1]
    depth = np.concatenate([[0.0], np.cumsum(absorbing)])
    if light.at == "bottom":
        depth = depth[-1] - depth
    return np.asarray(np.minimum(depth / light.absorption_length, MOST_DEPTH))


def absorbed_shares(device: MeshedDevice, light: Light) -> Array:
    """Of the photons, in each node's cell. They are integrals, so that no mesh loses any."""
    depth = optical_depth(device, light)
    middle = (depth[1:] + depth[:-1]) / 2
    top, bottom = np.append(depth[0], middle), np.append(middle, depth[-1])
    shares = -np.exp(-np.minimum(top, bottom)) * np.expm1(-abs(bottom - top))
    return np.asarray(shares * device.specified.cross_section(device.x))
