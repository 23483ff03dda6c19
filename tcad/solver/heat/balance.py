"""The temperature's part in a Newton step.

The step is found at the present temperature and at one a little higher. It is linear in between, and so is the power,
which leaves one equation for the temperature. Each stage obeys rise + tau d(rise)/dt = R P.
"""

from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, load, store, total
from tcad.solver import rows
from tcad.solver.heat.power import heating_power
from tcad.solver.heat.temperature import NUDGE, present_rise, set_temperature, within_range
from tcad.solver.system import DRIVEN_RISE, FREE, HELD_RISE, LOOP_GAIN, RESPONSE_ROWS, System, sign_of

LARGEST_STEP = 0.1  # of the temperature
GAP = 40.0  # kT, roughly: times a relative step in temperature, it is the step in a minority density's logarithm

# The rows of `Heat.scratch`. The first are the step at the present temperature.
PORT_ROWS = 3
PORTS_BEFORE, PORTS_AFTER = RESPONSE_ROWS, RESPONSE_ROWS + PORT_ROWS
LOG_DENSITY_SHIFT, SCRATCH_ROWS = PORTS_AFTER + PORT_ROWS, PORTS_AFTER + PORT_ROWS + 2


@kernel
def _port_row(index: int) -> int:
    """The rows that finding a step changes."""
    return rows.VOLTAGE if index == 0 else rows.CURRENT if index == 1 else rows.SOURCE_CURRENT


@kernel
def keep_ports(system: System, place: int) -> None:
    for index in range(PORT_ROWS):
        for i in range(0, len(system.contact_nodes), WIDTH):
            store(system.heat.scratch, place + index, i, load(system.table, _port_row(index), i))


@kernel
def start_again_warmer(system: System, step: Matrix, rate: float) -> float:
    """Saves the step just found and raises the temperature a little. Returns the saved step's power."""
    t, scratch, power = system.table, system.heat.scratch, heating_power(system, step, rate)
    keep_ports(system, PORTS_AFTER)
    for index in range(PORT_ROWS):
        for i in range(0, len(system.contact_nodes), WIDTH):
            store(t, _port_row(index), i, load(scratch, PORTS_BEFORE + index, i))
    for i in range(0, system.nodes, WIDTH):
        for row in range(RESPONSE_ROWS):
            store(scratch, row, i, load(step, row, i))
        for carrier in range(2):
            store(scratch, LOG_DENSITY_SHIFT + carrier, i, load(t, rows.LOG_DENSITY + carrier, i))
    set_temperature(system, present_rise(system) + NUDGE * system.heat.ambient)
    return power


@kernel
def balance_heat(system: System, step: Matrix, rate: float, power: float) -> float:
    """Moves the temperature, and interpolates the warmer `step` to it. Returns the temperature's step, in kT."""
    t, heat, rise, nudge = system.table, system.heat, present_rise(system), NUDGE * system.heat.ambient
    slowing = 1.0 / (1.0 + rate * load(t, rows.THERMAL_TIME, 0))
    impedances = load(t, rows.THERMAL_RESISTANCE, 0) * slowing
    remembered = rate * load(t, rows.REFERENCE + rows.HEAT, 0) * slowing
    driven = total(impedances) * power + total(remembered)
    gain = total(impedances) * (heating_power(system, step, rate) - power) / nudge
    heat.status[DRIVEN_RISE], heat.status[LOOP_GAIN] = driven, gain
    wanted = (driven - rise) / (1.0 - gain) if heat.status[HELD_RISE] == FREE else heat.status[HELD_RISE] - rise
    largest = LARGEST_STEP * (heat.ambient + rise)
    reached = within_range(system, rise + min(max(wanted, -largest), largest))
    store(t, rows.RISE, 0, remembered + impedances * ((reached - total(remembered)) / total(impedances)))
    set_temperature(system, present_rise(system))
    _blend(system, step, (present_rise(system) - rise) / nudge)
    return GAP * abs(wanted) / (heat.ambient + rise)


@kernel
def _blend(system: System, step: Matrix, nudges: float) -> None:
    """Interpolates the two steps to the new temperature.

    The temperature also changes the densities directly. That is counted in the Fermi levels' steps for now, since
    Newton's method derives the densities' steps from those. `restate_levels` takes it out again.
    """
    t, scratch = system.table, system.heat.scratch
    for index in range(PORT_ROWS):
        for i in range(0, len(system.contact_nodes), WIDTH):
            cold = load(scratch, PORTS_AFTER + index, i)
            store(t, _port_row(index), i, cold + nudges * (load(t, _port_row(index), i) - cold))
    for i in range(0, system.nodes, WIDTH):
        for row in range(RESPONSE_ROWS):
            store(step, row, i, load(scratch, row, i) + nudges * (load(step, row, i) - load(scratch, row, i)))
        for carrier in range(2):
            row = LOG_DENSITY_SHIFT + carrier
            shift = sign_of(carrier) * (load(t, rows.LOG_DENSITY + carrier, i) - load(scratch, row, i))
            store(scratch, row, i, shift)
            store(step, rows.phi_of(carrier), i, load(step, rows.phi_of(carrier), i) - shift)


@kernel
def restate_levels(system: System) -> None:
    t, scratch = system.table, system.heat.scratch
    for carrier in range(2):
        for i in range(0, system.nodes, WIDTH):
            level = load(t, rows.FERMI + carrier, i) + load(scratch, LOG_DENSITY_SHIFT + carrier, i)
            store(t, rows.FERMI + carrier, i, level)
