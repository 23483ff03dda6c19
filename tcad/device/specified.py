"""The device as specified: layers, doping, junctions and contacts, on no mesh. Depths are in um, doping in cm^-3."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from tcad.deck import Deck
from tcad.device.doping.junctions import Region, find_regions, trace_doping
from tcad.device.doping.profiles import Term, resolve_doping
from tcad.device.doping.shapes import Array, Step, Tabulated, between
from tcad.device.layers import SAME_DEPTH, LayerDepths, layer_depths
from tcad.device.models import layer_physics, range_warnings
from tcad.device.placement import PlacedContact, place_contacts
from tcad.device.properties import LayerPhysics

_MESH_FIT = 1e-6  # of the device's length: how far a fixed mesh's node may be from the edge that it stands for


@dataclass(frozen=True, eq=False)
class SpecifiedDevice:
    deck: Deck
    layers: LayerDepths
    physics: tuple[LayerPhysics, ...]  # of each layer
    terms: tuple[Term, ...]
    discontinuities: Array  # interior depths where the material or the doping jumps; every layer edge is one
    samples: Array  # increasing depths that resolve every profile, with each discontinuity, junction and contact
    junctions: Array
    regions: tuple[Region, ...]  # they tile the semiconductor, from top to bottom
    contacts: tuple[PlacedContact, ...]  # from top to bottom
    fixed_nodes: Array | None  # the deck's own mesh, ending exactly on the device's ends and material interfaces
    warnings: tuple[str, ...]

    @property
    def length(self) -> float:
        return self.layers.length

    @property
    def layer_edges(self) -> Array:
        return np.array(self.layers.edges)

    def doping(self, x: ArrayLike, side: ArrayLike = 1) -> tuple[Array, Array]:
        """Donors and acceptors at depths `x`; zero in insulators.

        At a jump, `side` -1 takes the limit from above (smaller x) and +1 from below. The two ends always look inward.
        """
        return _doping(self.layers, self.terms, x, side)


def _doping(layers: LayerDepths, terms: tuple[Term, ...], depths: ArrayLike, side: ArrayLike) -> tuple[Array, Array]:
    x = np.asarray(depths, float)
    below = ((np.asarray(side) > 0) | (x <= 0)) & (x < layers.length)
    total = {1: np.zeros(x.shape), -1: np.zeros(x.shape)}
    for term in terms:
        total[term.polarity] += term.shape(x, below)
    if layers.semiconductors == ((0, layers.length),):
        return total[1], total[-1]
    inside = sum(between(x, below, top, bottom) for top, bottom in layers.semiconductors)
    return total[1] * inside, total[-1] * inside


def specify_device(deck: Deck) -> SpecifiedDevice:
    """Resolve a deck's geometry and doping. A device that makes no sense raises DeckError."""
    layers = layer_depths(deck)
    terms = resolve_doping(deck, layers)
    doping = partial(_doping, layers, terms)
    jumps = [
        depth for term in terms for depth in term.shape.jumps if any(a < depth < b for a, b in layers.semiconductors)
    ]
    discontinuities = np.array(sorted({*layers.edges[1:-1], *jumps}))
    grids = [
        np.linspace(0, layers.length, 201),
        *(np.linspace(top, bottom, 9) for top, bottom in pairwise(layers.edges)),
    ]
    samples = _merge(np.concatenate(grids + [term.shape.samples() for term in terms]), discontinuities, layers.length)
    trace = trace_doping(doping, samples, discontinuities)
    regions = tuple(region for span in layers.semiconductors for region in find_regions(doping, trace, *span))
    junctions = np.array([above.bottom for above, below in pairwise(regions) if above.bottom == below.top])
    contacts = place_contacts(deck, layers, doping, trace, regions)
    landmarks = np.concatenate([discontinuities, junctions, [contact.depth for contact in contacts]])
    fixed_nodes = _fit_mesh(deck, layers, discontinuities, contacts, regions) if deck.mesh.nodes else None
    physics, samples = layer_physics(deck), _merge(samples, landmarks, layers.length)
    peak = float(np.add(*doping(samples, 1)).max())
    return SpecifiedDevice(
        deck,
        layers,
        physics,
        terms,
        discontinuities,
        samples,
        junctions,
        regions,
        contacts,
        fixed_nodes,
        (*_doubts(deck, layers, terms), *range_warnings(deck, physics, peak)),
    )


def _merge(depths: Array, exact: Array, length: float) -> Array:
    """The depths inside the device in order, with `exact` and the two ends in place of any that nearly equal them."""
    exact = np.array(sorted({0.0, *exact.tolist(), length}))
    depths = np.sort(depths[(depths > 0) & (depths < length)])
    after = np.searchsorted(exact, depths)
    gap = np.minimum(np.minimum(exact[after] - depths, depths - exact[after - 1]), np.diff(depths, prepend=0))
    return np.sort(np.concatenate([exact, depths[gap > SAME_DEPTH * length]]))


def _fit_mesh(
    deck: Deck,
    layers: LayerDepths,
    discontinuities: Array,
    contacts: tuple[PlacedContact, ...],
    regions: tuple[Region, ...],
) -> Array:
    nodes, tolerance = np.array(deck.mesh.nodes), _MESH_FIT * layers.length
    place = ("mesh", "file")
    if abs(nodes[0]) > tolerance or abs(nodes[-1] - layers.length) > tolerance:
        reason = (
            f"the mesh runs from {nodes[0]:.8g} to {nodes[-1]:.8g} um, but the device from 0 to {layers.length:g} um"
        )
        raise deck.error(place, reason)
    for depth in discontinuities:
        nearest = 1 + np.argmin(abs(nodes[1:-1] - depth))
        if abs(nodes[nearest] - depth) <= tolerance:
            nodes[nearest] = depth
    nodes[0], nodes[-1] = 0.0, layers.length
    if np.diff(nodes).min() <= 1e-14 * layers.length:
        raise deck.error(place, f"two nodes near {nodes[np.argmin(np.diff(nodes))]:.8g} um are too close to tell apart")
    for (above, below), depth in zip(pairwise(deck.layers), layers.edges[1:], strict=False):
        if above.material != below.material and depth not in nodes:
            raise deck.error(
                place, f"the mesh needs a node at {depth:g} um, where {above.material} meets {below.material}"
            )
    taken: dict[int, str] = {}
    for contact in contacts:
        node, region = int(np.argmin(abs(nodes - contact.depth))), regions[contact.region]
        inner = 0 < contact.depth < layers.length
        if node in taken or (inner and not (region.top <= nodes[node] <= region.bottom and 0 < node < len(nodes) - 1)):
            raise deck.error(place, f"the mesh has no node of its own for {contact.name}, near {contact.depth:.6g} um")
        taken[node] = contact.name
    return nodes


def _doubts(deck: Deck, layers: LayerDepths, terms: tuple[Term, ...]) -> Iterator[str]:
    """Profiles that are legal but hardly what was meant."""
    for term in terms:
        if term.name is None:
            continue
        path, shape = ("doping", term.name), term.shape
        x = np.concatenate(
            [np.linspace(top, bottom, 3) for top, bottom in layers.semiconductors] + [shape.samples()[::20]]
        )
        if isinstance(shape, Step) and shape.depth > layers.length:
            yield deck.warning((*path, "thickness"), f"the substrate starts below the device's {layers.length:g} um.")
        elif isinstance(shape, Tabulated):
            for depth in (shape.depths[0], shape.depths[-1]):
                donors, acceptors = _doping(layers, terms, [depth, depth], [-1, 1])
                total = donors + acceptors
                if (
                    any(top < depth < bottom for top, bottom in layers.semiconductors)
                    and total.min() < 0.5 * total.max()
                ):
                    yield deck.warning(
                        path, f"the table ends at {depth:g} um, where it still dominates; it is zero beyond."
                    )
            if shape.depths[0] >= layers.length or shape.depths[-1] <= 0:
                yield deck.warning(path, "the table lies outside the device. Check the unit of its depths.")
        elif not any(part.max() > 1 for part in _doping(layers, (term,), np.clip(x, 0, layers.length), 1)):
            yield deck.warning(path, "the profile adds no doping inside the semiconductor. A bare length is in um.")
        elif getattr(shape, "peak", 0) > 5e21 and getattr(deck.doping[term.name], "peak", 0) is None:
            yield deck.warning(path, f"this dose makes a peak of {shape.peak:.3g} cm^-3, more than a crystal can hold.")  # type: ignore[union-attr]
