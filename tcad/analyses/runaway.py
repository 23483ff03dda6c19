"""The fold at which a junction runs away, because its own heat lowers the voltage that it needs."""

import math

import numpy as np

from tcad.results.model import Array
from tcad.roots import parabola_maximum
from tcad.solver import bias
from tcad.solver.failure import NotConverged
from tcad.solver.solver import Load, Loads, Solver, with_load

WARM = 0.01  # of the ambient temperature; a fold that heat causes lies at a greater rise
LONGEST_STEP, STEP, REFINEMENTS = 3.0, 0.3, (0.1, 0.02)  # in ln I
MOST_STEPS = 60


def runaway_point(solver: Solver, loads: Loads, terminal: int, sensed: int, direction: float) -> tuple[float, float]:
    """The voltage of one terminal's source at the fold, and the current of the `sensed` terminal, in V and A/cm^2.

    The search starts at `loads`, and raises that current. The voltage moves in `direction` up to the fold, and then
    back. Both are NaN if it does not turn below the highest temperature.
    """
    source = loads[terminal]
    by_current = Load(is_current=True, sensed=None if sensed == terminal else sensed)
    try:
        bias.reach(solver, loads)
    except NotConverged:
        return math.nan, math.nan
    start, warm = solver.level(terminal, by_current), WARM * solver.device.temperature

    def voltage_at(place: float) -> float:
        solved = solver.go_straight(with_load(loads, terminal, by_current.at(start * math.exp(place))))
        return direction * solver.level(terminal, source) if solved else math.nan

    places, voltages = [0.0], [direction * source.value]
    while start and len(places) < MOST_STEPS and (len(places) < 2 or voltages[-1] > voltages[-2]):
        places.append(places[-1] + min(max(math.log(warm / max(solver.rise, 1e-300)), STEP), LONGEST_STEP))
        voltages.append(voltage_at(places[-1]))
    if len(places) < 2 or not voltages[-1] <= voltages[-2]:
        return math.nan, math.nan
    place, voltage = parabola_maximum(places[-3:], voltages[-3:]) if len(places) > 2 else (0.0, math.nan)
    for step in REFINEMENTS:
        around = [place - step, place, place + step]
        place, voltage = parabola_maximum(around, [voltage_at(each) for each in around])
        if math.isnan(voltage):
            break
    return (direction * voltage, start * math.exp(place)) if solver.rise > warm else (math.nan, math.nan)


def starting_point(temperatures: Array, ambient: float) -> int | None:
    """The point to search from: the warmest that is still far from a fold, or else the coolest with a solution."""
    rises = temperatures - ambient
    if not (rises > 0).any():
        return None
    cool = (rises > 0) & (rises < WARM * ambient)
    return int(np.argmax(np.where(cool, rises, 0)) if cool.any() else np.argmin(np.where(rises > 0, rises, np.inf)))
