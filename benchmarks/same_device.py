"""Do figures belong to the device, or to the way that the deck asks for them?

Each random deck is rewritten in several ways that describe the same device and the same measurement. A figure agrees
if both give it within 1% or twice their stated errors. One that only the first deck gives is lost.
"""

import argparse
import copy
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import tcad
from benchmarks import rewrites
from benchmarks.random_devices import Deck, diode, log_uniform, planar_transistor, span
from tcad.figures import figure_of

CLOSE = 0.01
MOST_DIFFERING, MOST_LOST = 0.002, 0.01
AREA_POWERS = {"A": 1, "F": 1, "C": 1, "ohm": -1}


def transistor(rng: random.Random) -> tuple[Deck, int]:
    deck, sign = planar_transistor(rng)
    held = {"bias": {"collector": 3 * sign}}
    analyses = {
        "gummel": {"type": "dc", "sweep": {"base": span(0.2 * sign, 1.05 * sign, 35)}, **held},
        "ft": {"type": "ac", "frequency": 1e6, "sweep": {"base": span(0.4 * sign, sign, 25)}, **copy.deepcopy(held)},
        "output": {
            "type": "dc",
            "bias": {"base": f"{0.01 * sign} A/cm^2"},
            "sweep": {"collector": span(0, 8 * sign, 33)},
        },
        "bvceo": {"type": "breakdown", "contact": "collector", "bias": {"base": "open"}},
    }
    return deck | {"area": log_uniform(rng, 1e-6, 1e-3), "analyses": analyses}, sign


def junction(rng: random.Random) -> tuple[Deck, int]:
    deck, _ = diode(rng)
    sign = 1 if "donors" in deck["layers"][-1] else -1
    deck["analyses"]["cv"] = {"type": "ac", "frequency": 1e5, "sweep": {"front": span(0, -2 * sign, 11)}}
    return deck | {"area": 1e-4}, sign


def capacitor(rng: random.Random) -> tuple[Deck, int]:
    """Half of them have traps, and half an implant."""
    dopant, sign = rng.choice([("acceptor", 1), ("donor", -1)])
    body = {"thickness": 3, f"{dopant}s": log_uniform(rng, 1e15, 1e17)}
    body["interface"] = {"traps": rng.choice([0, log_uniform(rng, 1e9, 1e11)])}
    gate = {"at": "top", "type": "gate", "work_function": round(rng.uniform(4.1, 5.2), 2)}
    implant = {"type": dopant, "profile": "gaussian", "peak": log_uniform(rng, 1e16, 3e17), "length": 0.1}
    oxide = {"material": "oxide", "thickness": log_uniform(rng, 0.005, 0.05)}
    return {
        "area": 1e-4,
        "layers": [oxide, body],
        "doping": rng.choice([{}, {"implant": implant | {"at": oxide["thickness"] + rng.uniform(0, 0.3)}}]),
        "contacts": {"front": gate, "back": {"at": "bottom"}},
        "analyses": {"cv": {"type": "ac", "frequency": 1e6, "sweep": {"front": span(-8, 8, 41)}}},
    }, sign


def transient(rng: random.Random) -> tuple[Deck, int]:
    """An inverter or a rectifier, under one pulse."""
    lifetime, load = log_uniform(rng, 3e-8, 1e-6), log_uniform(rng, 300, 3e3)
    deck, sign = rng.choice([planar_transistor, junction])(rng)
    width = 30 * lifetime + 1e-6
    pulse = {"initial": -2 * sign, "pulsed": 4 * sign, "delay": width / 10, "width": width}
    drive = {"pulse": pulse | {"rise": width / 1e3, "fall": width / 1e3}, "resistance": 3 * load}
    bias = {"base": drive, "collector": {"voltage": 3 * sign, "resistance": load}}
    analysis = {
        "type": "transient",
        "stop": 2.2 * width,
        "bias": bias if "base" in deck["contacts"] else {"front": drive},
    }
    materials = {"silicon": {"electron_lifetime": lifetime, "hole_lifetime": lifetime}}
    return deck | {"materials": materials, "analyses": {"pulse": analysis}}, sign


KINDS: dict[str, tuple[Callable[[random.Random], tuple[Deck, int]], list[Callable[[Deck, int], None]]]] = {
    "transistor": (transistor, [*rewrites.OF_SWEEPS, rewrites.by_current, rewrites.behind_a_base_resistor]),
    "diode": (junction, [*rewrites.OF_SWEEPS, rewrites.from_the_back]),
    "mos": (capacitor, [*rewrites.OF_SWEEPS, rewrites.from_the_back, rewrites.behind_a_gate_resistor]),
    "transient": (transient, rewrites.OF_TRANSIENTS),
}


def figures(deck: Deck) -> dict[str, Any]:
    quiet = {name: analysis | {"profiles": "none"} for name, analysis in deck["analyses"].items()}
    return tcad.extract(tcad.run(deck | {"analyses": quiet}))


def compare(first: dict[str, Any], second: dict[str, Any], area_ratio: float) -> Iterator[tuple[str, str, str]]:
    """For each figure of the first: its name, a verdict, and both values."""
    for group in sorted(second.keys() - {"device"}):
        for name, value in first[group].items():
            if not isinstance(value, float | str):
                continue
            other = second[group].get(name)
            if other is None or isinstance(value, str):
                verdict = "lost" if other is None else "agree" if value == other else "differ"
            else:
                scale = area_ratio ** AREA_POWERS.get(figure_of(name).unit, 0)
                errors = (first[group]["errors"][name] or 0) + (second[group]["errors"][name] or 0) / scale
                other /= scale
                verdict = "agree" if abs(other - value) <= max(CLOSE * abs(value), 2 * errors) else "differ"
            yield f"{group}.{name}", verdict, f"{value} and {other} ({second[group]['notes'].get(name)})"


def verdicts(kind: str, seed: int, index: int) -> Iterator[tuple[str, str]]:
    """Of one random deck's figures, each with its details."""
    rng = random.Random(f"{seed}/{index}")
    deck, sign = KINDS[kind][0](rng)
    deck["temperature"] = rng.choice([250, 300, 300, 375])
    return ((verdict, f"{kind} {index}, {details}") for verdict, details in deck_verdicts(kind, deck, sign))


def deck_verdicts(kind: str, deck: dict, sign: int) -> Iterator[tuple[str, str]]:
    first = figures(deck)
    for rewrite in KINDS[kind][1]:
        other = copy.deepcopy(deck)
        rewrite(other, sign)
        for name, verdict, values in compare(first, figures(other), other["area"] / deck["area"]):
            yield verdict, f"{rewrite.__name__}, {name}: {values}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=30, help="decks of each kind")
    parser.add_argument("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    args, met = parser.parse_args(), True
    for kind in args.kinds:
        totals = Counter[str]()
        for verdict, details in (each for index in range(args.count) for each in verdicts(kind, args.seed, index)):
            totals[verdict] += 1
            if verdict != "agree":
                print(verdict, details, flush=True)
        print(f"{kind}: of {totals.total()} figures, {totals['differ']} differ and {totals['lost']} are lost")
        met &= totals["differ"] <= MOST_DIFFERING * totals.total() and totals["lost"] <= MOST_LOST * totals.total()
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
