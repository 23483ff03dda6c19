"""The device on a mesh. Depths are in um, and potentials in kT/q."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE
from tcad.deck.sections.light import Light
from tcad.device.doping.junctions import majority_carrier
from tcad.device.doping.total import DopedNodes, doped_nodes, doubled_nodes, matching_nodes
from tcad.device.placement import PlacedContact
from tcad.device.properties import CARRIERS, Properties
from tcad.device.specified import SpecifiedDevice
from tcad.kernels.lanes import Lanes
from tcad.physics.interfaces import pinned_barrier
from tcad.physics.light import optical_depth
from tcad.results.model import Array


class Terminal(NamedTuple):
    name: str
    node: int
    resistance: float  # ohm
    potential: float | None  # at zero bias; None for a contact that only supplies carriers
    velocities: tuple[float, float]  # cm/s at which it takes up electrons and holes; infinite if it holds their level
    image_force: bool = False
    reach: range | None = None  # the nodes that it may move to, to stay in the neutral part of its region

    @property
    def held_carrier(self) -> int:
        """The carrier whose Fermi level an ohmic contact inside the device fixes."""
        return self.velocities.index(math.inf)


class Reservoir(NamedTuple):
    """A doped region as a source of carriers, with a node deep inside it."""

    carrier: int
    node: int
    top: float
    bottom: float


class MeshedDevice:
    """A device on a mesh. A node on an interface is doubled, one for each side, so that no cell straddles a jump."""

    def __init__(
        self, specified: SpecifiedDevice, depths: Array | DopedNodes, finer: "MeshedDevice | None" = None
    ) -> None:
        """If `finer` is the same device on these depths and more, `taken` says which of its nodes these are."""
        deck = specified.deck
        self.specified, self.temperature, self.area = specified, deck.temperature, specified.area
        self.thermal_voltage = BOLTZMANN * deck.temperature
        first = next(layer for layer in specified.physics if not layer.material.insulator)
        self.reference = first.intrinsic_work_function  # the level whose potential is solved for, in eV
        self.taken: Array | None = None
        if isinstance(depths, DopedNodes):
            self.x, self.visible, self._twins, self.donors, self.acceptors = depths
        elif not (finer and self._take_from(finer, depths)):
            nodes = doped_nodes(specified.doping, depths, specified.discontinuities)
            self.x, self.visible, self._twins, self.donors, self.acceptors = nodes
        self.spans = self._spans()
        self._finer_terminals = finer.terminals if finer and self.taken is not None else None

    def _take_from(self, finer: "MeshedDevice", depths: Array) -> bool:
        """Copies the doping and the neutral potential from `finer`. False if that differs or lacks these depths."""
        specified = self.specified
        if finer.specified.physics is not specified.physics or finer.specified.doping is not specified.doping:
            return False
        self.x, self.visible, self._twins = doubled_nodes(depths, specified.discontinuities)
        taken = matching_nodes(finer.x, self.x, self._twins)
        if np.count_nonzero(finer.x[taken] != self.x):
            return False
        self.taken, self.donors, self.acceptors = taken, finer.donors[taken], finer.acceptors[taken]
        self.neutral_potential = finer.neutral_potential[taken]
        return True

    def _spans(self) -> list[slice]:
        """Each layer's nodes."""
        bounds = [0]
        for edge in self.specified.layers.edges[1:-1]:
            first = int(self.x.searchsorted(edge))
            bounds.append(first + (self.x.item(first) == edge))
        return [slice(*ends) for ends in pairwise([*bounds, len(self.x)])]

    @cached_property
    def zones(self) -> list[tuple[slice, Properties]]:
        """Each layer's nodes, and its properties there."""
        zones, specified = [], self.specified
        layers = zip(specified.physics, pairwise(specified.layers.edges), self.spans, strict=True)
        for physics, (top, bottom), span in layers:
            share = (self.x[span] - top) / (bottom - top) if physics.germanium else 0.0
            zones.append((span, Properties(physics, share, self.donors[span], self.acceptors[span])))
        return zones

    @cached_property
    def semiconductor(self) -> Array:
        """At each node, whether it is not in an insulator."""
        inside = np.empty(len(self.x), bool)
        for span, physics in zip(self.spans, self.specified.physics, strict=True):
            inside[span] = not physics.material.insulator
        return inside

    @cached_property
    def permittivity(self) -> Array:
        return self.gather(lambda local: local.bands.permittivity)

    @cached_property
    def shown(self) -> Array:
        """The node that stands for each depth: of a pair, the lower unless that is in an insulator."""
        shown = self.visible.copy()
        if len(self._twins):
            shown[self.visible.searchsorted(self._twins)] += self.semiconductor[self._twins + 1]
        return shown

    def gather(self, quantity: Callable[[Properties], Lanes]) -> Array:
        """A property of the layers, at every node."""
        values = np.empty(len(self.x))
        for span, local in self.zones:
            values[span] = quantity(local)
        return values

    def light_path(self, light: Light) -> tuple[Array, Array]:
        """At each node: the share of the photons that a um absorbs, and the optical depth from where they enter."""
        absorption = self.gather(lambda local: local.physics.material.absorption(light.absorption_length))
        return absorption, optical_depth(self.x, absorption, light.at)

    @cached_property
    def neutral_potential(self) -> Array:
        return self.gather(
            lambda m: 0.0 if m.physics.material.insulator else m.neutral_level() - m.band_levels(self.reference)[0]
        )

    @cached_property
    def terminals(self) -> tuple[Terminal, ...]:
        contacts = self.specified.contacts
        if self._finer_terminals is None:
            return tuple(map(self._terminal, contacts))
        return tuple(
            Terminal(
                known.name,
                self._nearest_node(contact.depth),
                *known[2:-1],
                known.reach and self._roaming_range(contact),
            )
            for known, contact in zip(self._finer_terminals, contacts, strict=True)
        )

    @property
    def landmarks(self) -> Array:
        """The depths at which every automatic mesh has a node."""
        specified = self.specified
        depths = {0.0, *specified.discontinuities, *(contact.depth for contact in specified.contacts), specified.length}
        return np.array(sorted(depths))

    def surface_under(self, gate: Terminal) -> int:
        """The semiconductor node nearest to a gate."""
        return int(self.semiconductor.nonzero()[0][-1 if gate.node else 0])

    def gate_charges(self) -> list[tuple[int, float]]:
        """The fixed charges per cm^2 under the gates, each with its node."""
        pairs = zip(self.specified.contacts, self.terminals, strict=True)
        return [(self.surface_under(gate), each.spec.fixed_charge) for each, gate in pairs if each.spec.fixed_charge]

    def reservoirs(self) -> list[Reservoir]:
        """One reservoir for each region, at its heaviest doping, or on a plateau furthest from the junctions."""
        found = []
        junctions = self.specified.junctions
        for region in self.specified.regions if len(junctions) else ():
            first, last = self.x.searchsorted(region.top), self.x.searchsorted(region.bottom, "right")
            net = region.polarity * (self.donors[first:last] - self.acceptors[first:last])
            if len(net) and (most := net.max()) > 0:
                plateau = first + (net > 0.99 * most).nonzero()[0]
                clearance = abs(self.x[plateau, None] - junctions).min(axis=1)
                node = int(plateau[clearance.argmax()])
                found.append(Reservoir(majority_carrier(region.polarity), node, region.top, region.bottom))
        return found

    def _nearest_node(self, depth: float) -> int:
        if depth in (0, self.specified.length):
            return len(self.x) - 1 if depth else 0
        return self.shown.item(abs(self.x[self.visible] - depth).argmin())

    def _terminal(self, contact: PlacedContact) -> Terminal:
        spec, at_end = contact.spec, contact.depth in (0, self.specified.length)
        node = self._nearest_node(contact.depth)
        place = contact.name, node, spec.resistance
        if spec.type == "gate" and spec.work_function is not None:
            return Terminal(*place, (self.reference - spec.work_function) / self.thermal_voltage, (0.0, 0.0))
        if spec.type == "schottky":
            end = -1 if node else 0
            local = self.zones[end][1]
            bands = local.bands.affinity, local.bands.gap, *(_emission_velocity(local, each) for each in CARRIERS)
            affinity, gap, electrons, holes = (np.asarray(values).item(end) for values in bands)
            barrier = spec.barrier or 0.0
            if spec.work_function is not None:  # beyond a band's edge, that band's own carriers pin the level
                barrier = min(max(pinned_barrier(spec.work_function, spec.surface_states or 0, affinity, gap), 0), gap)
            potential = (self.reference - affinity - barrier) / self.thermal_voltage
            return Terminal(*place, potential, (electrons, holes), spec.barrier_lowering)
        minority = (
            0.0 if not at_end else math.inf if spec.recombination_velocity is None else spec.recombination_velocity
        )
        velocities = (minority, math.inf) if contact.polarity < 0 else (math.inf, minority)
        if at_end:
            return Terminal(*place, float(self.neutral_potential[node]), velocities)
        return Terminal(*place, None, velocities, reach=self._roaming_range(contact) if spec.at == "auto" else None)

    def _roaming_range(self, contact: PlacedContact) -> range:
        region, others = self.specified.regions[contact.region], [each.depth for each in self.specified.contacts]
        top = max([region.top, *(depth for depth in others if depth < contact.depth)])
        bottom = min([region.bottom, *(depth for depth in others if depth > contact.depth)])
        return range(int(self.x.searchsorted(top, "right")), int(self.x.searchsorted(bottom)))


def _emission_velocity(local: Properties, carrier: int) -> Lanes:
    """Thermionic emission as a surface velocity: A* T^2 / (q N_c)."""
    saturation = local.physics.material.richardson[carrier] * local.physics.temperature**2
    return saturation / CHARGE * np.exp(-local.bands.log_states[carrier])


def sampled_device(specified: SpecifiedDevice) -> MeshedDevice:
    """The device on depths that resolve its doping: for describing it and for a first mesh, not for solving."""
    return MeshedDevice(specified, specified.sampled)
