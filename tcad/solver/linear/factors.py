"""What the ladder keeps of each node, in a row of `Workspace.factors`."""

from typing import Any

from tcad.kernels.affine import SIDES, SIZE, constant_of, read, slopes
from tcad.kernels.blocks import write_triple
from tcad.kernels.jit import kernel

# Each is an `Affine`: the node's three steps and its edge's generation by the steps of the node below, and the two
# currents that leave it by its own. Beside a contact, back substitution turns them into values.
STEP_PSI, STEP_N, STEP_P, LEAVING_N, LEAVING_P, MADE, FACTOR_ENTRIES = range(0, 7 * SIZE, SIZE)
BY_FELT = SIDES - 1  # the right-hand side that holds the slope by the field that upward electrons have felt

# A longer row also keeps all that the transposed solve needs, as plain numbers.
SLOPES = FACTOR_ENTRIES  # of each of those six entries: its three slopes, and its slope by the felt field
INVERSE = SLOPES + 6 * 4  # the block that gives the steps from the three fluxes
PASSED = INVERSE + 9  # the slopes by the node's steps of each flux that is passed on
MADE_BY_STEP, FELT_BY_STEP = PASSED + 9, PASSED + 12
FROM_ABOVE = FELT_BY_STEP + 3  # for each flux, 1 if it was passed on as it came from above, and 0 if as the edge has it
FROM_BELOW = FROM_ABOVE + 3  # for each carrier, 1 if its current was found from that below
TRANSPOSABLE_ENTRIES = FROM_BELOW + 2


@kernel
def is_transposable(factors: Any, rate: Any) -> bool:
    return isinstance(rate, complex) and len(factors[0]) > FACTOR_ENTRIES


@kernel
def slopes_entry(entry: int) -> int:
    """Where the slopes of one of the six `Affine` entries are kept."""
    return SLOPES + 4 * (entry // SIZE)


@kernel
def keep_slopes(factors: Any, i: int) -> None:
    for entry in range(0, FACTOR_ENTRIES, SIZE):
        function = read(factors, i, entry)
        write_triple(factors, i, slopes_entry(entry), slopes(function))
        factors[i, slopes_entry(entry) + 3] = constant_of(function, BY_FELT)
