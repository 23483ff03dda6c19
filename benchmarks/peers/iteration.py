"""What one Newton iteration costs a node, where that goes, and how much of its arithmetic is vectorised."""

import re
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.peers.cases import DEFAULT_DECK, PLAIN_DECK, Case, solver_for
from benchmarks.peers.report import Failed, Report, ratio, rounded
from benchmarks.peers.timing import cpu_time, interleaved
from tcad.kernels.cache import target_machine
from tcad.kernels.compiler import optimized_module
from tcad.kernels.entries import entry
from tcad.solver import bias
from tcad.solver.equations import fluxes, generation, nodes
from tcad.solver.equations.assembly import assemble
from tcad.solver.paths.newton import find_step
from tcad.solver.solver import Load
from tcad.solver.system import System, Workspace

ROUNDS, REPEATS = 15, 100
BASE = 1  # the contact's place, from the top
BASE_VOLTAGES = np.linspace(0.2, 0.9, 71)
SAMPLED = slice(3, None, 7)
SWEEPS = (
    (Case("Constant mobility, collector at 2 V", PLAIN_DECK, "gummel"), 2.0),
    (Case("Default physics, collector at 2 V", DEFAULT_DECK, "gummel"), 2.0),
    (Case("Default physics, collector at 10 V", DEFAULT_DECK, "gummel"), 10.0),
)

# Double-precision arithmetic on x86-64, then on AArch64.
_X86 = r"v?(?:add|sub|mul|div|sqrt|min|max|fn?m(?:add|sub)\d+)"
_ARM = r"f(?:add|sub|mul|div|sqrt|min|max|minnm|maxnm|ml[as]|n?madd|n?msub)"
VECTOR = re.compile(rf"^\s+(?:{_X86}pd\s|{_ARM}\b.*\.2d)", re.MULTILINE)
SCALAR = re.compile(rf"^\s+(?:{_X86}sd\s|{_ARM}\s+d\d)", re.MULTILINE)


@entry
def repeat_assembly(system: System, work: Workspace, repeats: int) -> int:
    for _ in range(repeats):
        nodes.forget_mobility(system.table, system.nodes)
        assemble(system, 0.0)
    return 0


@entry
def repeat_ladder(system: System, work: Workspace, repeats: int) -> int:
    for _ in range(repeats):
        find_step(system, work, 0.0)
    return 0


class Cost(NamedTuple):
    """In ns a node and iteration."""

    assembly: float
    ladder: float
    rest: float
    whole: float


class Sweep:
    """A Gummel sweep that is timed whole, and in its phases at states along it."""

    def __init__(self, case: Case, collector: float) -> None:
        self.solver, self.states = solver_for(case.load()), []
        for base in (BASE_VOLTAGES[0], *BASE_VOLTAGES[SAMPLED]):
            bias.reach(self.solver, (Load(), Load(base), Load(collector)))
            self.states.append(self.solver.snapshot())
        repeat_assembly(self.solver.system, self.solver.work, 0)  # loads the machine code

    def cost(self) -> Cost:
        solver, (start, *states) = self.solver, self.states
        solver.restore(start)
        before, out = solver.iterations, solver.new_record(len(BASE_VOLTAGES))
        whole = cpu_time(partial(solver.sweep, BASE, BASE_VOLTAGES, out)) / (solver.iterations - before)
        if np.isnan(out.currents).any():
            raise Failed("a point of the timed sweep did not converge")
        phases = np.zeros(2)
        for state in states:
            solver.restore(state)
            calls = (partial(phase, solver.system, solver.work, REPEATS) for phase in (repeat_assembly, repeat_ladder))
            phases += [cpu_time(call) / REPEATS / len(states) for call in calls]
        return Cost(*(1e9 * seconds / solver.system.nodes for seconds in (*phases, whole - phases.sum(), whole)))


def _charges(system: System) -> int:
    nodes.assemble_charges(system.table, system.nodes, system.models)
    return 0


def _recombination(system: System) -> int:
    nodes.assemble_recombination(system.table, system.nodes)
    return 0


def _mobility(system: System) -> int:
    nodes.assemble_mobility(system.table, system.nodes)
    return 0


def _fluxes(system: System, carrier: int) -> int:
    fluxes.assemble_fluxes(system.table, system.nodes, carrier, system.models)
    return 0


def _generation(system: System, rate: float) -> int:
    generation.assemble_generation(system.table, system.nodes, system.models, system.reservoirs, rate)
    return 0


ASSEMBLY_KERNELS: dict[str, Callable[..., int]] = {
    "Densities and charge": _charges,
    "Recombination": _recombination,
    "Klaassen mobility": _mobility,
    "Fluxes and velocity saturation": _fluxes,
    "Avalanche and tunnelling": _generation,
}


def count_instructions(function: Callable[..., int]) -> list[object]:
    code = target_machine().emit_assembly(optimized_module([function]))
    vector, scalar = len(VECTOR.findall(code)), len(SCALAR.findall(code))
    return [vector, scalar, f"{vector / (vector + scalar):.0%}" if vector + scalar else "n/a"]


def measure() -> Report:
    report, rows = Report(), []
    samples = interleaved(ROUNDS, *(Sweep(*sweep).cost for sweep in SWEEPS))
    for (case, _), costs in zip(SWEEPS, samples, strict=True):
        relative = ratio((cost.whole for cost in costs), (cost.whole for cost in samples[0]))
        medians = (rounded(median(part)) for part in zip(*costs, strict=True))
        rows.append([case.title, *medians, "1" if costs is samples[0] else relative])
    report.add_table(
        ["ns a node and iteration", "Assembly", "Ladder", "Rest", "Whole", "Against constant mobility"], rows
    )
    counts = ([title, *count_instructions(function)] for title, function in ASSEMBLY_KERNELS.items())
    report.add_table(["Arithmetic instructions", "Vector", "Scalar", "Vector share"], counts)
    return report
