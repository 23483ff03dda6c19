"""A model card, and the least-squares fit that fills it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.figures.interpolation import bisect, spread
from tcad.results import Results
from tcad.results.model import Array

Parameters = dict[str, float]

_ZERO_CELSIUS = 273.15
_SMALLEST_CURRENT = 1e-28  # A; ngspice raises a smaller saturation current to this


@dataclass
class Card:
    kind: str  # NPN, PNP or D
    results: Results
    parameters: Parameters = field(default_factory=dict)
    misfits: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return [*(f"Misfit of {line}." for line in self.misfits), *(f"Missing: {line}." for line in self.missing)]

    def text(self, name: str = "tcad") -> str:
        """The card as a file to `.include`. Characters that SPICE would not take are left out of `name`."""
        device, name = self.results.device, re.sub(r"[^A-Za-z0-9_]", "_", name)
        celsius = device.temperature - _ZERO_CELSIUS
        comments = [
            f"{device.title[:200] or name!a}, area {device.area:.4g} cm^2, fitted by tcad {self.results.tcad_version}.",
            f"It holds at {celsius:.2f} degC ({device.temperature:g} K) only: no temperature coefficient is fitted.",
            *self.remarks,
        ]
        if self.parameters.get("IS", 1) < _SMALLEST_CURRENT:
            comments.append("IS is below ngspice's floor: set `.options epsmin=1e-300`.")
        values = [f"{key}={value:.6g}" for key, value in {**self.parameters, "TNOM": celsius}.items()]
        rows = (" ".join(values[k : k + 5]) for k in range(0, len(values), 5))
        model = f".model {name if name[:1].isalpha() else 'm' + name} {self.kind} (\n+ " + "\n+ ".join(rows) + ")\n"
        return "".join(f"* {comment}\n" for comment in comments) + model

    def add_misfit(self, what: str, model: Array, simulated: Array, where: str) -> None:
        errors = np.abs(model / simulated - 1)
        if len(errors):
            rms = np.sqrt(np.mean(errors**2))
            self.misfits.append(f"{what}: {rms:.1%} rms, {errors.max():.1%} at worst, {where}")


class Unknown(NamedTuple):
    """A positive parameter to fit. Where the data say nothing about it, it stays at its guess."""

    guess: float
    low: float
    high: float
    pull: float = 0.003  # the residual that it costs to move by a factor e


def around(guess: float, factor: float = 1e4) -> Unknown:
    return Unknown(guess, guess / factor, guess * factor)


def fit(residuals: Callable[[Parameters], Array], unknowns: dict[str, Unknown], fixed: Parameters) -> Parameters:
    """All the parameters: those that are fixed, and the unknowns that make the residuals least."""
    guess, low, high, pull = np.array(list(unknowns.values())).T
    guess = np.clip(guess, low * 1.001, high / 1.001)

    def parameters(logs: Array) -> Parameters:
        return {**fixed, **dict(zip(unknowns, (guess * np.exp(logs)).tolist(), strict=True))}

    def costs(logs: Array) -> Array:
        return np.concatenate([np.nan_to_num(residuals(parameters(logs)), nan=30, posinf=30, neginf=-30), pull * logs])

    bounds = np.log(low / guess), np.log(high / guess)
    solution = least_squares(costs, np.zeros(len(guess)), bounds=bounds, x_scale="jac", ftol=1e-6, max_nfev=120)
    return parameters(solution.x)


def measured(results: Results, *kinds: str) -> Iterator[tuple[Curve, dict[str, Any]]]:
    """Each curve of the analyses of these kinds that has a converged point, with the figures that it supports."""
    for analysis in results.values():
        if kind_of(analysis, results.device) in kinds:
            for curve, figures in zip(
                curves_of(analysis, results.device), curve_figures(analysis, results.device), strict=True
            ):
                if len(curve):
                    yield curve, {name: value for name, (value, _) in figures.items()}


def thinned(points: Array, most: int = 80) -> Array:
    """At most so many of the indices, evenly spread: more would only slow the fit."""
    return points[spread(len(points), most)]


class TurnOff(NamedTuple):
    """The first reversal of a forward current, as charge control sees it."""

    before: int  # the last point before the drive moves
    forward: float
    reverse: float  # a magnitude, halfway through the storage time
    duration: float  # for which the junction has stored charge; infinite if it has from the start

    def lifetime(self, storage_time: float, least: float = 0.0) -> float:
        """The lifetime with which the stored charge takes this long to fall to what the current `least` holds."""

        def excess(log_lifetime: float) -> float:
            lifetime = np.exp(log_lifetime)
            reached = least - (self.forward - least) * np.expm1(-self.duration / lifetime)
            return lifetime * np.log((reached + self.reverse) / (least + self.reverse)) - storage_time

        trials = np.log(storage_time) + np.linspace(-5, 8, 53)
        first = next((k for k, trial in enumerate(trials) if excess(trial) > 0), 0)
        return np.exp(bisect(excess, trials[first - 1], trials[first], falling=False)) if first else np.nan


def turn_off(curve: Curve, current: Array, voltage: Array, storage_time: float) -> TurnOff:
    """`voltage` is that of the junction that stores the charge. Until it is up, the current only fills capacitances."""
    t, on = curve["time"], current > 1e-3 * current.max()
    reversal = int(np.argmax(on[:-1] & ~on[1:]))
    corner = max((time for time in curve.analysis.options.get("corners", ()) if time <= t[reversal]), default=t[0])
    before = max(int(np.searchsorted(t, corner * (1 + 1e-9), side="right")) - 1, 0)
    storing = voltage > 0.7 * voltage[before]
    duration = np.inf if storing[0] else t[reversal] - t[np.argmax(storing)]
    return TurnOff(before, current[before], -np.interp(t[reversal] + storage_time / 2, t, current), duration)
