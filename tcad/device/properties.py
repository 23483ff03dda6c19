"""A material, its doping and the chosen models become local properties. This is where models are looked up by name."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN, VACUUM_PERMITTIVITY
from tcad.kernels.lanes import Lanes
from tcad.physics import mobility
from tcad.physics.avalanche import AVALANCHE, Chynoweth
from tcad.physics.materials import OWN, Material, Pair, germanium_alloy
from tcad.physics.narrowing import NARROWING
from tcad.physics.recombination import scharfetter_lifetime
from tcad.physics.statistics import degeneracy, occupancy, reduced_fermi_level
from tcad.physics.tunneling import Hurkx, phonon_assistance

CARRIERS = (0, 1)
TRACE_DOPING = 1.0  # cm^-3; keeps the doping laws finite in pure material


@dataclass(frozen=True, eq=False)
class LayerPhysics:
    """One layer's material, with every choice of model settled."""

    material: Material
    temperature: float
    germanium: Pair[float] | None  # at the layer's top and bottom
    statistics: str
    ionization: str
    mobility: str
    velocity_saturation: bool
    bandgap_narrowing: str
    recombination: tuple[str, ...]
    lifetime: str
    avalanche: str
    relaxation_length: float  # um, over which electrons feel the field; 0 where avalanche is local
    tunneling: str

    @cached_property
    def intrinsic_work_function(self) -> float:
        """From the vacuum to the intrinsic level of the undoped material, in eV."""
        material, temperature = self.material, self.temperature
        ratio = material.states_at(0, temperature / 300) / material.states_at(1, temperature / 300)
        return material.affinity + (material.gap_at(temperature) + BOLTZMANN * temperature * math.log(ratio)) / 2

    @cached_property
    def ionization_laws(self) -> Pair[Chynoweth] | None:
        model, material = self.avalanche, self.material
        if model == "none":
            return None
        named = AVALANCHE[model](self.temperature) if model in AVALANCHE else material.own_avalanche
        inherited = named or (None, None)
        electrons, holes = (material.given_avalanche[carrier] or inherited[carrier] for carrier in CARRIERS)
        return (electrons, holes) if electrons and holes else None

    @cached_property
    def tunneling_law(self) -> Hurkx | None:
        material = self.material
        if self.tunneling == "none" or material.tunneling is None:
            return None
        widening = material.gap_at(self.temperature) / material.band_gap
        scale = material.tunneling.scale * phonon_assistance(self.temperature)
        return Hurkx(scale, material.tunneling.field * widening**1.5)


class Bands(NamedTuple):
    permittivity: Lanes  # F/cm
    affinity: Lanes  # eV, after narrowing
    gap: Lanes
    log_states: Pair[Lanes]


class Properties:
    """A layer at some of its depths. A property that does not vary is a plain number."""

    def __init__(self, physics: LayerPhysics, depth_share: Lanes, donors: Lanes, acceptors: Lanes) -> None:
        """`depth_share` runs from 0 at the layer's top to 1 at its bottom."""
        self.physics, self.dopants, self.kt = physics, (donors, acceptors), BOLTZMANN * physics.temperature
        self.total_doping = donors + acceptors + TRACE_DOPING
        self.bands = bands = _bands(physics, depth_share, donors, acceptors, self.total_doping)
        self.log_intrinsic = (bands.log_states[0] + bands.log_states[1] - bands.gap / self.kt) / 2

    def band_levels(self, reference: float) -> Pair[Lanes]:
        """Both reduced Fermi levels at zero potential, where the Fermi level lies `reference` eV below the vacuum."""
        electrons = (self.bands.affinity - reference) / self.kt
        return electrons, -electrons - self.bands.gap / self.kt

    def doping_mobility(self, carrier: int) -> Lanes:
        """The low-field mobility, or 0 where it also depends on the carriers."""
        material, model, t = self.physics.material, self.physics.mobility, self.physics.temperature / 300
        if model != "constant" and (law := material.given_mobility[carrier]):
            return law.at(self.total_doping, t)
        if model == "klaassen":
            return 0.0
        if model == OWN and material.own_mobility:
            return material.own_mobility[carrier].at(self.total_doping, t)
        if model in mobility.DOPING_MOBILITY:
            return np.maximum(mobility.DOPING_MOBILITY[model](carrier, self.total_doping, t), 1.0)
        return material.mobility[carrier] * t ** -material.mobility_exponent[carrier]

    def _follows_klaassen(self, carrier: int) -> bool:
        return self.physics.mobility == "klaassen" and self.physics.material.given_mobility[carrier] is None

    def scatterers(self, carrier: int) -> Lanes:
        return self._scatterers[carrier]

    @cached_property
    def _scatterers(self) -> list[Lanes]:
        return [mobility.clustered(carrier, self.dopants[carrier]) for carrier in CARRIERS]

    def majority_mobility(self, carrier: int, density: Lanes) -> Lanes:
        if not self._follows_klaassen(carrier):
            return self.doping_mobility(carrier)
        constants = mobility.klaassen_constants(carrier, self.physics.temperature / 300)
        return mobility.klaassen(density, 0.0, self.scatterers(carrier), self.scatterers(1 - carrier), constants)[0]

    def depleted_mobility(self, carrier: int) -> Lanes:
        """An upper bound of the mobility, good enough for choosing how far to upwind."""
        if not self._follows_klaassen(carrier):
            return self.doping_mobility(carrier)
        return mobility.klaassen_constants(carrier, self.physics.temperature / 300).lattice

    def lifetime(self, carrier: int) -> Lanes:
        material = self.physics.material
        lifetime = material.lifetime[carrier] * (self.physics.temperature / 300) ** material.lifetime_exponent
        if self.physics.lifetime == "constant":
            return lifetime
        return scharfetter_lifetime(lifetime, self.total_doping, material.lifetime_doping)

    def binding(self, carrier: int) -> Pair[Lanes]:
        """The dopants that can hold this carrier, and the log odds that one does when eta is zero."""
        dopants = self.physics.material.dopants
        if self.physics.ionization == "complete" or dopants is None:
            return 0.0, 0.0
        dopant, doping = dopants[carrier], self.dopants[carrier]
        return doping * dopant.binding_share(doping), dopant.depth(doping) / self.kt + math.log(dopant.degeneracy)

    def neutral_level(self) -> Lanes:
        """The electrons' reduced Fermi level at which the material holds no charge."""
        net = self.dopants[0] - self.dopants[1]
        eta = self.log_intrinsic - self.bands.log_states[0] + np.arcsinh(0.5 * net * np.exp(-self.log_intrinsic))
        if self.physics.statistics == "boltzmann" and self.physics.ionization == "complete":
            return eta
        for _ in range(200):
            (_, electrons, electron_slope), (_, holes, hole_slope) = self._filling(0, eta), self._filling(1, eta)
            negative, positive = electrons + np.maximum(-net, 0), holes + np.maximum(net, 0)
            step = np.log(positive / negative) / (electron_slope / negative + hole_slope / positive)
            eta = eta + np.clip(step, -3 - 0.3 * abs(eta), 3 + 0.3 * abs(eta))
            if np.all(abs(step) < 1e-10):
                break
        return eta

    def density(self, carrier: int, eta: Lanes) -> Lanes:
        """A carrier's density at equilibrium, where the electrons' reduced Fermi level is `eta`."""
        return self._filling(carrier, eta)[0]

    def _filling(self, carrier: int, eta: Lanes) -> tuple[Lanes, Lanes, Lanes]:
        """The free density, the free and bound density, and the latter's slope by the carrier's own level."""
        level = -eta - self.bands.gap / self.kt if carrier else eta
        log_factor, gain = degeneracy(level) if self.physics.statistics == "fermi" else (0.0, 1.0)
        free = np.exp(self.bands.log_states[carrier] + level + log_factor)
        if self.physics.ionization == "complete":
            return free, free, free * gain
        holders, odds = self.binding(carrier)
        held, held_slope = occupancy(level + odds)
        return free, free + holders * held, free * gain + holders * held_slope


def _bands(physics: LayerPhysics, depth_share: Lanes, donors: Lanes, acceptors: Lanes, total: Lanes) -> Bands:
    material, temperature = physics.material, physics.temperature
    permittivity, gap = material.permittivity, material.gap_at(temperature)
    states: list[Lanes] = [material.states_at(carrier, temperature / 300) for carrier in CARRIERS]
    if physics.germanium:
        top, bottom = physics.germanium
        added, lost, ratios = germanium_alloy(top + (bottom - top) * depth_share, temperature)
        permittivity, gap, states = permittivity + added, gap - lost, [states[c] * ratios[c] for c in CARRIERS]
    narrowing = 0.0
    if physics.bandgap_narrowing in NARROWING:
        narrowing = NARROWING[physics.bandgap_narrowing](total)
        if physics.statistics == "fermi":
            # These narrowings are apparent ones, with degeneracy already taken off: give it back.
            filling = (abs(donors - acceptors) + TRACE_DOPING) / np.where(donors > acceptors, *states)
            narrowing = narrowing - BOLTZMANN * temperature * degeneracy(reduced_fermi_level(filling))[0]
    log_states = np.log(states[0]), np.log(states[1])
    return Bands(permittivity * VACUUM_PERMITTIVITY, material.affinity + narrowing / 2, gap - narrowing, log_states)
