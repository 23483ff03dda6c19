"""How far dopants move in silicon in a furnace."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from tcad.constants import BOLTZMANN, CM_PER_UM
from tcad.deck.sections.doping import AnyProfile, Cycle, Diffused, Predeposition

# Fair's charged-vacancy model, with the numbers of SUPREM-IV and gplugins: (cm^2/s, eV) for each charge state.
# The intrinsic diffusivity is their plain sum. Inert anneals, about 900 to 1200 degC.
_VACANCY_TERMS = {
    "boron": ((0.037, 3.46), (0.72, 3.46)),
    "phosphorus": ((3.85, 3.66), (4.44, 4.00), (44.2, 4.37)),
    "arsenic": ((0.066, 3.44), (12.0, 4.05)),
    "antimony": ((0.214, 3.65), (15.0, 4.08)),
}


def diffusivity(dopant: str, temperature: float) -> float:
    """The intrinsic diffusivity in cm^2/s."""
    return sum(factor * math.exp(-energy / (BOLTZMANN * temperature)) for factor, energy in _VACANCY_TERMS[dopant])


def furnace_intrinsic_density(temperature: float) -> float:
    """Morin and Maita's n_i in cm^-3, above which a dopant's own charge speeds its diffusion."""
    return float(3.87e16 * temperature**1.5 * math.exp(-0.605 / (BOLTZMANN * temperature)))


def cycles_of(profiles: Mapping[str, AnyProfile], name: str, profile: Diffused) -> list[Cycle]:
    """The furnace steps that move a profile: its own, and those of the profiles that it is followed by."""
    steps = [profiles[later] for later in (name, *(profile.followed_by or ()))]
    return [c for step in steps if isinstance(step, Diffused) for c in (step.predeposition, *(step.anneal or ())) if c]


def diffusion_length(dopant: str, cycles: Iterable[Cycle]) -> float:
    """2 sqrt(Dt) in um, with the Dt products of the cycles added."""
    return 2 * math.sqrt(sum(diffusivity(dopant, cycle.temperature) * cycle.time for cycle in cycles)) / CM_PER_UM


def predeposited_dose(dopant: str, step: Predeposition) -> float:
    """2 C_s sqrt(Dt / pi) in cm^-2."""
    return step.concentration * diffusion_length(dopant, [step]) * CM_PER_UM / math.sqrt(math.pi)
