"""The samples and regions that follow from the layers and the doping alone, at any temperature and physics."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from tcad.device.doping.junctions import Region, Trace, find_regions, trace_of
from tcad.device.doping.profiles import RECENT_DEVICES
from tcad.device.doping.shapes import Array, evenly
from tcad.device.doping.total import DopedNodes, Doping, doped_nodes
from tcad.device.layers import SAME_DEPTH
from tcad.roots import running_integral


@dataclass(frozen=True, eq=False)
class Survey:
    """A doping with its samples and regions. Devices share it, so its arrays must not be changed."""

    doping: Doping
    discontinuities: Array  # interior depths where the material or the doping jumps; every layer edge is one
    samples: Array  # increasing depths that resolve every profile, with each discontinuity
    sampled: DopedNodes  # the doping at the samples
    trace: Trace
    peak: float  # of donors and acceptors together
    stretches: tuple[list[Region], ...]  # each stretch of semiconductor's regions, slivers among them

    @cached_property
    def running_dose(self) -> Array:
        """The integral of the trace's net doping, in um cm^-3."""
        return running_integral(*self.trace)


@lru_cache(RECENT_DEVICES)
def survey_doping(doping: Doping) -> Survey:
    layers, shapes = doping.layers, [term.shape for term in doping.terms]
    jumps = [depth for shape in shapes for depth in shape.jumps if any(a < depth < b for a, b in layers.semiconductors)]
    discontinuities = np.array(sorted({*layers.edges[1:-1], *jumps}))
    grids = [evenly(0, layers.length, 201), *(evenly(top, bottom, 9) for top, bottom in pairwise(layers.edges))]
    depths = np.concatenate(grids + [shape.samples() for shape in shapes])
    samples = merge_depths(depths, discontinuities.tolist(), layers.length)
    sampled = doped_nodes(doping, samples, discontinuities)
    trace, peak = trace_of(sampled), float((sampled.donors + sampled.acceptors).max())
    stretches = tuple(find_regions(doping, trace, *span) for span in layers.semiconductors)
    return Survey(doping, discontinuities, samples, sampled, trace, peak, stretches)


def merge_depths(depths: Array, marks: list[float], length: float) -> Array:
    """The depths inside the device in order, with `marks` and the two ends in place of any that nearly equal them."""
    exact = np.array(sorted({0.0, *marks, length}))
    depths = depths[(depths > 0) & (depths < length)]
    depths.sort(kind="stable")  # which is quick for runs that are in order already
    after = exact.searchsorted(depths)
    gap = np.minimum(exact[after] - depths, depths - exact[after - 1])
    gap[1:] = np.minimum(gap[1:], depths[1:] - depths[:-1])
    merged = np.concatenate([exact, depths[gap > SAME_DEPTH * length]])
    merged.sort(kind="stable")
    return merged
