"""The admittance matrix: the same assembly and the same ladder, in complex arithmetic."""

from typing import NamedTuple

from tcad.kernels.entries import entry
from tcad.kernels.jit import ComplexMatrix, ComplexStack, ComplexVector, Stack, Vector, kernel
from tcad.solver.equations.assembly import assemble
from tcad.solver.linear.border import (
    build_border_matrix,
    choose_probes,
    list_live_unknowns,
    load_unit,
    respond,
    solve_dense,
)
from tcad.solver.paths.storage import restore
from tcad.solver.system import System


class ComplexWorkspace(NamedTuple):
    """`Workspace`, in complex numbers."""

    factors: ComplexMatrix
    responses: ComplexStack
    readings: ComplexMatrix
    dense: ComplexMatrix
    border: ComplexVector


@entry
def admittances(system: System, work: ComplexWorkspace, states: Stack, omegas: Vector, out: ComplexStack) -> int:
    """Fills out[state * len(omegas) + frequency, row, column], with the drives as they stand in the table."""
    for index in range(len(states)):
        restore(system, states[index])
        assemble(system, 0.0)
        choose_probes(system)
        count = list_live_unknowns(system, True)
        for frequency in range(len(omegas)):
            _admittance(system, work, complex(0.0, omegas[frequency]), count, out[index * len(omegas) + frequency])
    return 0


@kernel
def _admittance(system: System, work: ComplexWorkspace, rate: complex, count: int, out: ComplexMatrix) -> None:
    for slot in range(count):
        load_unit(system, work, system.live[slot])
        respond(system, work, rate, False, 1 + slot, slot == 0)
    for driven in range(len(out)):
        build_border_matrix(system, work, count)
        for row in range(count):
            work.dense[row, count] = 1.0 if row == driven else 0.0
        solve_dense(work.dense, count)
        for contact in range(len(out)):
            current = 0j
            for slot in range(count):
                current += work.dense[slot, count] * work.readings[1 + slot, contact]
            out[contact, driven] = current
