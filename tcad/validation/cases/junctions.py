"""The electrostatics of junctions, and diffused layers."""

import numpy as np

import tcad
from tcad.constants import BOLTZMANN
from tcad.results.model import AnalysisResult, DeviceSummary
from tcad.validation import bench, theory
from tcad.validation.bench import Slab
from tcad.validation.case import Comparison, case
from tcad.validation.theory.material import UM, Values

P, N = Slab(2e16, 3.0), Slab(1e16, 5.0)
BIAS = np.linspace(0, -20, 11)
SLOPE = 1e20  # cm^-4
GRADED_BIAS = np.linspace(-5, -40, 8)
FURNACE = 1373.15  # K
BORON = 0.757 * np.exp(-3.46 / (BOLTZMANN * FURNACE))  # cm^2/s: Fair's intrinsic diffusivity
TIMES = np.array([600.0, 1800.0, 3600.0, 7200.0, 14400.0])
DOSE, BACKGROUND = 1e14, 1e16


@case(1e-4, "nothing", "donors (cm^-3)", "built-in voltage", "V", log="x")
def built_in_voltage() -> Comparison:
    """The potential between the middles of the two sides at equilibrium, against V_T ln(N_A N_D / n_i^2)."""
    donors, simulated = np.geomspace(1e15, 1e19, 5), []
    for doping in donors:
        result = bench.solve(bench.diode(Slab(1e17, 6), Slab(doping, 6)))
        simulated.append((bench.at_depth(result, "potential", 9) - bench.at_depth(result, "potential", 3))[0])
    return Comparison(donors, simulated, theory.built_in_voltage(1e17, donors))


def _abrupt() -> AnalysisResult:
    return bench.solve(bench.diode(P, N), "ac", sweep={"anode": BIAS}, frequency=[1e3])


@case(0.002, "minority carriers in the layer", "bias (V)", "depletion width", "um")
def depletion_width() -> Comparison:
    """The majority carriers missing from each side of an abrupt junction, as a width."""
    result, bottom = _abrupt(), P.thickness + N.thickness
    holes = bench.integral(result, "hole_density", 0, P.thickness)
    electrons = bench.integral(result, "electron_density", P.thickness, bottom)
    simulated = bottom - (holes / P.doping + electrons / N.doping) / UM
    return Comparison(BIAS, simulated, theory.depletion_width(P.doping, N.doping, BIAS) / UM)


@case(0.02, "the cusp: a node stores the mean field of its two cells", "bias (V)", "peak field", "V/cm")
def peak_field() -> Comparison:
    """The largest field of an abrupt junction."""
    return Comparison(BIAS, abs(_abrupt().profile("field")).max(axis=-1), theory.peak_field(P.doping, N.doping, BIAS))


@case(0.002, "minority carriers in the layer", "bias (V)", "capacitance", "F/cm^2")
def abrupt_capacitance() -> Comparison:
    """The small-signal capacitance of an abrupt junction, against eps / W_d."""
    expected = theory.junction_capacitance(P.doping, N.doping, BIAS)
    return Comparison(BIAS, bench.capacitance(_abrupt(), "anode"), expected)


@case(0.005, "minority carriers in the layer", "acceptors (cm^-3)", "grading exponent", log="x")
def abrupt_exponent() -> Comparison:
    """The figure `m` of an abrupt junction, against 1/2."""
    acceptors = [1e16, 2e16, 5e16]
    decks = [bench.diode(P._replace(doping=doping), N) for doping in acceptors]
    simulated = [bench.figure("m", deck, "ac", sweep={"anode": BIAS}, frequency=[1e3]) for deck in decks]
    return Comparison(acceptors, simulated, 1 / 2)


def _graded_capacitance() -> Values:
    middle = SLOPE * 5 * UM
    deck = bench.plain_deck([Slab(middle, 10).layer("acceptors")], bench.DIODE_CONTACTS)
    deck["doping"] = {"grade": {"type": "donor", "profile": "linear", "start": 0, "end": 2 * middle}}
    return bench.capacitance(bench.solve(deck, "ac", sweep={"anode": GRADED_BIAS}, frequency=[1e3]), "anode")


@case(0.01, "the carrier tails, worth a few V_T in V_bi", "bias (V)", "depletion width", "um")
def graded_width() -> Comparison:
    """eps / C of a linearly graded junction, against (12 eps (V_bi - V) / (q a))^(1/3)."""
    simulated = theory.SILICON.permittivity / _graded_capacitance()
    return Comparison(GRADED_BIAS, simulated / UM, theory.graded_depletion_width(SLOPE, GRADED_BIAS) / UM)


@case(0.02, "the carrier tails, worth a few V_T in V_bi", "bias (V)", "grading exponent")
def graded_exponent() -> Comparison:
    """-d ln C / d ln(V_bi - V) of a linearly graded junction, against 1/3."""
    drop = theory.graded_built_in_voltage(SLOPE) - GRADED_BIAS
    return Comparison(GRADED_BIAS, -bench.log_slope(drop, _graded_capacitance()), 1 / 3)


def _diffused(**profile: object) -> list[DeviceSummary]:
    """A boron layer after each of `TIMES` in the furnace."""
    deck, devices = bench.plain_deck([Slab(BACKGROUND, 10).layer("donors")], bench.DIODE_CONTACTS), []
    for time in TIMES:
        anneal = [{"temperature": FURNACE, "time": time}]
        deck["doping"] = {"boron": {"type": "acceptor", "dopant": "boron", "anneal": anneal, **profile}}
        devices.append(tcad.run(deck).device)
    return devices


@case(0.002, "the quadrature of the stored profile", "time (s)", "dose", "cm^-2")
def predeposition_dose() -> Comparison:
    """The integral of an annealed erfc layer, against 2 C_s sqrt(Dt / pi)."""
    doses = [np.trapezoid(device.acceptors, device.x * UM) for device in _diffused(profile="erfc", peak=1e20)]
    return Comparison(TIMES, doses, theory.predeposition_dose(1e20, BORON * TIMES))


@case(1e-4, "nothing", "time (s)", "surface concentration", "cm^-3")
def drive_in_peak() -> Comparison:
    """The surface of a driven-in dose, against Q / sqrt(pi Dt)."""
    peaks = [device.acceptors[0] for device in _diffused(profile="gaussian", dose=DOSE)]
    return Comparison(TIMES, peaks, theory.drive_in_peak(DOSE, BORON * TIMES))


@case(1e-4, "nothing", "time (s)", "junction depth", "um")
def junction_depth() -> Comparison:
    """The junction of a driven-in dose, against 2 sqrt(Dt ln(C_s / C_B))."""
    depths = [device.junctions[0] for device in _diffused(profile="gaussian", dose=DOSE)]
    return Comparison(TIMES, depths, theory.drive_in_junction(DOSE, BORON * TIMES, BACKGROUND) / UM)


@case(0.002, "the quadrature of the stored profile", "time (s)", "sheet resistance", "ohm/sq")
def sheet_resistance() -> Comparison:
    """The sheet resistance of a driven-in dose, against 1 / (q integral of mu N)."""
    sheets = [device.sheet_resistances[0] for device in _diffused(profile="gaussian", dose=DOSE)]
    expected = theory.drive_in_sheet_resistance(DOSE, BORON * TIMES, BACKGROUND, bench.MOBILITY["hole"])
    return Comparison(TIMES, sheets, expected)
