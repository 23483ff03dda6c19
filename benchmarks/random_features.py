"""Random devices with a material of their own, interfaces, or light."""

import random

from benchmarks.random_devices import Deck, diode, log_uniform, other_material, span, surface, transistor


def own_material(rng: random.Random) -> tuple[Deck, str]:
    """A diode of a wide-gap material with its own laws."""
    gap = round(rng.uniform(1.5, 3.4), 2)
    deck, _ = diode(rng, "own", gap)
    own: Deck = {"like": rng.choice(["silicon", "gaas", "sic"]), "band_gap": gap}
    own["lifetime_exponent"] = round(rng.uniform(-1, 2), 2)
    for carrier in ("electron", "hole"):
        power, most = rng.choice([1, 1, 1.5, 2]), log_uniform(rng, 20, 2000)
        b = log_uniform(rng, 1e6, 2e6) * gap**2 / power**2
        own[f"{carrier}_avalanche"] = {"a": log_uniform(rng, 2e5, 1e7), "b": b, "power": power}
        law = {"maximum": most, "minimum": most * rng.uniform(0, 0.3), "reference": log_uniform(rng, 3e16, 3e18)}
        own[f"{carrier}_doping_mobility"] = law | {"exponent": round(rng.uniform(0.4, 1.2), 2)}
    return deck | {"materials": {"own": own}}, "own"


def _interface(rng: random.Random) -> Deck:
    keys = {
        "charge": rng.choice([1, -1]) * log_uniform(rng, 1e9, 1e12),
        "recombination_velocity": log_uniform(rng, 1, 1e6),
        "traps": log_uniform(rng, 1e9, 1e13),
    }
    return {key: keys[key] for key in rng.sample(sorted(keys), rng.randint(1, 3))}


def heterojunction(rng: random.Random) -> tuple[Deck, str]:
    """An abrupt wide-gap emitter on GaAs, or a barrier between two layers of one type."""
    sign, widening = rng.choice([1, 1, -1]), rng.uniform(0.02, 0.45)
    outer, inner = ("donors", "acceptors")[::sign]
    wide = {"like": "gaas", "band_gap": 1.4225 + widening, "affinity": 4.07 - widening * rng.uniform(-0.1, 0.8)}
    lower = {"material": "gaas", "thickness": 0.2, outer: log_uniform(rng, 5e17, 5e18)}
    deck: Deck = {"area": "100 um^2", "materials": {"wide": wide}}
    if rng.random() < 0.4:
        barrier = {"material": "wide", "thickness": log_uniform(rng, 0.02, 0.3), outer: log_uniform(rng, 1e15, 2e17)}
        deck["layers"] = [lower | {outer: log_uniform(rng, 5e16, 2e18)}, barrier, lower]
        deck["contacts"] = {"front": {"at": "top"}, "back": {"at": "bottom"}}
        deck["analyses"] = {"iv": {"type": "dc", "sweep": {"front": span(-0.5, 0.5, 21)}}}
    else:
        deck["layers"] = [
            {"material": "wide", "thickness": log_uniform(rng, 0.1, 0.4), outer: log_uniform(rng, 2e17, 2e18)},
            {"material": "gaas", "thickness": log_uniform(rng, 0.04, 0.2), inner: log_uniform(rng, 2e18, 4e19)},
            {"material": "gaas", "thickness": log_uniform(rng, 0.3, 1), outer: log_uniform(rng, 1e16, 1e17)},
            lower,
        ]
        deck["contacts"] = {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}}
        held = {"bias": {"collector": sign * 2}}
        deck["analyses"] = {
            "gummel": {"type": "dc", "sweep": {"base": span(0, sign * 1.6, 33)}, **held},
            "ft": {"type": "ac", "sweep": {"base": span(sign * 1.1, sign * 1.5, 9)}, "frequency": [1e9], **held},
        }
    if rng.random() < 0.5:
        deck["layers"][1]["interface"] = _interface(rng)
    return deck, "gaas"


def surface_states(rng: random.Random) -> tuple[Deck, str]:
    """A pinned Schottky barrier, or a grown oxide with traps, which a step of the gate then fills or empties."""
    deck, material = surface(rng)
    front = deck["contacts"]["front"]
    if front.pop("barrier", None):
        front |= {"work_function": round(rng.uniform(4.3, 5.3), 2), "surface_states": log_uniform(rng, 1e13, 2e14)}
        return deck, material
    growth = {"temperature": f"{rng.randint(850, 1100)} degC", "time": f"{rng.randint(5, 60)} min"}
    growth |= {"ambient": rng.choice(["dry", "wet"]), "orientation": rng.choice(["100", "111"])}
    deck["layers"][0] = {"material": "oxide", "grown": growth}
    deck["layers"][1]["interface"] = _interface(rng)
    stop = log_uniform(rng, 1e-6, 1)
    step = [[0, round(rng.uniform(-3, 3), 2)], [stop / 100, round(rng.uniform(-3, 3), 2)]]
    deck["analyses"]["step"] = {"type": "transient", "stop": stop, "bias": {"front": {"pwl": step}}}
    return deck, material


def _light(rng: random.Random, deck: Deck) -> tuple[Deck, Deck]:
    """Steady light, and the keys of a transient with a pulse of it."""
    length = sum(layer["thickness"] for layer in deck["layers"])
    light = {"flux": log_uniform(rng, 1e11, 1e19), "absorption_length": length * log_uniform(rng, 0.003, 10)}
    light["at"] = rng.choice(["top", "top", "bottom"])
    width = log_uniform(rng, 1e-8, 1e-3)
    pulse = {"pulse": {"pulsed": light["flux"], "width": width}}
    return light, {"type": "transient", "stop": 2 * width, "light": light | {"flux": pulse}}


def photodiode(rng: random.Random) -> tuple[Deck, str]:
    deck, material = rng.choice([diode, diode, other_material])(rng)
    light, flash = _light(rng, deck)
    forward = deck["analyses"]["forward"]["sweep"]["front"]["to"]
    load = rng.choice(["open", {"voltage": -forward, "resistance": log_uniform(rng, 50, 1e7)}])
    deck["analyses"]["bv"]["current"] = "10 A/cm^2"
    deck["analyses"]["open"] = {"type": "dc", "bias": {"front": "open"}}
    deck["analyses"]["cv"] = {"type": "ac", "sweep": {"front": span(0, -forward, 5)}, "frequency": [1e5]}
    for analysis in deck["analyses"].values():
        analysis["light"] = light
    deck["analyses"]["flash"] = flash | {"bias": {"front": load}}
    return deck, material


def phototransistor(rng: random.Random) -> tuple[Deck, str]:
    deck, material = transistor(rng)
    light, flash = _light(rng, deck)
    supply = 2 if deck["doping"]["emitter"]["type"] == "donor" else -2
    collector = {"voltage": supply, "resistance": log_uniform(rng, 100, 1e5)}
    deck["analyses"] = {
        "output": {"type": "dc", "bias": {"base": "open"}, "sweep": {"collector": span(0, supply, 21)}, "light": light},
        "flash": flash | {"bias": {"base": "open", "collector": collector}},
    }
    return deck, material


def with_features(rng: random.Random) -> tuple[Deck, str]:
    return rng.choice([own_material, heterojunction, surface_states, photodiode, phototransistor])(rng)
