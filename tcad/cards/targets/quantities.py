"""The quantities that are read from the ports' response, alike for the device and for its card."""

from __future__ import annotations

import numpy as np

from tcad.cards.models.circuit import PortResponse
from tcad.figures.laws.admittances import capacitance_of, resistance_of, transit_frequency, unilateral_gain
from tcad.results.model import Array


def input_current(response: PortResponse) -> Array:
    """The current into the base, or into a diode's anode."""
    return response.currents[0]


def input_admittance(response: PortResponse) -> Array:
    """The admittance between base and emitter, or across a diode."""
    return response.admittances[0].sum(axis=0)


def input_resistance(response: PortResponse) -> Array:
    return resistance_of(input_admittance(response))


def input_capacitance(frequency: float | Array, response: PortResponse) -> Array:
    return capacitance_of(input_admittance(response), frequency)


def collector_capacitance(frequency: float | Array, response: PortResponse) -> Array:
    return capacitance_of(-response.admittances[0, 1], frequency)


def extrapolated_f_t(frequency: float, response: PortResponse) -> Array:
    return transit_frequency(response.admittances[0, 0], response.admittances[1, 0], frequency)


def extrapolated_f_max(frequency: float, response: PortResponse) -> Array:
    """The frequency at which Mason's gain would reach 1, if it fell as the square of the frequency."""
    return frequency * np.sqrt(unilateral_gain(*response.admittances[0], *response.admittances[1]))


def largest_voltage(response: PortResponse) -> Array:
    """The largest voltage between any two terminals."""
    return np.ptp([*response.voltages, 0 * response.voltages[0]], axis=0)
