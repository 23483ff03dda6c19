"""Where the contacts sit, and whether the device that they make is one that can work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tcad.deck import Contact, Deck
from tcad.deck.sections.contacts import TRANSISTOR_CONTACTS
from tcad.device.doping.junctions import Region, heaviest_point, is_doped
from tcad.device.doping.survey import Survey
from tcad.device.layers import SAME_DEPTH, LayerDepths
from tcad.errors import Invalid

TYPE_NAMES = {1: "n-type", -1: "p-type", 0: "undoped"}


@dataclass(frozen=True)
class PlacedContact:
    name: str
    depth: float
    polarity: int  # +1 on n-type, -1 on p-type, 0 on undoped material; a gate takes the semiconductor under it
    region: int  # index into `SpecifiedDevice.regions`
    spec: Contact  # the deck's entry: type, resistance, barrier and so on


def place_contacts(
    contacts: Mapping[str, Contact], survey: Survey, regions: Sequence[Region]
) -> tuple[PlacedContact, ...]:
    """The contacts from top to bottom. Raises `Invalid`, with a path from their section on."""
    doping, layers, placed = survey.doping, survey.doping.layers, []
    for name, spec in contacts.items():
        if spec.at == "auto":
            depth = heaviest_point(doping, survey.trace, _base_region(name, regions))
        else:
            depth = layers.depth(spec.at)
        _check_site(spec, layers, name, depth, regions)
        gaps = [max(region.top - depth, depth - region.bottom, 0) for region in regions]
        index = gaps.index(min(gaps))
        site = min(max(depth, regions[index].top), regions[index].bottom)
        polarity = regions[index].polarity if any(is_doped(*doping.at(site, side)) for side in (-1, 1)) else 0
        if not polarity and 0 < depth < layers.length:
            reason = f"the device is undoped at {depth:g} um, and a contact inside it needs a majority carrier"
            raise Invalid(reason, "contacts", name, "at")
        placed.append(PlacedContact(name, depth, polarity, index, spec))
    placed.sort(key=lambda contact: contact.depth)
    _check_together(layers, placed)
    if contacts.keys() >= {*TRANSISTOR_CONTACTS}:
        _check_transistor({contact.name: contact for contact in placed}, regions)
    return tuple(placed)


def _describe(regions: Sequence[Region]) -> str:
    listed = ", ".join(
        f"{TYPE_NAMES[each.polarity]} from {each.top:.4g} to {each.bottom:.4g} um" for each in regions[:6]
    )
    return f"The device is {listed}{', ...' if len(regions) > 6 else ''}"


def _base_region(name: str, regions: Sequence[Region]) -> Region:
    for above, region, below in zip(regions, regions[1:], regions[2:], strict=False):
        if above.bottom == region.top and region.bottom == below.top:
            return region
    count = sum(above.bottom == below.top for above, below in pairwise(regions))
    raise Invalid(
        f"'auto' looks for a base between two junctions, and there is {'only one' if count else 'no'} junction. "
        f"{_describe(regions)}. Does the emitter swallow the base, or is the base lighter than the collector?",
        *("contacts", name, "at"),
    )


def _check_site(spec: Contact, layers: LayerDepths, name: str, depth: float, regions: Sequence[Region]) -> None:
    at_end = depth in (0, layers.length)
    on_semiconductor = any(top <= depth <= bottom for top, bottom in layers.semiconductors)
    key, reason = "at", None
    if not 0 <= depth <= layers.length:
        reason = f"{depth:g} um is outside the device, which runs from 0 to {layers.length:g} um"
    elif spec.type != "ohmic" and not at_end:
        reason = f"a {spec.type} contact must be at the top or the bottom, not inside the device at {depth:g} um"
    elif spec.type == "gate" and on_semiconductor:
        key, reason = "type", "a gate must sit on an insulator: add an oxide layer, or make it a schottky contact"
    elif spec.type != "gate" and not on_semiconductor:
        reason = f"this {spec.type} contact lies on an insulator. Move it, or give it 'type: gate' and a work_function"
    elif spec.recombination_velocity is not None and not at_end:
        key, reason = "recombination_velocity", "only a contact at the top or the bottom takes a recombination velocity"
    elif any(a.bottom == b.top and abs(b.top - depth) <= SAME_DEPTH * layers.length for a, b in pairwise(regions)):
        reason = f"{depth:g} um is exactly on a junction: move the contact into one region. {_describe(regions)}"
    if reason:
        raise Invalid(reason, "contacts", name, key)


def _check_together(layers: LayerDepths, contacts: Sequence[PlacedContact]) -> None:
    for above, below in pairwise(contacts):
        if below.depth - above.depth <= SAME_DEPTH * layers.length:
            reason = f"{above.name} and {below.name} are both at {below.depth:g} um: each needs its own depth"
            raise Invalid(reason, "contacts", below.name, "at")
    for top, bottom in layers.semiconductors:
        if not any(top <= contact.depth <= bottom for contact in contacts):
            where = f"the semiconductor from {top:g} to {bottom:g} um"
            raise Invalid(f"{where} has no ohmic or schottky contact, so nothing fixes its potential", "contacts")


def check_held(deck: Deck, layers: LayerDepths, contacts: Sequence[PlacedContact]) -> None:
    """Checks that each piece of semiconductor between insulators has a contact at a voltage, in every analysis."""
    for top, bottom in layers.semiconductors if len(layers.semiconductors) > 1 else ():
        touching = [contact.name for contact in contacts if top <= contact.depth <= bottom]
        for name, analysis in deck.analyses.items():
            axes = filter(None, (getattr(analysis, "sweep", None), getattr(analysis, "family", None)))
            kinds = {each: analysis.drive(each).kind for each in touching} | {a.contact: a.kind for a in axes}
            held = (each for each in touching if kinds[each] in ("voltage", "joined"))
            if all(each == getattr(analysis, "contact", None) for each in held):
                where = f"the semiconductor from {top:g} to {bottom:g} um"
                raise deck.error(("analyses", name), f"no contact on {where} is held at a voltage")


def _check_transistor(contacts: dict[str, PlacedContact], regions: Sequence[Region]) -> None:
    base = contacts["base"]
    for other in (contacts["emitter"], contacts["collector"]):
        if "schottky" in (other.spec.type, base.spec.type):
            continue  # the barrier is the junction
        kind = TYPE_NAMES[regions[base.region].polarity]
        if other.region == base.region:
            fault = f"is in the same {kind} region as the {other.name}, with no junction between them"
        elif regions[other.region].polarity == regions[base.region].polarity:
            fault = f"is on {kind} material, as the {other.name} is, so this is neither an NPN nor a PNP"
        else:
            continue
        reason = f"the base contact at {base.depth:.4g} um {fault}. {_describe(regions)}"
        raise Invalid(reason, "contacts", "base", "at")
    if (contacts["emitter"].depth < base.depth) == (contacts["collector"].depth < base.depth):
        raise Invalid(
            f"the base must lie between emitter and collector. {_describe(regions)}", "contacts", "base", "at"
        )
