"""Impact ionisation coefficients in 1/cm."""

import math
from typing import NamedTuple

from tcad.constants import BOLTZMANN
from tcad.kernels.elementary import exp, exp_and_expm1, log, maximum, minimum
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import Lanes, sqrt, where

OPTICAL_PHONON = 0.063  # eV, silicon
MEASURED_DRIFT = 0.47  # the power of the phonon factor that fits the BZX79 and BZX84 data sheets
COOLING_DEPTH = 0.3  # relaxation lengths: how deep cooling electrons ionise beyond a junction, at 5e5 V/cm in silicon
MOST_COOLING = 2.0  # of alpha's integral; only Newton's trial fields come near it
LONGEST_DECAY = 100.0  # relaxation lengths; a field from further back would leave denormal numbers
BARRIER_LIMIT = 400.0  # keeps alpha a normal number


class Chynoweth(NamedTuple):
    """alpha = scale F^power exp(-(field / F)^exponent), or high_scale exp(-high_field / F) where that is less."""

    scale: Lanes
    field: Lanes
    exponent: Lanes = 1.0
    power: Lanes = 0.0
    high_scale: Lanes = 1e100
    high_field: Lanes = 0.0

    def onset(self, negligible_exponent: float) -> float:
        """The field below which alpha is less than its prefactor times exp(-`negligible_exponent`)."""
        return float(self.field / negligible_exponent ** (1 / self.exponent))


def van_overstraeten(temperature: float, drift: float = 1.0) -> tuple[Chynoweth, Chynoweth]:
    """Van Overstraeten and de Man (1970), scaled by the phonon population. The hole branches cross at 4e5 V/cm."""
    g = math.tanh(OPTICAL_PHONON / (2 * BOLTZMANN * 300)) / math.tanh(OPTICAL_PHONON / (2 * BOLTZMANN * temperature))
    g **= drift
    electrons = Chynoweth(7.03e5 * g, 1.231e6 * g)
    return electrons, Chynoweth(1.582e6 * g, 2.036e6 * g, high_scale=6.71e5 * g, high_field=1.693e6 * g)


def okuto(temperature: float) -> tuple[Chynoweth, Chynoweth]:
    """Okuto and Crowell (1975)."""
    rise = temperature - 300
    electrons = Chynoweth(0.426 * (1 + 3.05e-4 * rise), 4.81e5 * (1 + 6.86e-4 * rise), 2.0, 1.0)
    return electrons, Chynoweth(0.243 * (1 + 5.35e-4 * rise), 6.53e5 * (1 + 5.67e-4 * rise), 2.0, 1.0)


def with_measured_drift(temperature: float) -> tuple[Chynoweth, Chynoweth]:
    """Van Overstraeten's law, with the share of its temperature dependence that regulator diodes show."""
    return van_overstraeten(temperature, MEASURED_DRIFT)


NONLOCAL = "nonlocal"  # the model in which electrons ionise by the field that they have felt, not by the local one
AVALANCHE = {NONLOCAL: with_measured_drift, "van_overstraeten": van_overstraeten, "okuto": okuto}


@kernel
def retention(length: Lanes, relaxation_length: Lanes) -> tuple[Lanes, Lanes]:
    """The felt field F* obeys lambda dF*/dx = F - F* (Slotboom et al., 1991).

    Returns the share of its initial value that F* retains after `length`, and the mean of that share over `length`.
    """
    lags = relaxation_length > 0.0
    decay = maximum(length / where(lags, relaxation_length, 1.0), 1e-100)
    kept, kept_less_one = exp_and_expm1(-decay)
    return where(lags & (decay < LONGEST_DECAY), kept, 0.0), where(lags, -kept_less_one / decay, 0.0)


@kernel
def collected_in_cooling(to_contact: Lanes, relaxation_length: Lanes) -> Lanes:
    """Of the pairs that cooling electrons make beyond a junction, the share whose holes diffuse back to it."""
    depths = maximum(to_contact / maximum(COOLING_DEPTH * relaxation_length, 1e-30), 1e-6)
    return 1.0 + exp_and_expm1(-depths)[1] / depths


@kernel
def heating_weight(share: Lanes, collected: Lanes) -> tuple[Lanes, Lanes]:
    """The factor on alpha(F*), as a function of `share` = F / F*, and its logarithmic derivative.

    Hot electrons go on ionising in the neutral region beyond a junction. There alpha would also multiply the cold
    current that charges the junction. The weight F / F* makes those pairs inside the junction, and leaves the integral
    of alpha as it is. As far as a contact would take their holes, the weight is a soft step at the end of the field.
    """
    step = (1.0 - collected) * 2.0 / (share + 1.0)
    return share * (collected + step), 1.0 - step * share / ((share + 1.0) * (collected + step))


@kernel
def ionization_coefficient(field: Lanes, law: Chynoweth) -> tuple[Lanes, Lanes]:
    """alpha and d ln alpha / d ln F."""
    log_ratio = log(law.field / field)
    barrier = minimum(exp(law.exponent * log_ratio), BARRIER_LIMIT)
    low = law.scale * where(law.power > 0.0, field, 1.0) * exp(-barrier)
    high_barrier = minimum(law.high_field / field, BARRIER_LIMIT)
    high = law.high_scale * exp(-high_barrier)
    return minimum(low, high), where(low < high, law.power + law.exponent * barrier, high_barrier)


@kernel
def pairs_in_cooling(felt: Lanes, relaxation_length: Lanes, law: Chynoweth) -> tuple[Lanes, Lanes]:
    """About how many pairs an electron at this felt field still makes as it cools in zero field, and the slope."""
    alpha, steepness = ionization_coefficient(felt, law)
    integral = minimum(relaxation_length * alpha * felt / (felt + law.field), MOST_COOLING)
    by_felt = where(integral < MOST_COOLING, integral * (steepness + law.field / (felt + law.field)) / felt, 0.0)
    return exp(integral) - 1.0, exp(integral) * by_felt


@kernel
def heating_field(
    field: Lanes, density: Lanes, pressure: Lanes, virial: Lanes, rounding: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The part of a field that can heat a carrier, and its logarithmic derivatives by the field and the density.

    Where carriers spill over a doping step, a strong field only holds back their diffusion: they stay in equilibrium,
    and F^2 is at most 2 kT n / eps. That much is taken off. `pressure` is 2 kT / eps, and `virial` the virial
    coefficient of a degenerate gas. With some `rounding`, the root has a finite slope where nothing is left.
    """
    held = pressure * density * (1.0 + virial * density)
    square = maximum(field * field - held, 1.0)
    per_square, per_rounded = 1.0 / square, 1.0 / (square + rounding * held)
    by_square = per_square - 0.5 * per_rounded
    by_held = -by_square - 0.5 * rounding * per_rounded
    by_density = by_held * pressure * density * (1.0 + 2.0 * virial * density)
    return square * sqrt(per_rounded), 2.0 * field * field * by_square, by_density
