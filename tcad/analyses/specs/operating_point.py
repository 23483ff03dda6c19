"""Turning a source up until its condition holds, or until it is clear that it never will.

A current is set by the terminal's own equation, which may be about another terminal's current. That equation is
singular while only leakage flows, so the contact's voltage is first raised until the current is near.
"""

import math
from collections.abc import Iterator

from tcad.analyses.accuracy.comparison import MOST_POWER, overdriven_points
from tcad.analyses.solution import terminal_data
from tcad.analyses.specs.fixture import Fixture
from tcad.figures.formatting import format_quantity
from tcad.solver import bias, rows
from tcad.solver.failure import NotConverged
from tcad.solver.solver import Snapshot, with_load
from tcad.solver.tracer import Bounds, Tracer
from tcad.specs.circuits import MOST_VOLTAGE, SteadySource
from tcad.specs.responses import Withheld

FIRST_VOLTAGE, VOLTAGE_GROWTH = 1.0, 3.0  # a voltage rises in stages, so that it never goes far past a breakdown
LEAST_STEP, MOST_STEP = 0.5, 8.0  # kT/q, across a junction
OVERSHOOT = 0.1  # in the logarithm of the current: a step aims this far past the condition
REVERSE_BIASED = ("collector", "emitter", "cathode")  # the pins that a test circuit's voltage reverse-biases
COMPLIANCE = 10.0  # A/cm^2: a reverse curve that folds back is followed to this current


class OutOfReach(Withheld):
    """The device cannot reach the condition, nor any higher one."""


def turn_up(fixture: Fixture, source: SteadySource) -> None:
    """Raises a source to its value, from a solution in which its contact is at a lower voltage."""
    if source.sensed is None:
        _raise_voltage(fixture, source)
    else:
        _raise_current(fixture, source)
        _refuse_extremes(fixture, source)


def continue_to(fixture: Fixture, source: SteadySource) -> bool:
    """Goes on from a solution for a lower value of the same source. If that fails, the solver's state is invalid."""
    if source.sensed is None:
        _raise_voltage(fixture, source)
    elif _land(fixture, source, fixture.solver.snapshot()):
        _refuse_extremes(fixture, source)
    else:
        return False
    return True


def _raise_voltage(fixture: Fixture, source: SteadySource) -> None:
    solver, terminal, size = fixture.solver, fixture.terminals[source.contact], abs(fixture.voltage(source.contact))
    while True:
        size = min(max(VOLTAGE_GROWTH * size, FIRST_VOLTAGE), abs(source.value))
        load, start = fixture.load(source._replace(value=math.copysign(size, source.value))), solver.snapshot()
        if source.contact not in REVERSE_BIASED or not size:
            bias.move(solver, terminal, load)
        elif not solver.go_straight(with_load(solver.loads, terminal, load)):
            solver.restore(start)
            highest = max(abs(each.voltage) for each in Tracer(solver, terminal, load.value, Bounds(size, COMPLIANCE)))
            if abs(fixture.voltage(source.contact)) < size * (1 - 1e-6):
                raise OutOfReach(f"the device breaks down first, at about {format_quantity(highest, 'V', digits=2)}")
            bias.move(solver, terminal, load)
        _refuse_extremes(fixture, source)
        if size == abs(source.value):
            return


def _raise_current(fixture: Fixture, source: SteadySource) -> None:
    solver, sensed = fixture.solver, str(source.sensed)
    drives_junction = source.contact != "collector"
    if drives_junction and _share(fixture, source) >= 1:
        flowing = format_quantity(abs(fixture.current(sensed)), "A")
        raise Withheld(f"the {sensed} current is already {flowing} with no forward bias on the emitter junction")
    passed, shares, peak = [solver.snapshot()], [_share(fixture, source)], None
    try:
        for share in _rising_voltage(fixture, source):
            passed, shares = [*passed[-2:], solver.snapshot()], [*shares, share]
            if (share >= 1) != (shares[-2] >= 1):
                if _land(fixture, source, passed[-1]) or _land(fixture, source, passed[-2]):
                    return
                raise solver.failure()
            if drives_junction and sensed != source.contact:
                if shares[-2] == max(shares) > max(2 * shares[0], 0):  # the condition may lie between two steps
                    if _land(fixture, source, passed[0]):
                        return
                    peak = max(_share(fixture, source), shares[-2])
                    solver.restore(passed[-1])
                if share < min(shares[-2], 0) and fixture.current("base") > abs(source.value):  # saturated
                    peak = peak or max(*shares, 0.0)
                    break
            _refuse_extremes(fixture, source)
    except (OutOfReach, NotConverged):
        if peak is None or peak < max(shares):
            raise
    if peak is None:
        raise OutOfReach(f"no voltage up to {format_quantity(MOST_VOLTAGE, 'V')} gives this {sensed} current")
    most = format_quantity(peak * abs(source.value), "A", digits=2)
    found = f"it peaks at about {most}" if peak > 1e-6 else "the transistor is saturated"
    raise OutOfReach(f"at this voltage no drive gives so much {sensed} current: {found}")


def _share(fixture: Fixture, source: SteadySource) -> float:
    """The present current over the one wanted."""
    return fixture.current(str(source.sensed)) / source.value


def _rising_voltage(fixture: Fixture, source: SteadySource) -> Iterator[float]:
    """Raises the contact's voltage from 0 in steps that aim just past the current, and yields its share after each."""
    solver, terminal = fixture.solver, fixture.terminals[source.contact]
    thermal, direction = fixture.device.thermal_voltage, -1 if source.contact == "emitter" else 1
    knee = fixture.device.built_in_voltages.max(initial=0.0) if source.contact != "collector" else 0.0
    voltage, step, share = 0.0, MOST_STEP / 2 * thermal, _share(fixture, source)
    while voltage < MOST_VOLTAGE:
        voltage, before = voltage + step, share
        load = fixture.load(SteadySource(source.contact, direction * voltage))
        if not solver.go_straight(with_load(solver.loads, terminal, load)):
            _refuse_extremes(fixture, source)
            bias.move(solver, terminal, load)
        yield (share := _share(fixture, source))
        needed = step * (OVERSHOOT - math.log(share)) / math.log(share / before) if 0 < before < share < 1 else math.inf
        most_step = MOST_STEP * thermal + max(voltage - knee, 0.0)
        step = max(min(needed, 2 * step, most_step), LEAST_STEP * thermal + 0.02 * voltage)


def _land(fixture: Fixture, source: SteadySource, start: Snapshot) -> bool:
    fixture.solver.restore(start)
    return fixture.solver.go_straight(with_load(start.loads, fixture.terminals[source.contact], fixture.load(source)))


def _refuse_extremes(fixture: Fixture, source: SteadySource) -> None:
    solver = fixture.solver
    voltage = format_quantity(abs(fixture.voltage(source.contact)), "V", digits=3)
    if source.contact == "collector" and source.sensed:
        generated = solver.observe(solver.snapshot().state[None], (rows.AVALANCHE, rows.TUNNELING)).sum(axis=(0, 1))
        if generated @ solver.table[rows.AREA_SHARE, : len(generated)] * fixture.device.area > abs(
            fixture.current("base")
        ):
            raise OutOfReach(f"the gain is too low: only avalanche would give this {source.sensed} current")
    if overdriven_points(terminal_data(solver.device, solver.table[rows.VOLTAGE], solver.table[rows.CURRENT]), solver):
        raise OutOfReach(
            f"with {voltage} on the {source.contact} the device takes up more than {MOST_POWER:.0e} W/cm^2, and would "
            "melt at once"
        )
