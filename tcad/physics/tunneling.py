"""Band-to-band tunnelling, after Hurkx, Klaassen and Knuvers (1992)."""

import math
from typing import NamedTuple

from tcad.constants import BOLTZMANN
from tcad.kernels.elementary import clip, exp, exp_and_expm1, minimum
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import Lanes, sqrt
from tcad.physics.statistics import occupancy

OPENING = 3.0  # kT of band overlap over which tunnelling comes on
ACOUSTIC_PHONON = 0.0186  # eV: the transverse one that takes an electron across silicon's indirect gap


class Hurkx(NamedTuple):
    scale: float  # 1 / (cm^3 s), with the field in V/cm
    field: float  # V/cm at 300 K; it goes as the gap to the power 3/2


def phonon_assistance(temperature: float) -> float:
    """The rate over that at 300 K. Each crossing emits or absorbs a phonon, so it goes as 2 N + 1 (Keldysh, 1958)."""
    half_energy = ACOUSTIC_PHONON / (2 * BOLTZMANN)
    return math.tanh(half_energy / 300) / math.tanh(half_energy / temperature)


@kernel
def hurkx_rate(field: Lanes, scale: Lanes, critical_field: Lanes) -> tuple[Lanes, Lanes]:
    """Pairs per cm^3 and second between a full band and an empty one, and d ln rate / d ln F."""
    barrier = critical_field / field
    return scale * field * field * sqrt(field) * exp(-barrier), 2.5 + barrier


@kernel
def _opening(overlap: Lanes) -> tuple[Lanes, Lanes]:
    """A smooth step that is exactly zero without overlap, and its derivative."""
    x = clip(overlap * (1 / OPENING), 0.0, 1.0)
    return x * x * (3.0 - 2.0 * x), 6.0 / OPENING * x * (1.0 - x)


@kernel
def tunneling_supply(
    electron_level: Lanes, hole_level: Lanes, split: Lanes, conduction_edge: Lanes, valence_edge: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Full valence states less full conduction states at the tunnelling energy, and the derivatives by both levels.

    All are in kT. `electron_level` is the n side's Fermi level above the tunnelling energy, `hole_level` the p side's
    below it, and `split` their sum, given apart so that it is exactly zero at equilibrium. Each edge is the level at
    which that side's band is just reached; beyond it there is no state to tunnel to.

    Only reverse bias drives it, fading in over the first kT. A forward (Esaki) current would have to take carriers
    from the middle of the gap, where a local model has none.
    """
    empty_conduction, conduction_slope = occupancy(-electron_level)
    full_valence, valence_slope = occupancy(-hole_level)
    balance, less_one = exp_and_expm1(minimum(split, 0.0))
    difference = -less_one * empty_conduction * full_valence
    conduction_open, conduction_opening = _opening(conduction_edge - electron_level)
    valence_open, valence_opening = _opening(valence_edge - hole_level)
    window = conduction_open * valence_open
    by_split = -balance * difference * window
    return (
        -less_one * difference * window,
        less_one * (conduction_slope * window + difference * conduction_opening * valence_open) + by_split,
        less_one * (valence_slope * window + difference * valence_opening * conduction_open) + by_split,
    )
