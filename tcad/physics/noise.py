"""Noise sources, as one-sided spectra.

Each process has full shot noise on its forward and on its backward rate. So a `traffic` is the sum of those two
rates, and its spectrum is the shot noise of that current. At equilibrium this is Nyquist's law.
"""

from typing import Any

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE

Numbers = Any  # a number or an array

NEAR_REST = 1e-8  # kT


def two_way_current(net: Numbers, drop: Numbers, slope: Numbers) -> Numbers:
    """The sum of two opposite rates in the ratio exp(`drop`), as when carriers cross an edge or a barrier.

    `slope` is the derivative of the `net` current by the drop. It is used near equilibrium, where both vanish.
    """
    moving = abs(drop) > NEAR_REST
    return np.where(moving, abs(net / np.tanh(np.where(moving, drop, 1.0) / 2)), 2 * abs(slope))


def false_diffusion(fermi_drop: Numbers, band_drop: Numbers) -> Numbers:
    """How many times too large an edge's two-way current is, where the carriers drift and need not diffuse.

    Scharfetter and Gummel's flux then tends to an upwind one, which has shot noise where a resistor has thermal noise.
    """
    half = np.where(fermi_drop * band_drop > 0, np.minimum(abs(fermi_drop), abs(band_drop)), 0.0) / 2 + NEAR_REST
    return half / np.tanh(half)


def band_to_band_traffic(coefficient: Numbers, product: Numbers, rest_product: Numbers) -> Numbers:
    """The traffic of radiative or Auger recombination. The products are np now and at equilibrium."""
    return coefficient * (product + rest_product)


def shockley_read_hall_traffic(
    coefficient: Numbers, product: Numbers, rest_product: Numbers, lifetimes: Numbers
) -> Numbers:
    """The traffic through traps, lower since each takes an electron and a hole in turn. `lifetimes` is tau_n tau_p."""
    net = coefficient * (product - rest_product)
    return coefficient * (product + rest_product - 2 * lifetimes * net * net)


def trap_traffic(
    coupling: Numbers, density: Numbers, release: Numbers, capturing: Numbers, emitting: Numbers
) -> Numbers:
    """The traffic between one level and one band, from the shares of the traps that can capture and emit."""
    return coupling * (density * capturing + release * emitting)


def shot_noise(current: Numbers) -> Numbers:
    """The spectrum 2 q I, in A^2/Hz."""
    return 2 * CHARGE * abs(current)


def thermal_noise(resistance: Numbers, temperature: Numbers) -> Numbers:
    """The spectrum 4 k T R, in V^2/Hz."""
    return 4 * BOLTZMANN * CHARGE * temperature * resistance
