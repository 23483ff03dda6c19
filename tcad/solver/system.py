"""The data structures of the compiled solver."""

from typing import NamedTuple

from tcad.kernels.jit import IndexMatrix, Indices, Matrix, Stack, Vector, kernel

PIN = 2.0**120  # a conductance beside which any edge's is lost in rounding
LEAST_SHEET_CONDUCTANCE = 1e-15  # S per square; a wholly depleted base still ties its columns together

# The rows of a response: the steps of the three unknowns, and then each carrier's current.
RESPONSE_FLUX, RESPONSE_ROWS = 3, 5

# The fields of a roaming contact, of a reservoir, and of a step in a band edge.
ROAMING_PORT, ROAMING_CARRIER, HOME_NODE, FIRST_NODE, END_NODE, ROAMING_FIELDS = range(6)
RESERVOIR_NODE, RESERVOIR_CARRIER, RESERVOIR_FIELDS = range(3)
STEP_EDGE, STEP_CARRIER, HIGH_SIDE, STEP_FIELDS = range(4)

# The entries of `System.counters`.
ITERATIONS, FAILED_SOLVES, KNOWN_POINTS, WORST_UNKNOWN, WORST_NODE, COUNTER_COUNT = range(6)

# The entries of `Heat.status`: the rise at which the device is held, or FREE; and as of the last Newton step, the rise
# that its power would give, and the slope of that by the temperature. From a loop gain of 1 it is unstable.
HELD_RISE, DRIVEN_RISE, LOOP_GAIN, STATUS_COUNT = range(4)
FREE = -1.0


class Models(NamedTuple):
    """Which terms the assembly needs at all; each flag is 0 or 1."""

    fermi: int
    incomplete_ionization: int
    klaassen: int
    saturation: int
    avalanche: int
    nonlocal_avalanche: int
    tunneling: int
    light: int
    heating: int


class Columns(NamedTuple):
    """Where each column lies in the table. It starts on a whole vector, and no edge joins it to the next."""

    first_node: Indices
    end_node: Indices
    first_port: Indices  # of its contacts, from top to bottom; one more entry ends the last column's
    first_reservoir: Indices  # likewise
    sheet_carrier: Indices  # the base's majority carrier in a column of a stripe; else -1
    sheet_conductance: Vector  # S per square, as last assembled
    first_felt: IndexMatrix  # (column, way): the edges over which the field that electrons have felt is carried
    end_felt: IndexMatrix


class Wiring(NamedTuple):
    """The resistors and the joins between the terminals and the columns' contacts.

    Resistor m carries the sum of incidence[m, port] times each contact's current, and its drop counts by the same
    shares. That is a series resistor where they are 1, and a high-order rule across an emitter stripe.
    """

    terminal_of: Indices  # for each port
    column_of: Indices
    joined_to: Indices  # for each terminal, the one whose drive feeds it: as a rule, itself
    sensed: Indices  # for each terminal, the one whose current its drive sets: as a rule, itself
    behind_resistor: Indices  # for each port, 1 or 0
    incidence: Matrix
    resistance: Vector  # for a stretch of a stripe, times its column's sheet conductance
    sheet_column: Indices  # that column, or -1


class Interfaces(NamedTuple):
    """The band steps and the trap sites between the layers."""

    steps: IndexMatrix  # in a band edge: (step, field)
    sites: Indices  # the nodes with traps
    site_at: Indices  # for each node, its site or -1; empty if there are none
    first_level: Indices  # of each site; one more entry ends the last one's
    levels: Matrix  # (row, level), see `traps`


class TemperatureFit(NamedTuple):
    """The rows of a table that depend on temperature, as polynomials in its logarithm. See `solver/heat/`."""

    rows: Indices
    logarithmic: Indices  # for each, 1 if the polynomial gives the logarithm of its ratio to the ambient's value
    terms: Stack  # (one of `rows`, term, entry): the ambient's value, and then the coefficients from the highest down


class Heat(NamedTuple):
    """The data of self-heating."""

    ambient: float  # K
    most_rise: float
    photon_power: float  # what a unit of the flux of photons adds, in the units of a voltage times a current
    table: TemperatureFit
    levels: TemperatureFit  # of the interface traps
    scratch: Matrix
    status: Vector


class System(NamedTuple):
    """A network of columns, each a device on a mesh, and its present state.

    Beside the nodes' unknowns the matrix has a border of a few others: each port's voltage, the total current of each
    segment between two contacts, and the Fermi level of each reservoir that tunnelling draws on.
    """

    table: Matrix  # (row, node), see `rows`
    nodes: int  # of all the columns, with the gaps between them
    terminals: int
    models: Models
    columns: Columns
    wiring: Wiring
    interfaces: Interfaces
    heat: Heat
    contact_nodes: Indices  # for each port; a terminal's is unused
    contact_at: Indices  # for each node, its port or -1
    roaming: IndexMatrix  # contacts that keep to the neutral part of their region: (contact, field)
    reservoirs: IndexMatrix  # (reservoir, field)
    probes: Indices  # for the segment below each port, the edge on which its current is read
    live: Indices  # the live border unknowns, column by column, and then the terminals'
    first_live: Indices  # where each column's begin, then the terminals', then their end
    place: Indices  # for each border unknown, its index in `live` or -1
    counters: Indices
    abscissae: Vector  # of the last points on the path, latest first


class Workspace(NamedTuple):
    """The ladder's memory. Small-signal analysis has a complex twin.

    A column's right-hand side 0 is its residual, and 1 + k is a change in the k-th of its live unknowns.
    """

    factors: Matrix  # (node or trap site, entry)
    responses: Stack  # (right-hand side, row, node): the steps of the three unknowns, and the two fluxes
    readings: Matrix  # (right-hand side, border unknown or sheet)
    dense: Matrix  # the border's equations, and their right-hand sides
    border: Matrix  # each unknown's values on the right-hand sides of one sweep


@kernel
def sign_of(carrier: int) -> float:
    """A carrier's level is this times (psi - phi): +1 for electrons, -1 for holes."""
    return 1.0 - 2.0 * carrier


@kernel
def segment_unknown(system: System, port: int) -> int:
    """The border unknown of the current below a contact. A port's voltage is the unknown of its own number."""
    return len(system.contact_nodes) + port


@kernel
def reservoir_unknown(system: System, reservoir: int) -> int:
    return 2 * len(system.contact_nodes) + reservoir


@kernel
def sheet_reading(system: System, column: int) -> int:
    """After the border's unknowns, `readings` has the change in each column's sheet conductance."""
    return len(system.place) + column
