"""Random, physically sensible devices, each with its analyses and the name of its material."""

import math
import random
from typing import Any

Deck = dict[str, Any]
GAPS = {"germanium": 0.66, "gaas": 1.42, "sic": 3.26}


def three_digits(value: float) -> float:
    return float(f"{value:.3g}")


def log_uniform(rng: random.Random, low: float, high: float) -> float:
    return three_digits(math.exp(rng.uniform(math.log(low), math.log(high))))


def span(start: float, stop: float, points: int) -> Deck:
    return {"from": round(start, 4), "to": round(stop, 4), "points": points}


def transistor(rng: random.Random) -> tuple[Deck, str]:
    """A double-diffused transistor on an epitaxial collector, from 0.1 um to 15 um deep."""
    sign = rng.choice([1, 1, -1])
    outer, inner = ("donor", "acceptor")[::sign]
    base_length = log_uniform(rng, 0.06, 6)
    collector = three_digits(log_uniform(rng, 3e14, 1e16) / base_length)
    base_peak = min(max(log_uniform(rng, 1e18, 4e18) / base_length**0.5, 200 * collector), 1e19)
    epi = base_length * rng.uniform(5, 16)
    emitter = {"type": outer, "profile": rng.choice(["erfc", "gaussian"]), "peak": log_uniform(rng, 6e19, 3e20)}
    emitter["length"] = round(base_length * rng.uniform(0.25, 0.45), 4)
    epitaxy = {"type": outer, "profile": "epitaxial", "concentration": collector, "thickness": round(epi, 3)}
    epitaxy |= {"substrate": log_uniform(rng, 2e18, 4e19), "length": round(epi * rng.choice([0, 0.02, 0.06]), 4)}
    base = {"type": inner, "profile": "gaussian", "peak": three_digits(base_peak), "length": base_length}
    family = {"base": [f"{sign * current} uA" for current in (0.001, 1, 100)]}
    return {
        "area": "1e4 um^2",
        "layers": [{"thickness": round(epi * 1.3, 3)}],
        "doping": {"collector": epitaxy, "base": base, "emitter": emitter},
        "contacts": {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}},
        "analyses": {
            "gummel": {"type": "dc", "bias": {"collector": sign * 1.5}, "sweep": {"base": span(0, sign * 1.0, 41)}},
            "output": {"type": "dc", "family": family, "sweep": {"collector": span(0, sign * 2, 21)}},
            "bvcbo": {"type": "breakdown", "contact": "collector", "bias": {"emitter": "open"}},
            "bvceo": {"type": "breakdown", "contact": "collector", "bias": {"base": "open"}},
        },
    }, "silicon"


def planar_transistor(rng: random.Random) -> tuple[Deck, int]:
    """An ordinary small-signal transistor with a useful gain, and no analyses; and +1 if it is an NPN, or -1."""
    outer, inner, sign = rng.choice([("donor", "acceptor", 1), ("acceptor", "donor", -1)])
    emitter = log_uniform(rng, 0.2, 2)
    base, epitaxy = emitter + log_uniform(rng, 0.3, 1.5), log_uniform(rng, 2, 12)
    return {
        "area": 1e-4,
        "layers": [
            {"thickness": base + epitaxy, f"{outer}s": log_uniform(rng, 2e15, 3e16)},
            {"thickness": 2, f"{outer}s": 1e19},
        ],
        "doping": {
            "base": {"type": inner, "profile": "gaussian", "peak": log_uniform(rng, 1e18, 5e18), "junction": base},
            "emitter": {"type": outer, "profile": "erfc", "peak": log_uniform(rng, 8e19, 3e20), "junction": emitter},
        },
        "contacts": {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}},
    }, sign


def diode(rng: random.Random, material: str = "silicon", gap: float = 1.12) -> tuple[Deck, str]:
    """A one-sided or PIN diode, either way up, abrupt or diffused."""
    sign = rng.choice([1, -1])
    heavy, light = ("acceptor", "donor")[::sign]
    bulk = log_uniform(rng, 1e13, 3e18) if material == "silicon" else log_uniform(rng, 1e15, 3e17)
    thickness = three_digits(log_uniform(rng, 0.4, 4) * max(3 * (1e16 / bulk) ** 0.75, 0.4))
    top = three_digits(thickness * rng.uniform(0.05, 0.2))
    peak = max(log_uniform(rng, 1e18, 1e20), 20 * bulk)
    layers = [
        {"material": material, "thickness": thickness, f"{light}s": bulk},
        {"material": material, "thickness": top, f"{light}s": log_uniform(rng, 3e18, 5e19)},
    ]
    deck: Deck = {"area": "1e-4 cm^2", "layers": layers, "contacts": {"front": {"at": "top"}, "back": {"at": "bottom"}}}
    if rng.random() < 0.5:
        layers.insert(0, {"material": material, "thickness": top, f"{heavy}s": peak})
    else:
        profile = rng.choice(["erfc", "gaussian"])
        deck["doping"] = {"front": {"type": heavy, "profile": profile, "peak": peak, "length": top / 2}}
    deck["analyses"] = {
        "forward": {"type": "dc", "sweep": {"front": span(0, sign * gap * 1.05, 31)}},
        "bv": {"type": "breakdown", "contact": "front"},
    }
    return deck, material


def other_material(rng: random.Random) -> tuple[Deck, str]:
    return diode(rng, *rng.choice(list(GAPS.items())))


def dynamic(rng: random.Random) -> tuple[Deck, str]:
    """A transistor switched through a resistive load, and its f_T."""
    deck, material = transistor(rng)
    sign = 1 if deck["doping"]["emitter"]["type"] == "donor" else -1
    on_time = log_uniform(rng, 1e-8, 1e-5)
    pulse = [[0, 0], [on_time / 100, 3 * sign], [on_time, 3 * sign], [on_time * 1.01, -sign]]
    base = {"pwl": pulse, "resistance": log_uniform(rng, 1e3, 1e5)}
    collector = {"voltage": 2 * sign, "resistance": log_uniform(rng, 100, 1e4)}
    sweep = {"base": span(sign * 0.5, sign * 0.9, 9)}
    deck["analyses"] = {
        "ft": {"type": "ac", "bias": {"collector": sign * 1.5}, "sweep": sweep, "frequency": [1e3, 1e6, 1e9]},
        "switching": {"type": "transient", "stop": 2 * on_time, "bias": {"base": base, "collector": collector}},
    }
    return deck, material


def surface(rng: random.Random) -> tuple[Deck, str]:
    """A Schottky diode or a MOS capacitor."""
    dopants = rng.choice(["donors", "acceptors"])
    layers: list[Deck] = [{"thickness": log_uniform(rng, 2, 20), dopants: log_uniform(rng, 1e15, 1e17)}]
    if rng.random() < 0.5:
        sign = 1 if dopants == "donors" else -1
        top = {"type": "schottky", "barrier": round(rng.uniform(0.4, 0.8), 2), "barrier_lowering": rng.random() < 0.5}
        analysis = {"type": "dc", "sweep": {"front": span(-5 * sign, sign, 31)}}
    else:
        top = {"type": "gate", "work_function": round(rng.uniform(4.1, 5.2), 2)}
        layers.insert(0, {"material": "oxide", "thickness": log_uniform(rng, 0.006, 0.2)})
        analysis = {"type": "ac", "sweep": {"front": span(-5, 5, 41)}, "frequency": [1e-3, 1e6]}
    contacts = {"front": {"at": "top", **top}, "back": {"at": "bottom"}}
    return {"area": "1e-4 cm^2", "layers": layers, "contacts": contacts, "analyses": {"sweep": analysis}}, "silicon"
