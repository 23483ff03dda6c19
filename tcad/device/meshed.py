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
from tcad.device.properties import CARRIERS, LayerPhysics, Properties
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
    reach: range | None = None  # the nodes that it may move to, to stay in what is neutral of its region

    @property
    def held_carrier(self) -> int:
        """Of an ohmic contact inside the device."""
        return self.velocities.index(math.inf)


class Reservoir(NamedTuple):
    """A doped region as a source of carriers, with a node deep inside it."""

    carrier: int
    node: int
    top: float
    bottom: float


class MeshedDevice:
    """A node on an interface is doubled, one for each side, so that no cell straddles a jump."""

    def __init__(
        self, specified: SpecifiedDevice, depths: Array | DopedNodes, finer: "MeshedDevice | None" = None
    ) -> None:
        """If `finer` is the same device on these depths and more, its doping and bands are not worked out again."""
        deck = specified.deck
        self.specified, self.temperature, self.area = specified, deck.temperature, specified.area
        self.thermal_voltage = BOLTZMANN * deck.temperature
        self.reference = _intrinsic_work_function(specified.physics)  # the potential is that of this level
        self.zones: list[tuple[slice, Properties]]
        if isinstance(depths, DopedNodes):
            self._evaluate(depths)
        elif not (finer and self._take_from(finer, depths)):
            self._evaluate(doped_nodes(specified.doping, depths, specified.discontinuities))
        self.semiconductor = self.gather(lambda local: not local.physics.material.insulator) > 0
        self.permittivity = self.gather(lambda local: local.bands.permittivity)

    def _evaluate(self, nodes: DopedNodes) -> None:
        self.x, self.visible, self._twins, self.donors, self.acceptors = nodes
        self.zones, specified = [], self.specified
        layers = zip(specified.physics, pairwise(specified.layers.edges), self._spans(), strict=True)
        for physics, (top, bottom), span in layers:
            share = (self.x[span] - top) / (bottom - top) if physics.germanium else 0.0
            self.zones.append((span, Properties.of(physics, share, self.donors[span], self.acceptors[span])))

    def _take_from(self, finer: "MeshedDevice", depths: Array) -> bool:
        """False if `finer` does not have what is needed."""
        specified = self.specified
        if finer.specified.physics is not specified.physics or finer.specified.doping is not specified.doping:
            return False
        self.x, self.visible, self._twins = doubled_nodes(depths, specified.discontinuities)
        kept = matching_nodes(finer.x, self.x, self._twins)
        if (finer.x[kept] != self.x).any():
            return False
        self.donors, self.acceptors = finer.donors[kept], finer.acceptors[kept]
        self.neutral_potential = finer.neutral_potential[kept]
        pairs = zip(self._spans(), finer.zones, strict=True)
        self.zones = [(span, local.taken(kept[span] - whole.start)) for span, (whole, local) in pairs]
        return True

    def _spans(self) -> list[slice]:
        """Each layer's nodes."""
        bounds = [0]
        for edge in self.specified.layers.edges[1:-1]:
            first = int(self.x.searchsorted(edge))
            bounds.append(first + (self.x.item(first) == edge))
        return [slice(*ends) for ends in pairwise([*bounds, len(self.x)])]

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
        return tuple(self._terminal(contact) for contact in self.specified.contacts)

    @property
    def landmarks(self) -> Array:
        """The depths at which every automatic mesh has a node."""
        specified = self.specified
        depths = {0.0, *specified.discontinuities, *(contact.depth for contact in specified.contacts), specified.length}
        return np.array(sorted(depths))

    def surface_under(self, gate: Terminal) -> int:
        """The semiconductor node nearest to a gate."""
        return int(self.semiconductor.nonzero()[0][-1 if gate.node else 0])

    def sheet_charge(self) -> Array:
        """Fixed charges per cm^2 at each node."""
        charge = np.zeros(len(self.x))
        for contact, terminal in zip(self.specified.contacts, self.terminals, strict=True):
            if contact.spec.fixed_charge:
                charge[self.surface_under(terminal)] += contact.spec.fixed_charge
        return charge

    def reservoirs(self) -> list[Reservoir]:
        """Each region's node is where it is most heavily doped, and on a plateau furthest from the junctions."""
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
            affinity, gap = self.gather(lambda m: m.bands.affinity)[node], self.gather(lambda m: m.bands.gap)[node]
            barrier = spec.barrier or 0.0
            if spec.work_function is not None:  # beyond a band's edge, that band's own carriers pin the level
                barrier = min(max(pinned_barrier(spec.work_function, spec.surface_states or 0, affinity, gap), 0), gap)
            potential = (self.reference - affinity - barrier) / self.thermal_voltage
            electrons, holes = (self.gather(lambda m, c=c: _emission_velocity(m, c))[node] for c in CARRIERS)  # type: ignore[misc]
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


def _intrinsic_work_function(layers: tuple[LayerPhysics, ...]) -> float:
    """From the vacuum to the intrinsic level of the first semiconductor, undoped, in eV."""
    material, temperature = next((each.material, each.temperature) for each in layers if not each.material.insulator)
    ratio = material.states_at(0, temperature / 300) / material.states_at(1, temperature / 300)
    return material.affinity + (material.gap_at(temperature) + BOLTZMANN * temperature * math.log(ratio)) / 2


def sampled_device(specified: SpecifiedDevice) -> MeshedDevice:
    """The device on depths that resolve its doping: for describing it and for a first mesh, not for solving."""
    return MeshedDevice(specified, specified.sampled)
