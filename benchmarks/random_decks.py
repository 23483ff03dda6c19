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


def random_deck(seed: int, index: int, kinds: Sequence[str]) -> Deck:
    rng = random.Random(f"{seed}/{index}")
    kind = kinds[index % len(kinds)]
    deck, material = KINDS[kind](rng)
    temperature = rng.choice([300, 77, 218, 330] if material == "germanium" else [300, 300, 77, 150, 218, 398, 473])
    lifetime = log_uniform(rng, 1e-9, 1e-4)
    lifetimes = {"electron_lifetime": lifetime, "hole_lifetime": three_digits(lifetime * rng.uniform(0.2, 1))}
    deck.setdefault("materials", {}).setdefault(material, {}).update(lifetimes)
    if rng.random() < 0.25:
        deck["physics"] = {"statistics": "fermi"}
    return {"title": f"{kind} {seed}/{index}", "temperature": temperature, **deck}
