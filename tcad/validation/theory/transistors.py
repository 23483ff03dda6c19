"""The bipolar transistor, written for an NPN. For a PNP, change the sign of every voltage and current."""

from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE
from tcad.validation.theory.diodes import NeutralRegion, ideal_current, saturation_current
from tcad.validation.theory.material import SILICON, Semiconductor, Values


def gummel_integral(x: Values, holes: Values, diffusivity: Values, enhancement: Values = 1.0) -> Values:
    """The integral of (p / D_n) (n_i / n_ie)^2 along the last axis. `enhancement` is (n_ie / n_i)^2."""
    return np.trapezoid(holes / (diffusivity * enhancement), x)


def transport_current(integral: Values, v_be: Values, v_bc: Values, material: Semiconductor = SILICON) -> Values:
    """The transport current of any base: q n_i^2 (exp(V_BE / V_T) - exp(V_BC / V_T)) over the `gummel_integral`."""
    saturation = CHARGE * material.intrinsic_density**2 / integral
    return ideal_current(saturation, v_be, material) - ideal_current(saturation, v_bc, material)


def transport_factor(base: NeutralRegion) -> Values:
    """The base transport factor, 1 / cosh(W / L_B)."""
    return 1 / np.cosh(base.width / base.diffusion_length)


def emitter_efficiency(emitter: NeutralRegion, base: NeutralRegion) -> Values:
    """The emitter efficiency. For a long emitter it is 1 / (1 + (D_E N_B L_B / (D_B N_E L_E)) tanh(W / L_B))."""
    return 1 / (1 + saturation_current(emitter) / saturation_current(base))


class EbersMoll(NamedTuple):
    """The four parameters of the Ebers-Moll model, and what follows from them."""

    i_es: Values
    i_cs: Values
    alpha_f: Values
    alpha_r: Values

    @property
    def beta_f(self) -> Values:
        return self.alpha_f / (1 - self.alpha_f)

    @property
    def i_cbo(self) -> Values:
        return self.i_cs * (1 - self.alpha_f * self.alpha_r)

    @property
    def i_ceo(self) -> Values:
        return (self.beta_f + 1) * self.i_cbo

    @property
    def i_ces(self) -> Values:
        return self.i_cbo / (1 - self.alpha_f * self.alpha_r)


def ebers_moll(
    emitter: NeutralRegion, base: NeutralRegion, collector: NeutralRegion, material: Semiconductor = SILICON
) -> EbersMoll:
    """The Ebers-Moll parameters of a transistor of three uniform regions."""
    sides = emitter, collector
    i_es, i_cs = (saturation_current(side, material) + saturation_current(base, material) for side in sides)
    alpha_f, alpha_r = (emitter_efficiency(side, base) * transport_factor(base) for side in sides)
    return EbersMoll(i_es, i_cs, alpha_f, alpha_r)


def ebers_moll_currents(
    model: EbersMoll, v_be: Values, v_bc: Values, material: Semiconductor = SILICON
) -> tuple[Values, Values]:
    """The currents into the emitter and into the collector, in any region of operation."""
    forward, reverse = ideal_current(model.i_es, v_be, material), ideal_current(model.i_cs, v_bc, material)
    return model.alpha_r * reverse - forward, model.alpha_f * forward - reverse


def saturation_voltage(model: EbersMoll, forced_beta: Values, material: Semiconductor = SILICON) -> Values:
    """V_CE at a given I_C / I_B. At I_C = 0 it is the offset, V_T ln(1 / alpha_R)."""
    ratio = (1 + (1 - model.alpha_r) * forced_beta) / (model.alpha_r * (1 - forced_beta / model.beta_f))
    return material.thermal_voltage * np.log(ratio)


def early_voltage(base: NeutralRegion, collector_capacitance: Values) -> Values:
    """The Early voltage, I_C / (dI_C / dV_CE) = q N_B W / C_jc."""
    return CHARGE * base.doping * base.width / collector_capacitance


def knee_current(base: NeutralRegion) -> Values:
    """The current q D_n N_B / W, near which the base passes into high injection."""
    return CHARGE * base.diffusivity * base.doping / base.width


def high_injection_gain(base: NeutralRegion, current: Values) -> Values:
    """Beta over its low-injection value, where the emitter sets the base current. It tends to 4 J_knee / J.

    With u = n(0) / N_B, the collector current is J_knee (2u - ln(1 + u)) and the base current goes as u (1 + u).
    """
    level = current / knee_current(base)
    injection = level
    for _ in range(60):
        injection = (level + np.log1p(injection)) / 2
    return level / (injection * (1 + injection))


def kirk_current(
    doping: Values, thickness: Values, drop: Values, velocity: Values, material: Semiconductor = SILICON
) -> Values:
    """The onset of base push-out: q v_sat (N_C + 2 eps (V_CB + V_bi) / (q W_epi^2)). `drop` is V_CB + V_bi."""
    return velocity * (CHARGE * doping + 2 * material.permittivity * drop / thickness**2)


def flooded_emitter_charge(width: Values, base: NeutralRegion, current: Values) -> Values:
    """The holes' charge in the lightly doped emitter of an n+ n p n transistor, in high injection.

    It is J W_N^2 / (4 D_n), plus a term in sqrt(J).
    """
    at_base = base.doping * np.sqrt(current / knee_current(base))
    return current * width**2 / (4 * base.diffusivity) + CHARGE * width * at_base


def base_transit_time(base: NeutralRegion, eta: Values = 0.0) -> Values:
    """The base transit time, (W^2 / D) (eta - 1 + exp(-eta)) / eta^2 with eta = ln(N(0) / N(W)).

    In a uniform base that is W^2 / (2 D).
    """
    eta = np.where(np.abs(eta) < 1e-7, 1e-7, eta)
    return base.width**2 / base.diffusivity * (eta + np.expm1(-eta)) / eta**2


def transconductance(current: Values, material: Semiconductor = SILICON) -> Values:
    """The transconductance, g_m = I_C / V_T. The input resistance r_pi is beta / g_m."""
    return current / material.thermal_voltage


def transition_frequency(
    transit_time: Values, capacitance: Values, current: Values, material: Semiconductor = SILICON
) -> Values:
    """The transition frequency, from 1 / (2 pi f_T) = tau_F + (C_je + C_jc) / g_m. `capacitance` is C_je + C_jc."""
    return 1 / (2 * np.pi * (transit_time + capacitance / transconductance(current, material)))


def alpha_cutoff(base: NeutralRegion) -> Values:
    """The common-base cut-off frequency of a uniform base, in Hz: omega_alpha = 2.43 D / W^2."""
    return 2.43 * base.diffusivity / (2 * np.pi * base.width**2)


def turn_on_time(lifetime: Values, beta: Values, base_current: Values, collector_current: Values) -> Values:
    """The time until I_C reaches `collector_current`, by charge control: tau_B ln(1 / (1 - I_C / (beta I_B)))."""
    return -lifetime * np.log1p(-collector_current / (beta * base_current))


def turn_off_time(lifetime: Values, beta: Values, on: Values, off: Values, collector_current: Values) -> Values:
    """The time until I_C falls to `collector_current`: tau_B ln((I_B1 + I_B2) / (I_C / beta + I_B2)).

    This is the charge-control model. `on` and `off` are the magnitudes I_B1 and I_B2 of the base current.
    """
    return lifetime * np.log((on + off) / (collector_current / beta + off))


def heterojunction_gain(gap_loss: Values, transport_ratio: Values, material: Semiconductor = SILICON) -> Values:
    """The factor on I_C from a narrow-gap base: exp(dE_g / kT) times the ratio of N_c N_v D."""
    return transport_ratio * np.exp(gap_loss / material.thermal_voltage)
