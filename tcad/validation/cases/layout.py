"""Emitter stripes, curved junctions, joined contacts and the Schottky clamp."""

import numpy as np

from tcad.constants import CHARGE
from tcad.validation import bench, theory
from tcad.validation.bench import D_N, MOBILITY, V_T, Slab, Transistor, amperes
from tcad.validation.case import TAILS, Comparison, case
from tcad.validation.theory import layout
from tcad.validation.theory.material import UM

NPN = Transistor(Slab(1e19, 1), Slab(2e17, 2), Slab(1e16, 3))
HEAVY, LIGHT = 1e19, 1e15
DEPTHS = [1.0, 3.0, 10.0]
ENDS = {"base": {"at": "top"}, "collector": {"at": "bottom"}}


def _sheet(v_be: float, v_bc: float) -> float:
    base = NPN.neutral_base(v_be, v_bc)
    return float(1 / (CHARGE * MOBILITY["hole"] * base.doping * base.width))


def _stripe(width: float, sides: int = 2) -> bench.Keys:
    return NPN.deck() | {"geometry": {"emitter_width": width, "base_contacts": sides}}


@case(0.005, TAILS, "stripe width (um)", "base resistance", "ohm", log="xy")
def base_resistance() -> Comparison:
    """The base resistance at low current, against R_s b / (12 l) and R_s b / (3 l), with R_s of the neutral base."""
    widths, point = np.array([3.0, 10.0, 30.0]), {"bias": {"base": 0.5, "collector": 2}, "frequency": 1e3}
    simulated = [
        [bench.figure("base_resistance", _stripe(b, sides), "ac", **point) for b in widths] for sides in (2, 1)
    ]
    expected = [layout.base_resistance(_sheet(0.5, -1.5), widths * UM, 1 / (widths * UM), sides) for sides in (2, 1)]
    return Comparison(widths, simulated, expected, ("fed from both sides", "from one"))


@case(0.01, "the change of the sheet resistance with the bias", "from the edge (um)", "J over its value at the edge")
def crowding() -> Comparison:
    """The base current across a wide stripe, against 1 / cos^2(z y / h), where z tan z = I R_s h / (2 V_T l)."""
    reach, current = 2000.0, 2e-3
    result = bench.solve(_stripe(2 * reach), bias={"base": amperes(current), "collector": 2})
    stripe, v_be = result.parts["main"], float(result.voltage("base")[0])
    z = layout.crowding_angle(current, _sheet(v_be, v_be - 2), reach * UM, 1 / (reach * UM))
    expected = (np.cos(z) / np.cos(z * (1 - stripe["position"] / reach))) ** 2
    return Comparison(stripe["position"], stripe["j_base"][0] / stripe["j_base"][0, 0], expected)


def _curved(depth: float, part: bench.Keys, **physics: str) -> bench.Keys:
    """A diode with a curved part, and a plane part that is too small to count."""
    deck = bench.diode(Slab(HEAVY, depth), Slab(LIGHT, 25), bench.lifetimes(1e-6, 1e-6), **physics)
    return deck | {"area": 1e-16, "beside": {"edge": part}}


@case(0.015, TAILS, "junction depth (um)", "breakdown voltage", "V", log="x")
def curved_breakdown() -> Comparison:
    """BV of a junction's edge and corners, against the ionisation integral over a cylinder's and a sphere's field."""
    parts = {1: {"shape": "cylinder", "length": 1000}, 2: {"shape": "sphere", "count": 4}}
    trace = {"contact": "cathode", "current": amperes(1e-7)}
    decks = [[_curved(depth, part, avalanche="van_overstraeten") for depth in DEPTHS] for part in parts.values()]
    simulated = [[bench.figure("voltage_at_current", deck, "breakdown", **trace) for deck in row] for row in decks]
    expected = [[layout.curved_avalanche_voltage(HEAVY, LIGHT, x * UM, order) for x in DEPTHS] for order in parts]
    return Comparison(DEPTHS, simulated, expected, ("cylinder", "sphere"))


@case(0.01, TAILS, "reverse voltage (V)", "capacitance of 1 cm of edge", "F")
def curved_capacitance() -> Comparison:
    """The capacitance of a quarter cylinder, against (pi / 2) eps l / ln(r_2 / r_1)."""
    reverse = np.linspace(5, 45, 5)
    result = bench.solve(
        _curved(1, {"shape": "cylinder", "length": 1e4}), "ac", sweep={"cathode": reverse}, frequency=1e3
    )
    radii = np.array([layout.curved_depletion_radii(HEAVY, LIGHT, UM, each, 1) for each in reverse])
    return Comparison(reverse, bench.capacitance(result, "cathode"), layout.cylinder_capacitance(*radii.T))


@case(0.01, TAILS, "connection", "stored charge over current", "s", log="y")
def diode_connections() -> Comparison:
    """The base's charge per unit of current in the five ways to wire a transistor as a diode, against Ebers and Moll.

    They are: collector joined to base, which stores the least; collector open; emitter joined to base; emitter open;
    and collector joined to emitter.
    """
    device, current = Transistor(Slab(1e18, 1), Slab(1e17, 5), Slab(1e17, 3)), 1e-3
    joined = {"same_as": "base"}
    wirings: list[bench.Keys] = [
        {"collector": joined},
        {"collector": "open"},
        {"emitter": joined},
        {"emitter": "open"},
        {"collector": {"same_as": "emitter"}},
    ]
    simulated, expected = [], []
    for wiring in wirings:
        result = bench.solve(device.deck(), bias={"base": amperes(current), **wiring})
        v_be, v_bc = (float((result.voltage("base") - result.voltage(name))[0]) for name in ("emitter", "collector"))
        base, top = device.neutral_base(v_be, v_bc), 1 + theory.depletion_depth(1e17, 1e18, v_be) / UM
        simulated.append(CHARGE * bench.integral(result, "electron_density", top, top + base.width / UM)[0] / current)
        expected.append(_charge_per_current(device.model(v_be, v_bc), base.width, wiring))
    return Comparison(range(1, 6), simulated, expected)


def _charge_per_current(model: theory.EbersMoll, width: float, wiring: bench.Keys) -> float:
    """The charge is W^2 / 2D times the sum of the two transport currents."""
    transport = model.alpha_f * model.i_es
    forward, inverse = {  # each junction's exp(V / V_T), in proportion
        "collector joined": (1.0, 1.0 if wiring.get("collector") == {"same_as": "emitter"} else 0.0),
        "collector open": (1.0, transport / model.i_cs),
        "emitter joined": (0.0, 1.0),
        "emitter open": (transport / model.i_es, 1.0),
    }[next(f"{name} {'open' if drive == 'open' else 'joined'}" for name, drive in wiring.items())]
    out_of_emitter, out_of_collector = (
        model.i_es * forward - transport * inverse,
        model.i_cs * inverse - transport * forward,
    )
    current = (out_of_emitter if forward else 0.0) + (out_of_collector if inverse else 0.0)
    return float(width**2 / (2 * D_N) * transport * (forward + inverse) / current)


@case(0.01, "diffusion through the barrier's depletion layer", "base current (A)", "V_CE", "V", log="x")
def schottky_clamp() -> Comparison:
    """V_CE(sat) with a clamp, against V_BE less the drop of the Schottky diode at the excess base current."""
    barrier, load, currents = 0.7, 1.0, np.geomspace(0.1, 1, 3)
    device = Transistor(Slab(1e19, 1), Slab(1e17, 1), Slab(1e17, 1))
    deck = device.deck({"electron_richardson": 110.0})
    layers = [{"thickness": 3, "donors": 1e17}]
    doping = {
        "base": {"type": "acceptor", "profile": "uniform", "concentration": 2e17, "from": 1, "to": 2},
        "emitter": {"type": "donor", "profile": "uniform", "concentration": 1e19, "to": 1},
    }
    metal = {"at": "top", "type": "schottky", "barrier": barrier}
    clamp = {"area": 1, "without": list(doping), "contacts": ENDS | {"base": metal}}
    deck |= {"layers": layers, "doping": doping, "beside": {"clamp": clamp}}
    result = bench.solve(deck, bias={"collector": amperes(load)}, sweep={"base": amperes(currents)})
    v_be = result.voltage("base")
    model = device.model(v_be, 0.3)
    excess = currents - (load + currents) * (1 - model.alpha_f)
    drop = V_T * np.log1p(excess / (110.0 * 300**2 * np.exp(-barrier / V_T)))
    return Comparison(currents, result.voltage("collector"), v_be - drop)


@case(0.015, TAILS, "doping at the surface (cm^-3)", "BV_EBO", "V", log="xy")
def sidewall_breakdown() -> Comparison:
    """BV_EBO with a sidewall, against the ionisation integral of an abrupt junction in the base's surface doping."""
    peaks, simulated = np.array([1e16, 3e16, 1e17]), []
    emitter = {"type": "donor", "profile": "gaussian", "peak": 1e19, "plateau": 2, "length": 0.001}
    for peak in peaks:
        base = {"type": "acceptor", "profile": "gaussian", "peak": peak, "length": 2.5}
        layers, lifetimes = [Slab(1e12, 30).layer("donors")], bench.lifetimes(1e-6, 1e-6)
        deck = bench.plain_deck(layers, bench.TRANSISTOR_CONTACTS, lifetimes, avalanche="van_overstraeten")
        deck |= {"doping": {"base": base, "emitter": emitter}, "beside": {"side": {"shape": "sidewall", "length": 4e4}}}
        trace = {"contact": "emitter", "current": amperes(1e-4), "bias": {"collector": "open"}}
        simulated.append(bench.figure("bv_ebo", deck, "breakdown", **trace))
    return Comparison(peaks, np.array(simulated), np.array([theory.avalanche_voltage(peak, 1e19) for peak in peaks]))
