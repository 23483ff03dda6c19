"""How far dopants move in silicon in a furnace."""

from __future__ import annotations

import math
from collections.abc import Iterable

from tcad.constants import BOLTZMANN, CM_PER_UM
from tcad.deck.sections.doping import Cycle, Predeposition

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


def diffusion_length(dopant: str, cycles: Iterable[Cycle]) -> float:
    """2 sqrt(Dt) in um, with the Dt products of the cycles added."""
    return 2 * math.sqrt(sum(diffusivity(dopant, cycle.temperature) * cycle.time for cycle in cycles)) / CM_PER_UM


def predeposited_dose(dopant: str, step: Predeposition) -> float:
    """2 C_s sqrt(Dt / pi) in cm^-2."""
    return step.concentration * diffusion_length(dopant, [step]) * CM_PER_UM / math.sqrt(math.pi)
