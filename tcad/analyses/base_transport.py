"""What becomes of a transistor's emitter current: how much enters the neutral base, and how much of that crosses it."""

import numpy as np

from tcad.device.doping.junctions import majority_carrier
from tcad.figures.arrays import diff, indices
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver
from tcad.solver.system import sign_of


def transport_data(solver: Solver, states: Array) -> dict[str, Array]:
    """`emitter_efficiency` and `transport_factor` of each state. NaN where the base has no neutral part."""
    network, table, x = solver.network, solver.table, solver.device.x
    contacts = {contact.name: contact for contact in solver.device.specified.contacts}
    base = solver.device.specified.regions[contacts["base"].region]
    first, last = (x[:-1] + x[1:]).searchsorted([2 * base.top, 2 * base.bottom]).tolist()
    edges = first + indices(diff(x[first : last + 1]) > 0)
    if len(edges) < 2:
        return {name: np.full(len(states), np.nan) for name in ("emitter_efficiency", "transport_factor")}
    if contacts["emitter"].depth > contacts["collector"].depth:
        edges = edges[::-1]
    minority, points = majority_carrier(-base.polarity), np.arange(len(states))

    at_ends, collected = np.zeros((2, len(states))), np.zeros(len(states))
    emitter, collector = (states[:, rows.CURRENT, network.terminals.index(name)] for name in ("emitter", "collector"))
    flows = states[:, rows.FLUX + minority]
    constants = solver.constants(states, (rows.LOG_DENSITY + minority, rows.CAPACITANCE)).swapaxes(1, 2)
    with np.errstate(all="ignore"):  # the state of a failed point may hold anything
        for column in network.columns_of(None):
            own, area = edges + solver.nodes_of(column).start, network.columns[column].area
            places = _neutral_ends(table, constants, states, own, minority)
            before = np.minimum(places.astype(int), len(own) - 2)
            near, far = flows[points, own[before]], flows[points, own[1:][before]]
            at_ends += np.where(places[0] < places[1], area, np.nan) * (near + (places - before) * (far - near))
            collected += area * (states[:, rows.FLUX, own[-1]] + states[:, rows.FLUX + 1, own[-1]])
        injected, crossed = at_ends
        # Through the terminals' ratio, so that the parts beside the main one count too.
        return {
            "emitter_efficiency": -collector / emitter * injected / collected,
            "transport_factor": crossed / injected,
        }


def _neutral_ends(table: Array, constants: Array, states: Array, edges: Array, minority: int) -> Array:
    """Where the neutral base begins and ends, as (2, state) places along `edges`, which lead through the base.

    By Gauss's law, a depletion layer reaches as far as it takes for its charge to end the junction's field. Under a
    heavy emitter much of that charge is carriers that have spilled over.
    """
    nodes, potential = np.maximum(edges[:-1], edges[1:]), states[:, rows.POTENTIAL].T
    volume, fixed = (table[row][nodes][:, None] for row in (rows.VOLUME, rows.FIXED_CHARGE))
    log_density, capacitance = constants[0][nodes], constants[1]  # by node and state, since heat changes them
    level = sign_of(minority) * (potential[nodes] - states[:, rows.FERMI + minority].T[nodes])
    charges = abs(fixed) + volume * np.exp(level + log_density)  # (node, state)
    places, points = np.empty((2, len(states))), np.arange(len(states))
    for end, (edge, inward) in enumerate(((edges[0], charges), (edges[-1], charges[::-1]))):
        field = abs(capacitance[edge] * (potential[edge + 1] - potential[edge]))
        left = field - inward.cumsum(axis=0)  # as it leaves each node's box
        last = (left[:-1] > 0).sum(axis=0)  # the box in which it ends
        places[end] = last + np.fmin(np.fmax(1 + left[last, points] / inward[last, points], 0), 1)
    places[1] = len(nodes) - places[1]
    return places
