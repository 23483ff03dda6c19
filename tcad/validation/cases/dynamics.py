"""Small signals and switching. Wide bases and long lifetimes keep the junctions' own charge small."""

import math
from dataclasses import replace

import numpy as np

from tcad.constants import CHARGE
from tcad.results.model import AnalysisResult
from tcad.validation import bench, theory
from tcad.validation.bench import D_P, Slab, Transistor, amperes
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.theory.material import UM

LIFETIME = 1e-2  # of holes in the long diode
LONG_SIDE = Slab(1e19, 4 * math.sqrt(D_P * LIFETIME) / UM)
LONG_DIODE = bench.with_contact(
    bench.diode(Slab(1e21, 1), LONG_SIDE, bench.lifetimes(LIFETIME / 3, LIFETIME)), "anode", recombination_velocity=1.0
)
AMPLIFIER = Transistor(Slab(1e20, 5), Slab(1e18, 50), Slab(1e18, 5), radiative=1e-14)
V_BE = np.linspace(0.55, 0.75, 9)
SWITCH = Transistor(Slab(1e21, 1), Slab(1e19, 200), Slab(1e21, 1))
BASE_LIFETIME, SUPPLY, LOAD = 1e-3, 3.0, 0.3
OVERDRIVES = np.array([1.5, 2, 3, 5])


@case(0.01, "the finite length of 4 L, and the depletion capacitance", "omega tau", "admittance", "S/cm^2", log="xy")
def diffusion_admittance() -> Comparison:
    """The admittance of a long diode at a forced current, against (I / V_T) sqrt(1 + j omega tau)."""
    current, omega_tau = 0.01, np.geomspace(0.1, 10, 9)
    frequency = omega_tau / (2 * np.pi * LIFETIME)
    result = bench.solve(LONG_DIODE, "ac", bias={"anode": amperes(current)}, frequency=frequency)
    pair = result.admittance("anode", "anode")[0], theory.diffusion_admittance(current, frequency, LIFETIME)
    simulated, expected = ([y.real, y.imag] for y in pair)
    return Comparison(omega_tau, simulated, expected, ("conductance", "susceptance"))


@case(0.02, "the depletion layer's charge, and the onset of high injection", "I_R / I_F", "storage time", "s", "xy")
def reverse_recovery() -> Comparison:
    """The storage time of a long diode, against erf sqrt(t_s / tau) = I_F / (I_F + I_R)."""
    source, current, ratios, simulated = 1000.0, 0.5, np.array([0.1, 0.3, 1.0]), []
    expected = theory.diode_storage_time(1.0, ratios, LIFETIME)
    for ratio, time in zip(ratios, expected, strict=True):
        drive = {"pwl": [[0, source], [1e-4 * time, -ratio * source]], "resistance": source / current}
        simulated.append(bench.figure("storage_time", LONG_DIODE, "transient", bias={"anode": drive}, stop=1.1 * time))
    return Comparison(ratios, simulated, expected)


@case(0.005, "the lag behind the series resistance", "bias (V)", "current", "A/cm^2")
def displacement_current() -> Comparison:
    """The current of a reverse-biased junction on a voltage ramp, against C dV/dt."""
    p, n, stop, swing = Slab(2e16, 3), Slab(1e16, 5), 1e-6, -10.0
    times, drive = np.linspace(0.1, 0.9, 9) * stop, {"pwl": [[0, 0], [stop, swing]]}
    result = bench.solve(bench.diode(p, n), "transient", bias={"anode": drive}, stop=stop, times=times)
    bias = swing * times / stop
    expected = theory.junction_capacitance(p.doping, n.doping, bias) * swing / stop
    return Comparison(bias, result.current("anode"), expected)


@case(0.01, "the depletion layers, and the onset of high injection", "eta = ln(N(0) / N(W))", "transit time", "s")
def base_transit_time() -> Comparison:
    """The electrons in a uniform or exponential base over I_C, against (W^2 / D) (eta - 1 + exp(-eta)) / eta^2."""
    device, v_be = Transistor(Slab(1e20, 1), Slab(1e18, 100), Slab(1e19, 1)), 0.7
    top, width = device.emitter.thickness, device.base.thickness
    etas, simulated = np.arange(5.0), []
    for eta in etas:
        deck = device.deck()
        if eta:
            del deck["layers"][1]["acceptors"]
            grade = {"type": "acceptor", "profile": "exponential", "at": top, "length": width / eta}
            deck["doping"] = {"base": grade | {"peak": device.base.doping}}
        result = bench.solve(deck, bias={"emitter": -v_be})
        electrons = bench.integral(result, "electron_density", top + 0.05, top + width - 0.5)
        simulated.append(CHARGE * electrons[0] / result.current("collector")[0])
    return Comparison(etas, simulated, theory.base_transit_time(device.neutral_base(v_be, 0), etas))


def _small_signal() -> AnalysisResult:
    return bench.solve(AMPLIFIER.deck(), "ac", bias={"collector": 2}, sweep={"base": V_BE}, frequency=[1.0])


@case(0.002, "the onset of high injection", "V_BE (V)", "g_m", "S/cm^2", log="y")
def transconductance() -> Comparison:
    """g_m, against the simulated I_C over V_T."""
    result = _small_signal()
    return Comparison(V_BE, result.data["g_m"], theory.transconductance(result.current("collector")))


@case(0.005, TAILS, "V_BE (V)", "r_pi", "ohm cm^2", log="y")
def input_resistance() -> Comparison:
    """r_pi, against beta / g_m, at the simulated I_C."""
    result = _small_signal()
    expected = AMPLIFIER.model(V_BE, V_BE - 2).beta_f / theory.transconductance(result.current("collector"))
    return Comparison(V_BE, result.data["r_pi"], expected)


@case(0.02, "mobile charge in the emitter's depletion layer", "I_C (A/cm^2)", "f_T", "Hz", log="xy")
def transition_frequency() -> Comparison:
    """f_T, against 1 / (2 pi f_T) = tau_F + (C_je + C_jc) / g_m, at the simulated I_C."""
    device = replace(AMPLIFIER, emitter=Slab(3e18, 0.5))
    deck = bench.with_contact(device.deck(), "emitter", recombination_velocity=1.0)
    result = bench.solve(deck, "ac", bias={"collector": 2}, sweep={"base": V_BE}, frequency=[1.0])
    current, sides = result.current("collector"), ((device.emitter, V_BE), (device.collector, V_BE - 2))
    capacitance = sum(theory.junction_capacitance(device.base.doping, side.doping, bias) for side, bias in sides)
    transit_time = theory.base_transit_time(device.neutral_base(V_BE, V_BE - 2))
    return Comparison(current, result.data["f_t"], theory.transition_frequency(transit_time, capacitance, current))


@case(0.01, "the charging of C_je, and the onset of high injection", "base width (um)", "f_alpha", "Hz", log="xy")
def alpha_cutoff() -> Comparison:
    """The frequency at which alpha has fallen by 3 dB, against omega_alpha = 2.43 D / W^2."""
    widths, v_be, simulated, expected = [100.0, 200.0, 400.0], 0.93, [], []
    for width in widths:
        device = Transistor(Slab(1e21, 1), Slab(1e19, width), Slab(1e19, 1))
        deck = bench.with_contact(device.deck(), "emitter", recombination_velocity=1.0)
        expected.append(theory.alpha_cutoff(device.neutral_base(v_be, -1)))
        frequency = expected[-1] * np.geomspace(1e-3, 3, 41)
        result = bench.solve(deck, "ac", bias={"emitter": -v_be, "collector": 1}, frequency=frequency)
        simulated.append(result.data["f_alpha"][0])
    return Comparison(widths, simulated, expected)


def _switch(name: str, before: float, after: float, stop: float) -> float:
    """A figure of the inverter when its base current steps. The contacts reflect holes: only the base recombines."""
    deck = SWITCH.deck(bench.lifetimes(BASE_LIFETIME, BASE_LIFETIME / 3))
    for contact in ("emitter", "collector"):
        deck = bench.with_contact(deck, contact, recombination_velocity=1.0)
    base = {"pwl": [[0, amperes(before)], [1e-4 * BASE_LIFETIME, amperes(after)]]}
    bias = {"base": base, "collector": {"voltage": SUPPLY, "resistance": LOAD}}
    return bench.figure(name, deck, "transient", bias=bias, stop=stop)


def _switch_beta() -> float:
    return float(BASE_LIFETIME / theory.base_transit_time(SWITCH.neutral_base(0.9, 0)))


@case(0.05, "V_CEsat, the charge of C_jc, and the transit time", "beta I_B / I_Csat", "rise time", "s")
def rise_time() -> Comparison:
    """An inverter's rise from 10% to 90%, against tau_B ln(1 / (1 - I_C / (beta I_B))) at those two currents."""
    beta, saturated = _switch_beta(), SUPPLY / LOAD
    drives = OVERDRIVES * saturated / beta
    start, end = (theory.turn_on_time(BASE_LIFETIME, beta, drives, share * saturated) for share in (0.1, 0.9))
    simulated = [_switch("rise_time", 1e-4 * drive, drive, 4 * BASE_LIFETIME) for drive in drives]
    return Comparison(OVERDRIVES, simulated, end - start)


@case(0.05, "V_CEsat, the charge of C_jc, and the transit time", "beta I_B / I_Csat", "storage time", "s")
def storage_time() -> Comparison:
    """An inverter's delay to 90% at turn-off, against tau_B ln((I_B1 + I_B2) / (I_C / beta + I_B2))."""
    beta, saturated = _switch_beta(), SUPPLY / LOAD
    drives, off = OVERDRIVES * saturated / beta, 0.5 * saturated / beta
    expected, stops = (theory.turn_off_time(BASE_LIFETIME, beta, drives, off, s * saturated) for s in (0.9, 0.3))
    simulated = [_switch("storage_time", drive, -off, stop) for drive, stop in zip(drives, stops, strict=True)]
    return Comparison(OVERDRIVES, simulated, expected)
