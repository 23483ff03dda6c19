"""The steady currents of pn diodes. The two lifetimes always differ, so that swapping them is caught."""

import math

import numpy as np

from tcad.validation import bench, theory
from tcad.validation.bench import D_N, D_P, V_T, Slab
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.theory.material import UM, Values

SHORT_LIFETIMES = 2e-8, 1e-8
EVEN = Slab(1e18, 20.0)  # either side of a symmetric junction
LOW_BIAS = np.linspace(0.2, 0.32, 7)


def _current(deck: bench.Keys, bias: Values) -> Values:
    return bench.solve(deck, sweep={"anode": np.atleast_1d(bias)}, profiles="none").current("anode")


def _ideal_current(p: Slab, n: Slab, lifetimes: tuple[float, float], bias: float) -> Values:
    sides = p.neutral(D_N, lifetimes[0], (n, bias)), n.neutral(D_P, lifetimes[1], (p, bias))
    return theory.ideal_current(sum(map(theory.saturation_current, sides)), bias)


@case(0.005, "recombination in the depletion layer", "w / L of the n side", "current", "A/cm^2", log="xy")
def diode_length() -> Comparison:
    """A diode from short to long, against q n_i^2 D coth(w / L) / (N L) for each side."""
    lifetimes, bias, p = (4e-4, 1e-4), 0.48, Slab(1e17, 500)
    ratios = np.geomspace(0.05, 5, 7)
    sides = [Slab(1e16, ratio * math.sqrt(D_P * lifetimes[1]) / UM) for ratio in ratios]
    simulated = [_current(bench.diode(p, n, bench.lifetimes(*lifetimes)), bias)[0] for n in sides]
    return Comparison(ratios, simulated, [_ideal_current(p, n, lifetimes, bias) for n in sides])


@case(0.002, TAILS, "S (cm/s)", "current", "A/cm^2", log="xy")
def contact_velocity() -> Comparison:
    """A short side whose contact has a finite velocity, against q n_i^2 / (N (w / D + 1 / S))."""
    p, n, bias = Slab(1e20, 50), Slab(1e18, 2), 0.6
    velocities = np.geomspace(1e2, 1e7, 6)
    decks = [bench.with_contact(bench.diode(p, n), "cathode", recombination_velocity=s) for s in velocities]
    holes = theory.transparent_saturation_current(n.neutral(D_P, math.inf, (p, bias)), velocities)
    electrons = theory.saturation_current(p.neutral(D_N, math.inf, (n, bias)))
    simulated = [_current(deck, bias)[0] for deck in decks]
    return Comparison(velocities, simulated, theory.ideal_current(holes + electrons, bias))


@case(0.02, "the soft edges of the generating zone", "bias (V)", "reverse current", "A/cm^2")
def generation_current() -> Comparison:
    """Leakage, against q n_i W_g / (tau_n + tau_p), where W_g is the width with n, p < n_i."""
    bias = np.linspace(-5, -40, 8)
    simulated = -_current(bench.diode(EVEN, EVEN, bench.lifetimes(*SHORT_LIFETIMES)), bias)
    width = theory.generation_width(EVEN.doping, EVEN.doping, bias)
    return Comparison(bias, simulated, theory.generation_current(width, *SHORT_LIFETIMES))


def _recombination_current() -> Values:
    return _current(bench.diode(EVEN, EVEN, bench.lifetimes(*SHORT_LIFETIMES)), LOW_BIAS)


@case(0.1, "the fall of the field on both sides of the rate's peak", "bias (V)", "current", "A/cm^2", log="y")
def recombination_current() -> Comparison:
    """Low forward current, against (pi / 2) (V_T / E_0) q n_i exp(V / 2 V_T) / sqrt(tau_n tau_p)."""
    field = theory.recombination_field(EVEN.doping, LOW_BIAS)
    expected = theory.recombination_current(LOW_BIAS, field, *SHORT_LIFETIMES)
    return Comparison(LOW_BIAS, _recombination_current(), expected)


@case(0.1, "the fall of E_0 with bias", "bias (V)", "ideality")
def recombination_ideality() -> Comparison:
    """The ideality of the depletion layer's recombination current, against 2."""
    return Comparison(LOW_BIAS, 1 / (V_T * np.gradient(np.log(_recombination_current()), LOW_BIAS)), 2.0)


@case(0.02, "the doping of the n side, and its ohmic drop", "bias (V)", "current", "A/cm^2", log="y")
def high_injection() -> Comparison:
    """A short p+n diode in high injection, against q (2 D_p) n_i exp(V / 2 V_T) / w."""
    p, n, bias = Slab(1e20, 100), Slab(1e13, 500), np.linspace(0.7, 0.8, 6)
    expected = theory.high_injection_current(theory.NeutralRegion(n.doping, n.thickness * UM, D_P), bias)
    return Comparison(bias, _current(bench.diode(p, n), bias), expected)


@case(0.002, "recombination in the depletion layer's edges", "doping (cm^-3)", "current", "A/cm^2", log="x")
def auger_lifetime() -> Comparison:
    """A long, heavily doped diode, against the ideal current with the lifetimes 1 / (C N^2)."""
    auger, bias = {"electron_auger": 2.8e-31, "hole_auger": 9.9e-32}, 0.7
    dopings, simulated, expected = np.geomspace(3e18, 3e19, 4), [], []
    for doping in dopings:
        p, n = Slab(2 * doping, 100), Slab(doping, 100)
        in_p, in_n = (
            theory.auger_lifetime(auger[key], s.doping) for key, s in (("hole_auger", p), ("electron_auger", n))
        )
        simulated.append(_current(bench.diode(p, n, auger), bias)[0])
        expected.append(_ideal_current(p, n, (in_p, in_n), bias))
    return Comparison(dopings, simulated, expected)
