"""The injection level in each part of a transistor, which tells why its gain rolls off. Cheap enough for a sweep."""

import numpy as np

from tcad.figures.budgets.rolloff import SPLITTINGS
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver


def injection_data(solver: Solver, states: Array) -> dict[str, Array]:
    """The datasets that `rolloff_cause` reads, for each state. Under a stripe, they are those of its edge."""
    device, network = solver.device, solver.network
    contacts = {contact.name: contact for contact in device.specified.contacts}
    base, sign = device.specified.regions[contacts["base"].region], -contacts["base"].polarity
    # The base's outermost nodes, and the edges that lead out of it.
    top, bottom = device.x.searchsorted(base.top, "right") - 1, device.x.searchsorted(base.bottom)
    direction = 1 if contacts["collector"].depth > contacts["emitter"].depth else -1
    emitter, collector = (int(top), int(bottom))[::direction]
    start = next(terminal.node for terminal in device.terminals if terminal.name == "emitter")
    nodes = slice(min(start, collector), max(start, collector) + 1)
    splitting = states[:, rows.FERMI + rows.HOLES, nodes] - states[:, rows.FERMI, nodes]
    depths = device.x[nodes]

    def at(depth: float) -> Array:
        before = max(int(depths.searchsorted(depth, "right")) - 1, 0)
        if depths[before] >= depth or before == len(depths) - 1:  # a junction is usually on a node
            return np.asarray(splitting[:, before])
        share = (depth - depths[before]) / (depths[before + 1] - depths[before])
        return np.asarray(splitting[:, before] + share * (splitting[:, before + 1] - splitting[:, before]))

    splittings = splitting.max(axis=1), *map(at, (base.top, base.bottom)[::direction])
    thermal = np.ravel(solver.thermal_voltages(states))
    data = {name: values * thermal for name, values in zip(SPLITTINGS, splittings, strict=True)}
    entering, leaving = (emitter, collector - 1) if direction > 0 else (emitter - 1, collector)
    flows = states[:, rows.FLUX + (rows.HOLES if sign > 0 else rows.ELECTRONS)]
    stripe = network.columns_of(None)
    with np.errstate(all="ignore"):
        data["spilled_share"] = flows[:, leaving] / (flows[:, leaving] - flows[:, entering])
        if len(stripe) > 1:
            edges = [solver.nodes_of(column).start + leaving for column in stripe]
            densities = states[:, rows.FLUX : rows.FLUX + 2, edges].sum(axis=1)
            mean = densities @ [network.columns[column].area / network.area for column in stripe]
            data["crowding"] = densities[:, 0] / mean
    return data
