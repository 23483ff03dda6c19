"""Stored states become the profiles of a result."""

import numpy as np

from tcad.analyses.solution import Solution
from tcad.constants import CHARGE, CM_PER_UM
from tcad.results.model import Array
from tcad.solver import rows


def profile_data(solution: Solution, profiles: str, part: str | None = None) -> dict[str, Array]:
    """A part's datasets with an x axis; under a stripe, at its edge. Of an interface's two nodes, one is shown."""
    device = solution.solver.network.parts[part]
    data = {
        "x": device.x[device.visible],
        "donors": device.donors[device.shown],
        "acceptors": device.acceptors[device.shown],
    }
    if profiles == "none":
        return data
    converged = solution.data["converged"]
    converged = converged if profiles == "all" else converged[..., -1]
    for name, values in _profiles(solution, part).items():
        values[converged.ravel() == 0] = np.nan
        data[name] = values.reshape(*converged.shape, -1)
    return data


def _profiles(solution: Solution, part: str | None) -> dict[str, Array]:
    solver, device = solution.solver, solution.solver.network.parts[part]
    nodes, shown, thermal = solver.nodes_of(solver.network.columns_of(part)[0]), device.shown, device.thermal_voltage
    states, table = solution.states[:, :, nodes], solver.table[:, nodes]
    n, p, recombination, at_interfaces, avalanche, tunneling = (each[:, nodes] for each in solution.observed.values())
    by_light = solution.states[:, rows.LIGHT, :1] * table[rows.ABSORPTION]
    recombination = recombination + by_light - at_interfaces
    inside = table[rows.SEMICONDUCTOR, shown]
    potential = thermal * states[:, rows.POTENTIAL, shown]
    conduction = device.reference - device.gather(lambda local: local.bands.affinity)[shown] - potential
    length = table[rows.LENGTH, : len(device.x) - 1]
    edges = np.flatnonzero(length > 0)
    field = thermal * (states[:, rows.POTENTIAL, edges] - states[:, rows.POTENTIAL, edges + 1]) / length[edges]
    section = device.specified.cross_section(device.x[edges] + length[edges] / (2 * CM_PER_UM))
    generation = (avalanche + tunneling)[:, edges] / (CHARGE * length[edges] * section)

    # A node takes the mean of its two edges, the nearer weighing more; at an interface, the shown side's alone.
    above, below = np.maximum(np.arange(len(shown)) - 1, 0), np.minimum(np.arange(len(shown)), len(edges) - 1)
    share = length[edges][below] / (length[edges][above] + length[edges][below])
    stepped = np.diff(device.visible, append=len(device.x)) > 1
    share[stepped] = (shown == device.visible)[stepped]

    def at_nodes(values: Array) -> Array:
        return np.asarray(values[:, above] * share + values[:, below] * (1 - share))

    volume = np.where(inside > 0, table[rows.VOLUME, shown], 1.0)
    no_carriers = np.where(inside > 0, 0.0, np.nan)
    return {
        "potential": potential,
        "electron_density": n[:, shown] * inside,
        "hole_density": p[:, shown] * inside,
        "electron_fermi": no_carriers - thermal * states[:, rows.FERMI, shown],
        "hole_fermi": no_carriers - thermal * states[:, rows.FERMI + rows.HOLES, shown],
        "conduction_band": conduction,
        "valence_band": conduction - device.gather(lambda local: local.bands.gap)[shown],
        "field": at_nodes(field),
        "electron_current": at_nodes(states[:, rows.FLUX, edges] / section),
        "hole_current": at_nodes(states[:, rows.FLUX + rows.HOLES, edges] / section),
        "recombination": recombination[:, shown] / volume,
        "generation": at_nodes(generation) + by_light[:, shown] / volume,
    }
