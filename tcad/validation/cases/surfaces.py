"""The MOS capacitor and the Schottky diode."""

import numpy as np

from tcad.constants import VACUUM_PERMITTIVITY
from tcad.validation import bench, theory
from tcad.validation.bench import V_T, Slab
from tcad.validation.case import Comparison, case
from tcad.validation.theory.material import UM, Values

OXIDE_THICKNESS, WORK_FUNCTION, BODY = 0.1, 4.1, 1e16
C_OX = 3.9 * VACUUM_PERMITTIVITY / (OXIDE_THICKNESS * UM)
BARRIER, RICHARDSON, EPI = 0.7, 110.0, Slab(1e16, 3)


def mos(doping: float) -> bench.Keys:
    layers = [{"material": "oxide", "thickness": OXIDE_THICKNESS}, Slab(doping, 3).layer("acceptors")]
    contacts = {"gate": {"at": "top", "type": "gate", "work_function": WORK_FUNCTION}, "body": {"at": "bottom"}}
    return bench.plain_deck(layers, contacts, bench.lifetimes(2e-7, 1e-7))


def _flatband(doping: Values) -> Values:
    return WORK_FUNCTION - (bench.AFFINITY + bench.GAP / 2 + theory.fermi_potential(doping))


def _threshold(doping: Values) -> Values:
    return theory.threshold_voltage(doping, C_OX, _flatband(doping))


def _gate_capacitance(gate: Values, frequency: float) -> Values:
    return bench.capacitance(bench.solve(mos(BODY), "ac", sweep={"gate": gate}, frequency=[frequency]), "gate")


@case(0.002, "nothing: the two carrier tails cancel", "acceptors (cm^-3)", "threshold", "V", log="x")
def mos_threshold() -> Comparison:
    """The gate voltage that bends the bands by 2 phi_F, against V_FB + 2 phi_F + sqrt(4 eps q N phi_F) / C_ox."""
    dopings, simulated = np.geomspace(3e15, 3e17, 5), []
    for doping in dopings:
        gate = _threshold(doping) * np.linspace(0.9, 1.1, 21)
        result = bench.solve(mos(doping), sweep={"gate": gate})
        bending = bench.at_depth(result, "potential", OXIDE_THICKNESS) - result.profile("potential")[:, -1]
        simulated.append(np.interp(2 * theory.fermi_potential(doping), bending, gate))
    return Comparison(dopings, simulated, _threshold(dopings))


@case(0.01, "the holes' tail, worth V_T in the gate voltage", "gate voltage (V)", "C / C_ox")
def mos_depletion() -> Comparison:
    """The capacitance in depletion, against (1 + 2 C_ox^2 (V - V_FB) / (q N eps))^(-1/2)."""
    gate = np.linspace(_flatband(BODY) + 0.7, _threshold(BODY) - 0.1, 8)
    expected = theory.mos_depletion_capacitance(BODY, C_OX, gate - _flatband(BODY))
    return Comparison(gate, _gate_capacitance(gate, 1e5) / C_OX, expected / C_OX)


@case(0.01, "the inversion layer's thickness, 2 V_T / (V - V_th)", "gate voltage (V)", "C / C_ox")
def mos_low_frequency() -> Comparison:
    """The capacitance in inversion at 0.1 mHz, against C_ox."""
    gate = np.linspace(8, 20, 5)
    return Comparison(gate, _gate_capacitance(gate, 1e-4) / C_OX, 1.0)


@case(0.05, "band bending beyond 2 phi_F", "gate voltage (V)", "C / C_ox")
def mos_high_frequency() -> Comparison:
    """The capacitance in inversion at 100 kHz, against its value at threshold."""
    gate = np.linspace(2, 10, 5)
    return Comparison(gate, _gate_capacitance(gate, 1e5) / C_OX, theory.mos_minimum_capacitance(BODY, C_OX) / C_OX)


def _schottky_current(bias: Values, lowering: bool) -> Values:
    deck = bench.plain_deck([EPI.layer("donors")], bench.DIODE_CONTACTS, {"electron_richardson": RICHARDSON})
    deck = bench.with_contact(deck, "anode", type="schottky", barrier=BARRIER, barrier_lowering=lowering)
    return bench.solve(deck, sweep={"anode": bias}, profiles="none").current("anode")


def _barrier_field(bias: Values) -> Values:
    return theory.barrier_field(EPI.doping, BARRIER - V_T * np.log(bench.STATES / EPI.doping) - bias)


@case(0.01, "the variation of the field near the barrier's top", "bias (V)", "current", "A/cm^2", log="y")
def schottky_current() -> Comparison:
    """A Schottky diode, against thermionic emission in series with diffusion through the barrier."""
    bias = np.array([-0.5, -0.3, -0.1, -0.03, 0.03, 0.1, 0.15, 0.2, 0.25])
    emission = theory.thermionic_saturation_current(BARRIER, RICHARDSON)
    diffusion = theory.barrier_diffusion_current(
        BARRIER, bench.STATES, bench.MOBILITY["electron"], _barrier_field(bias)
    )
    expected = theory.ideal_current(1 / (1 / emission + 1 / diffusion), bias)
    return Comparison(bias, _schottky_current(bias, lowering=False), expected)


@case(0.01, "diffusion through the barrier", "bias (V)", "barrier lowering", "V")
def image_lowering() -> Comparison:
    """V_T times the logarithm of the rise in leakage from the image force, against sqrt(q E / (4 pi eps))."""
    bias = np.linspace(-5, -30, 6)
    rise = _schottky_current(bias, lowering=True) / _schottky_current(bias, lowering=False)
    return Comparison(bias, V_T * np.log(rise), theory.image_lowering(_barrier_field(bias)))
