"""Depletion layers in the usual approximation: no free carriers inside, and neutral outside."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array

_DOSES = np.exp(np.linspace(-25, 0, 300))  # as shares of all that the poorer side has


class DepletionLayer(NamedTuple):
    """One barrier's layer, as it grows until a side has no dopants left."""

    doses: Array  # cm^-2 of dopants that are bared on each side
    voltages: Array  # the reverse bias that this takes
    # At zero bias:
    built_in: float  # V, the step in the neutral potential from edge to edge
    dose: float
    top: float  # um
    bottom: float


def running_integral(x: Array, values: Array) -> Array:
    """Over depths in um, in cm."""
    integral = np.zeros(len(x))
    integral[1:] = ((x[1:] - x[:-1]) * (values[1:] + values[:-1])).cumsum()
    return integral * (CM_PER_UM / 2)


def depletion_layers(sampled: MeshedDevice) -> dict[float, DepletionLayer]:
    """Those of the junctions and of the Schottky contacts, by depth."""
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
    """It grows from `depth` towards each of `ends`. `metal` is a Schottky contact's potential."""
    sides = [_side(sampled, depth, end) for end in ends]
    doses = min(dose[-1] for dose, _ in sides) * _DOSES

    def at_edges(values: Array) -> list[Array]:
        return [np.interp(doses, dose, values[nodes]) for dose, nodes in sides]

    elastance = np.sum(at_edges(abs(sampled.x - depth) / sampled.permittivity), axis=0)
    neutral = at_edges(sampled.neutral_potential)
    step = abs(neutral[0] - neutral[1]) if metal is None else np.maximum(polarity * (neutral[0] - metal), 0)
    step = step * sampled.thermal_voltage
    voltages = running_integral(CHARGE * doses, elastance) - step
    last = int(np.flatnonzero(voltages <= 0)[-1])

    def at_rest(values: Array) -> float:
        return float(np.interp(0, voltages[last : last + 2], values[last : last + 2]))

    edges = [depth, *map(at_rest, at_edges(sampled.x))]
    rising = np.minimum.accumulate(voltages[::-1])[::-1]  # close to a graded junction the step itself vanishes
    return DepletionLayer(doses, rising, at_rest(step), at_rest(doses), min(edges), max(edges))


def _side(sampled: MeshedDevice, depth: float, end: float) -> tuple[Array, Array]:
    """The running dose, and its nodes, from `depth` to `end`."""
    x = sampled.x
    nodes = np.flatnonzero((x >= min(depth, end)) & (x <= max(depth, end)))
    if end < depth:
        nodes = nodes[::-1]
    if x[nodes[0]] == x[nodes[1]]:  # of an interface's two nodes, only the inner one belongs here
        nodes = nodes[1:]
    if x[nodes[-1]] == x[nodes[-2]]:
        nodes = nodes[:-1]
    net = abs(sampled.donors[nodes] - sampled.acceptors[nodes]) + 0.06  # so that the dose rises in undoped material
    return running_integral(abs(x[nodes] - depth), net), nodes
