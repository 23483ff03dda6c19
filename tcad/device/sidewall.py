"""The side of a diffused emitter, where it meets the base's heaviest doping near the surface.

It is taken as a plane junction: the emitter's own profile, in a uniform wafer with that doping. Sideways diffusion goes
as far as that downward, and the wall is as high as the junction is deep. What it injects spreads about as far as the
base is deep before the collector takes it, so the wafer ends there, at a contact that turns those carriers back.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY
from tcad.deck import Contact, Deck
from tcad.device.doping.junctions import Region
from tcad.device.doping.profiles import Term
from tcad.device.doping.shapes import Moved, Peak, Ramp, Tabulated
from tcad.device.doping.total import Doping
from tcad.device.layers import layer_depths
from tcad.device.models import layer_physics
from tcad.device.placement import PlacedContact
from tcad.errors import Invalid

DEPTHS_TRIED = 200
FALL = 2.0  # a profile is the emitter's if it falls by this factor from the emitter to the far side of the base
MOST_FIELD = 8e5  # V/cm for each eV^2 of the gap; a depletion layer that is wide enough to matter breaks down sooner


class Sidewall(NamedTuple):
    """A device of its own, with the emitter at its top."""

    deck: Deck
    doping: Doping
    contacts: dict[str, Contact]
    nodes: tuple[float, ...]  # of a fixed mesh, if there is one
    height: float  # um


def sidewall_of(
    deck: Deck,
    doping: Doping,
    regions: Sequence[Region],
    contacts: Sequence[PlacedContact],
    nodes: tuple[float, ...],
) -> Sidewall:
    """The sidewall of the region under `emitter`, or else under the top contact. Raises `Invalid` if it has none."""
    outer = next((each for each in contacts if each.name == "emitter"), contacts[0])
    direction = 1 if outer.region == 0 else -1
    inner = next((each for each in contacts if each.region == outer.region + direction), None)
    if inner is None or outer.region not in (0, len(regions) - 1):
        raise Invalid(f"a sidewall needs a junction under the {outer.name}, and a contact beyond it", "shape")
    emitter, base = regions[outer.region], regions[inner.region]
    (surface, junction), far = (emitter.top, emitter.bottom)[::direction], (base.top, base.bottom)[::direction][1]
    depths = np.linspace(surface, junction, DEPTHS_TRIED)
    own = _emitter_terms(doping, emitter.polarity, depths, far, outer.name)

    others = Doping(doping.layers, tuple(term for term in doping.terms if term not in own))
    donors, acceptors = others(depths, direction)
    net = base.polarity * (donors - acceptors)
    heaviest, index = int(net.argmax()), max(bisect_left(doping.layers.edges, junction) - 1, 0)
    material, height = layer_physics(deck)[index].material, abs(junction - surface)
    most_charge = material.permittivity * VACUUM_PERMITTIVITY * MOST_FIELD * material.band_gap**2
    depleted = min(most_charge / (CHARGE * CM_PER_UM * max(net[heaviest], 1.0)), doping.layers.length)
    length = max(abs(far - surface), height + depleted)

    layer = deck.layers[index].model_copy(update={"given_thickness": length, "interface": None})
    deck = deck.model_copy(update={"layers": (layer,)})
    levels = (1, float(donors[heaviest])), (-1, float(acceptors[heaviest]))
    terms = [Term(term.name, term.polarity, Moved(term.shape, surface, direction)) for term in own]
    terms += [Term(None, polarity, Ramp(0.0, 2 * length, level, level)) for polarity, level in levels if level]
    ends = {
        outer.name: outer.spec.model_copy(update={"at": "top", "resistance": 0.0}),
        inner.name: Contact.model_construct(at="bottom", recombination_velocity=0.0),
    }
    if nodes:
        distances = sorted(direction * (node - surface) for node in nodes)
        nodes = (0.0, *(each for each in distances if 1e-6 * length < each < 0.999 * length), length)
    return Sidewall(deck, Doping(layer_depths(deck), tuple(terms)), ends, nodes, height)


def _emitter_terms(doping: Doping, polarity: int, depths: np.ndarray, far: float, name: str) -> tuple[Term, ...]:
    """The doping terms that make the emitter. `depths` run from the surface to the junction."""
    downward = bool(depths[0] < depths[-1])

    def is_emitters(term: Term) -> bool:
        most = term.shape(depths, np.full(len(depths), downward)).max()
        return term.polarity == polarity and bool(most > FALL * term.shape.at(far, not downward))

    own = tuple(filter(is_emitters, doping.terms))
    at_junction = max(own, key=lambda term: term.shape.at(depths[-1], not downward), default=None)
    if at_junction is None or not isinstance(at_junction.shape, Peak | Tabulated):
        reason = f"a sidewall is the side of a diffused or implanted region, and no such profile makes the {name}"
        raise Invalid(reason, "shape")
    return own
