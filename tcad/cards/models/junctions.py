"""The laws that the models share: a junction's current, its depletion charge, and their temperature dependence."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from tcad.constants import BOLTZMANN
from tcad.results.model import Array

_REFERENCE = 300.15  # K, at which SPICE's law of the built-in potential is anchored


def diode_law(v: Array, saturation: Any, slope: Any) -> Array:
    """A junction's current. `slope` is the ideality times the thermal voltage."""
    return saturation * (np.exp(v / slope) - 1)


def depletion_charge(v: Array, potential: Any, grading: Any, fc: Any) -> Array:
    """The charge of a junction that has 1 F at zero bias. Past fc times its potential, the capacitance is linear."""
    knee = np.minimum(v, fc * potential)
    rest, beyond = 1 - knee / potential, v - knee
    capacitance = np.exp(-grading * np.log(rest))
    at_knee = potential * (1 - rest * capacitance) / (1 - grading)
    return at_knee + beyond * capacitance * (1 + grading * beyond / (2 * potential * rest))


def transit_time_growth(p: Mapping[str, Any], forward: Array, vbc: Array) -> Array:
    """The share by which high current lengthens TF, in both transistor models."""
    return p["XTF"] * np.exp(vbc * (1 / (1.44 * p["VTF"]))) * (forward / (forward + p["ITF"] + 1e-300)) ** 2


def activation(temperature: Any, nominal: float, energy: Any, power: Any) -> Any:
    """The logarithm of the factor by which an ideal saturation current grows."""
    ratio = temperature / nominal
    return (ratio - 1) * energy / (BOLTZMANN * temperature) + power * np.log(ratio)


def heated_junction(
    capacitance: Any, potential: Any, grading: Any, nominal: float, temperature: Any
) -> tuple[Any, Any]:
    """SPICE's capacitance and potential at another temperature. The law is silicon's, whatever the card."""
    anchor = (potential - _potential_shift(nominal)) * _REFERENCE / nominal
    heated = anchor * temperature / _REFERENCE + _potential_shift(temperature)

    def factor(t: Any, own_potential: Any) -> Any:
        return 1 + grading * (4e-4 * (t - _REFERENCE) - own_potential / anchor + 1)

    return capacitance * factor(temperature, heated) / factor(nominal, potential), heated


def least_potential(nominal: float, hottest: float) -> float:
    """The least junction potential that keeps 50 mV when hottest. SPICE lowers it with heat, and stops at zero."""
    return max(_potential_shift(nominal) + (0.05 - _potential_shift(hottest)) * nominal / hottest, 0.2)


def _potential_shift(t: Any) -> Any:
    gap = 1.16 - 7.02e-4 * t * t / (t + 1108)
    return gap - 1.1150877 * t / _REFERENCE - 3 * BOLTZMANN * t * np.log(t / _REFERENCE)


def junction_start(v: Array, current: Array, saturation: Any, slope: Any) -> Array:
    """A first guess at a junction's voltage, limited to what twice the terminal's current could give, if known."""
    return np.where(current != 0, np.minimum(v, slope * np.log1p(2 * np.abs(current) / saturation)), v)
