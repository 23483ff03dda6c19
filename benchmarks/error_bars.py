"""How honest the stated errors are: every figure at the default tolerance against a run at 1e-4."""

import argparse
import statistics
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import tcad
from benchmarks import reference
from benchmarks.random_decks import KINDS, random_deck
from tcad.analyses.warm import warm_kernels

REFERENCE_DECKS = sorted(reference.ROOT.glob("*/deck.yaml"))
# Without the node limit, the last digit of a cold leakage current would take minutes a deck.
TIGHT = {"mesh.tolerance": 1e-4, "mesh.max_nodes": 6000}
LEAST_COVERAGE = 0.95


def compare(source: Any) -> list[tuple[str, float, float]]:
    """(figure, true error, stated error) of every figure that both runs give."""
    deck = tcad.load_deck(source)
    deck = deck.with_overrides({f"analyses.{name}.profiles": "none" for name in deck.analyses})
    usual, tight = (tcad.extract(tcad.run(each)) for each in (deck, deck.with_overrides(TIGHT)))
    found = []
    for name in deck.analyses:
        for figure, stated in usual[name]["errors"].items():
            if figure not in ("mechanism", "early_window"):
                columns = (
                    np.atleast_1d(np.array(x, float)) for x in (usual[name][figure], tight[name][figure], stated)
                )
                rows = zip(*columns, strict=True)
                found += [
                    (figure, abs(value - exact), error)
                    for value, exact, error in rows
                    if np.isfinite([value, exact, error]).all()
                ]
    return found


def summary(pairs: list[tuple[float, float]]) -> tuple[float, float]:
    """The share of true errors within twice the stated one, and the median of stated over true."""
    covered = sum(true <= 2 * stated for true, stated in pairs) / len(pairs)
    return covered, statistics.median([stated / true for true, stated in pairs if true] or [np.nan])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100, help="random decks, beside the reference ones")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    warm_kernels()
    sources = [*REFERENCE_DECKS, *(random_deck(args.seed, index, list(KINDS)) for index in range(args.count))]
    by_figure = defaultdict(list)
    with ProcessPoolExecutor(args.workers) as pool:
        for found in pool.map(compare, sources):
            for figure, true, stated in found:
                by_figure[figure].append((true, stated))
    by_figure["all"] = [pair for pairs in by_figure.values() for pair in pairs]
    print("| figure | count | true error within twice the stated | median of stated / true |\n|---|--:|--:|--:|")
    for figure, pairs in by_figure.items():
        covered, ratio = summary(pairs)
        print(f"| {figure} | {len(pairs)} | {covered:.1%} | {ratio:.2f} |")
    return int(summary(by_figure["all"])[0] < LEAST_COVERAGE)


if __name__ == "__main__":
    sys.exit(main())
