"""How far apart the same curves are on two meshes."""

import numpy as np

from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver

LEAST_SHARE = 1e-5  # of the largest current at a point: a smaller one is a difference of others, and judged on this
CROSSING_SHARE = 0.1  # beside a change of sign, a value is judged on this share of the larger neighbour
LIGHT_SHARE = 1e-8  # of what light generates: at an open circuit, a current below it is rounding
MOST_POWER = 3e7  # W/cm^2; it would melt a few um of silicon in a nanosecond, so no mesh is refined for more
SHIFTS = np.geomspace(0.1, 1e-3, 16)  # falling
JUNCTION_VOLTS = 0.1  # V; an error in a junction's voltage changes its current by about that over this


def largest(shares: Array) -> float:
    """Points that failed on either mesh, and 0 / 0, do not count."""
    return float(np.max(shares, initial=0.0, where=np.isfinite(shares)))


def magnitudes(values: Array) -> Array:
    """What an error in each of `values` (..., point) is relative to: itself, unless it is passing through zero."""
    scale = abs(values)
    crossing = np.sign(values[..., 1:]) * np.sign(values[..., :-1]) < 0
    floor = CROSSING_SHARE * crossing * np.maximum(scale[..., 1:], scale[..., :-1])
    scale[..., 1:] = np.maximum(scale[..., 1:], floor)
    scale[..., :-1] = np.maximum(scale[..., :-1], floor)
    return scale


def stacked(data: dict[str, Array], prefix: str) -> Array:
    return np.array([values for name, values in data.items() if name.startswith(prefix)])


def point_differences(fine: dict[str, Array], coarse: dict[str, Array], solver: Solver) -> Array:
    """At each steady state, the largest of any contact."""
    least = LIGHT_SHARE * solver.steady_light * solver.integral(rows.ABSORPTION) * solver.network.area
    shares = np.concatenate([current_differences(fine, coarse, least), voltage_differences(fine, coarse)])
    return np.asarray(np.max(shares, axis=0, initial=0.0, where=np.isfinite(shares)))


def current_differences(fine: dict[str, Array], coarse: dict[str, Array], least: float) -> Array:
    currents = stacked(fine, "i_")
    scale = np.maximum(magnitudes(currents), LEAST_SHARE * abs(currents).max(axis=0) + least)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(abs(currents - stacked(coarse, "i_")) / scale)


def voltage_differences(fine: dict[str, Array], coarse: dict[str, Array]) -> Array:
    """Where a current is driven, the mesh shows in the voltage instead."""
    voltages = stacked(fine, "v_")
    return np.asarray(abs(voltages - stacked(coarse, "v_")) / np.maximum(JUNCTION_VOLTS, abs(voltages) - 1))


def time_shifts(time: Array, spans: Array, values: Array, others: Array) -> Array:
    """Within what share of its span `others` (contact, time) pass through each of `values`; infinite if they do not.

    A current that snaps off has no slope just afterwards, however little the moment differs.
    """
    shifts = np.full(values.shape, np.inf)
    for own, other, least in zip(values, others, shifts, strict=True):
        for share in SHIFTS:
            for moved in (time - share * spans, time + share * spans):
                least[(own - other) * (own - np.interp(moved, time, other)) < 0] = share
    return shifts


def overdriven_points(data: dict[str, Array], solver: Solver) -> Array:
    """Those at which no device would survive."""
    area = sum(column.area for column in solver.network.columns)
    names = solver.network.terminals
    voltages, currents = (np.array([data[prefix + name] for name in names]) for prefix in ("v_", "i_"))
    return np.asarray(abs((voltages * currents).sum(axis=0)) > MOST_POWER * area)
