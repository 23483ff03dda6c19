"""The standard sheet of random transistors and diodes: does every line solve, and does its error cover the truth?"""

import argparse
import statistics
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import tcad
from benchmarks.random_decks import random_deck
from tcad.analyses.needed_kernels import warm_kernels
from tcad.analyses.specs.datasheet import DataSheet
from tcad.results.specs import SpecResult

EXACT_MESH = {"mesh.tolerance": 2e-4, "mesh.max_nodes": 6000}


class Outcome(NamedTuple):
    seconds: float
    lines: dict[str, SpecResult]
    exact: dict[str, SpecResult]


def run_one(seed: int, kinds: list[str], with_exact: bool, index: int) -> Outcome:
    deck, start = tcad.load_deck(random_deck(seed, index, kinds)), time.process_time()
    lines = DataSheet(deck).lines
    seconds = time.process_time() - start
    if not with_exact:
        return Outcome(seconds, lines, {})
    specs = {name: {"measure": line.measure, "at": line.at} for name, line in lines.items()}
    return Outcome(seconds, lines, tcad.run(deck.with_overrides({"specs": specs, **EXACT_MESH}), only="specs").specs)


def report_errors(outcomes: list[Outcome]) -> None:
    by_measure = defaultdict(list)
    for outcome in outcomes:
        for name, line in outcome.lines.items():
            if line.value and line.error and (exact := outcome.exact[name].value):
                for key in ("**All**", line.measure):
                    by_measure[key].append((abs(line.value / exact - 1), line.error / line.value))
    print("| Measure | Count | Largest true error | Within twice the stated error | Stated error, median |")
    print("| --- | --: | --: | --: | --: |")
    for measure, pairs in by_measure.items():
        covered = statistics.fmean(true <= 2 * stated for true, stated in pairs)
        stated = statistics.median(stated for _, stated in pairs)
        print(f"| {measure} | {len(pairs)} | {max(pairs)[0]:.2%} | {covered:.1%} | {stated:.3%} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--kinds", default="bjt,diode,bjt,material")
    parser.add_argument("--errors", action="store_true", help="solve each sheet again on a far finer mesh")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    warm_kernels()
    with ProcessPoolExecutor(args.workers) as pool:
        outcomes = list(pool.map(partial(run_one, args.seed, args.kinds.split(","), args.errors), range(args.count)))
    counts = Counter[str]()
    for index, outcome in enumerate(outcomes):
        for name, line in outcome.lines.items():
            counts[status := "failed" if not line.solved else "withheld" if line.value is None else "given"] += 1
            if status != "given":
                print(f"{args.seed}/{index} {name} {status}: {line.note}")
    times = [outcome.seconds for outcome in outcomes]
    print(f"{counts['given']} lines given, {counts['withheld']} withheld and {counts['failed']} failed.")
    longest = f"{max(times):.1f} s ({args.seed}/{times.index(max(times))})"
    print(f"CPU time a sheet: median {statistics.median(times):.2f} s, longest {longest}.")
    if args.errors:
        report_errors(outcomes)
    return bool(counts["failed"])


if __name__ == "__main__":
    sys.exit(main())
