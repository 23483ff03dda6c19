"""Compares measurements with the starting device, to catch a reversed sign or a meter's compliance limit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tcad.deck import Deck
from tcad.fitting.measured.curves import DataCurve
from tcad.fitting.solving.trials import Trial, solve_trial
from tcad.results.model import Array

_MOSTLY = 0.8
_FAR = np.log(1e3)
_FLAT = 2e-3  # how closely a meter holds its compliance limit
_LEAST_PLATEAU = 3


def screen(deck: Deck, curve: DataCurve, start: Mapping[str, Any], values: Array, warnings: list[str]) -> DataCurve:
    """The curve without its points at a compliance limit. `values` are simulated for the starting device."""
    if not curve.curves_only:  # a data sheet's values are magnitudes, and were not read from a source
        return curve
    simulated = dict(zip(curve.measured, np.split(values, len(curve.measured)), strict=True))
    _check_signs(deck, curve, start, simulated)
    limited = np.zeros(len(curve.plan.curve), bool)
    for name, measured in curve.measured.items():
        sizes = abs(measured)
        plateau = sizes >= (1 - _FLAT) * np.nanmax(sizes)
        own = abs(simulated[name][plateau])
        # A transistor's current may really be flat, but then the simulated current is flat too.
        is_limit = name[0] != "c" and plateau.sum() >= _LEAST_PLATEAU and np.ptp(own) > 0.2 * own.min()
        if is_limit and plateau.sum() < np.isfinite(sizes).sum():
            reason = f"{name} stays at {np.nanmax(sizes):.3g} for {curve.where(plateau)}, as at a compliance limit."
            warnings.append(deck.warning(("fit", "data", curve.name), f"{reason} Those points are left out."))
            limited |= plateau
    # A source in compliance is not at its setting, so the other readings there are wrong too.
    return replace(curve, measured={name: np.where(limited, np.nan, each) for name, each in curve.measured.items()})


def _has_opposite_sign(simulated: Array, measured: Array) -> bool:
    """Whether the signs mostly differ in the larger half of the readings, where a meter's offset does not matter."""
    large = np.isfinite(simulated) & (abs(measured) >= np.nanmedian(abs(measured)))
    return bool(large.any() and np.mean(simulated[large] * measured[large] < 0) >= _MOSTLY)


def _log_distance(simulated: Array, measured: Array) -> float:
    with np.errstate(divide="ignore", invalid="ignore"):
        distances = abs(np.log(abs(simulated / measured)))[np.isfinite(measured)]
    return float(np.quantile(np.nan_to_num(distances, nan=100.0, posinf=100.0), 0.7))


def _check_signs(deck: Deck, curve: DataCurve, start: Mapping[str, Any], parts: dict[str, Array]) -> None:
    place = ("fit", "data", curve.name)
    opposed = [name for name, part in parts.items() if _has_opposite_sign(part, curve.measured[name])]
    distance = _log_distance(np.concatenate(list(parts.values())), curve.flat)
    backward = any(name[0] == "c" and _runs_backward(part, curve.measured[name]) for name, part in parts.items())
    if opposed or backward or distance > _FAR:
        reversed_values = solve_trial(Trial(deck, curve.with_drives_reversed(), start)).values
        other = np.inf if reversed_values is None else _log_distance(reversed_values, curve.flat)
        if other < distance - _FAR / 2 or (backward and other < distance):
            reason = (
                "the sign of the drive looks reversed: the device is far nearer to these measurements with the "
                "opposite bias. Check which contact it goes to, or turn a column's sign with a minus, as in -vb"
            )
            raise deck.error((*place, "drive"), reason)
    if opposed:
        reason = (
            f"the sign of {opposed[0]} looks reversed: it is opposite to the simulated one at most points. Current is "
            "positive into the device. Turn a column's sign with a minus, as in -ic, or take the minus away"
        )
        raise deck.error((*place, "measure", opposed[0]), reason)


def _runs_backward(simulated: Array, measured: Array) -> bool:
    """Whether one capacitance rises where the other falls, or the simulated one is far off, as in forward bias."""
    both = np.isfinite(simulated * measured)
    if both.sum() < 3:
        return False
    own, theirs = (np.argsort(np.argsort(abs(each[both]))) - (both.sum() - 1) / 2 for each in (simulated, measured))
    return bool(own @ theirs < -0.5 * (own @ own) or _log_distance(simulated, measured) > _FAR / 2)
