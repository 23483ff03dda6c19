"""Checking a deck's own mesh against its device."""

from itertools import pairwise

import numpy as np

from tcad.deck import Deck
from tcad.device.doping.junctions import Region
from tcad.device.doping.shapes import Array
from tcad.device.layers import LayerDepths
from tcad.device.placement import PlacedContact
from tcad.errors import Invalid

_MESH_FIT = 1e-6  # of the device's length: how far a node may be from the edge that it stands for


def fit_mesh(
    nodes: Array,
    deck: Deck,
    layers: LayerDepths,
    discontinuities: Array,
    contacts: tuple[PlacedContact, ...],
    regions: tuple[Region, ...],
) -> Array:
    """Moves `nodes` exactly onto the ends and interfaces that they stand for. Raises `Invalid` if it cannot."""
    tolerance = _MESH_FIT * layers.length
    place = ("mesh", "file")
    if abs(nodes[0]) > tolerance or abs(nodes[-1] - layers.length) > tolerance:
        reason = (
            f"the mesh runs from {nodes[0]:.8g} to {nodes[-1]:.8g} um, but the device from 0 to {layers.length:g} um"
        )
        raise Invalid(reason, *place)
    for depth in discontinuities:
        nearest = 1 + np.argmin(abs(nodes[1:-1] - depth))
        if abs(nodes[nearest] - depth) <= tolerance:
            nodes[nearest] = depth
    nodes[0], nodes[-1] = 0.0, layers.length
    if (nodes[1:] - nodes[:-1]).min() <= 1e-14 * layers.length:
        raise Invalid(f"two nodes near {nodes[np.argmin(np.diff(nodes))]:.8g} um are too close to tell apart", *place)
    for (above, below), depth in zip(pairwise(deck.layers), layers.edges[1:], strict=False):
        if above.material != below.material and depth not in nodes:
            raise Invalid(
                f"the mesh needs a node at {depth:g} um, where {above.material} meets {below.material}", *place
            )
    taken: dict[int, str] = {}
    for contact in contacts:
        node, region = int(abs(nodes - contact.depth).argmin()), regions[contact.region]
        inner = 0 < contact.depth < layers.length
        if node in taken or (inner and not (region.top <= nodes[node] <= region.bottom and 0 < node < len(nodes) - 1)):
            raise Invalid(f"the mesh has no node of its own for {contact.name}, near {contact.depth:.6g} um", *place)
        taken[node] = contact.name
    return nodes
