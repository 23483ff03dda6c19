"""The device as specified: layers, doping, junctions and contacts, on no mesh. Depths are in um, doping in cm^-3."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from tcad.constants import CM_PER_UM
from tcad.deck import Contact, Deck
from tcad.deck.readers.words import match_name
from tcad.deck.sections.layout import Part
from tcad.deck.sections.light import Light
from tcad.deck.sections.thermal import Thermal
from tcad.device.doping.junctions import Region
from tcad.device.doping.profiles import RECENT_DEVICES, Term, resolve_doping
from tcad.device.doping.shapes import Array, Step, Tabulated
from tcad.device.doping.slivers import find_true_regions
from tcad.device.doping.survey import Survey, merge_depths, survey_doping
from tcad.device.doping.total import DopedNodes, Doping, redoped_nodes
from tcad.device.fixed_mesh import fit_mesh
from tcad.device.layers import LayerDepths, layer_depths
from tcad.device.models import layer_physics, range_warnings
from tcad.device.placement import PlacedContact, check_held, place_contacts
from tcad.device.properties import LayerPhysics
from tcad.device.sidewall import sidewall_of
from tcad.errors import Invalid

_CURVATURES = {"plane": 0, "sidewall": 0, "cylinder": 1, "sphere": 2}
_CORE = 0.1  # of the junction's radius: nearer to the mask's edge, a curved part's cross-section is constant


@dataclass(frozen=True, eq=False)
class SpecifiedDevice:
    """A device without a mesh. Devices with the same doping may share arrays, which must not be changed."""

    deck: Deck
    layers: LayerDepths
    physics: tuple[LayerPhysics, ...]  # of each layer
    doping: Doping
    discontinuities: Array  # interior depths where the material or the doping jumps; every layer edge is one
    samples: Array  # increasing depths that resolve every profile, with each discontinuity, junction and contact
    sampled: DopedNodes  # the doping at the samples
    junctions: Array
    regions: tuple[Region, ...]  # they tile the semiconductor, from top to bottom
    contacts: tuple[PlacedContact, ...]  # from top to bottom
    fixed_nodes: Array | None  # the deck's own mesh, ending exactly on the device's ends and material interfaces
    warnings: tuple[str, ...]
    peak_doping: float  # of donors and acceptors together
    part: Part | None = None  # the deck's entry, unless this is the main part
    height: float = 0.0  # of a sidewall
    beside: dict[str, SpecifiedDevice] = field(default_factory=dict)  # of the main part
    light: Light | None = None  # the light on every part, in the present analysis
    thermal: Thermal | None = None  # the present analysis's self-heating; a spec is a pulse test, and has none

    @property
    def length(self) -> float:
        return self.layers.length

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.doping.terms

    @property
    def layer_edges(self) -> Array:
        return np.array(self.layers.edges)

    @property
    def curvature(self) -> int:
        """The power of the depth with which the cross-section grows."""
        return _CURVATURES[self.part.shape] if self.part else 0

    @property
    def area(self) -> float:
        """The area in cm^2. For a quarter cylinder or eighths of a sphere, it is taken at the first junction."""
        part = self.part
        if part is None or part.area is not None:
            return part.area if part and part.area else self.deck.area
        if part.shape == "sidewall":
            return self.height * (part.length or 0.0) * CM_PER_UM**2
        radius = float(self.junctions[0])
        return math.pi / 2 * radius * (part.length or radius * (part.count or 0)) * CM_PER_UM**2

    def at_temperature(self, kelvin: float) -> SpecifiedDevice:
        """This device at another temperature, with the same contacts and regions."""
        return replace(
            self,
            deck=self.deck.model_copy(update={"temperature": kelvin}),
            physics=tuple(replace(layer, temperature=kelvin) for layer in self.physics),
            beside={name: part.at_temperature(kelvin) for name, part in self.beside.items()},
        )

    def cross_section(self, x: Array) -> Array:
        """The cross-section over `area`. Near the mask's edge it is constant: the part goes on toward the contact."""
        if not self.curvature:
            return np.ones_like(x)
        return np.asarray(np.maximum(x / self.junctions[0], _CORE) ** self.curvature)


def specify_device(deck: Deck) -> SpecifiedDevice:
    """Resolve a deck's geometry and doping. A device that makes no sense raises DeckError."""
    layers = layer_depths(deck)
    try:
        main = _specify(deck, Doping(layers, resolve_doping(deck, layers)), deck.contacts, deck.mesh.nodes)
    except Invalid as error:
        raise deck.error(error.path, str(error)) from None
    check_held(deck, layers, main.contacts)
    beside = {name: specify_part(main, name, part) for name, part in deck.beside.items()}
    warnings = (
        *main.warnings,
        *_doping_warnings(deck, main.doping),
        *range_warnings(deck, main.physics, main.peak_doping, len(main.junctions)),
    )
    return replace(
        main, beside=beside, warnings=(*warnings, *(text for each in beside.values() for text in each.warnings))
    )


def specify_part(main: SpecifiedDevice, name: str, part: Part) -> SpecifiedDevice:
    deck, path = main.deck, ("beside", name)
    masked = {match_name(profile, deck.doping, "doping profile") for profile in part.without}
    doping, height = Doping(main.layers, tuple(term for term in main.terms if term.name not in masked)), 0.0
    # A main contact's resistance is shared by all the parts, so no part has it as its own.
    contacts = {key: each.model_copy(update={"resistance": 0.0}) for key, each in deck.contacts.items()}
    wafer, nodes = deck, tuple((part.mesh or deck.mesh).nodes or ())
    try:
        if part.shape == "sidewall":
            wafer, doping, contacts, nodes, height = sidewall_of(deck, doping, main.regions, main.contacts, nodes)
        own = _specify(wafer, doping, part.contacts or contacts, nodes)
    except Invalid as error:
        if error.path[0] == "contacts" and not part.contacts:
            raise deck.error(
                path, f"the main part's contacts do not fit here, so give it 'contacts': {error}"
            ) from None
        raise deck.error((*path, *error.path), str(error)) from None
    if _CURVATURES[part.shape] and not len(own.junctions):
        reason = f"a {part.shape} is a junction that curves around the mask's edge, and this part has no junction"
        raise deck.error((*path, "shape"), reason)
    shorts = (
        deck.warning(
            (*path, "contacts"), f"no junction parts {above.name} from {below.name}, so this part shorts them."
        )
        for above, below in pairwise(own.contacts)
        if above.region == below.region and above.spec.type == below.spec.type == "ohmic" and len(main.junctions)
    )
    return replace(own, part=part, height=height, warnings=tuple(shorts))


def _specify(
    deck: Deck, doping: Doping, entries: Mapping[str, Contact], nodes: tuple[float, ...] | None
) -> SpecifiedDevice:
    layers, survey = doping.layers, survey_doping(doping)
    regions, slivers = find_true_regions(deck, survey, entries.values())
    junctions, contacts, samples, sampled = _with_contacts(survey, regions, tuple(entries.items()))
    fixed = fit_mesh(np.array(nodes), deck, layers, survey.discontinuities, contacts, regions) if nodes else None
    return SpecifiedDevice(
        deck=deck,
        layers=layers,
        physics=layer_physics(deck),
        doping=doping,
        discontinuities=survey.discontinuities,
        samples=samples,
        sampled=sampled,
        junctions=junctions,
        regions=regions,
        contacts=contacts,
        fixed_nodes=fixed,
        warnings=slivers,
        peak_doping=survey.peak,
    )


@lru_cache(RECENT_DEVICES)
def _with_contacts(
    survey: Survey, regions: tuple[Region, ...], entries: tuple[tuple[str, Contact], ...]
) -> tuple[Array, tuple[PlacedContact, ...], Array, DopedNodes]:
    """The junctions, the contacts, the samples with both among them, and the doping at those."""
    junctions = [above.bottom for above, below in pairwise(regions) if above.bottom == below.top]
    contacts = place_contacts(dict(entries), survey, regions)
    marks = [*survey.discontinuities.tolist(), *junctions, *(contact.depth for contact in contacts)]
    samples = merge_depths(survey.samples, marks, survey.doping.layers.length)
    sampled = redoped_nodes(survey.doping, samples, survey.discontinuities, survey.sampled)
    return np.array(junctions), contacts, samples, sampled


def _doping_warnings(deck: Deck, doping: Doping) -> Iterator[str]:
    """Warnings for doping profiles that are valid but probably mistaken."""
    layers = doping.layers
    for term in doping.terms:
        if term.name is None:
            continue
        path, shape = ("doping", term.name), term.shape
        if isinstance(shape, Step) and shape.depth > layers.length:
            yield deck.warning((*path, "thickness"), f"the substrate starts below the device's {layers.length:g} um.")
        elif isinstance(shape, Tabulated):
            for depth in (shape.depths[0], shape.depths[-1]):
                least, most = sorted(sum(doping.at(depth, side)) for side in (-1, 1))
                if any(top < depth < bottom for top, bottom in layers.semiconductors) and least < 0.5 * most:
                    yield deck.warning(
                        path, f"the table ends at {depth:g} um, where it still dominates; it is zero beyond."
                    )
            if shape.depths[0] >= layers.length or shape.depths[-1] <= 0:
                yield deck.warning(path, "the table lies outside the device. Check the unit of its depths.")
        elif not _adds_doping(layers, term):
            yield deck.warning(path, "the profile adds no doping inside the semiconductor. A bare length is in um.")
        elif getattr(shape, "peak", 0) > 5e21 and getattr(deck.doping[term.name], "peak", 0) is None:
            yield deck.warning(path, f"this dose makes a peak of {shape.peak:.3g} cm^-3, more than a crystal can hold.")  # type: ignore[union-attr]


def _adds_doping(layers: LayerDepths, term: Term) -> bool:
    alone = Doping(layers, (term,))
    if any(max(alone.at(x)) > 1 for span in layers.semiconductors for x in (*span, sum(span) / 2)):
        return True
    return any(max(alone.at(x)) > 1 for x in term.shape.samples()[::20].clip(0, layers.length).tolist())
