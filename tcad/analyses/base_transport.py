"""What becomes of a transistor's emitter current: how much enters the neutral base, and how much of that crosses it."""

import numpy as np

from tcad.device.doping.junctions import majority_carrier
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver
from tcad.solver.system import sign_of


def transport_data(solver: Solver, states: Array) -> dict[str, Array]:
    """`emitter_efficiency` and `transport_factor` of each state. NaN where the base has no neutral part."""
    network, table, x = solver.network, solver.table, solver.device.x
    contacts = {contact.name: contact for contact in solver.device.specified.contacts}
    base = solver.device.specified.regions[contacts["base"].region]
    edges = np.flatnonzero((np.diff(x) > 0) & (x[:-1] + x[1:] > 2 * base.top) & (x[:-1] + x[1:] < 2 * base.bottom))
    if len(edges) < 2:
        return {name: np.full(len(states), np.nan) for name in ("emitter_efficiency", "transport_factor")}
    if contacts["emitter"].depth > contacts["collector"].depth:
        edges = edges[::-1]
    minority, points = majority_carrier(-base.polarity), np.arange(len(states))

    injected, crossed, collected = np.zeros((3, len(states)))
    for column in network.columns_of(None):
        own, area = edges + solver.nodes_of(column).start, network.columns[column].area
        places = _neutral_ends(table, states, own, minority)
        before = np.minimum(places.astype(int), len(own) - 2)
        near, far = (states[points, rows.FLUX + minority, own[before + step]] for step in (0, 1))
        currents = np.where(places[0] < places[1], near + (places - before) * (far - near), np.nan)
        injected += area * currents[0]
        crossed += area * currents[1]
        collected += area * states[:, rows.FLUX : rows.FLUX + 2, own[-1]].sum(axis=1)
    emitter, collector = (states[:, rows.CURRENT, network.terminals.index(name)] for name in ("emitter", "collector"))
    with np.errstate(all="ignore"):  # through the terminals' ratio, so that the parts beside the main one count too
        return {
            "emitter_efficiency": -collector / emitter * injected / collected,
            "transport_factor": crossed / injected,
        }


def _neutral_ends(table: Array, states: Array, edges: Array, minority: int) -> Array:
    """Where the neutral base begins and ends, as (2, state) places along `edges`, which lead through the base.

    By Gauss's law, a depletion layer reaches as far as it takes for its charge to end the junction's field. Under a
    heavy emitter much of that charge is carriers that have spilled over.
    """
    nodes, ends = np.maximum(edges[:-1], edges[1:]), edges[[0, -1]]
    level = sign_of(minority) * (states[:, rows.POTENTIAL, nodes] - states[:, rows.FERMI + minority, nodes])
    with np.errstate(all="ignore"):  # the state of a failed point may hold anything
        spilled = table[rows.VOLUME, nodes] * np.exp(level + table[rows.LOG_DENSITY + minority, nodes])
        charges = abs(table[rows.FIXED_CHARGE, nodes]) + spilled
        steps = states[:, rows.POTENTIAL, ends + 1] - states[:, rows.POTENTIAL, ends]
        reaches = []
        for field, inward in zip(
            abs(table[rows.CAPACITANCE, ends] * steps).T, (charges, charges[:, ::-1]), strict=True
        ):
            left = field[:, None] - (np.cumsum(inward, axis=1) - inward)  # as it enters each node's box
            reaches.append(np.fmin(np.fmax(left / inward, 0), 1).sum(axis=1))
    return np.array([reaches[0], len(nodes) - reaches[1]])
