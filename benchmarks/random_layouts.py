"""Random masks and circuits for the random transistors."""

import math
import random
from typing import Any

Deck = dict[str, Any]
OUTER_CONTACTS = {"base": {"at": "top"}, "collector": {"at": "bottom"}}
EMITTER_AREA = 1e4  # um^2, as the random transistors have it


def _between(rng: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def with_layout(deck: Deck, rng: random.Random) -> Deck:
    """A stripe, some parts beside it, and now and then a contact resistance, a join, a coil or a capacitor."""
    outer = {"without": ["emitter"], "contacts": OUTER_CONTACTS}
    barrier = round(
        rng.uniform(0.6, 0.8) if deck["doping"]["emitter"]["type"] == "donor" else rng.uniform(0.35, 0.5), 2
    )
    metal = {"at": "top", "type": "schottky", "barrier": barrier, "resistance": _between(rng, 1, 100)}
    parts = {
        "outer": outer | {"area": f"{EMITTER_AREA * _between(rng, 0.3, 5):g} um^2"},
        "rim": outer | {"shape": "cylinder", "length": _between(rng, 400, 2000)},
        "corner": outer | {"shape": "sphere", "count": 4},
        "sidewall": {"shape": "cylinder", "length": _between(rng, 200, 2000)},
        "clamp": {
            "area": f"{EMITTER_AREA * _between(rng, 0.05, 1):g} um^2",
            "without": ["emitter", "base"],
            "contacts": OUTER_CONTACTS | {"base": metal},
        },
    }
    deck["beside"] = {name: parts[name] for name in rng.sample(sorted(parts), rng.randint(0, 3))}
    if rng.random() < 0.75 or not deck["beside"]:
        deck["geometry"] = {"emitter_width": _between(rng, 1, 150), "base_contacts": rng.choice([1, 2, 2])}
    if rng.random() < 0.3:
        deck["contacts"][rng.choice(["emitter", "base", "collector"])]["resistance"] = _between(rng, 0.1, 50)
    analyses = deck["analyses"]
    if "gummel" in analyses and rng.random() < 0.3:
        analyses["gummel"]["bias"] = {"collector": {"same_as": "base"}}
    if "switching" in analyses and rng.random() < 0.5:
        load, stop = analyses["switching"]["bias"]["collector"], analyses["switching"]["stop"]
        load["inductance"] = float(f"{load['resistance'] * stop * _between(rng, 1e-3, 0.1):.3g}")
        load["capacitance"] = float(f"{stop / load['resistance'] * _between(rng, 1e-3, 0.1):.3g}")
    return deck
