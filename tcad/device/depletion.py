"""Depletion layers in the usual approximation: no free carriers inside, and neutral outside."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array
from tcad.roots import running_integral

_DOSES = np.exp(np.linspace(-25, 0, 300))  # as shares of the dose of the side with fewer dopants


class DepletionLayer(NamedTuple):
    """One barrier's layer, as it grows until a side has no dopants left."""

    doses: Array  # cm^-2 of dopants that are depleted on each side
    voltages: Array  # the reverse bias for each dose
    # At zero bias:
    built_in: float  # V, the step in the neutral potential from edge to edge
    dose: float
    top: float  # um
    bottom: float


def depth_integral(x: Array, values: Array) -> Array:
    """The running integral over depths `x` in um, with its length in cm."""
    return running_integral(x, values) * CM_PER_UM


def depletion_layers(sampled: MeshedDevice) -> dict[float, DepletionLayer]:
    """The depletion layers of the junctions and of the Schottky contacts, by depth."""
    specified, regions = sampled.specified, sampled.specified.regions
    layers = {
        above.bottom: _layer(sampled, above.bottom, (above.top, below.bottom))
        for above, below in pairwise(regions)
        if above.bottom == below.top
    }
    for contact, terminal in zip(specified.contacts, sampled.terminals, strict=False):
        if contact.spec.type == "schottky" and contact.polarity:
            region = regions[contact.region]
            end = region.top if contact.depth else region.bottom
            layers[contact.depth] = _layer(sampled, contact.depth, (end,), terminal.potential, contact.polarity)
    return layers


def _layer(
    sampled: MeshedDevice, depth: float, ends: tuple[float, ...], metal: float | None = None, polarity: int = 0
) -> DepletionLayer:
    """The layer that grows from `depth` towards each of `ends`. `metal` is a Schottky contact's potential."""
    sides = [_side(sampled, depth, end) for end in ends]
    doses = min(dose[-1] for dose, _ in sides) * _DOSES
    x, permittivity, potential = sampled.x, sampled.permittivity, sampled.neutral_potential
    elastance = sum(np.interp(doses, dose, abs(x[nodes] - depth) / permittivity[nodes]) for dose, nodes in sides)
    neutral = [np.interp(doses, dose, potential[nodes]) for dose, nodes in sides]
    step = abs(neutral[0] - neutral[1]) if metal is None else np.maximum(polarity * (neutral[0] - metal), 0)
    step = step * sampled.thermal_voltage
    voltages = depth_integral(CHARGE * doses, np.asarray(elastance)) - step
    last = (voltages <= 0).nonzero()[0].item(-1)
    around = slice(last, last + 2)  # zero bias
    first_voltage, *next_voltage = voltages[around].tolist()
    share = first_voltage / (first_voltage - next_voltage[0]) if next_voltage else 0.0

    def at_rest(values: Array) -> float:
        return values.item(0) + share * (values.item(-1) - values.item(0))

    edges = [depth, *(at_rest(np.interp(doses[around], dose, x[nodes])) for dose, nodes in sides)]
    rising = np.minimum.accumulate(voltages[::-1])[::-1]  # close to a graded junction the step itself vanishes
    return DepletionLayer(doses, rising, at_rest(step[around]), at_rest(doses[around]), min(edges), max(edges))


def _side(sampled: MeshedDevice, depth: float, end: float) -> tuple[Array, slice]:
    """The running dose, and its nodes, from `depth` to `end`."""
    x = sampled.x
    first, last = int(x.searchsorted(min(depth, end))), int(x.searchsorted(max(depth, end), "right")) - 1
    first += x.item(first) == x.item(first + 1)  # of an interface's two nodes, only the inner one belongs here
    last -= x.item(last) == x.item(last - 1)
    nodes = slice(last, first - 1 if first else None, -1) if end < depth else slice(first, last + 1)
    net = abs(sampled.donors[nodes] - sampled.acceptors[nodes]) + 0.06  # so that the dose rises in undoped material
    return depth_integral(abs(x[nodes] - depth), net), nodes
