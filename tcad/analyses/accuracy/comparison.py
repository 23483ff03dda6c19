"""How far apart the same curves are on two meshes."""

import numpy as np

from tcad.results.model import Array

LEAST_SHARE = 1e-5  # of the largest current at a point: a smaller one is a difference of others, and judged on this
CROSSING_SHARE = 0.1  # beside a change of sign, a value is judged on this share of the larger neighbour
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


def current_differences(fine: dict[str, Array], coarse: dict[str, Array]) -> Array:
    currents = stacked(fine, "i_")
    scale = np.maximum(magnitudes(currents), LEAST_SHARE * abs(currents).max(axis=0))
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(abs(currents - stacked(coarse, "i_")) / scale)


def voltage_differences(fine: dict[str, Array], coarse: dict[str, Array]) -> Array:
    """Where a current is driven, the mesh shows in the voltage instead."""
    voltages = stacked(fine, "v_")
    return np.asarray(abs(voltages - stacked(coarse, "v_")) / np.maximum(JUNCTION_VOLTS, abs(voltages) - 1))
