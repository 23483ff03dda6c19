"""Why the gain falls at low and at high current."""

import numpy as np

from tcad.constants import CHARGE
from tcad.results.model import AnalysisResult
from tcad.validation import bench, theory
from tcad.validation.bench import D_N, Slab, Transistor, amperes
from tcad.validation.case import Comparison, NothingToCompare, case
from tcad.validation.theory.material import UM, Values

WIDE_BASE = Transistor(Slab(1e20, 50), Slab(1e16, 100), Slab(1e19, 5))
LIGHTLY_DOPED = Slab(1e13, 30)  # between the emitter and the base of TWO_LAYER_EMITTER
TWO_LAYER_EMITTER = Transistor(Slab(1e21, 10), Slab(1e18, 1), Slab(1e19, 1))
FLOODING = np.geomspace(1, 1000, 7)  # A/cm^2


def _gain(deck: bench.Keys, emitter_current: Values) -> tuple[Values, Values]:
    """I_C and beta, with the collector at the base's potential."""
    result = bench.solve(deck, sweep={"emitter": amperes(-emitter_current)}, profiles="none")
    return result.current("collector"), result.current("collector") / result.current("base")


@case(0.1, "the fall of E_0 with bias", "I_C (A/cm^2)", "d ln beta / d ln I_C", log="x")
def low_current_slope() -> Comparison:
    """The power of I_C by which beta grows while depletion-layer recombination sets I_B, against 1/2."""
    deck = Transistor(Slab(1e18, 2), Slab(1e18, 1), Slab(1e17, 2)).deck(bench.lifetimes(2e-8, 1e-8))
    current, beta = _gain(deck, np.geomspace(3e-7, 3e-6, 7))
    return Comparison(current, bench.log_slope(current, beta), 1 / 2)


@case(0.01, "the change of the base width with bias", "I_C (A/cm^2)", "beta", log="xy")
def high_current_gain() -> Comparison:
    """Beta through the knee at q D_n N_B / W, against the ambipolar solution of a uniform base."""
    base = WIDE_BASE.neutral_base(0.7, 0)
    current, beta = _gain(WIDE_BASE.deck(), theory.knee_current(base) * np.geomspace(0.01, 100, 13))
    return Comparison(current, beta, WIDE_BASE.model(0.7, 0).beta_f * theory.high_injection_gain(base, current))


@case(0.05, "the base's doping beside the injected density", "I_C (A/cm^2)", "d ln beta / d ln I_C", log="x")
def high_current_slope() -> Comparison:
    """The power of I_C by which beta falls far above the knee, against -1."""
    knee = theory.knee_current(WIDE_BASE.neutral_base(0.7, 0))
    current, beta = _gain(WIDE_BASE.deck(), knee * np.geomspace(300, 1000, 5))
    return Comparison(current, bench.log_slope(current, beta), -1.0)


@case(0.05, "drift below v_sat where the field has collapsed", "V_CB (V)", "onset of push-out", "A/cm^2")
def kirk_current() -> Comparison:
    """The current at which holes reach N_C just inside the collector, against Kirk's."""
    device, velocity = Transistor(Slab(1e21, 0.2), Slab(1e19, 0.1), Slab(1e16, 1)), 1e7
    # Ten times the mobility keeps the electrons at v_sat down to a low field, as Kirk assumes.
    deck = device.deck({"electron_saturation_velocity": velocity, "electron_mobility": 1e4}, velocity_saturation=True)
    deck["layers"].append(Slab(1e20, 0.1).layer("donors"))
    deck["mesh"] = {"tolerance": 0.01}
    epi, v_cb, simulated = device.collector, np.array([10.0, 20.0, 30.0]), []
    drop = v_cb + theory.built_in_voltage(device.base.doping, epi.doping)
    expected = theory.kirk_current(epi.doping, epi.thickness * UM, drop, velocity)
    for voltage, onset in zip(v_cb, expected, strict=True):
        sweep = {"emitter": amperes(-onset * np.linspace(0.6, 1.4, 17))}
        result = bench.solve(deck, bias={"collector": voltage}, sweep=sweep)
        holes = bench.at_depth(result, "hole_density", device.emitter.thickness + device.base.thickness + 0.05)
        if not holes[0] < epi.doping < holes[-1]:
            raise NothingToCompare("push-out does not begin within 40% of Kirk's current")
        simulated.append(np.interp(epi.doping, holes, result.current("collector")))
    return Comparison(v_cb, simulated, expected)


def _flooded() -> AnalysisResult:
    deck = TWO_LAYER_EMITTER.deck()
    deck["layers"].insert(1, LIGHTLY_DOPED.layer("donors"))
    return bench.solve(deck, sweep={"emitter": amperes(-FLOODING)})


@case(0.03, "the space charge at both ends of the n emitter", "I_C (A/cm^2)", "stored holes", "C/cm^2", log="xy")
def emitter_flooding() -> Comparison:
    """The holes in the n emitter of an n+ n p n transistor, against J W_N^2 / (4 D_n) plus the term in sqrt(J)."""
    result, top = _flooded(), TWO_LAYER_EMITTER.emitter.thickness
    charge = CHARGE * bench.integral(result, "hole_density", top, top + LIGHTLY_DOPED.thickness)
    current, base = result.current("collector"), TWO_LAYER_EMITTER.neutral_base(0.8, 0)
    return Comparison(current, charge, theory.flooded_emitter_charge(LIGHTLY_DOPED.thickness * UM, base, current))


@case(0.01, "the drop in the holes' quasi-Fermi level", "V_BE (V)", "I_C", "A/cm^2", log="y")
def flooded_transport() -> Comparison:
    """I_C of an n+ n p n transistor, against Gummel's integral of the simulated holes, the n emitter's included."""
    result = _flooded()
    v_be = -result.voltage("emitter")
    integral = theory.gummel_integral(result.profile("x") * UM, result.profile("hole_density"), D_N)
    return Comparison(v_be, result.current("collector"), theory.transport_current(integral, v_be, 0))
