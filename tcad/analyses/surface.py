"""The state of the semiconductor's surface under a gate, from which flat band and threshold are read."""

import numpy as np

from tcad.constants import CM_PER_UM
from tcad.device.doping.junctions import majority_carrier
from tcad.device.summary import gate_of
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.paths.storage import Record
from tcad.solver.solver import Solver


def surface_data(solver: Solver, out: Record) -> dict[str, Array]:
    """`surface_field` and `surface_potential` at each point of `out`, which has every state. Empty without a gate."""
    device = solver.device
    if (gate := gate_of(device)) is None:
        return {}
    _, metal, surface = gate
    nodes = np.clip(surface + np.sign(surface - metal) * np.arange(3), 0, len(device.x) - 1)
    _, near, far = abs(device.x[nodes] - device.x[surface]) * CM_PER_UM
    potential = np.where(np.isfinite(out.currents[:, :1]), out.states[:, rows.POTENTIAL, nodes], np.nan).T
    majority = majority_carrier(1 if device.donors[surface] > device.acceptors[surface] else -1)
    log_electrons, log_holes = solver.table[rows.LOG_DENSITY : rows.LOG_DENSITY + 2, surface]
    with np.errstate(all="ignore"):
        to_near, to_far = (potential[0] - potential[1]) / near, (potential[0] - potential[2]) / far
        field = (to_near * far - to_far * near) / (far - near)  # the slope of the parabola through the three nodes
    level = potential[0] - out.states[:, rows.FERMI + majority, surface] + (log_electrons - log_holes) / 2
    return {"surface_field": field * device.thermal_voltage, "surface_potential": level * device.thermal_voltage}
