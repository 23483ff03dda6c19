"""The device as specified: layers, doping, junctions and contacts, on no mesh. Depths are in um, doping in cm^-3."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from tcad.constants import CM_PER_UM
from tcad.deck import Contact, Deck
from tcad.deck.readers.words import match_name
from tcad.deck.sections.layout import Part
from tcad.deck.sections.light import Light
from tcad.device.doping.junctions import Region, trace_doping
from tcad.device.doping.profiles import Term, resolve_doping
from tcad.device.doping.shapes import Array, Step, Tabulated, between
from tcad.device.doping.slivers import find_true_regions
from tcad.device.fixed_mesh import fit_mesh
from tcad.device.layers import SAME_DEPTH, LayerDepths, layer_depths
from tcad.device.models import layer_physics, range_warnings
from tcad.device.placement import PlacedContact, check_held, place_contacts
from tcad.device.properties import LayerPhysics
from tcad.errors import Invalid

_CURVATURES = {"plane": 0, "cylinder": 1, "sphere": 2}
_CORE = 0.1  # of the junction's radius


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
    peak_doping: float  # of donors and acceptors together
    part: Part | None = None  # the deck's entry, unless this is the main part
    beside: dict[str, SpecifiedDevice] = field(default_factory=dict)  # of the main part
    light: Light | None = None  # that falls on every part, in the analysis at hand

    @property
    def length(self) -> float:
        return self.layers.length

    @property
    def layer_edges(self) -> Array:
        return np.array(self.layers.edges)

    @property
    def curvature(self) -> int:
        """The power of the depth with which the cross-section grows."""
        return _CURVATURES[self.part.shape] if self.part else 0

    @property
    def area(self) -> float:
        """In cm^2; of a quarter cylinder or of eighths of a sphere, at the first junction."""
        part = self.part
        if part is None or part.area is not None:
            return part.area if part and part.area else self.deck.area
        radius = float(self.junctions[0])
        return math.pi / 2 * radius * (part.length or radius * (part.count or 0)) * CM_PER_UM**2

    def cross_section(self, x: Array) -> Array:
        """Over `area`. The mask's edge is no point: near it the part goes on as a plane, toward the contact."""
        if not self.curvature:
            return np.ones_like(x)
        return np.asarray(np.maximum(x / self.junctions[0], _CORE) ** self.curvature)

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
    try:
        main = _specify(deck, layers, terms, deck.contacts, deck.mesh.nodes)
    except Invalid as error:
        raise deck.error(error.path, str(error)) from None
    check_held(deck, layers, main.contacts)
    beside = {name: _specify_part(main, name, part) for name, part in deck.beside.items()}
    doubts = (
        *main.warnings,
        *_doubts(deck, layers, terms),
        *range_warnings(deck, main.physics, main.peak_doping, len(main.junctions)),
    )
    return replace(
        main, beside=beside, warnings=(*doubts, *(text for each in beside.values() for text in each.warnings))
    )


def _specify_part(main: SpecifiedDevice, name: str, part: Part) -> SpecifiedDevice:
    deck, path = main.deck, ("beside", name)
    masked = {match_name(profile, deck.doping, "doping profile") for profile in part.without}
    terms = tuple(term for term in main.terms if term.name not in masked)
    # A main contact's resistance is outside the join, and so no part's own.
    contacts = part.contacts or {
        key: each.model_copy(update={"resistance": 0.0}) for key, each in deck.contacts.items()
    }
    try:
        own = _specify(deck, main.layers, terms, contacts, (part.mesh or deck.mesh).nodes)
    except Invalid as error:
        if error.path[0] == "contacts" and not part.contacts:
            raise deck.error(
                path, f"the main part's contacts do not fit here, so give it 'contacts': {error}"
            ) from None
        raise deck.error((*path, *error.path), str(error)) from None
    if part.shape != "plane" and not len(own.junctions):
        reason = f"a {part.shape} is a junction that curves around the mask's edge, and this part has no junction"
        raise deck.error((*path, "shape"), reason)
    shorts = (
        deck.warning(
            (*path, "contacts"), f"no junction parts {above.name} from {below.name}, so this part shorts them."
        )
        for above, below in pairwise(own.contacts)
        if above.region == below.region and above.spec.type == below.spec.type == "ohmic" and len(main.junctions)
    )
    return replace(own, part=part, warnings=tuple(shorts))


def _specify(
    deck: Deck,
    layers: LayerDepths,
    terms: tuple[Term, ...],
    entries: Mapping[str, Contact],
    nodes: tuple[float, ...] | None,
) -> SpecifiedDevice:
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
    trace, peak = trace_doping(doping, samples, discontinuities)
    regions, slivers = find_true_regions(deck, layers, doping, trace, entries.values())
    junctions = np.array([above.bottom for above, below in pairwise(regions) if above.bottom == below.top])
    contacts = place_contacts(entries, layers, doping, trace, regions)
    landmarks = np.concatenate([discontinuities, junctions, [contact.depth for contact in contacts]])
    fixed = fit_mesh(np.array(nodes), deck, layers, discontinuities, contacts, regions) if nodes else None
    samples = _merge(samples, landmarks, layers.length)
    physics = layer_physics(deck)
    return SpecifiedDevice(
        deck, layers, physics, terms, discontinuities, samples, junctions, regions, contacts, fixed, slivers, peak
    )


def _merge(depths: Array, exact: Array, length: float) -> Array:
    """The depths inside the device in order, with `exact` and the two ends in place of any that nearly equal them."""
    exact = np.array(sorted({0.0, *exact.tolist(), length}))
    depths = np.sort(depths[(depths > 0) & (depths < length)])
    after = np.searchsorted(exact, depths)
    gap = np.minimum(np.minimum(exact[after] - depths, depths - exact[after - 1]), np.diff(depths, prepend=0))
    return np.sort(np.concatenate([exact, depths[gap > SAME_DEPTH * length]]))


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
