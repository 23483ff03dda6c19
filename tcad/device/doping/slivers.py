"""Finding slivers: regions too thin to count, such as noise makes where a measured profile changes sign."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tcad.constants import BOLTZMANN, CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY
from tcad.deck import Contact, Deck
from tcad.deck.sections.doping import Diffused, TableProfile
from tcad.device.doping.junctions import Region
from tcad.device.doping.survey import Survey

# In Debye lengths. A region w of them wide raises a barrier of at most w^2 / 8 kT: 0.01 kT, and 0.3 kT.
_FAR_THINNER = 0.25
_NOISE = 1.5
_PERMITTIVITY = 12 * VACUUM_PERMITTIVITY  # any semiconductor's is near enough


@dataclass
class _Span:
    top: float
    bottom: float
    polarity: int
    above: _Span | None = None
    below: _Span | None = None
    merged: bool = False

    @property
    def is_enclosed(self) -> bool:
        return bool(self.above and self.below)


def find_true_regions(
    deck: Deck, survey: Survey, contacts: Iterable[Contact]
) -> tuple[tuple[Region, ...], tuple[str, ...]]:
    """The regions from top to bottom, and a warning if any slivers were passed over."""
    measured = any(isinstance(profile, TableProfile) for profile in deck.doping.values())
    depths = [survey.doping.layers.depth(contact.at) for contact in contacts if contact.at != "auto"]
    asked = sorted(each.junction for each in deck.doping.values() if isinstance(each, Diffused) and each.junction)
    depths += [(above + below) / 2 for above, below in pairwise(asked)]
    screening = _PERMITTIVITY * BOLTZMANN * deck.temperature
    regions, slivers = [], []
    for stretch in survey.stretches:
        kept, thin = _without_slivers(stretch, survey, screening, measured, depths)
        regions += kept
        slivers += thin
    return tuple(regions), (deck.warning("doping", _describe(slivers)),) if slivers else ()


def _without_slivers(
    regions: Sequence[Region], survey: Survey, screening: float, measured: bool, protected: Sequence[float]
) -> tuple[list[Region], list[Region]]:
    """The regions of one stretch of semiconductor with each sliver joined to its neighbours, and the slivers.

    `screening` is the permittivity times kT / q, in F V / cm. A region with one of the `protected` depths stays.
    """
    if len(regions) < (2 if measured else 3):
        return list(regions), []
    (x, net), dose = survey.trace, survey.running_dose
    spans = [_Span(*region) for region in regions]
    for above, below in pairwise(spans):
        above.below, below.above = below, above

    def dose_above(depth: float) -> float:
        row = max(int(x.searchsorted(depth, "right")) - 1, 0)
        return dose.item(row) + (depth - x.item(row)) * net.item(row) / 2  # the net doping is zero at a smooth junction

    def debye_widths(span: _Span) -> float:
        charge = max(span.polarity * (dose_above(span.bottom) - dose_above(span.top)), 0.0) * CHARGE * CM_PER_UM
        return math.sqrt(charge * (span.bottom - span.top) * CM_PER_UM / screening)

    queue = [(debye_widths(span), index) for index, span in enumerate(spans)]
    thin = [widths < _NOISE and not _holds(spans[index], protected) for widths, index in queue]
    if not any(thin):
        return list(regions), []
    heapq.heapify(queue)
    slivers = []
    while queue:
        widths, index = heapq.heappop(queue)
        span = spans[index]
        if span.merged or widths >= _limit(span, measured) or _holds(span, protected):
            continue
        slivers.append(Region(span.top, span.bottom, span.polarity))
        spans.append(_join(span))
        heapq.heappush(queue, (debye_widths(spans[-1]), len(spans) - 1))
    kept = sorted(Region(span.top, span.bottom, span.polarity) for span in spans if not span.merged)
    return _centred(kept, regions, thin) if measured else kept, sorted(slivers)


def _holds(span: _Span, protected: Sequence[float]) -> bool:
    return any(span.top < depth < span.bottom for depth in protected)


def _centred(kept: list[Region], regions: Sequence[Region], thin: Sequence[bool]) -> list[Region]:
    """The regions with each junction at the middle one of the crossings that noise has made around it."""
    tops = [region.top for region in regions]
    edges = [kept[0].top]
    for above, below in pairwise(kept):
        first = last = bisect_left(tops, below.top)
        while thin[first - 1] and tops[first - 1] > (above.top + above.bottom) / 2:
            first -= 1
        while thin[last] and regions[last].bottom < (below.top + below.bottom) / 2:
            last += 1
        edges.append(tops[(first + last) // 2])
    edges.append(kept[-1].bottom)
    return [Region(*span, region.polarity) for span, region in zip(pairwise(edges), kept, strict=True)]


def _limit(span: _Span, measured: bool) -> float:
    """The width in Debye lengths below which a region is a sliver."""
    neighbours = [each for each in (span.above, span.below) if each]
    if not measured or not neighbours:
        return _FAR_THINNER if span.is_enclosed else 0.0
    # Noise adds junctions beside a real one. A device's only base, or only junction, gets the stricter limit.
    return _NOISE if span.is_enclosed and any(each.is_enclosed for each in neighbours) else _FAR_THINNER


def _join(sliver: _Span) -> _Span:
    first, last = sliver.above or sliver, sliver.below or sliver
    joined = _Span(first.top, last.bottom, -sliver.polarity, first.above, last.below)
    first.merged = sliver.merged = last.merged = True
    if joined.above:
        joined.above.below = joined
    if joined.below:
        joined.below.above = joined
    return joined


def _describe(slivers: Sequence[Region]) -> str:
    widest = max(each.bottom - each.top for each in slivers) * 1000
    depths = ", ".join(dict.fromkeys(f"{(each.top + each.bottom) / 2:.3g}" for each in slivers[:4]))
    what = (
        f"a sliver {widest:.2g} nm thick"
        if len(slivers) == 1
        else f"{len(slivers)} slivers up to {widest:.2g} nm thick"
    )
    return (
        f"the net doping changes sign for {what}, near {depths}{', ...' if len(slivers) > 4 else ''} um. So thin a "
        "region, against its Debye length, is passed over: it counts as no base and makes no junctions. The doping "
        "itself is unchanged."
    )
