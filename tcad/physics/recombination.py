"""Recombination. Each process is a coefficient k(n, p) in cm^3/s; the net rate is k (np - n_ie^2)."""

from tcad.kernels.elementary import exp_and_expm1
from tcad.kernels.jit import kernel
from tcad.kernels.lanes import Lanes, where


@kernel
def excess_product(n: Lanes, p: Lanes, equilibrium_product: Lanes, split: Lanes) -> Lanes:
    """np less its equilibrium value, from the quasi-Fermi split in kT: no cancellation, and exactly 0 at rest."""
    return where(split > 0.0, -n * p, equilibrium_product) * exp_and_expm1(-abs(split))[1]


@kernel
def shockley_read_hall(
    n: Lanes, p: Lanes, electron_lifetime: Lanes, hole_lifetime: Lanes, emission: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The coefficient, and its derivatives by ln n and ln p. `emission` is tau_p n_1 + tau_n p_1."""
    coefficient = 1.0 / (hole_lifetime * n + electron_lifetime * p + emission)
    by_n, by_p = hole_lifetime * n * coefficient, electron_lifetime * p * coefficient
    return coefficient, -by_n * coefficient, -by_p * coefficient


@kernel
def auger(n: Lanes, p: Lanes, electron_coefficient: Lanes, hole_coefficient: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The coefficient, and its derivatives by ln n and ln p."""
    by_n, by_p = electron_coefficient * n, hole_coefficient * p
    return by_n + by_p, by_n, by_p


def scharfetter_lifetime(lifetime: float, doping: Lanes, reference_doping: float) -> Lanes:
    return lifetime / (1 + doping / reference_doping)
