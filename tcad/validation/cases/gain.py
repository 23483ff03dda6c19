"""The transistor at low injection. Neutral widths come from the depletion approximation."""

import math
from dataclasses import replace

import numpy as np

from tcad.validation import bench, theory
from tcad.validation.bench import D_N, D_P, V_T, Slab, Transistor, amperes
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.theory.material import UM

NPN = Transistor(Slab(2e18, 50), Slab(1e17, 10), Slab(2e16, 300), radiative=1e-11)


@case(0.002, "the drop in the holes' quasi-Fermi level", "V_BE (V)", "I_C", "A/cm^2", log="y")
def transport_current() -> Comparison:
    """I_C of a diffused NPN with gap narrowing, against Gummel's integral of the simulated hole density."""
    deck = bench.plain_deck([Slab(1e16, 4).layer("donors")], bench.TRANSISTOR_CONTACTS, bandgap_narrowing="slotboom")
    deck["doping"] = {
        "base": {"type": "acceptor", "profile": "gaussian", "peak": 2e18, "length": 0.7},
        "emitter": {"type": "donor", "profile": "erfc", "peak": 2e20, "length": 0.4},
    }
    v_be = np.linspace(0.3, 0.65, 8)
    result = bench.solve(deck, bias={"collector": 2}, sweep={"base": v_be})
    narrowing = theory.slotboom_narrowing(result.profile("donors") + result.profile("acceptors"))
    holes = result.profile("hole_density")
    integral = theory.gummel_integral(result.profile("x") * UM, holes, D_N, np.exp(narrowing / V_T))
    return Comparison(v_be, result.current("collector"), theory.transport_current(integral, v_be, v_be - 2))


@case(0.005, "recombination in the emitter's depletion layer", "W / L_B", "I_C / I_E")
def transport_factor() -> Comparison:
    """Alpha with a near-perfect emitter, against 1 / cosh(W / L_B)."""
    device, v_be = Transistor(Slab(1e21, 200), Slab(1e17, 200), Slab(1e18, 10)), 0.65
    base, ratios = device.neutral_base(v_be, 0), np.linspace(0.25, 2, 8)
    lifetimes, simulated = (base.width / ratios) ** 2 / D_N, []
    for lifetime in lifetimes:
        result = bench.solve(device.deck(bench.lifetimes(lifetime, 2 * lifetime)), bias={"emitter": -v_be})
        simulated.append(-result.current("collector")[0] / result.current("emitter")[0])
    return Comparison(ratios, simulated, theory.transport_factor(base._replace(lifetime=lifetimes)))


@case(0.002, TAILS, "emitter doping (cm^-3)", "share of I_E", log="x")
def emitter_efficiency() -> Comparison:
    """The electrons' share of a long emitter's current, and alpha_F as that times the transport factor."""
    dopings, simulated, expected = np.geomspace(1e16, 1e18, 5), [], []
    for doping in dopings:
        device = replace(NPN, emitter=Slab(doping, 600), base=Slab(1e17, 30))
        result = bench.solve(device.deck(), bias={"emitter": -0.4})
        electrons = abs(bench.at_depth(result, "electron_current", device.emitter.thickness))
        simulated.append(np.concatenate([electrons, result.current("collector")]) / -result.current("emitter"))
        emitter, base, _ = device.regions(0.4, 0)
        expected.append(theory.emitter_efficiency(emitter, base) * np.array([1, theory.transport_factor(base)]))
    return Comparison(dopings, np.transpose(simulated), np.transpose(expected), ("efficiency", "alpha_F"))


def _four_regions(device: Transistor) -> Comparison:
    v_be, v_bc = np.array([[0.4], [-0.5]]), np.array([-1, -0.6, -0.2, 0.1, 0.2, 0.3, 0.45, 0.5])
    sweeps: bench.Keys = {"family": {"emitter": -device.sign * v_be[:, 0]}, "sweep": {"collector": -device.sign * v_bc}}
    result = bench.solve(device.deck(), profiles="none", **sweeps)
    simulated = np.concatenate([result.current("emitter"), result.current("collector")])
    expected = device.sign * np.concatenate(theory.ebers_moll_currents(device.model(v_be, v_bc), v_be, v_bc))
    labels = tuple(f"{current}, emitter {state}" for current in ("I_E", "I_C") for state in ("on", "off"))
    return Comparison(v_bc, simulated, expected, labels)


@case(0.02, "generation in the depletion layers, in cut-off", "V_BC (V)", "current", "A/cm^2", log="y")
def ebers_moll_npn() -> Comparison:
    """I_E and I_C of an NPN in all four regions, against Ebers and Moll's equations."""
    return _four_regions(NPN)


@case(0.02, "generation in the depletion layers, in cut-off", "V_CB (V)", "current", "A/cm^2", log="y")
def ebers_moll_pnp() -> Comparison:
    """I_E and I_C of a PNP in all four regions, against Ebers and Moll's equations."""
    return _four_regions(replace(NPN, sign=-1))


@case(0.005, "the change of the base width with bias", "forward bias (V)", "transferred current", "A/cm^2", log="y")
def reciprocity() -> Comparison:
    """alpha_F I_ES = alpha_R I_CS: the current carried across the base either way, against their common value."""
    bias = np.linspace(0.1, 0.5, 5)
    forward = bench.solve(NPN.deck(), sweep={"emitter": -bias}).current("collector")
    reverse = bench.solve(NPN.deck(), sweep={"collector": -bias}).current("emitter")
    model = NPN.model(bias, 0)
    expected = theory.ideal_current(model.alpha_f * model.i_es, bias)
    return Comparison(bias, [forward, reverse], expected, ("forward", "reverse"))


@case(0.02, "generation in the depletion layers", "collector voltage (V)", "I_C", "A/cm^2", log="y")
def leakage_currents() -> Comparison:
    """I_CBO, I_CES = I_CBO / (1 - alpha_F alpha_R) and I_CEO = (beta_F + 1) I_CBO."""
    voltage, biases = np.linspace(0.4, 1, 4), ({"emitter": "open"}, {"emitter": "0 V"}, {"base": "open"})
    simulated = [bench.solve(NPN.deck(), bias=b, sweep={"collector": voltage}).current("collector") for b in biases]
    model = NPN.model(0, -voltage)
    return Comparison(voltage, simulated, [model.i_cbo, model.i_ces, model.i_ceo], ("I_CBO", "I_CES", "I_CEO"))


@case(0.01, "the ohmic drop in the collector", "I_C / I_B", "V_CE", "V")
def saturation_voltage() -> Comparison:
    """V_CE in saturation, from the offset V_T ln(1 / alpha_R) at I_C = 0 to 80% of the active current."""
    model, base_current = NPN.model(0.5, 0.45), 1e-5
    forced = np.linspace(0, 0.8, 9) * model.beta_f
    sweep = {"collector": amperes(forced * base_current)}
    result = bench.solve(NPN.deck(), bias={"base": amperes(base_current)}, sweep=sweep)
    return Comparison(forced, result.voltage("collector"), theory.saturation_voltage(model, forced))


@case(0.005, TAILS, "V_CB (V)", "I_C / (dI_C / dV_CE)", "V")
def early_voltage() -> Comparison:
    """I_C over the output conductance of a uniform base, against q N_B W / C_jc."""
    device, v_be, v_cb = Transistor(Slab(1e19, 1), Slab(1e17, 2), Slab(1e16, 5)), 0.55, np.linspace(1, 15, 8)
    result = bench.solve(device.deck(), "ac", bias={"emitter": -v_be}, sweep={"collector": v_cb}, frequency=[1])
    simulated = result.current("collector") / result.admittance("collector", "collector")[:, 0].real
    capacitance = theory.junction_capacitance(device.base.doping, device.collector.doping, -v_cb)
    return Comparison(v_cb, simulated, theory.early_voltage(device.neutral_base(v_be, -v_cb), capacitance))


@case(0.01, "germanium's permittivity, which moves the depletion edges", "germanium", "gain in I_C", log="y")
def sige_base() -> Comparison:
    """I_C with a SiGe base over that with silicon, against exp(dE_g / kT) times the ratio of N_c N_v."""
    fractions, currents = np.linspace(0, 0.2, 5), []
    for fraction in fractions:
        deck = Transistor(Slab(1e19, 1), Slab(1e18, 2), Slab(1e17, 1)).deck()
        deck["layers"][1] |= {"material": "sige", "germanium": fraction}
        currents.append(bench.solve(deck, bias={"emitter": -0.5}).current("collector")[0])
    x = fractions[1:]
    # Strain lifts two of the six valleys, and the light-hole and split-off bands.
    valleys = (4 + 2 * np.exp(-0.67 * x / V_T)) / 6
    bands = (1 + np.exp(-0.21 * x / V_T) + np.exp(-(0.044 + 0.55 * x) / V_T)) / (2 + math.exp(-0.044 / V_T))
    return Comparison(x, np.divide(currents[1:], currents[0]), theory.heterojunction_gain(0.74 * x, valleys * bands))


@case(0.002, TAILS, "V_CE (V)", "-I_substrate / I_B", log="y")
def substrate_current() -> Comparison:
    """The share of I_B that the parasitic PNP takes in saturation, from its transport current and the emitter's."""
    emitter, base, collector, substrate = Slab(1e18, 5), Slab(1e17, 5), Slab(1e17, 20), Slab(1e16, 10)
    v_be, v_ce = 0.5, np.linspace(0, 0.15, 7)
    deck = Transistor(emitter, base, collector).deck()
    deck["layers"].append(substrate.layer("acceptors"))
    deck = bench.with_contact(bench.with_contact(deck, "collector", at=20), "substrate", at="bottom")
    result = bench.solve(deck, bias={"base": v_be, "substrate": -1}, sweep={"collector": v_ce})
    pnp_base = collector.neutral(D_P, math.inf, (base, v_be - v_ce), (substrate, -1 - v_ce))
    to_substrate = theory.transport_current(pnp_base.doping * pnp_base.width / D_P, v_be - v_ce, -1 - v_ce)
    to_emitter = theory.ideal_current(theory.saturation_current(emitter.neutral(D_P, math.inf, (base, v_be))), v_be)
    simulated = -result.current("substrate") / result.current("base")
    return Comparison(v_ce, simulated, to_substrate / (to_substrate + to_emitter))


@case(0.05, "the variation of the field across the recombining zone", "V_EB (V)", "beta")
def textbook_transistor() -> Comparison:
    """The PNP of problem 2.2 in Neudeck, The Bipolar Junction Transistor (2nd edition): its beta of 188.5,
    lowered by recombination in the emitter's depletion layer.
    """
    book = {"emitter": (3.9e17, 150, 5.18, 22.8), "base": (1.57e16, 4, 22, 46.9), "collector": (2e14, 200, 15.6, 39.5)}
    regions = [theory.NeutralRegion(n, width * UM, d, (length * UM) ** 2 / d) for n, width, d, length in book.values()]
    emitter, base, collector = regions
    v_eb = np.linspace(0.55, 0.6, 6)
    junctions = (emitter.doping, v_eb.mean()), (collector.doping, -1)
    depleted = sum(theory.depletion_depth(base.doping, *junction) for junction in junctions)

    deck = bench.plain_deck([], bench.TRANSISTOR_CONTACTS, recombination=["srh"])
    for name, region in zip(book, regions, strict=True):
        dopants, minority, extra = ("donors", "hole", depleted) if region is base else ("acceptors", "electron", 0)
        deck["layers"].append(Slab(region.doping, (region.width + extra) / UM).layer(dopants, material=name))
        numbers = {
            f"{minority}_mobility": region.diffusivity / V_T,
            **bench.lifetimes(region.lifetime, region.lifetime),
        }
        deck["materials"][name] = {"like": "silicon", **deck["materials"]["silicon"], **numbers}
    result = bench.solve(deck, bias={"collector": -1}, sweep={"emitter": v_eb})

    model = theory.ebers_moll(emitter, base, collector)
    current = theory.ideal_current(model.alpha_f * model.i_es, v_eb)
    field = theory.recombination_field(base.doping, v_eb)
    recombination = theory.recombination_current(v_eb, field, base.lifetime, base.lifetime)
    expected = current / (current / model.beta_f + recombination)
    return Comparison(v_eb, result.current("collector") / result.current("base"), expected)
