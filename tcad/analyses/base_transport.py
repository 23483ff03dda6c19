"""What becomes of a transistor's emitter current: how much enters the neutral base, and how much of that crosses it."""

import numpy as np

from tcad.device.doping.junctions import majority_carrier
from tcad.figures.arrays import diff, indices, midpoints
from tcad.figures.budgets.depletion import Profiles, depletion_edges
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver
from tcad.solver.system import sign_of

_NAMES = ("emitter_efficiency", "transport_factor")


def transport_data(solver: Solver, states: Array) -> dict[str, Array]:
    """`emitter_efficiency` and `transport_factor` of each state. NaN where the base has no neutral part."""
    network, device, x = solver.network, solver.device, solver.device.x
    contacts = {contact.name: contact for contact in device.specified.contacts}
    base = device.specified.regions[contacts["base"].region]
    first, last = (x[:-1] + x[1:]).searchsorted([2 * base.top, 2 * base.bottom]).tolist()
    edges = first + indices(diff(x[first : last + 1]) > 0)
    if len(edges) < 3:
        return {name: np.full(len(states), np.nan) for name in _NAMES}
    middles, nodes = midpoints(x)[edges], edges[1:]
    downward = 1 if contacts["emitter"].depth < contacts["collector"].depth else -1
    flows, points = states[:, rows.FLUX + majority_carrier(-base.polarity)], np.arange(len(states))
    log_densities = solver.constants(states, (rows.LOG_DENSITY, rows.LOG_DENSITY + rows.HOLES))

    at_ends, collected = np.zeros((2, len(states))), np.zeros(len(states))
    emitter, collector = (states[:, rows.CURRENT, network.terminals.index(name)] for name in ("emitter", "collector"))
    with np.errstate(all="ignore"):  # the state of a failed point may hold anything
        for column in network.columns_of(None):
            start, area = solver.nodes_of(column).start, network.columns[column].area
            profiles = _profiles(solver, states, log_densities, nodes, start)
            layers = depletion_edges(profiles, (base.top, base.bottom), device.thermal_voltage)
            ends = np.array([layers[:, 0, 1], layers[:, 1, 0]])  # of the neutral base
            places = np.interp(np.fmax(ends, 0), middles, np.arange(len(edges)))
            before, own = np.minimum(places.astype(int), len(edges) - 2), start + edges
            near, far = flows[points, own[before]], flows[points, own[before + 1]]
            at_ends += np.where(ends[0] < ends[1], area, np.nan) * (near + (places - before) * (far - near))
            collected += area * states[:, rows.FLUX : rows.FLUX + 2, own[::downward][-1]].sum(axis=1)
        injected, crossed = at_ends[::downward]
        # Through the terminals' ratio, so that the parts beside the main one count too.
        return dict(zip(_NAMES, (-collector / emitter * injected / collected, crossed / injected), strict=True))


def _profiles(solver: Solver, states: Array, log_densities: Array, nodes: Array, start: int) -> Profiles:
    """The profiles at some `nodes` of the column that begins at node `start`. The densities leave out degeneracy."""
    device, thermal, own = solver.device, solver.thermal_voltages(states), start + nodes
    potential = states[:, rows.POTENTIAL].take(own, axis=1)
    profiles = {"x": device.x[nodes], "donors": device.donors[nodes], "acceptors": device.acceptors[nodes]}
    for carrier, name in ((rows.ELECTRONS, "electron"), (rows.HOLES, "hole")):
        fermi = states[:, rows.FERMI + carrier].take(own, axis=1)
        level = sign_of(carrier) * (potential - fermi) + log_densities[carrier].take(own, axis=1)
        profiles |= {f"{name}_density": np.exp(level), f"{name}_fermi": -thermal * fermi}
    return profiles | {"potential": thermal * potential}
