"""The request to solve one analysis on one mesh, its solution, and the messages for its failures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from tcad.analyses.points import Points, Steady
from tcad.deck import Deck, DeckError
from tcad.device.doping.junctions import majority_carrier
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array, Parts
from tcad.solver import rows
from tcad.solver.failure import NotConverged
from tcad.solver.neighbour import Neighbour
from tcad.solver.solver import Solver

OBSERVED = (
    *(rows.DENSITY, rows.DENSITY + rows.HOLES),
    *(rows.RECOMBINATION, rows.SURFACE_RECOMBINATION, rows.AVALANCHE, rows.TUNNELING),
)
CUT_OFF = 20.0  # kT of depletion at a contact


@dataclass(frozen=True)
class Request:
    tolerance: float  # the deck's; steps in time and along a trace follow it
    profiles: str = "none"
    samples: int = 0  # states to keep besides, for the mesh to adapt to
    pilot: bool = False  # only the samples are wanted, so looser steps will do
    keeps_points: bool = True  # whether a neighbouring problem may be solved from this one
    finer: Solution | None = None  # a solution on a finer mesh, whose points are to be repeated


class Failure(NamedTuple):
    message: str
    overheated: bool = False


@dataclass(frozen=True)
class Solution:
    solver: Solver
    data: dict[str, Array]  # the datasets that have no x axis
    states: Array  # of the points whose profiles are wanted, in order
    samples: Array  # converged states from all over the analysis
    failures: list[Failure] = field(default_factory=list)
    plan: Any = None  # what another mesh needs in order to repeat these points
    points: Points | None = None  # of an analysis of steady states
    neighbour: Neighbour | None = None  # of a coarse twin: the `Neighbour` that solved its points
    steps: dict[str, Array] | None = None  # a transient's datasets at every step, if `data` has only some times
    parts: Parts = field(default_factory=dict)  # each part's datasets that have no x axis
    signals: Array | None = None  # the signals of a `SignalProbe`, for a transistor's delay
    profiles: Callable[[], Parts] | None = None  # returns each part's profiles, if the states were too many to keep

    @property
    def messages(self) -> tuple[str, ...]:
        return tuple(failure.message for failure in self.failures)

    @property
    def stalled(self) -> bool:
        """Whether a point has failed that another mesh might solve. A thermal runaway does not count."""
        return not all(failure.overheated for failure in self.failures)

    @cached_property
    def observed(self) -> dict[int, Array]:
        """The rows of the assembly that profiles and budgets need, at each of `states`."""
        return dict(zip(OBSERVED, self.solver.observe(self.states, OBSERVED), strict=True))


class Analysis(Protocol):
    """One kind of analysis, bound to a deck's entry."""

    drives: dict[str, str]
    swept: str | None
    family: str | None
    options: dict[str, Any]
    cell_scale: float  # of the first mesh's cells, at which random decks are solved soonest, second passes included
    front_cells: int  # a cell that a depletion edge sweeps need be no finer than the layer's width over this

    def solve(self, solver: Solver, request: Request) -> Solution: ...

    def differences(self, fine: Solution, coarse: Solution) -> tuple[float, float]:
        """The largest relative difference in the terminal currents, and in what is only held to a figure's error."""


def coarse_twin(analysis: Steady, solver: Solver, fine: Solution) -> Solution:
    """The points of `fine` on this solver's mesh."""
    assert fine.points is not None
    failures: list[NotConverged] = []
    neighbour = Neighbour(solver, fine.points.table)
    points = fine.points.repeated(analysis, neighbour, failures)
    assert points is not None
    data, nothing = points.as_asked(analysis, solver), np.zeros(0)
    return Solution(
        solver, data, nothing, nothing, _twin_failures(solver, failures), points=points, neighbour=neighbour
    )


def extend_twin(analysis: Steady, coarse: Solution, fine: Solution) -> None:
    """Gives a coarse twin the points that have been added to `fine` since it was solved."""
    assert fine.points is not None and coarse.points is not None and coarse.neighbour is not None
    failures: list[NotConverged] = []
    fine.points.repeat_added(coarse.points, analysis, coarse.neighbour, failures)
    coarse.failures.extend(_twin_failures(coarse.solver, failures))


def _twin_failures(solver: Solver, failures: list[NotConverged]) -> list[Failure]:
    return [described(solver.device, "on the coarse mesh", failure) for failure in failures]


def terminal_data(device: MeshedDevice, voltages: Array, currents: Array) -> dict[str, Array]:
    """From the solver's (point, port) arrays, or those of one point, to the stored datasets."""
    data, count = {}, len(device.terminals)
    volts = np.multiply(voltages.T[:count], device.thermal_voltage, order="C")
    amperes = np.multiply(currents.T[:count], device.area, order="C") + 0.0  # which makes -0 a plain 0
    for index, terminal in enumerate(device.terminals):
        data[f"v_{terminal.name}"], data[f"i_{terminal.name}"] = volts[index], amperes[index]
    data["converged"] = np.isfinite(amperes[0]).view(np.int8)
    return data


def temperature_data(solver: Solver, rises: Array) -> dict[str, Array]:
    """Only a device that heats itself has this dataset."""
    return {"temperature": solver.device.temperature + rises} if solver.heats else {}


def depleted_contacts(solution: Solution, drives: dict[str, str]) -> tuple[str, ...]:
    """A warning for each inner contact that should set its region's voltage, but that a depletion layer cuts off."""
    solver, warnings = solution.solver, []
    for contact, terminal in zip(solver.device.specified.contacts, solver.device.terminals, strict=True):
        if terminal.potential is None and not terminal.reach and drives[contact.name] in ("voltage", "resistor"):
            fermi, node = rows.FERMI + majority_carrier(contact.polarity), terminal.node
            states = (*solution.samples, solver.table)
            rise = np.array([state[rows.POTENTIAL, node] - state[fermi, node] for state in states])
            if (contact.polarity * (solver.equilibrium.state[rows.POTENTIAL, node] - rise)).max() > CUT_OFF:
                warnings.append(
                    f"a depletion layer passes the {contact.name} contact at {contact.depth:.4g} um and cuts it "
                    "off from its region. Unless that has punched through, move the contact away from the junction, "
                    "or give it 'at: auto'."
                )
    return tuple(warnings)


def no_equilibrium(deck: Deck) -> DeckError:
    """The error for a `NotConverged` that escapes an analysis, which can only come from the equilibrium solve."""
    reason = "the device has no equilibrium that can be computed. Check its materials, barriers and mesh"
    return deck.error("layers", reason)


def described(device: MeshedDevice, goal: str, failure: NotConverged) -> Failure:
    return Failure(failure_message(device, goal, failure), failure.overheated)


def failure_message(device: MeshedDevice, goal: str, failure: NotConverged) -> str:
    reached = ", ".join(
        f"{terminal.name} {voltage:.6g} V, {current * device.area:.3g} A"
        for terminal, voltage, current in zip(device.terminals, failure.voltages, failure.currents, strict=True)
    )
    if failure.overheated and (thermal := device.specified.thermal):
        return (
            f"thermal runaway {goal}: the device heats itself past its max_temperature of "
            f"{thermal.max_temperature:g} K. Lower the power or the thermal resistance, or add a ballast resistor."
        )
    if failure.depleted is not None:
        return f"no steady state {goal}: {depletion_text(device, failure.depleted)}. The last one was at {reached}."
    if failure.runaway:
        return (
            f"no solution {goal}: the voltage runs away, to a field that no material holds ({reached}). "
            "Check the current's sign and size, and whether avalanche is switched off."
        )
    where = f"at a depth of {failure.depth:.4g} um" + (f" in '{failure.part}'" if failure.part else "")
    return (
        f"no solution {goal}. The last one was at {reached}; beyond it {failure.equation} did not converge "
        f"{where}. Likely cause: {_likely_cause(device, failure)}."
    )


def depletion_text(device: MeshedDevice, contact: int) -> str:
    terminal = device.terminals[contact]
    if terminal.reach:
        return f"the {terminal.name} is wholly depleted, and can pass no more current"
    return f"the {terminal.name} is wholly depleted at its contact, which can pass no more current (try 'at: auto')"


def _likely_cause(device: MeshedDevice, failure: NotConverged) -> str:
    if abs(failure.currents).max() > 1e7:
        return "the current density is past anything physical; lower the drive, or add a series resistance"
    if abs(failure.voltages).max() > 1e4:
        return "the device cannot pass this current at any voltage; check the drive's sign and size"
    if device.temperature < 70:
        return "so cold a device holds too few carriers to compute with"
    return "the device has no steady state there, or the mesh is too coarse; a series resistance often helps"
