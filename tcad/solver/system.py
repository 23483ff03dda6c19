"""What the compiled solver works on."""

from typing import NamedTuple

from tcad.kernels.jit import IndexMatrix, Indices, Matrix, Stack, Vector, kernel
from tcad.physics.mobility import Klaassen

PIN = 2.0**120  # a conductance beside which any edge's is lost in rounding

# The entries of `System.counters`.
ITERATIONS, FAILED_SOLVES, KNOWN_POINTS, WORST_UNKNOWN, WORST_NODE, COUNTER_COUNT = range(6)


class Models(NamedTuple):
    """Which terms the assembly needs at all; each flag is 0 or 1."""

    fermi: int
    incomplete_ionization: int
    klaassen: int
    saturation: int
    avalanche: int
    tunneling: int
    electrons: Klaassen
    holes: Klaassen


class System(NamedTuple):
    """A device on a mesh, its present state, and room to work.

    Beside the nodes' unknowns, the ladder has a border of a few others: each contact's voltage, then the total current
    of each segment between contacts, then the Fermi level of each reservoir that tunnelling draws on.
    """

    table: Matrix  # (row, node), see `rows`
    nodes: int
    models: Models
    contact_nodes: Indices  # from top to bottom
    contact_at: Indices  # for each node, its contact or -1
    reservoirs: IndexMatrix  # (reservoir, [node, carrier])
    probes: Indices  # for each segment, the edge on which its current is read
    live: Indices  # the border unknowns that are in play
    counters: Indices
    abscissae: Vector  # of the last points on the path, latest first


class Workspace(NamedTuple):
    """The ladder's memory. Small-signal analysis has a complex twin."""

    factors: Matrix  # (node, entry)
    responses: Stack  # (right-hand side, row, node): the steps of the three unknowns, and the two fluxes
    readings: Matrix  # (right-hand side, border unknown)
    dense: Matrix  # the border's equations, with the right-hand side as the last column
    border: Vector


@kernel
def sign_of(carrier: int) -> float:
    """A carrier's level is this times (psi - phi): +1 for electrons, -1 for holes."""
    return 1.0 - 2.0 * carrier
