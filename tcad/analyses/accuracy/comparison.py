"""How far apart the same curves are on two meshes."""

import numpy as np

from tcad.analyses.solution import Solution
from tcad.figures import ERROR_PER_DIFFERENCE
from tcad.figures.arrays import count, diff, indices
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver

LEAST_SHARE = 1e-5  # of the largest current at a point: the least scale for a current's error
CROSSING_SHARE = 0.1  # beside a change of sign, an error is relative to this share of the larger neighbour
LIGHT_SHARE = 1e-8  # of what light generates: at an open circuit, a current below it is rounding
MOST_POWER = 3e7  # W/cm^2; it would melt a few um of silicon in a nanosecond, so no mesh is refined for more
SHIFTS = np.geomspace(1e-3, 0.1, 16)
JUNCTION_VOLTS = 0.1  # V; an error in a junction's voltage changes its current by about that over this


def largest(shares: Array) -> float:
    """The largest finite share. Points that failed on either mesh, and 0 / 0, do not count."""
    return float(np.maximum.reduce(shares, None, initial=0.0, where=np.isfinite(shares)))


def magnitudes(values: Array) -> Array:
    """What an error in each of `values` (..., point) is relative to: itself, unless it is passing through zero."""
    scale = abs(values)
    signs = np.sign(values)
    crossing = signs[..., 1:] * signs[..., :-1] < 0
    if count(crossing):
        floor = CROSSING_SHARE * crossing * np.maximum(scale[..., 1:], scale[..., :-1])
        np.maximum(scale[..., 1:], floor, out=scale[..., 1:])
        np.maximum(scale[..., :-1], floor, out=scale[..., :-1])
    return scale


def stacked(data: dict[str, Array], prefix: str) -> Array:
    return np.array([values for name, values in data.items() if name.startswith(prefix)])


def point_differences(
    fine: dict[str, Array], coarse: dict[str, Array], solver: Solver, fed: str | None = None
) -> Array:
    """The largest relative difference of any contact, at each point. `fed` is a contact whose current is swept."""
    light = solver.steady_light
    least = LIGHT_SHARE * light * solver.integral(rows.ABSORPTION) * solver.network.area if light else 0.0
    shares = np.concatenate([current_differences(fine, coarse, least), voltage_differences(fine, coarse, fed)])
    return np.asarray(np.maximum.reduce(shares, initial=0.0, where=np.isfinite(shares)))


def current_differences(fine: dict[str, Array], coarse: dict[str, Array], least: float) -> Array:
    currents = stacked(fine, "i_")
    scale = np.maximum(magnitudes(currents), LEAST_SHARE * abs(currents).max(axis=0) + least)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(abs(currents - stacked(coarse, "i_")) / scale)


def voltage_differences(fine: dict[str, Array], coarse: dict[str, Array], fed: str | None) -> Array:
    """The relative differences of the voltages, which carry the mesh's error where a current is driven.

    On a flat stretch of the curve, as in a thyristor's snapback, the change in current that would undo it is smaller.
    """
    voltages = stacked(fine, "v_")
    scale = np.maximum(JUNCTION_VOLTS, abs(voltages) - 1)
    if fed:
        with np.errstate(invalid="ignore", divide="ignore"):
            slopes = abs(diff(voltages) / diff(np.log(abs(fine[f"i_{fed}"]))))
        slopes[~np.isfinite(slopes)] = 0.0
        scale[..., 1:] = np.maximum(scale[..., 1:], slopes)
        scale[..., :-1] = np.maximum(scale[..., :-1], slopes)
    return np.asarray(abs(voltages - stacked(coarse, "v_")) / scale)


def distances_in_time(time: Array, spans: Array, values: Array, others: Array) -> Array:
    """How near `others` (contact, time) come to each of `values`, when a shift in time counts as a share of its span.

    A current that snaps off has no slope just afterwards, however little the moment differs.
    """
    distances = abs(values - others)
    for own, other, least in zip(values, others, distances, strict=True):
        far = indices(least > SHIFTS[0])  # a shift brings no other point nearer
        if len(far):
            shares = SHIFTS[: SHIFTS.searchsorted(least[far].max()), None]
            gaps = own[far] - np.interp(time[far] + np.array([-shares, shares]) * spans[far], time, other)
            left = np.where(gaps * (own[far] - other[far]) < 0, 0.0, abs(gaps))
            least[far] = np.minimum(least[far], (shares + left).min(axis=(0, 1)))
    return distances


def overdriven_points(data: dict[str, Array], solver: Solver) -> Array:
    """A mask of the points whose power density no device would survive."""
    area = sum(column.area for column in solver.network.columns)
    first, *others = (data[f"v_{name}"] * data[f"i_{name}"] for name in solver.network.terminals)
    return np.asarray(abs(sum(others, first)) > MOST_POWER * area)


def overdriven_warning(fine: Solution, coarse: Solution | None) -> tuple[str, ...]:
    overdriven = overdriven_points(fine.data, fine.solver)
    if not count(overdriven):
        return ()
    text = (
        f"at {overdriven.sum()} of the {overdriven.size} points the device takes up more than "
        f"{MOST_POWER:.0e} W/cm^2, and would melt at once: lower the drive, or add a series resistance."
    )
    if coarse is None or overdriven.all():
        return (text,)
    error = ERROR_PER_DIFFERENCE * point_differences(fine.data, coarse.data, fine.solver)[overdriven].max()
    return (f"{text} Those points are not refined for, and their estimated error is {error:.1g}.",)
