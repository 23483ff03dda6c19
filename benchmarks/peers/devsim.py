"""tcad beside DEVSIM, on the same 301 nodes, with the full physics too."""

import contextlib
import io
import os
import time
from collections.abc import Callable
from ctypes.util import find_library
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from benchmarks.peers.cases import FULL_DECK, PLAIN_DECK, Case
from benchmarks.peers.report import Missing, Report, milliseconds, ratio, rounded
from tcad.results.model import AnalysisResult, Array

if TYPE_CHECKING:
    from benchmarks.peers.devsim_solver import DevsimSolver

ROUNDS = 3
STEEP = 4.0  # d ln I / d ln V, beyond which a breakdown trace steps the current


class Trace(NamedTuple):
    theirs: Array
    ours: Array
    points: int


def gummel(solver: "DevsimSolver", ours: AnalysisResult, area: float) -> Trace:
    """Both currents at each of our base voltages."""
    contacts = ("collector", "base")
    list(solver.sweep_voltage("collector", ours.voltage("collector")[:1]))
    steps = solver.sweep_voltage("base", ours.voltage("base"))
    currents = np.array([[area * solver.current(name) for name in contacts] for is_stop in steps if is_stop])
    return Trace(currents, np.column_stack([ours.current(name) for name in contacts]), len(currents))


def breakdown(solver: "DevsimSolver", ours: AnalysisResult, area: float) -> Trace:
    """Voltage steps while the current is flat, then the voltage at each of our currents, through the snapback."""
    from benchmarks.peers.devsim_solver import Drive

    list(solver.sweep_voltage("collector", [0.5]))
    solver.jump("base", Drive(0.0, is_current=True))
    voltage, current, points = 0.5, solver.current("collector"), 0

    def is_near_last_point() -> bool:
        return 0.5 < solver.current("collector") / current < 3

    for _ in solver.sweep_voltage("collector", [1e3], is_near_last_point):
        steepness = np.log(solver.current("collector") / current) / np.log(solver.voltage("collector") / voltage)
        voltage, current, points = solver.voltage("collector"), solver.current("collector"), points + 1
        if steepness > STEEP:
            break
    densities = ours.current("collector") / area
    beyond = densities > current
    voltages = [
        solver.voltage("collector") for is_stop in solver.sweep_current("collector", densities[beyond]) if is_stop
    ]
    return Trace(np.array(voltages), ours.voltage("collector")[beyond], points + len(voltages))


class Contest(NamedTuple):
    case: Case
    trace: Callable[["DevsimSolver", AnalysisResult, float], Trace]
    bound: float


CONTESTS = (
    Contest(Case("Gummel, constant mobility", PLAIN_DECK, "gummel"), gummel, 1e-4),
    Contest(Case("Gummel, full physics", FULL_DECK, "gummel"), gummel, 2e-3),
    Contest(Case("BV_CEO, full physics", FULL_DECK, "bvceo"), breakdown, 2e-3),
)


def _load_devsim() -> None:
    if library := find_library("openblas"):
        os.environ.setdefault("DEVSIM_MATH_LIBS", library)
    try:
        import_module("devsim")
    except (ImportError, RuntimeError) as error:
        raise Missing(f"DEVSIM does not load ({error}). It needs the 'peers' extra and OpenBLAS") from None


def _solve(contest: Contest, ours: AnalysisResult) -> tuple[Trace, int, float]:
    """The trace, and its iterations and CPU seconds from equilibrium on. Building the models is not timed."""
    from benchmarks.peers.devsim_solver import DevsimSolver

    deck = contest.case.load()
    solver = DevsimSolver(deck)
    solver.iterations, began = 0, time.process_time()
    trace = contest.trace(solver, ours, deck.area)
    return trace, solver.iterations, time.process_time() - began


def measure() -> Report:
    report, times, work = Report(), [], []
    with contextlib.redirect_stdout(io.StringIO()):  # DEVSIM logs every iteration
        _load_devsim()
        for contest in CONTESTS:
            case, peer, fresh = contest.case, [], []
            ours = case.run(case.load())
            for _ in range(ROUNDS):
                trace, iterations, seconds = _solve(contest, ours)
                peer.append(seconds)
                fresh.append(case.time_fresh())
            verdict = report.check(case.title, abs(trace.ours / trace.theirs - 1).max(), contest.bound)
            times.append([case.title, milliseconds(peer), milliseconds(fresh), ratio(peer, fresh), *verdict])
            points = ours.data["converged"].size
            work.append(
                [
                    case.title,
                    trace.points,
                    points,
                    rounded(iterations / trace.points),
                    rounded(case.iterations() / points),
                ]
            )
    report.add_table(["CPU time, ms", "DEVSIM", "tcad, fresh deck", "Times faster", "Worst difference", "Bound"], times)
    heading = [f"{what}, {who}" for what in ("Points", "Iterations a point") for who in ("DEVSIM", "tcad")]
    report.add_table(["Work", *heading], work)
    return report
