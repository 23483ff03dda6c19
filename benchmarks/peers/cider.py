"""tcad beside CIDER, on the same 301 nodes."""

import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.peers.cases import DIODE_DECK, DIODE_MESH, GUMMEL, PLAIN_DECK, Case
from benchmarks.peers.netlists import DIODE, LOOSE, NPN, Cider, Circuit, Curves
from benchmarks.peers.report import Report, milliseconds, ratio, rounded
from benchmarks.peers.timing import interleaved
from tcad.results.model import AnalysisResult

ROUNDS = 11
BOUNDS = {"dc": 2e-3, "ac": 5e-3, "transient": 1e-2}  # docs/benchmarks.md gives the reasons
BOTH = ("collector", "base")
COMMON_EMITTER = "vbase base 0 dc {}\nvcollector collector 0 dc 2"

# A sweep's end lies part of a step past its last point, so that rounding cannot lose that point.
GUMMEL_CIRCUIT = Circuit(NPN, COMMON_EMITTER.format(0.2), "dc vbase 0.2 0.9025 0.01", BOTH)
CONTESTS = (
    (GUMMEL, GUMMEL_CIRCUIT),
    (
        Case("Output family", PLAIN_DECK, "output"),
        Circuit(
            NPN,
            "vdecade decade 0 dc -6\nbbase 0 base i=10^v(decade)\nvcollector collector 0 dc 0.05",
            "dc vcollector 0.05 5.075 0.1 vdecade -6 -3.5 1",
            ("collector",),
        ),
    ),
    (
        Case("f_T", PLAIN_DECK, "ft"),
        Circuit(NPN, COMMON_EMITTER.format(0.6), "dc vbase 0.6 0.845 0.02", BOTH, admittances=True),
    ),
    (
        Case("Switching", PLAIN_DECK, "switching"),
        Circuit(
            NPN,
            "vbase drive 0 pwl(0 0 1n 5 200n 5 201n -2)\nrbase drive base 10k\n"
            "vcollector supply 0 dc 5\nrcollector supply collector 1k",
            "tran 4n 1.2u",
            BOTH,
        ),
    ),
    (
        Case("Diode", DIODE_DECK, "forward", DIODE_MESH),
        Circuit(DIODE, "vanode anode 0 dc 0.05", "dc vanode 0.05 1.01 0.05", ("anode",)),
    ),
)


def worst_difference(ours: AnalysisResult, theirs: Curves, circuit: Circuit) -> float:
    """Relative to each current or admittance, and in a transient to each current's peak."""
    currents = np.array([ours.current(contact).ravel() for contact in circuit.currents])
    if ours.type == "transient":
        waves = np.array([np.interp(ours.data["time"], theirs.abscissa, wave) for wave in theirs.currents])
        return float(np.max(abs(currents - waves) / abs(waves).max(axis=1, keepdims=True)))
    differences = [currents / theirs.currents - 1]
    if circuit.admittances:
        admittances = np.array([ours.admittance(*pair).ravel() for pair in product(BOTH, repeat=2)])
        differences.append(admittances / theirs.admittances - 1)
    return float(abs(np.concatenate(differences)).max())


def measure() -> Report:
    report, times, ratios, work = Report(), [], [], []
    for case, circuit in CONTESTS:
        deck = case.load()
        ours = case.run(deck)
        # With the looser tolerance CIDER does not find the switching circuit's operating point directly.
        netlists = ["default"] if ours.type == "transient" else ["default", "loose"]
        with tempfile.TemporaryDirectory() as folder:
            cider = Cider(circuit, deck, Path(folder))
            theirs, clocks = [cider.curves(name) for name in netlists], [partial(cider.time, name) for name in netlists]
            fresh, peer, *loose = interleaved(ROUNDS, case.time_fresh, *clocks)
        loose_time, loose_ratio = (milliseconds(loose[0]), ratio(loose[0], fresh)) if loose else ("n/a", "n/a")
        difference = np.max([worst_difference(ours, curves, circuit) for curves in theirs])
        verdict = report.check(case.title, difference, BOUNDS[ours.type])
        times.append([case.title, milliseconds(peer), loose_time, milliseconds(fresh), *verdict])
        ratios.append([case.title, ratio(peer, fresh), loose_ratio])
        points, counts = ours.data["converged"].size, np.array([theirs[0].iterations, case.iterations()])
        costs = 1e9 * np.median([peer, fresh], axis=1) / counts / case.nodes
        work.append([case.title, points, *map(rounded, [*counts / points, *costs])])
    report.add_table(["Times faster than CIDER", "With its defaults", f"With `{LOOSE}`"], ratios)
    contenders = ["CIDER", f"CIDER, `{LOOSE}`", "tcad"]
    report.add_table(["CPU time, ms", *contenders, "Worst difference", "Bound"], times)
    efforts = product(("Iterations a point", "ns a node and iteration"), ("CIDER", "tcad"))
    report.add_table(["Work", "Points", *map(", ".join, efforts)], work)
    return report
