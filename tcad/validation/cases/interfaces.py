"""A material's own laws, interfaces between materials, and light."""

import math

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE, VACUUM_PERMITTIVITY
from tcad.validation import bench, theory
from tcad.validation.bench import D_N, D_P, V_T, Slab, amperes
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.cases.surfaces import BODY, C_OX, OXIDE_THICKNESS, mos
from tcad.validation.theory.material import UM, Values

HEAVY = Slab(1e19, 0.5)
OWN_LAWS = {"electron": {"a": 2e6, "b": 9e6, "power": 1.0}, "hole": {"a": 3e5, "b": 4e6, "power": 2.0}}
TRAPS = 5e11
WINDOW, ABSORBER, RADIATIVE, FLUX = Slab(1e18, 0.05), Slab(1e16, 300), 1e-10, 1e16


def _own_coefficients(field: Values) -> tuple[Values, Values]:
    electrons, holes = (
        law["a"] * np.exp(-((law["b"] / np.maximum(field, 1.0)) ** law["power"])) for law in OWN_LAWS.values()
    )
    return electrons, holes


@case(0.005, TAILS, "donors (cm^-3)", "breakdown voltage", "V", log="xy")
def own_avalanche_law() -> Comparison:
    """Breakdown with a deck's own ionisation coefficients, against their ionisation integral."""
    dopings, simulated, expected = np.geomspace(3e15, 1e17, 3), [], []
    for donors in dopings:
        expected.append(theory.avalanche_voltage(HEAVY.doping, donors, coefficients=_own_coefficients))
        reach = theory.depletion_width(HEAVY.doping, donors, -expected[-1]) / UM
        deck = bench.diode(HEAVY, Slab(donors, 1.3 * reach), bench.lifetimes(2e-6, 1e-6), avalanche="okuto")
        deck["materials"]["silicon"] |= {f"{carrier}_avalanche": law for carrier, law in OWN_LAWS.items()}
        simulated.append(
            bench.figure("voltage_at_current", deck, "breakdown", contact="cathode", current=amperes(0.01))
        )
    return Comparison(dopings, simulated, expected)


@case(0.005, "drift and diffusion, whose resistance a high mobility makes small", "bias (V)", "current", "A/cm^2")
def heterobarrier_emission() -> Comparison:
    """The current over a step of 0.3 eV in the conduction band, against emission over the simulated band's peak."""
    layers = [Slab(1e17, 0.2).layer("donors"), Slab(1e16, 0.5).layer("donors", material="wide")]
    deck = bench.plain_deck(layers, bench.DIODE_CONTACTS, {"electron_mobility": 1e6, "electron_richardson": 100.0})
    deck["materials"]["wide"] = {"like": "silicon", "affinity": bench.AFFINITY - 0.3, "band_gap": bench.GAP + 0.3}
    deck["materials"]["wide"]["electron_richardson"] = 8.0
    bias = np.array([-0.2, -0.1, -0.02, 0.02, 0.05, 0.1])
    result = bench.solve(deck, sweep={"anode": bias})
    peak = result.profile("conduction_band").max(axis=1)
    return Comparison(bias, result.current("anode"), -theory.heterobarrier_current(peak + bias, peak, 8.0))


def _with_traps(traps: float) -> bench.Keys:
    deck = mos(BODY)
    deck["layers"][1]["interface"] = {"traps": traps}
    return deck


def _surface_potential(traps: float, gate: Values) -> Values:
    return bench.at_depth(bench.solve(_with_traps(traps), sweep={"gate": gate}), "potential", OXIDE_THICKNESS)


@case(0.005, "interpolation between the gate voltages", "surface potential (V)", "added gate voltage", "V")
def trap_stretch_out() -> Comparison:
    """The gate voltage that traps add at a surface potential psi from mid-gap, against q D_it psi / C_ox."""
    gate, surface = np.linspace(-3, 3, 301), np.array([-0.3, -0.2, -0.1, 0.1, 0.2, 0.3])
    stretched, plain = (np.interp(surface, _surface_potential(traps, gate), gate) for traps in (TRAPS, 0.0))
    return Comparison(surface, stretched - plain, theory.trap_stretch_out(TRAPS, surface, C_OX))


@case(0.01, "the traps' lag when slow, and their loss when fast", "gate voltage (V)", "capacitance", "F/cm^2")
def trap_capacitance() -> Comparison:
    """The semiconductor's capacitance in depletion, against eps / W: with q D_it at 1 mHz, and alone at 10 MHz.

    W is that of the simulated band bending.
    """
    gate, frequencies = np.linspace(-0.6, 0.4, 6), np.array([1e-3, 1e7])
    result = bench.solve(_with_traps(TRAPS), "ac", sweep={"gate": gate}, frequency=frequencies)
    whole = -1 / (2 * np.pi * frequencies * (1 / result.admittance("gate", "gate")).imag)
    bending = bench.at_depth(result, "potential", OXIDE_THICKNESS) - result.profile("potential")[:, -1]
    depletion = CHARGE * BODY / theory.barrier_field(BODY, bending)
    return Comparison(gate, 1 / (1 / whole.T - 1 / C_OX), [depletion + CHARGE * TRAPS, depletion], ("slow", "fast"))


@case(0.005, TAILS, "velocity (cm/s)", "current", "A/cm^2", log="xy")
def interface_recombination() -> Comparison:
    """A short diode with an interface in its n side, against a contact there of the velocity S + D / w."""
    velocities, near, far, p_side = np.geomspace(1e3, 1e7, 5), Slab(1e17, 3), Slab(1e17, 10), Slab(1e19, 5)
    simulated = []
    for velocity in velocities:
        deck = bench.diode(p_side, near)
        deck["layers"].append(far.layer("donors", interface={"recombination_velocity": velocity}))
        simulated.append(bench.solve(deck, bias={"anode": 0.5}).current("anode")[0])
    beyond = velocities + D_P / (far.thickness * UM)
    saturation = theory.transparent_saturation_current(near.neutral(D_P, math.inf, (p_side, 0.5)), beyond)
    saturation += theory.saturation_current(p_side.neutral(D_N, math.inf, (near, 0.5)))
    return Comparison(velocities, simulated, theory.ideal_current(saturation, 0.5))


@case(0.002, "diffusion through the barrier", "work function (eV)", "barrier", "eV")
def pinned_barrier() -> Comparison:
    """The barrier height from a Schottky diode's leakage, against Cowley and Sze's for three densities of states."""
    metals, densities, silicon = np.linspace(4.6, 4.9, 3), np.array([0, 1e13, 1e14]), {"electron_richardson": 10.0}
    deck = bench.plain_deck([Slab(1e17, 1).layer("donors")], bench.DIODE_CONTACTS, silicon)

    def barrier(metal: float, states: float) -> float:
        diode = bench.with_contact(deck, "anode", type="schottky", work_function=metal, surface_states=states)
        leakage = -bench.solve(diode, bias={"anode": -0.5}, profiles="none").current("anode")[0]
        return V_T * math.log(theory.thermionic_saturation_current(0.0, 10.0) / leakage)

    simulated = [[barrier(metal, states) for metal in metals] for states in densities]
    expected = theory.pinned_barrier(metals, densities[:, None], bench.AFFINITY, bench.GAP)
    return Comparison(metals, simulated, expected, tuple(f"{states:g} states" for states in densities))


@case(0.005, "the accumulation layer's thickness", "time (h)", "oxide thickness", "um", log="xy")
def oxide_growth() -> Comparison:
    """The oxide thickness from the capacitance in accumulation, against Deal and Grove's at 1100 C on (111)."""
    hours, kt, simulated = np.geomspace(0.5, 8, 3), BOLTZMANN * 1373.15, []
    for ambient in ("dry", "wet"):
        for time in hours:
            deck, growth = mos(1e18), {"temperature": 1373.15, "time": 3600 * time, "orientation": 111}
            deck["layers"][0] = {"material": "oxide", "grown": growth | {"ambient": ambient}}
            result = bench.solve(deck, "ac", bias={"gate": -60}, frequency=[1e3], profiles="none")
            simulated.append(3.9 * VACUUM_PERMITTIVITY / bench.capacitance(result, "gate")[0] / UM)
    dry = theory.oxide_thickness(772 * math.exp(-1.23 / kt), 6.23e6 * math.exp(-2.0 / kt), hours, 0.025)
    wet = theory.oxide_thickness(386 * math.exp(-0.78 / kt), 1.63e8 * math.exp(-2.05 / kt), hours)
    return Comparison(hours, np.reshape(simulated, (2, -1)), [dry, wet], ("dry", "wet"))


def _photodiode() -> bench.Keys:
    deck = bench.diode(WINDOW, ABSORBER, {"radiative": RADIATIVE})
    return bench.with_contact(deck, "anode", recombination_velocity=0)


def _absorber(bias: Values) -> theory.NeutralRegion:
    return ABSORBER.neutral(D_P, 1 / (RADIATIVE * ABSORBER.doping), (WINDOW, bias))


def _photocurrent(flux: Values, absorption_length: Values, bias: Values) -> Values:
    side = _absorber(bias)
    depth = (WINDOW.thickness + ABSORBER.thickness) * UM - side.width
    return theory.photocurrent(flux, absorption_length * UM, depth, side.diffusion_length)


@case(0.003, TAILS, "absorption length (um)", "current", "A/cm^2", log="x")
def photocurrent() -> Comparison:
    """A photodiode's current at -5 V, against q flux (1 - exp(-W / l) / (1 + L / l))."""
    lengths, simulated = np.geomspace(0.03, 300, 5), []
    for length in lengths:
        light = {"flux": FLUX, "absorption_length": length}
        simulated.append(-bench.solve(_photodiode(), bias={"anode": -5}, light=light).current("anode")[0])
    return Comparison(lengths, simulated, _photocurrent(FLUX, lengths, -5))


@case(0.002, "recombination in the window and the depletion layer", "flux (cm^-2 s^-1)", "V_oc", "V", log="x")
def open_circuit_voltage() -> Comparison:
    """A photodiode's voltage at zero current, against V_T ln(1 + J_sc / J_0)."""
    fluxes, simulated, sweep = np.geomspace(1e12, 1e17, 4), [], {"anode": np.linspace(0, 0.7, 8)}
    for flux in fluxes:
        light = {"flux": flux, "absorption_length": 10}
        simulated.append(bench.figure("open_circuit_voltage", _photodiode(), "dc", sweep=sweep, light=light))
    expected = theory.open_circuit_voltage(_photocurrent(fluxes, 10, 0), theory.saturation_current(_absorber(0)))
    return Comparison(fluxes, simulated, expected)
