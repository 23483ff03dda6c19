"""The regions on either side of the base, in one column of a transistor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tcad.results.model import DeviceSummary

Span = tuple[float, float]


class Side(NamedTuple):
    name: str  # emitter or collector
    direction: int  # away from the base: +1 downward, -1 upward
    junction: float  # um, where the base ends
    far: float  # where the region beyond it ends; at the junction if there is none
    outlet: str | None  # the part that takes the base's carriers which get that far; None where the base is fed


class Anatomy(NamedTuple):
    sign: int  # +1 for an NPN and -1 for a PNP
    sides: tuple[Side, Side]  # the upper, then the lower

    @property
    def base(self) -> Span:
        return self.sides[0].junction, self.sides[1].junction


def anatomy_of(
    device: DeviceSummary, regions: Sequence[Span], contacts: Mapping[str, float], has_base: bool = True
) -> Anatomy:
    """The anatomy of a column with these doped regions and contacts. A Schottky clamp has a base contact only."""
    feed = contacts.get("base", device.contacts["base"])
    top, bottom = min(regions, key=lambda span: max(span[0] - feed, feed - span[1])) if has_base else (feed, feed)
    names = sorted(("emitter", "collector"), key=device.contacts.__getitem__)
    sides = []
    for name, direction, junction in zip(names, (-1, 1), (top, bottom), strict=True):
        ends = [span[::direction] for span in regions]  # each as (near, far)
        far = next((end for near, end in ends if near == junction), junction)
        outlet = None if far == feed else f"{name}_contact"
        if any(near == far for near, _ in ends):
            outlet = "substrate"
        sides.append(Side(name, direction, junction, far, outlet))
    return Anatomy(device.transistor_sign, (sides[0], sides[1]))


def main_anatomy(device: DeviceSummary) -> Anatomy:
    return anatomy_of(device, [(top, bottom) for top, bottom in device.region_edges.tolist()], device.contacts)
