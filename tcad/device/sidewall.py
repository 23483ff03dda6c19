"""The side of a diffused emitter, where it meets the base's heaviest doping near the surface.

It is taken as a plane junction: the emitter's own profile, in a uniform wafer with that doping. Sideways diffusion goes
as far as that downward, and the wall is as high as the junction is deep.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tcad.deck import Contact
from tcad.device.doping.junctions import Region
from tcad.device.doping.profiles import Term
from tcad.device.doping.shapes import Peak, Ramp, Tabulated
from tcad.device.doping.total import Doping
from tcad.device.placement import PlacedContact
from tcad.errors import Invalid

DEPTHS_TRIED = 200
FALL = 2.0  # a profile is the emitter's if it falls by this factor from there to the far side of the base


class Sidewall(NamedTuple):
    doping: Doping
    contacts: dict[str, Contact]
    height: float  # um


def sidewall_of(doping: Doping, regions: Sequence[Region], contacts: Sequence[PlacedContact]) -> Sidewall:
    """Of the region under the contact `emitter`, or else under the top one. Raises `Invalid` if that has none."""
    layers = doping.layers
    outer = next((each for each in contacts if each.name == "emitter"), contacts[0])
    downward = outer.region == 0
    beyond = [each for each in contacts if each.region == outer.region + (1 if downward else -1)]
    if not beyond or outer.region not in (0, len(regions) - 1):
        raise Invalid(f"a sidewall needs a junction under the {outer.name}, and a contact beyond it", "shape")
    emitter, base = regions[outer.region], regions[beyond[0].region]
    surface, junction, far = (
        (emitter.top, emitter.bottom, base.bottom) if downward else (emitter.bottom, emitter.top, base.top)
    )
    depths, inward = np.linspace(surface, junction, DEPTHS_TRIED), np.full(DEPTHS_TRIED, downward)

    def is_emitters(term: Term) -> bool:
        beyond_base = term.shape.at(far, not downward)
        return term.polarity == emitter.polarity and term.shape(depths, inward).max() > FALL * beyond_base

    own = tuple(filter(is_emitters, doping.terms))
    at_junction = max(own, key=lambda term: term.shape.at(junction, not downward), default=None)
    if at_junction is None or not isinstance(at_junction.shape, Peak | Tabulated):
        reason = f"a sidewall is the side of a diffused or implanted region, and no such profile makes the {outer.name}"
        raise Invalid(reason, "shape")
    others = Doping(layers, tuple(term for term in doping.terms if term not in own))
    donors, acceptors = others(depths, 1 if downward else -1)
    heaviest = int((base.polarity * (donors - acceptors)).argmax())
    levels = (1, float(donors[heaviest])), (-1, float(acceptors[heaviest]))
    wafer = [Term(None, polarity, Ramp(0.0, layers.length, level, level)) for polarity, level in levels if level]
    ends = {
        outer.name: outer.spec.model_copy(update={"resistance": 0.0}),
        beyond[0].name: Contact.model_construct(at="bottom" if downward else "top"),
    }
    return Sidewall(Doping(layers, (*own, *wafer)), ends, abs(junction - surface))
