"""The built-in materials. Numbers are for 300 K; a pair is (electrons, holes). docs/models.md lists the sources."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from tcad.constants import BOLTZMANN
from tcad.kernels.lanes import Lanes
from tcad.physics.avalanche import AVALANCHE, Chynoweth
from tcad.physics.mobility import DOPING_MOBILITY, CaugheyThomas
from tcad.physics.narrowing import NARROWING
from tcad.physics.statistics import Dopant
from tcad.physics.tunneling import Hurkx

T = TypeVar("T")
Pair = tuple[T, T]
OWN = "own"  # the law that a material brings with it, where the named ones are fits to silicon

# The models that a material has parameters for, its default first.
COMMON_MODELS = {
    "mobility": (OWN, "constant"),
    "bandgap_narrowing": ("none",),
    "lifetime": ("constant", "doping"),
    "ionization": ("complete",),
    "avalanche": (OWN, "none"),
    "tunneling": ("none",),
}


@dataclass(frozen=True)
class Material:
    permittivity: float  # relative
    band_gap: float  # eV
    affinity: float  # eV
    varshni: Pair[float] = (0.0, 1.0)  # the gap falls by a T^2 / (T + b)
    states: Pair[float] = (1.0, 1.0)  # effective densities, cm^-3
    states_exponent: Pair[float] = (1.5, 1.5)
    mobility: Pair[float] = (1.0, 1.0)  # cm^2/Vs, for `mobility: constant`
    mobility_exponent: Pair[float] = (0.0, 0.0)
    own_mobility: Pair[CaugheyThomas] | None = None
    saturation_velocity: Pair[float] = (1e7, 1e7)  # cm/s
    saturation_exponent: Pair[float] = (0.0, 0.0)  # v_sat goes as t^-this
    saturation_slope: Pair[float] = (0.0, 0.0)  # and as 1 / (1 + this (t - 1)), Quay et al. (2000)
    canali_beta: Pair[float] = (2.0, 1.0)  # Caughey and Thomas (1967), for want of a fit to the material
    canali_beta_exponent: Pair[float] = (0.0, 0.0)
    lifetime: Pair[float] = (1e-6, 1e-6)  # s; set by the process, so every default is only typical
    lifetime_doping: float = 1e16
    lifetime_exponent: float = 0.0  # lifetimes go as t^this
    trap_level: float = 0.0  # eV above the intrinsic level
    auger: Pair[float] = (0.0, 0.0)  # cm^6/s
    radiative: float = 0.0  # cm^3/s
    richardson: Pair[float] = (0.0, 0.0)  # A/cm^2K^2
    absorption_length: float | None = None  # um, in place of the light's own; infinite if the material is clear
    dopants: Pair[Dopant] | None = None  # donor, acceptor
    own_avalanche: Pair[Chynoweth] | None = None
    given_mobility: Pair[CaugheyThomas | None] = (None, None)  # a deck's laws, which go before any named model
    given_avalanche: Pair[Chynoweth | None] = (None, None)
    relaxation_length: Pair[float] = (0.0, 0.0)  # um, of the carriers' energy; only that of electrons is used
    tunneling: Hurkx | None = None
    models: Mapping[str, tuple[str, ...]] = field(default_factory=lambda: COMMON_MODELS)
    valid_temperatures: Pair[float] = (200.0, 500.0)  # K, of the band parameters
    insulator: bool = False

    def gap_at(self, temperature: float) -> float:
        slope, knee = self.varshni
        return self.band_gap + slope * (300**2 / (300 + knee) - temperature**2 / (temperature + knee))

    def states_at(self, carrier: int, t: float) -> float:
        return float(self.states[carrier] * t ** self.states_exponent[carrier])

    def saturation_at(self, carrier: int, t: float) -> Pair[float]:
        """The saturation velocity, and the exponent of Canali's law. The solver takes an exponent below 1 as 1."""
        slowing = t ** self.saturation_exponent[carrier] * (1 + self.saturation_slope[carrier] * (t - 1))
        beta = self.canali_beta[carrier] * t ** self.canali_beta_exponent[carrier]
        return self.saturation_velocity[carrier] / slowing, beta

    def absorption(self, usual_length: float) -> float:
        """Per um, for light that has `usual_length` in a semiconductor without a length of its own."""
        return 0.0 if self.insulator else 1 / (self.absorption_length or usual_length)

    def intrinsic_density(self, temperature: float = 300.0) -> float:
        states = math.sqrt(self.states_at(0, temperature / 300) * self.states_at(1, temperature / 300))
        return states * math.exp(-self.gap_at(temperature) / (2 * BOLTZMANN * temperature))

    def overridden(self, numbers: Mapping[str, Any]) -> "Material":
        """This material with the numbers of a deck's `materials` entry."""
        changes: dict[str, Any] = {}
        for key, value in numbers.items():
            prefix, _, name = key.partition("_")
            if prefix in ("electron", "hole", "conduction", "valence"):
                carrier = int(prefix in ("hole", "valence"))
                if name == "dos":
                    name = "states"
                elif name == "avalanche":
                    name, value = "given_avalanche", Chynoweth(value["a"], value["b"], value["power"])
                elif name == "doping_mobility":
                    law = (value[key] for key in ("maximum", "minimum", "reference", "exponent"))
                    name, value = "given_mobility", CaugheyThomas._make((*law, self.mobility_exponent[carrier], 0.0))
                electrons, holes = changes.get(name, getattr(self, name))
                changes[name] = (electrons, value) if carrier else (value, holes)
            elif value == "none":
                changes[key] = math.inf
            elif key != "intrinsic_density":
                changes[key] = value
        material = Material(**vars(self) | changes)
        if "intrinsic_density" not in numbers:
            return material
        scale = numbers["intrinsic_density"] / max(material.intrinsic_density(), 1e-280)
        return replace(material, states=(material.states[0] * scale, material.states[1] * scale))


SILICON = Material(
    permittivity=11.7,
    band_gap=1.1731 - 4.73e-4 * 300**2 / 936,  # Thurmond's law, raised 3 meV to give the measured n_i = 1.0e10
    affinity=4.05,
    varshni=(4.73e-4, 636.0),  # Thurmond (1975)
    states=(2.86e19, 3.10e19),  # Green (1990)
    states_exponent=(1.58, 1.85),
    mobility=(1417.0, 470.5),  # Masetti et al. (1983)
    mobility_exponent=(2.285, 2.247),  # Klaassen (1992)
    saturation_velocity=(1.07e7, 8.37e6),  # Canali et al. (1975)
    saturation_exponent=(0.87, 0.52),
    canali_beta=(1.109, 1.213),
    canali_beta_exponent=(0.66, 0.17),
    lifetime=(1e-5, 3e-6),  # Scharfetter's
    auger=(2.8e-31, 9.9e-32),  # Dziewior and Schmid (1977)
    radiative=4.73e-15,  # Trupke et al. (2003)
    richardson=(110.0, 30.0),
    # P and B: Altermatt's table I, not III. With it one sharp level ionises as his broadened impurity band does.
    dopants=(Dopant(0.0455, 2, 3e18, 2, 6e18, 2.3), Dopant(0.04439, 4, 1.7e18, 1.4, 6e18, 2.4)),
    relaxation_length=(0.065, 0.0),  # Slotboom et al. (1991)
    tunneling=Hurkx(4e14, 1.9e7),
    models={
        "mobility": ("klaassen", *DOPING_MOBILITY, "constant"),
        "bandgap_narrowing": (*NARROWING, "none"),
        "lifetime": ("doping", "constant"),
        "ionization": ("complete", "incomplete"),
        "avalanche": (*AVALANCHE, "none"),
        "tunneling": ("hurkx", "none"),
    },
)

GERMANIUM = Material(
    permittivity=16.0,
    band_gap=0.7437 - 4.774e-4 * 300**2 / 535,
    affinity=4.0,
    varshni=(4.774e-4, 235.0),
    states=(1.04e19, 5.0e18),  # Ioffe archive
    mobility=(3800.0, 1800.0),  # Palankovski and Quay (2004)
    mobility_exponent=(1.66, 2.33),
    own_mobility=(CaugheyThomas(3800, 850, 2.6e17, 0.56, 1.66), CaugheyThomas(1800, 300, 1.0e17, 1.0, 2.33)),
    saturation_velocity=(7.0e6, 6.3e6),  # Quay et al. (2000)
    saturation_slope=(0.45, 0.39),
    lifetime=(1e-5, 1e-5),
    auger=(1e-30, 1e-30),  # Ioffe archive
    radiative=6.4e-14,
    richardson=(66.8, 41.0),  # 120.17 times the masses that `states` imply
    own_avalanche=(Chynoweth(8.04e6, 1.40e6), Chynoweth(6.39e6, 1.27e6)),  # measured along <100>
)

GALLIUM_ARSENIDE = Material(
    permittivity=12.9,
    band_gap=1.519 - 5.405e-4 * 300**2 / 504,
    affinity=4.07,
    varshni=(5.405e-4, 204.0),
    states=(4.7e17, 9.0e18),
    mobility=(9400.0, 491.5),  # Sotoodeh et al. (2000)
    mobility_exponent=(2.1, 2.2),
    own_mobility=(CaugheyThomas(9400, 500, 6.0e16, 0.394, 2.1, 3), CaugheyThomas(491.5, 20, 1.48e17, 0.38, 2.2, 3)),
    saturation_velocity=(7.7e6, 7.7e6),
    lifetime=(1e-8, 1e-8),
    auger=(1e-30, 1e-30),
    radiative=2e-10,
    richardson=(6.29, 105.0),
    own_avalanche=(Chynoweth(2.994e5, 6.85e5, 1.6), Chynoweth(2.215e5, 6.57e5, 1.75)),  # Genius TCAD's
)

SILICON_CARBIDE = Material(
    permittivity=9.7,
    band_gap=3.2966 - 6.5e-4 * 300**2 / 1600,
    affinity=3.24,
    varshni=(6.5e-4, 1300.0),
    states=(1.69e19, 2.49e19),
    mobility=(950.0, 125.0),  # Ayalew's thesis
    mobility_exponent=(2.40, 2.15),
    own_mobility=(CaugheyThomas(950, 40, 1.94e17, 0.61, 2.40), CaugheyThomas(125, 15.9, 1.76e19, 0.34, 2.15)),
    saturation_velocity=(2.2e7, 2.2e7),
    auger=(5e-31, 2e-31),
    radiative=1.5e-12,
    richardson=(146.0, 119.6),  # holes: 120.17 times the mass that `states` implies
    dopants=(Dopant(0.0614, 2), Dopant(0.220, 4)),  # nitrogen as one level; aluminium
    own_avalanche=(Chynoweth(1.76e8, 3.3e7), Chynoweth(3.41e8, 2.5e7)),  # Hatakeyama et al. (2004), along <0001>
    models={**COMMON_MODELS, "ionization": ("complete", "incomplete")},
    valid_temperatures=(200.0, 700.0),
)

OXIDE = Material(permittivity=3.9, band_gap=9.0, affinity=0.95, insulator=True)

# `sige` is the deck's silicon with `germanium_alloy` applied at each depth.
MATERIALS = {
    "silicon": SILICON,
    "germanium": GERMANIUM,
    "gaas": GALLIUM_ARSENIDE,
    "sic": SILICON_CARBIDE,
    "oxide": OXIDE,
}


def germanium_alloy(fraction: Lanes, temperature: float) -> tuple[Lanes, Lanes, Pair[Lanes]]:
    """What germanium does to strained silicon: the rise in permittivity, the loss of gap, and the ratios of states.

    The gap is lost from the valence band (People and Bean, 1986). Strain splits the valleys and the valence bands.
    """
    kt = BOLTZMANN * temperature
    conduction = (4 + 2 * np.exp(-0.67 * fraction / kt)) / 6
    bands = 1 + np.exp(-0.21 * fraction / kt) + np.exp(-(0.044 + 0.55 * fraction) / kt)
    return 4.3 * fraction, 0.74 * fraction, (conduction, bands / (2 + math.exp(-0.044 / kt)))
