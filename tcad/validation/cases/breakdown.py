"""Punch-through, avalanche and tunnelling."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tcad.constants import CHARGE
from tcad.validation import bench, theory
from tcad.validation.bench import D_N, V_T, Slab, Transistor, amperes
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.theory.material import UM, Values

AVALANCHE: bench.Keys = {"avalanche": "van_overstraeten"}
LEAKY = bench.lifetimes(2e-6, 1e-6)
HEAVY = Slab(1e19, 1)
NPN = Transistor(Slab(1e19, 5), Slab(5e17, 5), Slab(1e16, 6))
JUNCTION = NPN.base.doping, NPN.collector.doping
DOPINGS = np.geomspace(1e14, 1e17, 4)
MILLER = "the drift of m with voltage: Miller's law is a fit"


def _voltage(deck: bench.Keys, contact: str = "cathode", current: float = 1e-2, **keys: Any) -> float:
    return bench.figure("voltage_at_current", deck, "breakdown", contact=contact, current=amperes(current), **keys)


def _one_sided(donors: float) -> bench.Keys:
    reach = theory.depletion_width(HEAVY.doping, donors, -theory.avalanche_voltage(HEAVY.doping, donors)) / UM
    return bench.diode(HEAVY, Slab(donors, 1.3 * reach), LEAKY, **AVALANCHE)


@case(0.01, "the fall of the emitter's barrier that lets the current pass", "base width (um)", "BV_CES", "V")
def punch_through() -> Comparison:
    """The voltage at which the two depletion layers meet, against q N_B W^2 (1 + N_B / N_C) / (2 eps) - V_bi."""
    widths, simulated, expected = [6.0, 9.0, 12.0], [], []
    for width in widths:
        device = Transistor(Slab(1e16, 2), Slab(2e15, width), Slab(1e16, 5))
        deck = bench.with_contact(device.deck(), "base", at=2.7)  # the last part of the base to deplete
        simulated.append(_voltage(deck, "collector", 1e-7))
        base = device.base.neutral(D_N, math.inf, (device.emitter, 0))
        expected.append(theory.punch_through_voltage(base.doping, device.collector.doping, base.width))
    return Comparison(widths, simulated, expected)


def _multiplication(v_cb: Values) -> Values:
    """M of the electrons that the emitter sends across the collector junction."""
    result = bench.solve(NPN.deck(**AVALANCHE), bias={"emitter": amperes(-1e-3)}, sweep={"collector": v_cb})
    return result.current("collector") / (1e-3 * NPN.model(0.5, -v_cb).alpha_f)


def _miller_exponent(factor: float) -> float:
    """Miller's exponent, fitted to the ionisation integral where M is `factor`."""
    share = theory.avalanche_voltage(*JUNCTION, 1 / factor) / theory.avalanche_voltage(*JUNCTION)
    return math.log(1 - 1 / factor) / math.log(share)


@case(0.005, TAILS, "V_CB (V)", "1 - 1/M", log="y")
def multiplication() -> Comparison:
    """1 - 1/M of a collector junction, against the ionisation integral over a triangular field."""
    v_cb = np.linspace(0.25, 0.95, 8) * theory.avalanche_voltage(*JUNCTION)
    return Comparison(v_cb, 1 - 1 / _multiplication(v_cb), theory.ionization_integral(*JUNCTION, v_cb))


@case(0.15, MILLER, "V_CB (V)", "M")
def miller_law() -> Comparison:
    """M, against 1 / (1 - (V / BV)^m). BV comes from the ionisation integral, and m from it at M = 2."""
    breakdown = theory.avalanche_voltage(*JUNCTION)
    v_cb = np.linspace(0.1, 0.7, 7) * breakdown
    return Comparison(v_cb, _multiplication(v_cb), theory.miller_multiplication(v_cb, breakdown, _miller_exponent(2)))


@case(0.01, TAILS, "donors (cm^-3)", "breakdown voltage", "V", log="xy")
def avalanche_breakdown() -> Comparison:
    """BV of a p+n diode, against the voltage at which the ionisation integral is 1."""
    expected = [theory.avalanche_voltage(HEAVY.doping, donors) for donors in DOPINGS]
    return Comparison(DOPINGS, [_voltage(_one_sided(donors)) for donors in DOPINGS], expected)


@case(0.1, "the drift of the power with doping", "donors (cm^-3)", "d ln BV / d ln N", log="x")
def breakdown_exponent() -> Comparison:
    """The power of the doping by which BV falls, against -0.7."""
    dopings = np.geomspace(3e14, 5e15, 3)
    return Comparison(dopings, bench.log_slope(dopings, [_voltage(_one_sided(n)) for n in dopings]), -0.7)


@case(0.01, "the rise of the critical field in a thin layer", "W_e / W_d", "breakdown voltage", "V")
def reach_through() -> Comparison:
    """BV of a p+ n n+ diode, against BV (W_e / W_d) (2 - W_e / W_d)."""
    donors, shares, simulated = 1e15, np.linspace(0.5, 0.9, 3), []
    breakdown = theory.avalanche_voltage(HEAVY.doping, donors)
    for thickness in shares * theory.depletion_width(HEAVY.doping, donors, -breakdown) / UM:
        deck = bench.diode(HEAVY, Slab(donors, thickness), LEAKY, **AVALANCHE)
        deck["layers"].append(HEAVY.layer("donors"))
        simulated.append(_voltage(deck))
    return Comparison(shares, simulated, theory.reach_through_breakdown(breakdown, shares))


def _sustained(device: Transistor, current: float, resistance: float) -> float:
    """V_CE at which alpha_F M I_E = I_C, while V_BE / R of that current leaves through the base."""
    v_be, v_cb = 0.6, 0.0
    for _ in range(4):
        model, emitter_current = device.model(v_be, -v_cb), current - v_be / resistance
        v_be = V_T * math.log(emitter_current / model.i_es)
        v_cb = theory.avalanche_voltage(*JUNCTION, model.alpha_f * emitter_current / current)
    return v_cb + v_be


def _open_base() -> tuple[list[Transistor], Values, list[float]]:
    devices = [replace(NPN, emitter=NPN.emitter._replace(doping=doping)) for doping in (2e18, 4e18, 8e18)]
    voltages = [_voltage(device.deck(**AVALANCHE), "collector", bias={"base": "open"}) for device in devices]
    return devices, np.array([device.model(0.6, -20).beta_f for device in devices]), voltages


@case(0.005, TAILS, "beta", "BV_CEO", "V", log="x")
def bvceo() -> Comparison:
    """Open-base breakdown, against the voltage at which alpha_F M = 1."""
    devices, betas, simulated = _open_base()
    return Comparison(betas, simulated, [_sustained(device, 1e-2, math.inf) for device in devices])


@case(0.15, MILLER, "beta", "BV_CEO", "V", log="x")
def bvceo_miller() -> Comparison:
    """Open-base breakdown, against BV_CBO / (1 + beta)^(1/m). m comes from the ionisation integral at M = 1.05."""
    _, betas, simulated = _open_base()
    expected = theory.open_base_breakdown(theory.avalanche_voltage(*JUNCTION), betas, _miller_exponent(1.05))
    return Comparison(betas, simulated, expected)


@case(0.005, TAILS, "base resistor (ohm cm^2)", "BV_CER", "V", log="x")
def bvcer() -> Comparison:
    """The voltage at a fixed current, which falls from BV_CES to BV_CEO as the base resistor grows."""
    resistances = np.array([70.0, 100.0, 300.0, 3000.0])
    biases = [{"base": {"voltage": 0, "resistance": resistance}} for resistance in resistances]
    simulated = [_voltage(NPN.deck(**AVALANCHE), "collector", bias=bias) for bias in biases]
    return Comparison(resistances, simulated, [_sustained(NPN, 1e-2, resistance) for resistance in resistances])


@case(0.005, TAILS, "current (A/cm^2)", "breakdown voltage", "V", log="x")
def bvces() -> Comparison:
    """BV_CES and BV_CBO, against the breakdown of the collector junction alone."""
    deck, currents = NPN.deck(LEAKY, **AVALANCHE), [1e-3, 1e-1]
    simulated = [[_voltage(deck, "collector", i, bias=bias) for i in currents] for bias in ({}, {"emitter": "open"})]
    return Comparison(currents, simulated, theory.avalanche_voltage(*JUNCTION), ("BV_CES", "BV_CBO"))


@case(0.1, "the field's reach into the heavy layers, magnified 6 times", "V_CB (V)", "M - 1", log="y")
def nonlocal_multiplication() -> Comparison:
    """M - 1 in a 300 nm collector, against the ionisation integral of the effective field. The field is simulated."""
    width, donors, length, v_cb = 0.3, 1e16, 0.065 * UM, np.linspace(4, 6, 5)
    layers = [Slab(1e20, 0.1).layer("donors"), Slab(3e19, 0.05).layer("acceptors"), Slab(donors, width).layer("donors")]
    layers.append(Slab(1e20, 0.2).layer("donors"))
    decks = [bench.plain_deck(layers, bench.TRANSISTOR_CONTACTS, avalanche=name) for name in ("nonlocal", "none")]
    on, off = (bench.solve(deck, bias={"emitter": -0.7}, sweep={"collector": v_cb}) for deck in decks)
    slope, x = CHARGE * donors / theory.SILICON.permittivity, np.linspace(0, width * UM, 601)
    middle = abs(bench.at_depth(off, "field", 0.15 + width / 2))[:, None]
    within = theory.felt_field(middle + slope * width * UM / 2, slope, x, length)
    beyond = within[:, -1:] * np.exp(-x / length)  # electrons are still hot as they enter the substrate
    expected = sum(np.trapezoid(theory.ionization_coefficients(felt)[0], x) for felt in (within, beyond))
    return Comparison(v_cb, (off.current("base") - on.current("base")) / off.current("collector"), expected)


def _zener(doping: float, **physics: Any) -> bench.Keys:
    return bench.diode(Slab(doping, 0.3), Slab(doping, 0.3), tunneling="hurkx", **physics)


@case(0.01, "any error in the field, magnified 15 times", "reverse bias (V)", "current", "A/cm^2", "y")
def tunneling_current() -> Comparison:
    """The current of a Zener diode, against Hurkx's rate integrated over a triangular field."""
    reverse = np.linspace(2, 5, 7)
    result = bench.solve(_zener(4e18), sweep={"cathode": reverse})
    return Comparison(reverse, result.current("cathode"), theory.tunneling_current(4e18, 4e18, reverse))


@case(0.15, "the choice of current: the onset is gradual", "current (A/cm^2)", "peak field", "V/cm", log="x")
def zener_field() -> Comparison:
    """The field at which tunnelling has risen clear of a good diode's leakage, against the customary 1e6 V/cm."""
    currents = np.geomspace(1e-5, 1e-3, 5)
    result = bench.solve(_zener(2e18), sweep={"cathode": amperes(currents)})
    return Comparison(currents, abs(result.profile("field")).max(axis=-1), 1e6)


def _drift(deck: bench.Keys, current: float) -> tuple[float, float]:
    """The breakdown voltage at 300 K, and its slope up to 350 K."""
    cool, warm = (_voltage(deck | {"temperature": temperature}, current=current) for temperature in (300, 350))
    return cool, (warm - cool) / 50


def _warm_silicon() -> tuple[theory.Semiconductor, float]:
    """The bench's silicon at 350 K and its gap, by Thurmond's law (1975) and Green's densities of states (1990)."""
    gap = bench.GAP - 4.73e-4 * (350**2 / 986 - 300**2 / 936)
    intrinsic = bench.STATES * (350 / 300) ** ((1.58 + 1.85) / 2) * math.exp(-gap / (2 * V_T * 350 / 300))
    return theory.SILICON._replace(temperature=350, intrinsic_density=intrinsic), gap


@case(0.02, TAILS, "breakdown voltage (V)", "dBV / dT", "V/K")
def zener_drift() -> Comparison:
    """dBV / dT with both mechanisms on, falling at low voltages and rising above, against multiplied tunnelling."""
    dopings, (material, gap) = [6e18, 4e18, 1e18, 5e17], _warm_silicon()
    voltages, simulated = np.transpose([_drift(_zener(doping, **AVALANCHE), 10) for doping in dopings])
    cool = [theory.zener_voltage(doping, doping, 10) for doping in dopings]
    warm = [theory.zener_voltage(doping, doping, 10, gap / bench.GAP, material) for doping in dopings]
    return Comparison(voltages, simulated, np.subtract(warm, cool) / 50)


@case(0.01, TAILS, "breakdown voltage (V)", "dBV / dT", "V/K", log="xy")
def avalanche_drift() -> Comparison:
    """The rise of an avalanche voltage from 300 to 350 K, against the ionisation integral's."""
    dopings, materials = [1e15, 1e16, 1e17], (theory.SILICON, _warm_silicon()[0])
    voltages, simulated = np.transpose([_drift(_one_sided(donors), 0.1) for donors in dopings])
    cool, warm = np.array([[theory.avalanche_voltage(HEAVY.doping, n, material=m) for n in dopings] for m in materials])
    return Comparison(voltages, simulated, (warm - cool) / 50)
