"""Random decks of each kind. A seed and an index always give the same one."""

import random
from collections.abc import Callable, Sequence

from benchmarks.random_devices import (
    Deck,
    diode,
    dynamic,
    log_uniform,
    other_material,
    surface,
    three_digits,
    transistor,
)
from benchmarks.random_extremes import careless, power
from benchmarks.random_features import with_features
from benchmarks.random_layouts import with_layout


def laid_out(rng: random.Random) -> tuple[Deck, str]:
    deck, material = rng.choice([transistor, dynamic])(rng)
    return with_layout(deck, rng), material


KINDS: dict[str, Callable[[random.Random], tuple[Deck, str]]] = {
    "bjt": transistor,
    "diode": diode,
    "material": other_material,
    "dynamic": dynamic,
    "surface": surface,
    "layout": laid_out,
    "features": with_features,
    "careless": careless,
    "power": power,
}


def with_heat(deck: Deck, rng: random.Random) -> Deck:
    """From a heat sink to a bare chip, with no delay or with time constants around those of the deck's transients."""
    stages = [{"resistance": log_uniform(rng, 3, 3e3)} for _ in range(rng.choice([1, 1, 3]))]
    for stage in stages if rng.random() < 0.7 else ():
        stage["capacitance"] = three_digits(log_uniform(rng, 1e-9, 1e-3) / stage["resistance"])
    return deck | {"thermal": stages}


def with_sidewall(deck: Deck, rng: random.Random) -> Deck:
    """If it has a diffused emitter."""
    if deck.get("doping", {}).get("emitter", {}).get("profile") not in ("erfc", "gaussian"):
        return deck
    side = {"shape": "sidewall", "length": log_uniform(rng, 10, 1e4)}
    bvebo = {"type": "breakdown", "contact": "emitter", "bias": {"collector": "open"}}
    return deck | {"beside": deck.get("beside", {}) | {"side": side}, "analyses": deck["analyses"] | {"bvebo": bvebo}}


ADDITIONS = {"thermal": with_heat, "sidewall": with_sidewall}


def random_deck(seed: int, index: int, kinds: Sequence[str], additions: Sequence[str] = ()) -> Deck:
    rng = random.Random(f"{seed}/{index}")
    kind = kinds[index % len(kinds)]
    deck, material = KINDS[kind](rng)
    temperature = rng.choice([300, 77, 218, 330] if material == "germanium" else [300, 300, 77, 150, 218, 398, 473])
    lifetime = log_uniform(rng, 1e-9, 1e-4)
    lifetimes = {"electron_lifetime": lifetime, "hole_lifetime": three_digits(lifetime * rng.uniform(0.2, 1))}
    deck.setdefault("materials", {}).setdefault(material, {}).update(lifetimes)
    if rng.random() < 0.25:
        deck["physics"] = {"statistics": "fermi"}
    for addition in additions:
        deck = ADDITIONS[addition](deck, rng)
    return {"title": f"{kind} {seed}/{index}", "temperature": temperature, **deck}
