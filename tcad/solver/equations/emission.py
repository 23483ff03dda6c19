"""Assembly at a step in a band edge: thermionic emission, in place of drift and diffusion on that edge."""

import math

from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.system import HIGH_SIDE, STEP_CARRIER, STEP_EDGE, System, sign_of


@kernel
def assemble_emission(system: System) -> None:
    steps = system.interfaces.steps
    for index in range(len(steps)):
        edge, carrier, high_side = steps[index, STEP_EDGE], steps[index, STEP_CARRIER], steps[index, HIGH_SIDE]
        _emit(system.table, edge, carrier, high_side)


@kernel
def _emit(t: Matrix, edge: int, carrier: int, high_side: int) -> None:
    """The emission current: each side emits q v times the density that its Fermi level gives on top of the step."""
    sign, top, fermi, own = sign_of(carrier), edge + high_side, rows.FERMI + carrier, rows.phi_of(carrier)
    coupling = t[rows.EMISSION + carrier, edge]
    log_density = t[rows.LOG_DENSITY + carrier, top] + t[rows.DEGENERACY + carrier, top]
    from_left = coupling * math.exp(log_density + sign * (t[rows.POTENTIAL, top] - t[fermi, edge]))
    from_right = coupling * math.exp(log_density + sign * (t[rows.POTENTIAL, top] - t[fermi, edge + 1]))
    fermi_step = sign * (t[fermi, edge + 1] - t[fermi, edge])
    flux = sign * (from_left if fermi_step > 0.0 else -from_right) * math.expm1(-abs(fermi_step))
    t[rows.EDGE_FLUX + carrier, edge] = flux
    for side in range(2):
        for unknown in range(3):
            t[rows.flux_slope(side, carrier, unknown), edge] = 0.0
    gain = t[rows.GAIN + carrier, top]
    t[rows.flux_slope(rows.LEFT, carrier, own), edge] = from_left
    t[rows.flux_slope(rows.RIGHT, carrier, own), edge] = -from_right
    t[rows.flux_slope(high_side, carrier, own), edge] -= sign * (gain - 1.0) * flux
    t[rows.flux_slope(high_side, carrier, rows.PSI), edge] = sign * gain * flux
