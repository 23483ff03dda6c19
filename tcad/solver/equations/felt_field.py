"""Assembly for non-local avalanche: the field that electrons have felt over their energy relaxation length.

It is kept for electrons that move down a column and for those that move up it. The field heats only those that it
drives.
"""

from tcad.kernels.elementary import maximum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, load, store, where
from tcad.physics.avalanche import heating_field
from tcad.solver import rows
from tcad.solver.equations.fluxes import across
from tcad.solver.system import System, sign_of

ROUNDING = 0.1  # see `heating_field`; the felt field includes weak fields, where its square root is singular
LEAST_HEATING = 10.0  # V/cm

HeatingSlopes = tuple[Lanes, Lanes, Lanes, Lanes]


@kernel
def edge_field(t: Matrix, i: int) -> Lanes:
    """The field on an edge, in V/cm. A negative field drives electrons downward."""
    return -across(t, rows.POTENTIAL, i) * load(t, rows.FIELD_SCALE, i)


@kernel
def strongest_field(t: Matrix, i: int) -> Lanes:
    """The largest of the local and the felt fields, which bounds the field that any carrier ionises by."""
    felt = maximum(load(t, rows.FELT_FIELD + rows.DOWNWARD, i), load(t, rows.FELT_FIELD + rows.UPWARD, i))
    return maximum(abs(edge_field(t, i)), felt)


@kernel
def edge_heating(t: Matrix, carrier: int, i: int, field: Lanes) -> tuple[Lanes, HeatingSlopes]:
    """The field that heats a carrier, and its slopes by psi and the carrier's phi, on the left and on the right."""
    left, right = load(t, rows.DENSITY + carrier, i), load(t, rows.DENSITY + carrier, i + 1)
    rounding = where(load(t, rows.MEAN_RETENTION, i) * (1 - carrier) > 0.0, ROUNDING, 0.0)
    pressure, virial = load(t, rows.PRESSURE, i), load(t, rows.VIRIAL + carrier, i)
    force, by_field, by_density = heating_field(field, 0.5 * (left + right), pressure, virial, rounding)
    heats = force > LEAST_HEATING
    by_drop = where(heats, force * by_field * load(t, rows.FIELD_SCALE, i) / field, 0.0)
    by_level = where(heats, sign_of(carrier) * force * by_density / (left + right), 0.0)
    by_left = by_level * left * load(t, rows.GAIN + carrier, i)
    by_right = by_level * right * load(t, rows.GAIN + carrier, i + 1)
    return where(heats, force, 0.0), (by_left + by_drop, -by_left, by_right - by_drop, -by_right)


@kernel
def assemble_felt_field(t: Matrix, nodes: int) -> None:
    for i in range(0, nodes, WIDTH):
        field = edge_field(t, i)
        force, slopes = edge_heating(t, rows.ELECTRONS, i, field)
        share = 1.0 - load(t, rows.RETENTION, i)
        store(t, rows.HEATING + rows.DOWNWARD, i, where(field < 0.0, share * force, 0.0))
        store(t, rows.HEATING + rows.UPWARD, i, where(field > 0.0, share * force, 0.0))
        store(t, rows.HEATING_SLOPES, i, share * slopes[0])
        store(t, rows.HEATING_SLOPES + 1, i, share * slopes[1])
        store(t, rows.HEATING_SLOPES + 2, i, share * slopes[2])
        store(t, rows.HEATING_SLOPES + 3, i, share * slopes[3])
    downward = upward = 0.0
    for i in range(nodes):
        j = nodes - 1 - i
        t[rows.FELT_FIELD + rows.DOWNWARD, i], t[rows.FELT_FIELD + rows.UPWARD, j] = downward, upward
        # The 1e-30 keeps a long decay out of the denormal numbers, which are slow.
        downward = t[rows.RETENTION, i] * downward + (t[rows.HEATING + rows.DOWNWARD, i] + 1e-30)
        upward = t[rows.RETENTION, j] * upward + (t[rows.HEATING + rows.UPWARD, j] + 1e-30)


@kernel
def find_felt_edges(system: System) -> None:
    """For each direction, finds the edges from the first that heats electrons to the last on which they ionise."""
    t, columns = system.table, system.columns
    for column in range(len(columns.first_node)):
        for way in range(2):
            heats, ionises = rows.HEATING + way, rows.GENERATION_BY_FELT + way
            opening, closing = (heats, ionises) if way == rows.DOWNWARD else (ionises, heats)
            first, end = columns.end_node[column], 0
            for i in range(columns.first_node[column], columns.end_node[column], WIDTH):
                if i < first and any_lane(load(t, opening, i) != 0.0):
                    first = i
                if any_lane(load(t, closing, i) != 0.0):
                    end = i + WIDTH
            columns.first_felt[column, way], columns.end_felt[column, way] = first, end
