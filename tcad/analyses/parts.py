"""What each part of a layout carries, and how the current is spread across an emitter stripe."""

import numpy as np

from tcad.results.model import MAIN_PART, Array, Parts
from tcad.solver.solver import Solver


def part_data(solver: Solver, voltages: Array, currents: Array) -> Parts:
    """Each part's datasets, from the solver's (..., port) arrays. A device without a layout has no parts."""
    network, parts = solver.network, dict[str, dict[str, Array]]()
    if len(network.columns) == 1:
        return parts
    for part, device in network.parts.items():
        columns, data = network.columns_of(part), dict[str, Array]()
        areas = np.array([network.columns[column].area for column in columns])
        for index, terminal in enumerate(device.terminals):
            ports = [solver.ports_of(column).start + index for column in columns]
            data[f"i_{terminal.name}"] = currents[..., ports] @ areas + 0.0
            if len(columns) > 1:
                data["position"], data[f"j_{terminal.name}"] = network.positions, currents[..., ports]
            if len(columns) > 1 and terminal.name == "base":
                data["base_voltage"] = voltages[..., ports] * network.thermal_voltage
        parts[part or MAIN_PART] = data
    return parts
