"""The figures of a device that need no solve."""

import math
from itertools import pairwise

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.deck import Physics
from tcad.device.meshed import MeshedDevice
from tcad.device.properties import CARRIERS, LayerPhysics, Properties
from tcad.device.specified import SpecifiedDevice
from tcad.kernels.lanes import Lanes
from tcad.physics.materials import OWN
from tcad.results.layers import LayerSummary
from tcad.results.model import Array, DeviceSummary


def summarize(sampled: MeshedDevice) -> DeviceSummary:
    """`sampled` is the device on depths that resolve its doping."""
    specified, deck = sampled.specified, sampled.specified.deck
    edges = np.array([(region.top, region.bottom) for region in specified.regions])
    doses = _integrals(sampled, abs(sampled.donors - sampled.acceptors), edges)
    conductances = CHARGE * _integrals(sampled, sampled.gather(_conductivity), edges)
    base = _base_region(specified)
    return DeviceSummary(
        title=deck.title,
        temperature=deck.temperature,
        area=deck.area,
        contacts={contact.name: contact.depth for contact in specified.contacts},
        contact_types={contact.name: contact.spec.type for contact in specified.contacts},
        contact_polarity={contact.name: contact.polarity for contact in specified.contacts},
        junctions=specified.junctions,
        built_in_voltages=np.array(
            [
                _built_in_voltage(sampled, above[0], above[1], below[1])
                for above, below in pairwise(edges)
                if above[1] == below[0]
            ]
        ),
        region_edges=edges,
        sheet_resistances=1 / np.where(conductances > 0, conductances, np.nan),
        base_width=math.nan if base is None else float(edges[base, 1] - edges[base, 0]),
        base_gummel_number=math.nan if base is None else float(doses[base]),
        x=sampled.x[sampled.visible],
        donors=sampled.donors[sampled.shown],
        acceptors=sampled.acceptors[sampled.shown],
        surface=_surface(sampled),
        layers=_layers(specified),
    )


def _layers(specified: SpecifiedDevice) -> list[LayerSummary]:
    layers = zip(specified.deck.layers, pairwise(specified.layers.edges), specified.physics, strict=True)
    return [
        LayerSummary(layer.material, *span, list(layer.germanium) if layer.germanium else None, _model_names(physics))
        for layer, span, physics in layers
    ]


def _model_names(physics: LayerPhysics) -> dict[str, str]:
    """In the words of a deck's `physics`."""

    def word(choice: str | bool | tuple[str, ...]) -> str:
        if isinstance(choice, tuple):
            return ", ".join(choice) or "none"
        return "the material's own law" if choice == OWN else str(choice).lower()

    return {} if physics.material.insulator else {key: word(getattr(physics, key)) for key in Physics.model_fields}


def _base_region(specified: SpecifiedDevice) -> int | None:
    """That of the base contact, or else the one between the first two junctions."""
    if specified.deck.is_transistor:
        return next(contact.region for contact in specified.contacts if contact.name == "base")
    enclosed = (
        k for k, region in enumerate(specified.regions) if {region.top, region.bottom} <= {*specified.junctions}
    )
    return next(enclosed, None)


def _conductivity(local: Properties) -> Lanes:
    """Of the majority carriers that the dopants supply, over q."""
    if local.physics.material.insulator:
        return 0.0
    net = local.dopants[0] - local.dopants[1]
    free = abs(net)
    if local.physics.ionization == "incomplete":
        eta = local.neutral_level()
        free = abs(local.density(0, eta) - local.density(1, eta))
    electrons, holes = (local.majority_mobility(carrier, free) for carrier in CARRIERS)
    return free * np.where(net > 0, electrons, holes)


def _running_integral(x: Array, values: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.diff(x) * (values[1:] + values[:-1]))]) * CM_PER_UM / 2


def _integrals(sampled: MeshedDevice, values: Array, edges: Array) -> Array:
    return np.diff(np.interp(edges, sampled.x, _running_integral(sampled.x, values)))[:, 0]


def _built_in_voltage(sampled: MeshedDevice, top: float, junction: float, bottom: float) -> float:
    """The step in the neutral potential between the two edges of the depletion layer, in its usual approximation."""
    x = sampled.x
    sides = []
    for nodes in (np.flatnonzero((x >= top) & (x <= junction))[::-1], np.flatnonzero((x >= junction) & (x <= bottom))):
        nodes = nodes[
            int(x[nodes[0]] == x[nodes[1]]) : len(nodes) - int(x[nodes[-1]] == x[nodes[-2]])
        ]  # own twins only
        distance = abs(x[nodes] - junction)
        charge = _running_integral(distance, CHARGE * abs(sampled.donors[nodes] - sampled.acceptors[nodes]) + 1e-20)
        sides.append((charge, distance, nodes))
    charges = min(charge[-1] for charge, _, _ in sides) * np.exp(np.linspace(-25, 0, 300))
    reach = sum(np.interp(charges, charge, distance / sampled.permittivity[nodes]) for charge, distance, nodes in sides)
    drop = _running_integral(charges, np.asarray(reach))
    above, below = (np.interp(charges, charge, sampled.neutral_potential[nodes]) for charge, _, nodes in sides)
    step = abs(above - below) * sampled.thermal_voltage
    last = int(np.flatnonzero(drop <= step)[-1])
    pair = slice(last, last + 2)
    return float(np.interp(0, (drop - step)[pair], step[pair]))


def _surface(sampled: MeshedDevice) -> dict[str, float]:
    for contact, terminal in zip(sampled.specified.contacts, sampled.terminals, strict=True):
        if contact.spec.type == "gate":
            surface = sampled.surface_under(terminal)
            elastance = _running_integral(sampled.x, 1 / sampled.permittivity)
            return {
                "oxide_capacitance": float(sampled.area / abs(elastance[surface] - elastance[terminal.node])),
                "permittivity": float(sampled.permittivity[surface]),
                "intrinsic_density": float(np.exp(sampled.gather(lambda local: local.log_intrinsic)[surface])),
            }
    return {}
