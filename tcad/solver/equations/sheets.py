"""Assembly across an emitter stripe: each column's sheet conductance, q times the integral of mu p, and its slopes."""

from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, load, store, total, zero
from tcad.solver import rows
from tcad.solver.system import LEAST_SHEET_CONDUCTANCE, System, sign_of


@kernel
def assemble_sheets(system: System) -> None:
    columns = system.columns
    for column in range(len(columns.first_node)):
        carrier = columns.sheet_carrier[column]
        if carrier >= 0:
            sheet = _sheet(system.table, columns.first_node[column], columns.end_node[column], carrier)
            columns.sheet_conductance[column] = sheet + LEAST_SHEET_CONDUCTANCE


@kernel
def _sheet(t: Matrix, first: int, end: int, carrier: int) -> float:
    """A column's sheet conductance. Injected carriers count too, in the base and where it is pushed out."""
    conductance, sign = zero(), sign_of(carrier)
    for i in range(first, end, WIDTH):
        charge = load(t, rows.DENSITY + carrier, i) * load(t, rows.VOLUME, i) * load(t, rows.IN_SHEET, i)
        mobility = load(t, rows.MOBILITY + carrier, i)
        conductance += charge * mobility
        own = sign * charge * (mobility * load(t, rows.GAIN + carrier, i) + load(t, rows.MOBILITY_BY_OWN + carrier, i))
        other = sign * charge * load(t, rows.MOBILITY_BY_OTHER + carrier, i)
        store(t, rows.SHEET_SLOPE + rows.PSI, i, own - other)
        store(t, rows.SHEET_SLOPE + rows.phi_of(carrier), i, -own)
        store(t, rows.SHEET_SLOPE + rows.phi_of(1 - carrier), i, other)
    return total(conductance)
