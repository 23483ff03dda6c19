"""Checks of the emitter stripe, the parts beside it and the joined contacts."""

from __future__ import annotations

from collections.abc import Mapping

from tcad.deck.readers.drives import AT_ZERO_VOLTS, Drive
from tcad.deck.readers.words import match_name
from tcad.deck.sections.root import DeckSections
from tcad.errors import Invalid, under


def check_layout(deck: DeckSections) -> None:
    if deck.geometry and not deck.is_transistor:
        reason = "an emitter stripe needs a transistor, with contacts named emitter, base and collector"
        raise Invalid(f"{reason}. For a diode's edges, use 'beside'", "geometry")
    for name, part in deck.beside.items():
        if part.mesh and not (part.mesh.nodes and deck.mesh.nodes):
            reason = "a part takes only a fixed mesh of its own, and only where the deck's 'mesh' is fixed too"
            raise Invalid(reason, "beside", name, "mesh")
        for index, profile in enumerate(part.without):
            with under("beside", name, "without", index):
                match_name(profile, deck.doping, "doping profile")


def joined_contacts(deck: DeckSections, bias: Mapping[str, Drive]) -> dict[str, str]:
    """For each contact that is `same_as` another, the contact at the end of that chain, whose drive feeds it."""
    sources = {}
    for contact in bias:
        chain = [contact]
        while (other := bias.get(chain[-1], AT_ZERO_VOLTS).same_as) is not None:
            with under("bias", chain[-1], "same_as"):
                chain.append(match_name(other, deck.contacts, "contact"))
                if chain[-1] in chain[:-1]:
                    raise Invalid(f"'same_as' goes round in a ring ({' to '.join(chain)}): give one of them a drive")
            sources[contact] = chain[-1]
    return sources
