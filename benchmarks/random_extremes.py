"""Random devices that are driven the wrong way, too far or hard."""

import random

from benchmarks.random_devices import Deck, log_uniform, span, three_digits


def careless(rng: random.Random) -> tuple[Deck, str]:
    """A transistor as a search meets it: its base may be too thin, and its drives reversed or beyond breakdown."""
    sign = rng.choice([1, 1, -1])
    outer, inner = ("donor", "acceptor")[::sign]
    depth, epi, doping = log_uniform(rng, 0.15, 2), log_uniform(rng, 2.5, 5), log_uniform(rng, 1e15, 1e16)
    epi = round(epi + 2 * depth, 3)
    too_far = sign * round(min(90 * (1e16 / doping) ** 0.7, 30 * epi))
    analyses = {
        "bvceo": {"type": "breakdown", "contact": "collector", "current": "1 mA", "bias": {"base": "open"}},
        "bvebo": {"type": "breakdown", "contact": "emitter", "current": "10 uA", "bias": {"collector": "open"}},
        "too_far": {"type": "dc", "bias": {"base": f"{sign * 2} uA"}, "sweep": {"collector": span(0, too_far, 61)}},
        "wrong_way": {"type": "dc", "bias": {"base": f"{-sign} uA"}, "sweep": {"collector": span(0, sign * 3, 7)}},
        "inverse": {"type": "dc", "bias": {"emitter": sign * 1.5}, "sweep": {"base": span(0, sign * 0.9, 19)}},
        "cje": {"type": "ac", "sweep": {"emitter": span(0, sign * 6, 13)}, "frequency": [1e6]},
    }
    base = {"type": inner, "profile": "gaussian", "peak": log_uniform(rng, 1e18, 6e18)}
    base["junction"] = round(depth * rng.uniform(1.3, 2.6), 4)
    return {
        "area": "1e3 um^2",
        "layers": [{"thickness": epi, f"{outer}s": doping}, {"thickness": 1, f"{outer}s": 1e19}],
        "doping": {"base": base, "emitter": {"type": outer, "profile": "gaussian", "peak": 1e20, "junction": depth}},
        "contacts": {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}},
        "analyses": {name: analyses[name] for name in rng.sample(sorted(analyses), 3)},
    }, "silicon"


def power(rng: random.Random) -> tuple[Deck, str]:
    """A high-voltage rectifier switched off hard, or a four-layer diode driven through its breakover."""
    width = log_uniform(rng, 40, 650)
    drift = {"thickness": width, "donors": three_digits(log_uniform(rng, 4e15, 1.2e16) / width)}
    anode, cathode = {"thickness": 10, "acceptors": log_uniform(rng, 3e17, 1e19)}, {"thickness": 10, "donors": 1e19}
    analysis: Deck
    if rng.random() < 0.6:
        volts, edge = round(width * rng.uniform(3, 7)), log_uniform(rng, 2e-8, 1e-6)
        source = {"pwl": [[0, volts], [edge, -volts]], "resistance": round(volts / log_uniform(rng, 10, 150), 2)}
        layers, analysis = [anode, drift, cathode], {"type": "transient", "stop": 2e-5, "bias": {"front": source}}
    else:
        gate = {"thickness": log_uniform(rng, 10, 40), "acceptors": log_uniform(rng, 2e16, 3e17)}
        currents = {"from": "1 nA", "to": "100 A", "points": 45, "scale": "log"}
        layers, analysis = [anode, drift, gate, cathode], {"type": "dc", "sweep": {"front": currents}}
    contacts = {"front": {"at": "top"}, "back": {"at": "bottom"}}
    return {"layers": layers, "contacts": contacts, "analyses": {"run": analysis}}, "silicon"
