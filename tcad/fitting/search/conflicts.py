"""Explains why a target is missed, from the Jacobian at the best device.

At an optimum, the gradient of a missed figure is balanced by the gradients of other limits, of the data and of the
bounds. Non-negative least squares finds the multipliers of that balance, and the large ones are named.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy

from tcad import units
from tcad.device.material_numbers import material_numbers
from tcad.errors import joined
from tcad.fitting.goals import TOLERANCE
from tcad.fitting.parameters import ON_BOUND, Parameter, nearer_bound, overrides_at
from tcad.fitting.search.stages import Search
from tcad.fitting.search.steps import best_step
from tcad.results.model import Array

_NAMED = 0.1  # of the missed figure's gradient: a smaller multiplier is not named
_UNBALANCED = 0.5  # of that gradient: if more is left over, something else has stopped the search
_LEAST_SLOPE = 0.01  # over the whole range of the parameters
_LEAST_GAIN = 5e-4  # of the sum of the misses: less is noise
_MOST_NAMED = 4
_MOST_UNVARIED, _UNVARIED_RANGE = 60, 3.0  # how many other numbers are tried, and the factor from each to its bounds
_NEARBY = 0.1  # of the parameters' ranges


def reasons_for_misses(search: Search) -> list[str]:
    costs, best = search.costs, search.best
    jacobian, levels = search.descent.jacobian(best), costs.level(best.values)
    gradients, reasons = list(_limit_gradients(search, levels, jacobian)), list[str]()
    gradients.append(("the measurements", search.data_cost(best)(levels)[1] @ jacobian))
    for index in costs.missed(best.values):
        name, own = costs.goals[index].name, levels[costs.points + index]
        if np.isfinite(own):
            worsening = jacobian[costs.points + index] * (1 if own > costs.high[index] else -1)
            reasons += _reasons(search, name, worsening, [each for each in gradients if each[0] != name])
    if search.starts > 1:
        reasons.append(f"none of {search.starts} searches from different starts came nearer.")
    return [*dict.fromkeys(reasons), *_best_unvaried(search, levels, jacobian)]


def _limit_gradients(search: Search, levels: Array, jacobian: Array) -> Iterator[tuple[str, Array]]:
    """For each limit that is missed or just met, the direction in which it gets worse."""
    costs = search.costs
    for index, goal in enumerate(costs.goals):
        level, slope = levels[costs.points + index], jacobian[costs.points + index]
        if level < costs.low[index] + TOLERANCE:
            yield goal.name, -slope
        if level > costs.high[index] - TOLERANCE:
            yield goal.name, slope


def _reasons(search: Search, name: str, worsening: Array, gradients: list[tuple[str, Array]]) -> Iterator[str]:
    if (size := np.linalg.norm(worsening)) < _LEAST_SLOPE:
        yield f"{name} hardly depends on the numbers that are varied."
        return
    shares, gradients = search.best.shares, [each for each in gradients if each[1].any()]
    bounds = [
        ("the {} bound of {path} ({})".format(*nearer_bound(each, share), path=each.path), np.sign(share - 0.5) * axis)
        for each, share, axis in zip(search.model.parameters, shares, np.eye(len(shares)), strict=True)
        if min(share, 1 - share) <= ON_BOUND
    ]
    directions = [direction / np.linalg.norm(direction) for _, direction in (*gradients, *bounds)]
    parts, left = scipy.optimize.nnls(np.transpose([*directions, np.zeros(len(shares))]), -worsening / size)
    if conflicting := _largest(gradients, parts[: len(gradients)]):
        yield f"{name} conflicts with {conflicting}."
    if limiting := _largest(bounds, parts[len(gradients) : -1]):
        yield f"{name} is limited by {limiting}."
    if left > _UNBALANCED:
        yield _obstacle(search) or f"{name} jumps or bends sharply here, so its slopes do not lead further."


def _largest(named: list[tuple[str, Array]], parts: Array) -> str:
    names = [named[index][0] for index in np.argsort(-parts)[:_MOST_NAMED] if parts[index] > _NAMED]
    return joined(names, "and")


def _obstacle(search: Search) -> str | None:
    """Why the nearest rejected step failed, if one is close: a refused device or a withheld figure."""
    best, costs = search.best, search.costs
    nearest = min(search.descent.blocked, key=lambda each: abs(each.shares - best.shares).max(), default=None)
    if nearest is None or abs(nearest.shares - best.shares).max() > _NEARBY:
        return None
    if nearest.refusal:
        return f"a step further, the device is refused: {nearest.refusal.rstrip('.')}."
    lost = (np.isnan(nearest.values) & np.isfinite(best.values))[costs.points :]
    for index in np.flatnonzero(lost).tolist():
        return f"a step further, {costs.goals[index].name} is withheld: {nearest.answers[-1].figures[index].note}."
    return None


def _best_unvaried(search: Search, levels: Array, jacobian: Array) -> Iterator[str]:
    """Name the unvaried number that would help most. Each is changed by a quarter in the linearised problem."""
    model, best, limits = search.model, search.best, search.costs.limits
    deck = model.deck.sweep_case(overrides_at(model.parameters, best.shares))
    lifetimes = {path: value for path, value in material_numbers(deck).items() if path.endswith("_lifetime")}
    others = [
        Parameter(path, value / _UNVARIED_RANGE, value * _UNVARIED_RANGE, units.NUMBER, value)
        for path, value in (deck.parameters() | lifetimes).items()
        if value > 0 and not any(each.is_at(model.deck, path) for each in model.parameters)
    ][:_MOST_UNVARIED]
    if not others:
        return
    centres = replace(best, shares=np.full(len(others), 0.5))
    columns = replace(model, deck=deck, parameters=others).jacobian(centres, search.costs.level).T
    costs = {
        f"{change} {other.path}": best_step(limits, levels + sign * _NEARBY * column, jacobian, best.shares, _NEARBY)[1]
        for other, column in zip(others, columns, strict=True)
        for change, sign in (("raising", 1), ("lowering", -1))
    }
    advice = min(costs, key=costs.__getitem__)
    gain = best_step(limits, levels, jacobian, best.shares, _NEARBY)[1] - costs[advice]
    if gain > _LEAST_GAIN:
        how_much = ", if only a little" if gain < TOLERANCE else ""
        yield f"of the numbers that are not varied, {advice} would help most{how_much}."
    else:
        yield "a small change of a number that is not varied would not help either."
