"""Random switches, amplifiers, coils and rectifiers, each under a pulse or a sine."""

import random
from collections.abc import Callable

from benchmarks.random_devices import Deck, diode, log_uniform, planar_transistor, three_digits


def _waveform(rng: random.Random, low: float, high: float, width: float, sine_share: float, unit: str = "V") -> Deck:
    """One pulse of this `width`, which may start from either level, or two periods of a sine."""
    if rng.random() < sine_share:
        levels = {"offset": f"{(high + low) / 2:g} {unit}", "amplitude": f"{(high - low) / 2:g} {unit}"}
        return {"sine": levels | {"frequency": three_digits(0.7 / width), "delay": rng.choice([0, width / 5])}}
    initial, pulsed = (high, low) if rng.random() < 0.25 else (low, high)
    edge = three_digits(width * log_uniform(rng, 1e-4, 0.05))
    times = {"delay": three_digits(width / 10), "rise": edge, "fall": edge, "width": width}
    return {"pulse": {"initial": f"{initial:g} {unit}", "pulsed": f"{pulsed:g} {unit}", **times}}


def switch(rng: random.Random, width: float) -> tuple[Deck, Deck]:
    """With a resistive load, and now and then a capacitor or a Schottky clamp."""
    deck, sign = planar_transistor(rng)
    load, drive = log_uniform(rng, 200, 5e3), rng.choice(["resistor", "resistor", "current", "voltage", "emitter"])
    bias: Deck = {"collector": {"voltage": 3 * sign, "resistance": load}}
    if drive == "resistor":
        wave = _waveform(rng, rng.choice([0, -1, -2]) * sign, 4 * sign, width, 0.3)
        bias["base"] = wave | {"resistance": load * log_uniform(rng, 1, 30)}
    elif drive == "current":
        bias["base"] = _waveform(rng, 0, sign * log_uniform(rng, 0.1, 1) / load, width, 0, "A")
    elif drive == "voltage":
        bias["base"] = _waveform(rng, 0, sign * round(rng.uniform(0.65, 0.8), 2), width, 0.3)
    else:
        bias["emitter"] = _waveform(rng, sign, -3 * sign, width, 0.3) | {"resistance": load * log_uniform(rng, 0.5, 2)}
    if rng.random() < 0.25:
        bias["collector"]["capacitance"] = width / load * log_uniform(rng, 1e-3, 0.05)
    if sign > 0 and rng.random() < 0.25:
        contacts = {"base": {"at": "top", "type": "schottky", "barrier": 0.68}, "collector": {"at": "bottom"}}
        deck["beside"] = {"clamp": {"area": "5e3 um^2", "without": ["emitter", "base"], "contacts": contacts}}
    return deck, bias


def amplifier(rng: random.Random, width: float) -> tuple[Deck, Deck]:
    """A follower, or a stage with a collector load, whose current never falls by more than three quarters."""
    deck, sign = planar_transistor(rng)
    emitter = log_uniform(rng, 200, 5e3)
    base = _waveform(rng, sign * round(rng.uniform(1.2, 1.9), 2), 2 * sign, width, 0.5)
    base |= rng.choice([{}, {"resistance": emitter}])
    collector = {"voltage": 5 * sign} | rng.choice([{}, {"resistance": emitter}])
    return deck, {"base": base, "emitter": {"resistance": emitter}, "collector": collector}


def coil(rng: random.Random, width: float) -> tuple[Deck, Deck]:
    """A switch whose load has a coil. It rings with a capacitor, or drives the collector into breakdown."""
    deck, sign = planar_transistor(rng)
    load, time = log_uniform(rng, 100, 2e3), width * log_uniform(rng, 0.005, 0.1)
    collector = {"voltage": 3 * sign, "resistance": load, "inductance": time * load}
    # The capacitor sets the quality factor, and so how many periods there are to solve.
    collector["capacitance"] = time / load / log_uniform(rng, 1, 40) ** 2
    base = _waveform(rng, rng.choice([0, -1]) * sign, 4 * sign, width, 0.15)
    return deck, {"base": base | {"resistance": load * log_uniform(rng, 1, 10)}, "collector": collector}


def rectifier(rng: random.Random, width: float) -> tuple[Deck, Deck]:
    """A junction or a Schottky diode, at times with a coil or a reservoir, or with a drive that never reverses it."""
    deck, _ = diode(rng)
    sign = 1 if "donors" in deck["layers"][-1] else -1
    if rng.random() < 0.2:
        contacts = {"front": {"at": "top", "type": "schottky", "barrier": 0.7}, "back": {"at": "bottom"}}
        deck, sign = {"area": "1e-4 cm^2", "layers": [{"thickness": 3, "donors": 1e16}], "contacts": contacts}, 1
    low, high = rng.choice([(-3, 3), (-3, 3), (-1, 5), (0, 3), (2, 4), (-3, -1), (-0.1, 0.1)])
    load, extra = log_uniform(rng, 100, 1e4), rng.choice(["none", "none", "coil", "reservoir"])
    bias = {"front": _waveform(rng, low * sign, high * sign, width, 0.4) | {"resistance": load}}
    if extra == "coil":
        bias["front"]["inductance"] = min(load * width * log_uniform(rng, 0.005, 0.1), 1e-9 * load**2)
    elif extra == "reservoir":
        bias["back"] = {"resistance": 10 * load, "capacitance": width / load * log_uniform(rng, 0.01, 0.3)}
    return deck, bias


CIRCUITS: dict[str, Callable[[random.Random, float], tuple[Deck, Deck]]] = {
    "switch": switch,
    "amplifier": amplifier,
    "coil": coil,
    "rectifier": rectifier,
}


def random_circuit(seed: int, index: int) -> Deck:
    """Its one analysis is named for the kind of circuit. The pulse is from 3 to 100,000 lifetimes wide."""
    rng = random.Random(f"{seed}/{index}")
    kind, lifetime = list(CIRCUITS)[index % len(CIRCUITS)], log_uniform(rng, 3e-8, 3e-6)
    width = three_digits(lifetime * log_uniform(rng, 3, rng.choice([100, 100, 1e5])))
    deck, bias = CIRCUITS[kind](rng, width)
    deck["materials"] = {"silicon": {"electron_lifetime": lifetime, "hole_lifetime": lifetime}}
    deck["analyses"] = {kind: {"type": "transient", "stop": 3 * width, "bias": bias, "profiles": "none"}}
    return deck
