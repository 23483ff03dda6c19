"""Runs random decks with default settings. Every point must converge, or have no steady state for a stated reason."""

import argparse
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import tcad
from benchmarks.random_decks import ADDITIONS, KINDS, random_deck
from tcad.analyses.needed_kernels import warm_kernels
from tcad.results import AnalysisResult

MOST_VOLTAGE = 2e4  # V; no random device holds more
SLOW = 20.0  # s
NO_STEADY_STATE = ("wholly depleted", "thermal runaway")


def faults_of(name: str, analysis: AnalysisResult) -> list[str]:
    faults = [f"{name}: {failure}" for failure in analysis.failures if not any(map(failure.count, NO_STEADY_STATE))][:1]
    highest = max(np.nanmax(abs(analysis.voltage(contact)), initial=0.0) for contact in analysis.contacts)
    return faults if highest < MOST_VOLTAGE else [*faults, f"{name}: a contact is at {highest:.3g} V"]


def run_one(seed: int, kinds: list[str], additions: list[str], index: int) -> tuple[float, list[str], bool]:
    """The CPU time, what failed, and whether every analysis met the mesh tolerance."""
    start = time.process_time()
    deck = tcad.load_deck(random_deck(seed, index, kinds, additions))
    try:
        results = tcad.run(deck, workers=1)
    except tcad.DeckError as error:
        return time.process_time() - start, [str(error)], False
    tcad.extract(results)
    failures = [fault for name, analysis in results.items() for fault in faults_of(name, analysis)]
    accurate = all(analysis.mesh_error <= deck.mesh.tolerance for analysis in results.values())
    return time.process_time() - start, failures, accurate


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--kinds", default=",".join(KINDS))
    parser.add_argument("--add", choices=ADDITIONS, action="append", default=[], help="to every deck")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    warm_kernels()
    times, failed, inaccurate = [], 0, 0
    with ProcessPoolExecutor(args.workers) as pool:
        outcomes = pool.map(partial(run_one, args.seed, args.kinds.split(","), args.add), range(args.count))
        for index, (seconds, failures, accurate) in enumerate(outcomes):
            times.append(seconds)
            failed += bool(failures)
            inaccurate += not accurate
            problems = failures or ([] if accurate else ["missed the mesh tolerance"])
            for problem in problems + [f"took {seconds:.0f} s"] * (seconds > SLOW):
                print(f"{args.seed}/{index} {problem}", flush=True)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{args.count - failed} of {args.count} decks passed, and {args.count - inaccurate} met "
        f"the mesh tolerance. CPU time a deck: median {statistics.median(times):.2f} s, longest {max(times):.1f} s "
        f"({args.seed}/{times.index(max(times))}). Peak memory: {megabytes:.0f} MB."
    )
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
