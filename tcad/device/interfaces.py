"""What lies between the layers of a meshed device: steps in the bands, and interface states."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tcad.deck.sections.layers import Interface
from tcad.device.meshed import MeshedDevice
from tcad.device.properties import CARRIERS, LayerPhysics
from tcad.physics.interfaces import emission_current
from tcad.physics.materials import Pair, germanium_alloy

LEAST_STEP = 1e-6  # kT; less is rounding


class BandStep(NamedTuple):
    edge: int  # between the interface's two nodes
    carrier: int
    current: float  # A/cm^2, with the Fermi level at the step's top


def band_steps(device: MeshedDevice) -> Iterator[BandStep]:
    """The band steps between two semiconductors. Narrowing by doping is only apparent, and makes no step."""
    for span, (above, below) in zip(device.spans, pairwise(device.specified.physics), strict=False):
        materials = above.material, below.material
        if materials[0].insulator or materials[1].insulator or (above is below and not above.germanium):
            continue
        for carrier, upper, lower in zip(CARRIERS, _band_depths(above, 1), _band_depths(below, 0), strict=True):
            if (step := abs(upper - lower) / device.thermal_voltage) > LEAST_STEP:
                richardson = min(material.richardson[carrier] for material in materials)
                yield BandStep(span.stop - 1, carrier, emission_current(richardson, device.temperature, step))


def _band_depths(physics: LayerPhysics, end: int) -> Pair[float]:
    """How far both band edges lie below the vacuum level, in eV, at a layer's top (0) or bottom (1)."""
    gap = physics.material.gap_at(physics.temperature)
    if physics.germanium:
        gap -= germanium_alloy(physics.germanium[end], physics.temperature)[1]
    return physics.material.affinity, physics.material.affinity + gap


def interface_sites(device: MeshedDevice) -> Iterator[tuple[int, Interface]]:
    """Each `interface`, and its node: on the side with the narrower gap, which has the carriers."""
    physics = device.specified.physics
    for index, layer in enumerate(device.specified.deck.layers):
        if layer.interface is not None:
            is_above = index > 0 and _gap(physics[index - 1], 1) < _gap(physics[index], 0)
            yield device.spans[index].start - is_above, layer.interface


def _gap(physics: LayerPhysics, end: int) -> tuple[bool, float]:
    conduction, valence = _band_depths(physics, end)
    return physics.material.insulator, valence - conduction
