"""From the errors of the passes so far to the next mesh. Nothing here solves anything."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from tcad.analyses.accuracy import columns
from tcad.device.layout.stripe import Stripe
from tcad.limits import MAX_STRIPE_COLUMNS

MARGIN = 0.8  # aim at this share of the cell size that should just meet the tolerance
MOST_SHRINKING = 0.2
USEFUL_SHRINKING = 0.6  # a pass that cannot meet the tolerance is only worth its time if it gets well nearer
PROGRESS = 0.7  # a pass must bring the error below this share of the error in one of the two before it
COLUMNS_SHARE = 0.3  # of the tolerance, for a stripe's columns
MOST_SHRINKING_WITH_COLUMNS = 0.6  # a column at a knee spoils the mesh's error too, until there are more of them
MOST_PASSES = 7
MOST_PASSES_WITH_FAILURES = {"fine": 2, "coarse": 3}

NO_PROGRESS = "refining no longer helps"
TOO_LONG = "a finer mesh would take too long (a lower mesh.tolerance allows more time)"


class Pass(NamedTuple):
    """One solve on a mesh and on its coarse twin."""

    scale: float  # of the cell sizes
    stripe: Stripe
    excess: float  # the error over the tolerance
    failed: str | None = None  # "fine" or "coarse", if points did not converge on that mesh
    affordable: float = 0.0  # the least factor on the cell sizes that there is time left for
    was_long: bool = False  # then another pass is only worth its time if it can meet the tolerance


def reason_to_stop(passes: Sequence[Pass]) -> str | None:
    """Why refining should stop, or None to go on. The reason is only shown if the tolerance is missed."""
    *earlier, excess = _excesses(passes)
    stalls = len(earlier) >= 2 and excess > PROGRESS * max(earlier[-2:])
    if excess <= 1 or stalls:
        return NO_PROGRESS
    if passes[-1].affordable > max(_shrinking(excess) / MARGIN, 0.0 if passes[-1].was_long else USEFUL_SHRINKING):
        return TOO_LONG
    return NO_PROGRESS if len(passes) >= MOST_PASSES else None


def next_resolution(passes: Sequence[Pass], of_mesh: float | None = None) -> tuple[float, Stripe] | None:
    """The next scale and stripe; None if the error is in the columns and there can be no more of them.

    Where the number of columns may change, `of_mesh` is the excess that remains without their error.
    """
    last, excess = passes[-1], _excesses(passes)[-1]
    stripe, shrinking = last.stripe, _shrinking(excess)
    if of_mesh is not None:
        mesh_will_do = of_mesh <= 1 - COLUMNS_SHARE
        if stripe.columns == MAX_STRIPE_COLUMNS and (mesh_will_do or excess > 1 + 2 * of_mesh):
            return None
        stripe = columns.finer(stripe, max((excess - of_mesh) / COLUMNS_SHARE, 1.0))
        shrinking = 1.0 if mesh_will_do else _shrinking(of_mesh / (1 - COLUMNS_SHARE))
        shrinking = max(shrinking, MOST_SHRINKING if stripe == last.stripe else MOST_SHRINKING_WITH_COLUMNS)
    return last.scale * max(shrinking, last.affordable), stripe


def _excesses(passes: Sequence[Pass]) -> list[float]:
    """Each pass's error over the tolerance. In the first passes a failure counts as large: the mesh may cause it."""
    return [
        (max(each.excess, 2.0) if count < MOST_PASSES_WITH_FAILURES[each.failed] else 0.0)
        if each.failed
        else each.excess
        for count, each in enumerate(passes, 1)
    ]


def _shrinking(excess: float) -> float:
    """The factor on the cell sizes that removes an `excess` of error, which is of second order in them."""
    return max(MOST_SHRINKING, MARGIN / math.sqrt(excess))
