"""The figures of a device that need no solve."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from tcad.constants import CHARGE
from tcad.deck import Physics
from tcad.device.depletion import DepletionLayer, depletion_layers, depth_integral
from tcad.device.doping.junctions import Region
from tcad.device.interfaces import interface_sites
from tcad.device.meshed import MeshedDevice
from tcad.device.properties import LayerPhysics, Properties
from tcad.device.specified import SpecifiedDevice
from tcad.kernels.lanes import Lanes
from tcad.physics.interfaces import TRAP_CAPTURE
from tcad.physics.materials import OWN
from tcad.results.layers import LayerSummary
from tcad.results.model import Array, DeviceSummary

_LEAST_CONDUCTIVITY = 1e13  # the conductivity of intrinsic silicon, over q
_MODEL_KEYS = tuple(Physics.model_fields)


def summarize(sampled: MeshedDevice) -> DeviceSummary:
    """The device's summary. `sampled` is the device on depths that resolve its doping."""
    specified, deck = sampled.specified, sampled.specified.deck
    edges = np.array([(region.top, region.bottom) for region in specified.regions])
    doses = _integrals(sampled, abs(sampled.donors - sampled.acceptors), edges)
    conductivity = sampled.gather(_conductivity)
    conductances = CHARGE * _integrals(sampled, conductivity, edges)
    base, barriers = _base_region(specified), depletion_layers(sampled)
    neutral = np.array([_neutral_span(region, barriers) for region in specified.regions])
    types: dict[str, str] = {contact.name: contact.spec.type for contact in specified.contacts}
    polarities = {contact.name: contact.polarity for contact in specified.contacts}
    surface: dict[str, float] = {}
    if gate := gate_of(sampled):
        name, metal, body = gate
        surface, types[name] = _surface(sampled, metal, body), "gate"
        polarities[name] = int(np.sign(sampled.donors[body] - sampled.acceptors[body]))
    return DeviceSummary(
        title=deck.title,
        temperature=deck.temperature,
        area=deck.area,
        contacts={contact.name: contact.depth for contact in specified.contacts},
        contact_types=types,
        contact_polarity=polarities,
        junctions=specified.junctions.copy(),
        built_in_voltages=np.array([barriers[depth].built_in for depth in specified.junctions.tolist()]),
        region_edges=edges,
        sheet_resistances=1 / np.where(conductances > 0, conductances, np.nan),
        base_width=math.nan if base is None else float(edges[base, 1] - edges[base, 0]),
        base_gummel_number=math.nan if base is None else float(doses[base]),
        x=sampled.x[sampled.visible],
        donors=sampled.donors[sampled.shown],
        acceptors=sampled.acceptors[sampled.shown],
        surface=surface,
        layers=_layers(specified),
        contact_resistances={contact.name: contact.spec.resistance for contact in specified.contacts},
        region_resistances=_integrals(sampled, _resistivity(conductivity), neutral) / deck.area,
        **({} if base is None else _neutral_base(specified.regions[base], float(doses[base]), barriers)),
    )


def summary_warnings(summary: DeviceSummary) -> tuple[str, ...]:
    if summary.neutral_gummel_number != 0 or not summary.is_transistor:
        return ()
    return (
        f"the base is wholly depleted at zero bias: it has punched through, and cannot turn the current off. "
        f"Make it wider than {summary.base_width:.3g} um, or dope it more heavily.",
    )


def _neutral_span(region: Region, barriers: dict[float, DepletionLayer]) -> tuple[float, float]:
    top = barriers[region.top].bottom if region.top in barriers else region.top
    bottom = barriers[region.bottom].top if region.bottom in barriers else region.bottom
    return top, max(top, bottom)


def _neutral_base(base: Region, dose: float, barriers: dict[float, DepletionLayer]) -> dict[str, Any]:
    if not barriers.keys() >= {base.top, base.bottom}:
        return {}
    (top, bottom), layers = _neutral_span(base, barriers), (barriers[base.top], barriers[base.bottom])
    left = dose - sum(layer.dose for layer in layers)
    depleted = left <= 0 or top == bottom
    return {
        "neutral_base_width": 0.0 if depleted else bottom - top,
        "neutral_gummel_number": 0.0 if depleted else left,
        "depleted_doses": np.array([layer.doses for layer in layers]),
        "depleting_voltages": np.array([layer.voltages for layer in layers]),
    }


def _layers(specified: SpecifiedDevice) -> list[LayerSummary]:
    layers = zip(specified.deck.layers, pairwise(specified.layers.edges), specified.physics, strict=True)
    return [
        LayerSummary(layer.material, *span, list(layer.germanium) if layer.germanium else None, _model_names(physics))
        for layer, span, physics in layers
    ]


def _model_names(physics: LayerPhysics) -> dict[str, str]:
    """A layer's models, named as in a deck's `physics`."""

    def word(choice: str | bool | tuple[str, ...]) -> str:
        if isinstance(choice, tuple):
            return ", ".join(choice) or "none"
        return "the material's own law" if choice == OWN else str(choice).lower()

    return {} if physics.material.insulator else {key: word(getattr(physics, key)) for key in _MODEL_KEYS}


def _base_region(specified: SpecifiedDevice) -> int | None:
    """The index of the base contact's region, or else of the region between the first two junctions."""
    if specified.deck.is_transistor:
        return next(contact.region for contact in specified.contacts if contact.name == "base")
    enclosed = (
        k for k, region in enumerate(specified.regions) if {region.top, region.bottom} <= {*specified.junctions}
    )
    return next(enclosed, None)


def _conductivity(local: Properties) -> Lanes:
    """The conductivity of the majority carriers that the dopants supply, over q."""
    if local.physics.material.insulator:
        return 0.0
    net = local.dopants[0] - local.dopants[1]
    free = abs(net)
    if local.physics.ionization == "incomplete":
        eta = local.neutral_level()
        free = abs(local.density(0, eta) - local.density(1, eta))
    n_type = net > 0
    electrons = local.majority_mobility(0, free) if n_type.any() else 0.0
    holes = 0.0 if n_type.all() else local.majority_mobility(1, free)
    return free * np.where(n_type, electrons, holes)


def _resistivity(conductivity: Array) -> Array:
    """The resistivity in ohm cm. It is 0 in undoped material, which conducts by injected carriers."""
    return 1 / (CHARGE * np.where(conductivity > _LEAST_CONDUCTIVITY, conductivity, np.inf))


def _integrals(sampled: MeshedDevice, values: Array, edges: Array) -> Array:
    ends = np.interp(edges, sampled.x, depth_integral(sampled.x, values))
    return ends[:, 1] - ends[:, 0]


def gate_of(sampled: MeshedDevice) -> tuple[str, int, int] | None:
    """The gate's name, the node at which its conductor ends, and the node of the surface that it faces."""
    contacts = sampled.specified.contacts
    for contact, terminal in zip(contacts, sampled.terminals, strict=False):
        if contact.spec.type == "gate":
            return contact.name, terminal.node, sampled.surface_under(terminal)
    if len(contacts) != 2 or len(sampled.specified.layers.semiconductors) != 2:
        return None
    # An insulator between two semiconductors: the gate is the one so named, or else the more heavily doped.
    inside = np.flatnonzero(sampled.semiconductor)
    gap = int(np.argmax(np.diff(inside)))
    faces, names = inside[gap : gap + 2], [contact.name for contact in contacts]
    doping = abs(sampled.donors[faces] - sampled.acceptors[faces])
    side = names.index("gate") if "gate" in names else int(np.argmax(doping))
    return names[side], int(faces[side]), int(faces[1 - side])


def _surface(sampled: MeshedDevice, gate: int, body: int) -> dict[str, float]:
    elastance = depth_integral(sampled.x, 1 / sampled.permittivity)
    surface = {
        "oxide_capacitance": float(sampled.area / abs(elastance[body] - elastance[gate])),
        "permittivity": float(sampled.permittivity[body]),
        "intrinsic_density": float(np.exp(sampled.gather(lambda local: local.log_intrinsic)[body])),
    }
    if traps := sum(interface.traps for node, interface in interface_sites(sampled) if node == body):
        majority = abs(sampled.donors[body] - sampled.acceptors[body]) + surface["intrinsic_density"]
        surface |= {"traps": traps, "trap_time": float(1 / (TRAP_CAPTURE * majority))}  # at flat band
    if sampled.semiconductor[gate]:
        surface["depth"] = float(sampled.x[body])
        surface["gate_doping"] = float(sampled.donors[gate] - sampled.acceptors[gate])
        surface["gate_permittivity"] = float(sampled.permittivity[gate])
    return surface
