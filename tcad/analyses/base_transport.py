"""What becomes of a transistor's emitter current: how much enters the neutral base, and how much of that crosses it."""

import numpy as np

from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver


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
    dose = abs(np.cumsum(table[rows.FIXED_CHARGE, : len(x)])[edges])
    dose = np.concatenate([[0.0], np.cumsum(abs(np.diff(dose)))])
    minority, points = rows.FLUX + int(base.polarity > 0), np.arange(len(states))

    injected, crossed, collected = np.zeros((3, len(states)))
    for column in network.columns_of(None):
        own, area = edges + solver.nodes_of(column).start, network.columns[column].area
        # By Gauss's law, a depletion layer reaches as far as it takes for the dopants to end the junction's field.
        ends = own[[0, -1]]
        fields = abs(
            table[rows.CAPACITANCE, ends] * (states[:, rows.POTENTIAL, ends + 1] - states[:, rows.POTENTIAL, ends])
        )
        places = np.interp([fields[:, 0], dose[-1] - fields[:, 1]], dose, np.arange(len(own)))
        before = np.minimum(places.astype(int), len(own) - 2)
        near, far = (states[points, minority, own[before + step]] for step in (0, 1))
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
