"""How the Gummel sweep's time and memory grow with the nodes and with the points."""

import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.peers.cases import GUMMEL, NPN_MESH, Case
from benchmarks.peers.report import Report, milliseconds, ratio, rounded
from benchmarks.peers.timing import cpu_time, interleaved
from tcad.results.model import Array

ROUNDS = 5
MESH_BOUND = 2e-2  # the discretisation error on 301 nodes; it must fall with the square of the cells' size
STEP_BOUND = 1e-5  # the voltage step may change only what Newton's method leaves


class Size(NamedTuple):
    pieces: int  # that each of the 300 cells is cut into
    steps: int  # that each 10 mV is cut into
    profiles: str = "none"


# Each size, and the one with a tenth of its nodes or points.
SIZES = {
    Size(1, 1): None,
    Size(10, 1): Size(1, 1),
    Size(100, 1): Size(10, 1),
    Size(1, 10): Size(1, 1),
    Size(1, 100): Size(1, 10),
    Size(1, 1, "all"): None,
    Size(1, 10, "all"): Size(1, 1, "all"),
}


def case_of(size: Size, folder: Path) -> Case:
    depths, mesh = np.loadtxt(NPN_MESH), folder / f"mesh_{size.pieces}.txt"
    places = np.arange((len(depths) - 1) * size.pieces + 1) / size.pieces
    np.savetxt(mesh, np.interp(places, np.arange(len(depths)), depths))
    changes = {"analyses.gummel.sweep.base.step": 0.01 / size.steps, "analyses.gummel.profiles": size.profiles}
    return replace(GUMMEL, mesh=mesh, changes=changes)


def time_once(case: Case) -> float:
    return cpu_time(partial(case.run, case.load()))


def currents_and_peak(case: Case) -> tuple[Array, float]:
    """The peak is in MB. The kernels allocate nothing, so Python's and NumPy's allocations are all there is."""
    deck = case.load()
    tracemalloc.start()
    result = case.run(deck)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([result.current("collector"), result.current("base")]), peak / 1e6


def measure() -> Report:
    report, rows, growth = Report(), [], []
    with tempfile.TemporaryDirectory() as folder:
        cases = {size: case_of(size, Path(folder)) for size in SIZES}
        time_once(cases[Size(1, 1, "all")])  # loads all that a run imports
        samples = interleaved(ROUNDS, *(partial(time_once, case) for case in cases.values()))
        times = dict(zip(SIZES, samples, strict=True))
        solved = {size: currents_and_peak(case) for size, case in cases.items()}
        for size, smaller in SIZES.items():
            (currents, peak), iterations = solved[size], cases[size].iterations()
            nodes = cases[size].nodes
            title = f"{nodes:,} nodes, {currents.shape[1]:,} points" + ", all profiles" * (size.profiles == "all")
            cost = 1e9 * median(times[size]) / iterations / nodes
            rows.append([title, milliseconds(times[size]), rounded(peak), f"{iterations:,}", rounded(cost)])
            if smaller:
                what, bound = ("nodes", MESH_BOUND / smaller.pieces**2) if size.pieces > 1 else ("points", STEP_BOUND)
                earlier, earlier_peak = solved[smaller]
                verdict = report.check(
                    title, abs(earlier / currents[:, :: size.steps // smaller.steps] - 1).max(), bound
                )
                growth.append([title, what, ratio(times[size], times[smaller]), rounded(peak / earlier_peak), *verdict])
    report.add_table(["Size", "CPU time, ms", "Peak memory, MB", "Iterations", "ns a node and iteration"], rows)
    report.add_table(["Growth to", "From a tenth of the", "Time", "Memory", "Change in the currents", "Bound"], growth)
    return report
