"""The power that heats the device, in the units of a port's voltage times a current."""

from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, load, total, zero
from tcad.solver import rows
from tcad.solver.linear.terms import displacement
from tcad.solver.system import System, sign_of


@kernel
def heating_power(system: System, step: Matrix, rate: float) -> float:
    """The power after the ports have moved, as it will be once the nodes have taken their `step`."""
    t = system.table
    power = system.heat.photon_power * t[rows.LIGHT, 0]
    for terminal in range(system.terminals):
        power += t[rows.VOLTAGE, terminal] * t[rows.CURRENT, terminal]
    return power - rate * _stored_energy(system, step) if rate else power


@kernel
def _stored_energy(system: System, step: Matrix) -> float:
    """The energy stored since the reference: carriers' charge times Fermi level, and metals' charge times voltage."""
    t, columns, in_carriers, in_metals = system.table, system.columns, zero(), 0.0
    for carrier in range(2):
        for i in range(0, system.nodes, WIDTH):
            level_step = sign_of(carrier) * (load(step, rows.PSI, i) - load(step, rows.phi_of(carrier), i))
            gained = load(t, rows.CHARGE + carrier, i) - load(t, rows.REFERENCE + carrier, i)
            gained += load(t, rows.CHARGE_SLOPE + carrier, i) * level_step
            in_carriers -= sign_of(carrier) * gained * load(t, rows.FERMI + carrier, i) * load(t, rows.AREA_SHARE, i)
    for column in range(len(columns.first_node)):
        for end in range(2):
            node = columns.end_node[column] - 1 if end else columns.first_node[column]
            edge, port = node - end, system.contact_at[node]
            if port >= 0:
                gained = displacement(t, edge) - t[rows.REFERENCE + rows.DISPLACEMENT, edge]
                gained += t[rows.CAPACITANCE, edge] * (step[rows.PSI, edge] - step[rows.PSI, edge + 1])
                on_metal = (-gained if end else gained) - _charge_gained(t, step, node)
                in_metals += t[rows.CONTACT_AREA, port] * t[rows.VOLTAGE, port] * on_metal
    return total(in_carriers) / t[rows.VOLTAGE_SCALE, 0] + in_metals


@kernel
def _charge_gained(t: Matrix, step: Matrix, node: int) -> float:
    gained = 0.0
    for carrier in range(2):
        gained -= sign_of(carrier) * (t[rows.CHARGE + carrier, node] - t[rows.REFERENCE + carrier, node])
        gained -= t[rows.CHARGE_SLOPE + carrier, node] * (step[rows.PSI, node] - step[rows.phi_of(carrier), node])
    return gained
