"""Stored states become the profiles of a result."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from tcad.analyses.solution import Solution
from tcad.constants import CHARGE, CM_PER_UM
from tcad.deck.sections.light import Light
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver


def profile_data(solution: Solution, profiles: str, part: str | None = None) -> dict[str, Array]:
    """A part's datasets with an x axis; under a stripe, at its edge. Of an interface's two nodes, one is shown."""
    data = doping_data(solution.solver.network.parts[part])
    if profiles == "none":
        return data
    converged = solution.data["converged"]
    converged = converged if profiles == "all" else converged[..., -1]
    if solution.profiles:
        data |= solution.profiles()[part or "main"]
    else:
        data |= state_profiles(solution.solver, solution.states, solution.observed.values(), part)
    for name, values in data.items():
        if values.ndim > 1:
            values[converged.ravel() == 0] = np.nan
            data[name] = values.reshape(*converged.shape, -1)
    return data


def doping_data(device: MeshedDevice) -> dict[str, Array]:
    shown = device.shown
    return {"x": device.x[device.visible], "donors": device.donors[shown], "acceptors": device.acceptors[shown]}


def state_profiles(
    solver: Solver, every_column: Array, observed: Iterable[Array], part: str | None
) -> dict[str, Array]:
    device, light = solver.network.parts[part], solver.device.specified.light
    nodes, thermal = solver.nodes_of(solver.network.columns_of(part)[0]), solver.thermal_voltages(every_column)
    states, table, shown = every_column[:, :, nodes], solver.table[:, nodes], _indexer(device.shown)
    n, p, recombination, at_interfaces, avalanche, tunneling = (each[:, nodes] for each in observed)
    inside = table[rows.SEMICONDUCTOR, shown]
    potential = thermal * states[:, rows.POTENTIAL, shown]
    conduction = device.reference - device.gather(lambda local: local.bands.affinity)[shown] - potential
    valence = conduction - device.gather(lambda local: local.bands.gap)[shown]
    if solver.heats:  # the bands move with the temperature
        levels = solver.observe(every_column, (rows.BAND_LEVEL, rows.BAND_LEVEL + rows.HOLES))[:, :, nodes][:, :, shown]
        conduction = np.where(inside > 0, -thermal * levels[0] - potential, conduction)
        valence = np.where(inside > 0, thermal * levels[1] - potential, valence)

    edges = _indexer(np.flatnonzero(table[rows.LENGTH, : len(device.x) - 1] > 0))
    length = table[rows.LENGTH, edges]
    section = device.specified.cross_section(device.x[edges] + length / (2 * CM_PER_UM))
    at_nodes = partial(_at_nodes, _share_of_edge_above(device, length))
    generation = at_nodes((avalanche + tunneling)[:, edges], 1 / (CHARGE * length * section))
    recombination = recombination - at_interfaces
    if light:
        flux = every_column[:, rows.LIGHT, :1]
        recombination += flux * table[rows.ABSORPTION]
        generation += flux * _absorption(device, light)

    no_carriers = np.where(inside > 0, 1.0, np.nan)
    return {
        "potential": potential,
        "electron_density": n[:, shown] * inside,
        "hole_density": p[:, shown] * inside,
        "electron_fermi": states[:, rows.FERMI, shown] * (-thermal * no_carriers),
        "hole_fermi": states[:, rows.FERMI + rows.HOLES, shown] * (-thermal * no_carriers),
        "conduction_band": conduction,
        "valence_band": valence,
        "field": at_nodes(np.diff(states[:, rows.POTENTIAL])[:, edges], -1 / length) * thermal,
        "electron_current": at_nodes(states[:, rows.FLUX, edges], 1 / section),
        "hole_current": at_nodes(states[:, rows.FLUX + rows.HOLES, edges], 1 / section),
        "recombination": recombination[:, shown] / np.where(inside > 0, table[rows.VOLUME, shown], 1.0),
        "generation": generation,
    }


def _indexer(indices: Array) -> Array | slice:
    """A slice if none is skipped, which saves a copy."""
    return slice(len(indices)) if indices[-1] == len(indices) - 1 else indices


def _share_of_edge_above(device: MeshedDevice, length: Array) -> Array:
    """The weight of the edge above in each node's mean: more if it is shorter, and 0 or 1 at an interface."""
    share = np.concatenate([[0.0], length[1:] / (length[:-1] + length[1:]), [1.0]])
    stepped = np.diff(device.visible, append=len(device.x)) > 1
    share[stepped] = (device.shown == device.visible)[stepped]
    return share


def _at_nodes(share: Array, on_edges: Array, factor: Array) -> Array:
    values = np.zeros((len(on_edges), len(share)))
    np.multiply(on_edges, share[1:] * factor, out=values[:, 1:])
    values[:, :-1] += on_edges * ((1 - share[:-1]) * factor)
    return values


def _absorption(device: MeshedDevice, light: Light) -> Array:
    """The share of the photons that a cm absorbs, at each depth that is shown."""
    absorption, depth = device.light_path(light)
    return np.asarray(np.exp(-depth) * absorption / CM_PER_UM)[device.shown]
