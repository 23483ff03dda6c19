"""Thermal, shot and avalanche noise."""

from typing import Any

import numpy as np

from tcad.constants import CHARGE
from tcad.validation import bench
from tcad.validation.bench import V_T, Slab, Transistor
from tcad.validation.case import Comparison, case
from tcad.validation.theory.material import Values

NPN = Transistor(Slab(1e19, 0.3), Slab(5e17, 0.2), Slab(2e16, 1))
SLOW = 100.0  # Hz


def _diode(silicon: dict[str, float]) -> bench.Keys:
    return bench.diode(Slab(1e18, 5), Slab(1e16, 45), silicon)


def _shot_ratio(deck: bench.Keys, voltages: Values) -> Values:
    """A diode's noise over 2 q |I|."""
    result = bench.solve(deck, "ac", sweep={"anode": voltages}, frequency=SLOW, noise=True)
    return result.noise("anode", "anode")[:, 0].real / (2 * CHARGE * abs(result.current("anode")))


@case(1e-6, "nothing: it holds on any mesh", "frequency (Hz)", "spectrum", "A^2/Hz", log="xy")
def nyquist_noise() -> Comparison:
    """A transistor's noise at equilibrium, against 4 kT Re Y with its simulated admittance."""
    frequencies, names = np.geomspace(1, 1e11, 12), ("emitter", "base", "collector")
    deck = bench.with_contact(NPN.deck(bench.lifetimes(1e-7, 1e-7)), "base", resistance=1e-4)
    result = bench.solve(deck, "ac", frequency=frequencies, noise=True)
    expected = [4 * CHARGE * V_T * result.admittance(name, name)[0].real for name in names]
    return Comparison(frequencies, [result.noise(name, name)[0].real for name in names], expected, names)


@case(0.005, "recombination in the depletion layer", "voltage (V)", "noise over 2 q |I|")
def shot_noise() -> Comparison:
    """An ideal diode's noise, against 2 q I coth(V / 2 V_T)."""
    voltages = np.array([-0.5, -0.1, -0.02, 0.02, 0.1, 0.3, 0.5])
    return Comparison(
        voltages, _shot_ratio(_diode({"radiative": 1e-9}), voltages), 1 / abs(np.tanh(voltages / (2 * V_T)))
    )


@case(0.05, "the diffusion current, which has full shot noise", "voltage (V)", "noise over 2 q |I|")
def depletion_layer_noise() -> Comparison:
    """The noise of traps in a depletion layer, against 1/2 of shot noise in generation and 3/4 in recombination.

    It is less than shot noise because a trap passes a charge in two steps.
    """
    voltages = np.array([-20, -5, 0.2, 0.25, 0.3])
    return Comparison(
        voltages, _shot_ratio(_diode(bench.lifetimes(1e-8, 1e-8)), voltages), np.where(voltages < 0, 0.5, 0.75)
    )


@case(0.005, "the dark current, and light that reaches the field", "gain M", "excess noise factor")
def avalanche_noise() -> Comparison:
    """The excess noise of injected electrons, against McIntyre's k M + (1 - k) (2 - 1/M). M is simulated."""
    ratio, voltages = 0.2, [20, 25, 30, 32]
    layers = [Slab(1e18, 0.5).layer("acceptors"), Slab(1e14, 1).layer("donors"), Slab(1e18, 0.5).layer("donors")]
    laws = {"electron_avalanche": {"a": 7e5, "b": 1.23e6}, "hole_avalanche": {"a": 7e5 * ratio, "b": 1.23e6}}
    keys: dict[str, Any] = {"sweep": {"cathode": voltages}, "light": {"flux": 1e14, "absorption_length": 0.03}}
    decks = [bench.plain_deck(layers, bench.DIODE_CONTACTS, avalanche=name) for name in ("van_overstraeten", "none")]
    decks[0]["materials"]["silicon"] |= laws
    result, primary = bench.solve(decks[0], "ac", frequency=1e3, noise=True, **keys), bench.solve(decks[1], **keys)
    gain = result.current("cathode") / primary.current("cathode")
    excess = result.noise("cathode", "cathode")[:, 0].real / (2 * CHARGE * primary.current("cathode") * gain**2)
    return Comparison(gain, excess, ratio * gain + (1 - ratio) * (2 - 1 / gain))


@case(0.01, "the two shot noises' slight correlation", "V_BE (V)", "NF_min", "dB")
def transistor_noise_figure() -> Comparison:
    """NF_min at low frequency, against two shot noises and a base resistor, with the simulated currents and slopes."""
    v_be, r_b = np.linspace(0.55, 0.75, 5), 5e-5
    deck = bench.with_contact(NPN.deck(), "base", resistance=r_b)
    result = bench.solve(deck, "ac", bias={"collector": 2}, sweep={"base": v_be}, frequency=1e3, noise=True)
    i_b, i_c = result.current("base"), result.current("collector")
    y11, y21 = (result.admittance(row, "base")[:, 0].real for row in ("base", "collector"))
    g_m, r_pi = y21 / (1 - r_b * y11), 1 / y11 - r_b
    sources = np.geomspace(1e-6, 10, 4001)[:, None]
    behind = sources + r_b
    volts = 4 * V_T * r_b + 2 * i_b * behind**2 + 2 * i_c * ((1 + behind / r_pi) / g_m) ** 2
    expected = 10 * np.log10(1 + volts / (4 * V_T * 290 / 300 * sources)).min(axis=0)
    return Comparison(v_be, result.data["nf_min"][:, 0], expected)
