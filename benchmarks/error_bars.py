"""How right the figures of coarse sweeps are, and how honest their errors: against 801 points on a finer mesh."""

import argparse
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import tcad
from benchmarks.random_circuits import random_circuit
from benchmarks.random_decks import KINDS, random_deck
from benchmarks.random_devices import span
from tcad.analyses.needed_kernels import warm_kernels

EXAMPLES = Path(__file__).parents[1] / "decks"
POINTS, EXACT_POINTS = (9, 17, 33, 81), 801
# Without the node limit, the last digit of a cold leakage current would take minutes a deck.
EXACT_MESH = {"mesh.tolerance": 5e-4, "mesh.max_nodes": 3000}
# A stripe has up to 48 columns, which would take gigabytes with those.
STRIPE_POINTS, STRIPE_MESH = 101, {"mesh.tolerance": 1e-3, "mesh.max_nodes": 1500}
NO_NUMBERS = ("mechanism", "rolloff_cause", "breakdown_part", "early_window", "reverse_early_window")
CLOSE = 0.02
# Of all figures, and of each kind: the least shares that are close, and that are within twice their error.
TARGETS, TARGETS_OF_A_KIND = (0.95, 0.99), (0.9, 0.95)


class Sample(NamedTuple):
    """One figure of one run. NaN stands for a figure that is withheld."""

    figure: str
    value: float
    error: float
    exact: float


def example_transistors() -> list[Path]:
    decks = {path: tcad.load_deck(path) for path in sorted(EXAMPLES.glob("*.yaml"))}
    return [path for path, deck in decks.items() if deck.is_transistor and deck.analyses]


def random_transistor(seed: int, index: int) -> dict[str, Any]:
    """With one of its output curves and, in turn, its f_T, its capacitances or its inverse gain."""
    deck = random_deck(seed, index, ["bjt"])
    sign = 1 if deck["doping"]["emitter"]["type"] == "donor" else -1
    family, ac = deck["analyses"]["output"]["family"], {"type": "ac", "frequency": [1e5]}
    family["base"] = [family["base"][index % 3]]
    ft = {"ft": {**ac, "bias": {"collector": 1.5 * sign}, "sweep": {"base": span(0.5 * sign, sign, 9)}}}
    capacitances = {f"cj{name[0]}": {**ac, "sweep": {name: span(0, 2 * sign, 9)}} for name in ("collector", "emitter")}
    inverse = {"type": "dc", "bias": {"emitter": sign}, "sweep": {"base": span(0.2 * sign, 0.9 * sign, 9)}}
    deck["analyses"] |= (ft, capacitances, ft, {"inverse": inverse})[index % 4]
    return deck


def random_diode(seed: int, index: int) -> dict[str, Any]:
    """A junction with its capacitance, a Schottky diode or a MOS capacitor."""
    deck = random_deck(seed, index, ["diode", "material", "diode", "surface"])
    if "forward" in deck["analyses"]:
        reverse = -2 * np.sign(deck["analyses"]["forward"]["sweep"]["front"]["to"]).item()
        deck["analyses"]["cv"] = {"type": "ac", "frequency": [1e5], "sweep": {"front": span(0, reverse, 9)}}
    return deck


def usual_sources(seed: int, count: int) -> list[Any]:
    """The examples, `count` transistors, as many diodes, and a third as many layouts and switching circuits each."""
    return [
        *example_transistors(),
        *(random_transistor(seed, index) for index in range(count)),
        *(random_diode(seed, index) for index in range(count)),
        *(random_deck(seed, index, ["layout"]) for index in range(count // 3)),
        *(random_circuit(seed, index) for index in range(count // 3)),
    ]


def with_points(deck: tcad.Deck, points: int) -> tcad.Deck:
    """Every sweep between the same ends."""
    overrides: dict[str, Any] = {f"analyses.{name}.profiles": "none" for name in deck.analyses}
    for name, analysis in deck.analyses.items():
        sweep = getattr(analysis, "sweep", None)
        if sweep and sweep.kind == "voltage" and not sweep.resistance:
            overrides[f"analyses.{name}.sweep"] = {sweep.contact: span(sweep.values[0], sweep.values[-1], points)}
    return deck.with_overrides(overrides)


def exact_results(deck: tcad.Deck) -> tcad.Results:
    points, mesh = (STRIPE_POINTS, STRIPE_MESH) if deck.geometry else (EXACT_POINTS, EXACT_MESH)
    return tcad.run(with_points(deck, points).with_overrides(mesh), workers=1)


def samples(deck: tcad.Deck, exact: dict[str, Any]) -> Iterator[tuple[str, Sample]]:
    """Each with the run that it is from. An analysis that has no sweep is run once."""
    swept = [name for name, analysis in deck.analyses.items() if getattr(analysis, "sweep", None)]
    for points in POINTS:
        names = list(deck.analyses) if points == POINTS[0] else swept
        figures = tcad.extract(tcad.run(with_points(deck, points), only=names, workers=1))
        for name in names:
            for figure, error in figures[name]["errors"].items():
                if figure not in NO_NUMBERS:
                    columns = (figures[name][figure], error, exact[name].get(figure))
                    for row in np.broadcast(*(np.array(column, float) for column in columns)):
                        yield f"{name}, {points} points", Sample(figure, *row)


def compare(source: Any) -> list[Sample]:
    deck = tcad.load_deck(source)
    return [sample for _, sample in samples(deck, tcad.extract(exact_results(deck)))]


def report(found: list[Sample]) -> bool:
    """Prints the table, and says whether the targets are met. A figure that the exact run withholds counts as wrong."""
    by_figure = defaultdict(list)
    for sample in found:
        by_figure[sample.figure].append(sample)
    print("| Figure | Count | Withheld | Within 2% | Within twice the stated error | Stated error, median |")
    print("| --- | --: | --: | --: | --: | --: |")
    met = True
    for figure, group in {"**All**": found, **by_figure}.items():
        given = [each for each in group if np.isfinite(each.value)]
        if given:
            withheld = sum(np.isfinite(each.exact) and np.isnan(each.value) for each in group)
            close = statistics.fmean(abs(each.value - each.exact) <= CLOSE * abs(each.exact) for each in given)
            covered = statistics.fmean(abs(each.value - each.exact) <= 2 * each.error for each in given)
            stated = statistics.median([each.error / abs(each.value) for each in given if each.value] or [0.0])
            print(f"| {figure} | {len(given)} | {withheld} | {close:.1%} | {covered:.1%} | {100 * stated:.2g}% |")
            least_close, least_covered = TARGETS if group is found else TARGETS_OF_A_KIND
            met &= close >= least_close and covered >= least_covered
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=50, help="random decks")
    parser.add_argument("--kinds", nargs="+", choices=list(KINDS), help="these, in place of the usual sample")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    warm_kernels()
    sources: list[Any]
    if args.kinds:
        sources = [random_deck(args.seed, index, args.kinds) for index in range(args.count)]
    else:
        sources = usual_sources(args.seed, args.count)
    with ProcessPoolExecutor(args.workers) as pool:
        found = [sample for each in pool.map(compare, sources) for sample in each]
    return 0 if report(found) else 1


if __name__ == "__main__":
    sys.exit(main())
