"""A transistor's budgets at every point, added up over the columns of its network."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.analyses.solution import Solution
from tcad.device.meshed import MeshedDevice
from tcad.figures.budgets import base_current, delay
from tcad.figures.budgets.anatomy import Anatomy, anatomy_of
from tcad.figures.budgets.depletion import Profiles
from tcad.results.datasets import ISOTHERMAL
from tcad.results.model import Array, DeviceSummary
from tcad.solver import rows
from tcad.solver.paths.small_signal import DISPLACEMENT, FLOW

_FINE_MESH = 200  # nodes


class _Column(NamedTuple):
    device: MeshedDevice
    nodes: slice  # in the solver's table
    edges: slice
    area: float
    anatomy: Anatomy


def budget_data(solution: Solution, summary: DeviceSummary) -> dict[str, Array]:
    """The datasets of the base current's and the delay's parts, from a solution that has kept every state."""
    converged, data = solution.data["converged"], dict[str, Array]()
    with np.errstate(all="ignore"):  # the state of a failed point may hold anything
        if not _profiles_suffice(solution):
            data |= {base_current.PREFIX + name: part for name, part in _currents(solution, summary).items()}
        if solution.signals is not None:
            data |= {delay.PREFIX + name: part for name, part in _delays(solution, solution.signals, summary).items()}
    return {name: np.where(converged > 0, part.reshape(converged.shape), np.nan) for name, part in data.items()}


def _profiles_suffice(solution: Solution) -> bool:
    """Whether the base current's parts can be found later from the profiles, which show one side of an interface."""
    solver = solution.solver
    lit = solution.states[:, rows.LIGHT, 0].any()
    return len(solver.network.columns) == 1 and len(solver.device.x) == len(solver.device.visible) and not lit


def _columns(solution: Solution, summary: DeviceSummary) -> Iterator[_Column]:
    solver = solution.solver
    for column, first in zip(solver.network.columns, solver.system.columns.first_node, strict=True):
        specified, end = column.device.specified, first + len(column.device.x)
        contacts = {contact.name: contact.depth for contact in specified.contacts}
        if "base" in contacts:  # without it, no base current flows here
            regions = [(region.top, region.bottom) for region in specified.regions]
            polarity = next(contact.polarity for contact in specified.contacts if contact.name == "base")
            has_base = polarity == summary.contact_polarity["base"]
            anatomy = anatomy_of(summary, regions, contacts, has_base)
            yield _Column(column.device, slice(first, end), slice(first, end - 1), column.area, anatomy)


def _currents(solution: Solution, summary: DeviceSummary) -> dict[str, Array]:
    states, carrier = solution.states, rows.HOLES if summary.transistor_sign > 0 else rows.ELECTRONS
    observed, parts = solution.observed, {name: np.zeros(len(states)) for name in base_current.PARTS}
    for device, nodes, edges, area, anatomy in _columns(solution, summary):
        generated = observed[rows.AVALANCHE][:, edges] + observed[rows.TUNNELING][:, edges]
        flows = states[:, rows.FLUX : rows.FLUX + 2, edges]
        absorbed = states[:, rows.LIGHT, :1] * solution.solver.table[rows.ABSORPTION, nodes]
        lost = observed[rows.RECOMBINATION][:, nodes]  # less what the light makes
        balance = base_current.Balance(
            device.x, lost, generated, flows[:, carrier], absorbed if absorbed.any() else None
        )
        own = base_current.current_parts(balance, _outline(solution, device, nodes), anatomy, device.thermal_voltage)
        for side in anatomy.sides:
            if side.outlet is None:  # the metal also takes the other carriers, less those of its own box
                edge = 0 if side.direction < 0 else -1
                in_box = anatomy.sign * (lost[:, edge] - generated[:, edge] / 2)
                own["base_contact"] = -side.direction * flows[:, 1 - carrier, edge] - in_box
        for name, part in own.items():
            parts[name] = parts.get(name, 0) + area * part
    return parts


def _outline(solution: Solution, device: MeshedDevice, nodes: slice) -> Profiles:
    """The profiles that locate a column's depletion layers. A fine mesh uses every second node, to halve the cost."""
    own = device.shown[::2] if len(device.shown) > _FINE_MESH else device.shown
    chosen, thermal = nodes.start + own, solution.solver.thermal_voltages(solution.states)
    potential, electrons, holes = (
        solution.states[:, row].take(chosen, axis=1) for row in (rows.POTENTIAL, rows.FERMI, rows.FERMI + rows.HOLES)
    )
    return {
        "x": device.x[own],
        "donors": device.donors[own],
        "acceptors": device.acceptors[own],
        "electron_density": solution.observed[rows.DENSITY].take(chosen, axis=1),
        "hole_density": solution.observed[rows.DENSITY + rows.HOLES].take(chosen, axis=1),
        "potential": thermal * potential,
        "electron_fermi": -thermal * electrons,
        "hole_fermi": -thermal * holes,
    }


def _delays(solution: Solution, signals: Array, summary: DeviceSummary) -> dict[str, Array]:
    """The parts of the delay. A second signal, at the collector, cancels the resistors' drops for the regions."""
    data, lowest = solution.data, int(np.argmin(solution.data["frequency"]))
    omega = 2 * np.pi * data["frequency"][lowest]

    def y(row: str, column: str) -> Array:
        name = f"{ISOTHERMAL * solution.solver.heats}y_{row}_{column}"
        return (data[f"{name}_re"][..., lowest] + 1j * data[f"{name}_im"][..., lowest]).ravel()

    def drop(driven: str) -> Array:
        collector, emitter = (summary.contact_resistances[name] * y(name, driven) for name in ("collector", "emitter"))
        return np.asarray(collector - emitter)

    undoing = drop("base") / (1 - drop("collector"))
    ib, ic = (y(name, "base") + undoing * y(name, "collector") for name in ("base", "collector"))
    response = signals[::2] + undoing[:, None, None] * signals[1::2]
    response /= (summary.thermal_voltage * ic)[:, None, None]
    parts = {name: np.zeros(len(ic)) for name in delay.PARTS}
    for device, _, edges, area, anatomy in _columns(solution, summary):
        charging, storing = response[:, DISPLACEMENT, edges].real, response[:, FLOW, edges] / (1j * omega)
        for name, part in delay.outer_delays(device.x, charging, storing, anatomy).items():
            parts[name] += area * part
    within = (ib / ic).imag / omega
    parts["base"] = within - sum(parts.values())
    parts["resistances"] = (y("base", "base") / y("collector", "base")).imag / omega - within
    return {name: np.where(np.isfinite(data["f_t"].ravel()), part, np.nan) for name, part in parts.items()}
