"""The MOS capacitor on a p body, and the Schottky diode."""

import numpy as np

from tcad.constants import CHARGE
from tcad.validation.theory.material import SILICON, Semiconductor, Values


def fermi_potential(doping: Values, material: Semiconductor = SILICON) -> Values:
    """The Fermi potential, phi_F = V_T ln(N / n_i)."""
    return material.thermal_voltage * np.log(doping / material.intrinsic_density)


def threshold_voltage(doping: Values, oxide: Values, flatband: Values, material: Semiconductor = SILICON) -> Values:
    """The threshold voltage, V_FB + 2 phi_F + sqrt(4 eps q N phi_F) / C_ox. `oxide` is C_ox."""
    bending = 2 * fermi_potential(doping, material)
    return flatband + bending + np.sqrt(2 * material.permittivity * CHARGE * doping * bending) / oxide


def mos_depletion_capacitance(
    doping: Values, oxide: Values, above_flatband: Values, material: Semiconductor = SILICON
) -> Values:
    """The capacitance in depletion: C_ox (1 + 2 C_ox^2 (V - V_FB) / (q N eps))^(-1/2)."""
    return oxide / np.sqrt(1 + 2 * oxide**2 * above_flatband / (CHARGE * doping * material.permittivity))


def mos_minimum_capacitance(doping: Values, oxide: Values, material: Semiconductor = SILICON) -> Values:
    """The capacitance at threshold, which the high-frequency curve keeps in inversion."""
    return mos_depletion_capacitance(doping, oxide, threshold_voltage(doping, oxide, 0.0, material), material)


def barrier_field(doping: Values, bending: Values, material: Semiconductor = SILICON) -> Values:
    """The field at a surface where the bands bend into depletion: sqrt(2 q N (bending - V_T) / eps)."""
    return np.sqrt(2 * CHARGE * doping * (bending - material.thermal_voltage) / material.permittivity)


def thermionic_saturation_current(barrier: Values, richardson: Values, material: Semiconductor = SILICON) -> Values:
    """The saturation current of thermionic emission: A* T^2 exp(-phi_B / V_T)."""
    return richardson * material.temperature**2 * np.exp(-barrier / material.thermal_voltage)


def barrier_diffusion_current(
    barrier: Values, states: Values, mobility: Values, field: Values, material: Semiconductor = SILICON
) -> Values:
    """The saturation current of diffusion through a barrier: q N_c mu E exp(-phi_B / V_T).

    It acts in series with the thermionic one, so their reciprocals add.
    """
    return CHARGE * states * mobility * field * np.exp(-barrier / material.thermal_voltage)


def image_lowering(field: Values, material: Semiconductor = SILICON) -> Values:
    """The lowering of a barrier by the image force: sqrt(q E / (4 pi eps))."""
    return np.sqrt(CHARGE * field / (4 * np.pi * material.permittivity))
