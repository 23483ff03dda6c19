"""Contact drives and continuation for DEVSIM, which leaves both to its user. Currents are in A/cm^2.

A floating region would make DEVSIM's matrix singular, so every contact is held at a voltage, which is a circuit node.
A current drive makes that voltage an unknown, whose equation is the current on the most depleted edges.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import devsim as ds
import numpy as np
from devsim.umfpack.umfshim import local_solver_callback

from benchmarks.peers.devsim_device import (
    AT,
    CARRIER,
    EDGE_VARIABLES,
    VARIABLES,
    VT,
    DevsimDevice,
    edge_values,
    node_values,
    set_edge,
    set_node,
    set_parameters,
)
from benchmarks.peers.report import Failed
from tcad.constants import CHARGE
from tcad.deck import Deck
from tcad.results.model import Array

ROUNDING = 1e-12  # of a flux in double precision, relative to its diffusion term
TOLERANCE = 1e-3  # on the last relative step, as in tcad


class Drive(NamedTuple):
    value: float
    is_current: bool = False


class DevsimSolver:
    """Starts at equilibrium."""

    def __init__(self, deck: Deck) -> None:
        ds.reset_devsim()
        set_parameters(direct_solver="custom", solver_callback=local_solver_callback)
        self.device, self.iterations = DevsimDevice(deck), 0
        self.nodes = self.device.nodes
        self.drives = dict.fromkeys(self.nodes, Drive(0.0))
        self.probes: dict[str, list[tuple[int, int]]] = {}  # each contact's (edge, sign)
        for name in self.nodes:
            ds.add_circuit_node(name=name)
        ds.custom_equation(name="drives", procedure=self._assemble_drives)
        self.jump(next(iter(self.nodes)), Drive(0.0))

    def voltage(self, contact: str) -> float:
        return float(ds.get_circuit_node_value(node=contact, solution="dcop"))

    def current(self, contact: str) -> float:
        flux = edge_values("J")
        return float(sum(sign * flux[edge] for edge, sign in self.probes[contact]))

    def jump(self, contact: str, drive: Drive) -> None:
        """Changes one drive in a single solve."""
        if not self._solve(contact, drive):
            raise Failed(f"DEVSIM did not converge with {contact} at {drive}")

    def sweep_voltage(
        self, contact: str, voltages: Iterable[float], sound: Callable[[], bool] = lambda: True
    ) -> Iterator[bool]:
        """Yields at each solution on the way, True if it is one of `voltages`. One not `sound` is tried closer."""
        return self._follow(contact, Drive, self.drives[contact].value, voltages, 0.05, sound)

    def sweep_current(self, contact: str, currents: Array) -> Iterator[bool]:
        """Likewise through positive currents, in their logarithm."""
        start = np.log(self.current(contact))
        return self._follow(contact, lambda t: Drive(np.exp(t), True), start, np.log(currents), 0.1, lambda: True)

    def _follow(
        self,
        contact: str,
        path: Callable[[float], Drive],
        position: float,
        stops: Iterable[float],
        step: float,
        sound: Callable[[], bool],
    ) -> Iterator[bool]:
        """Continuation with a secant predictor."""
        here, least = self._state(), 1e-4 * step
        slope = np.zeros_like(here)
        for stop in stops:
            while position != stop:
                trial = stop if abs(stop - position) < 1.3 * step else position + np.copysign(step, stop - position)
                self._restore(here + slope * (trial - position))
                if (effort := self._solve(contact, path(trial))) and sound():
                    step = max(step, abs(trial - position) * (2 if effort <= 6 else 1.3 if effort <= 8 else 1))
                    now = self._state()
                    position, here, slope = trial, now, (now - here) / (trial - position)
                    yield position == stop
                elif (step := abs(trial - position) / 3) < least:
                    raise Failed(f"DEVSIM is stuck with {contact} at {path(position)}")

    def _solve(self, contact: str, drive: Drive) -> int:
        """Returns the iterations taken, apart from those for avalanche's switches, or 0 if it failed."""
        self.drives[contact], before = drive, self.iterations
        self._choose_probes()
        if self.device.physics.velocity_saturation:  # Newton overshoots a saturating law: lag the mobility at first
            set_parameters(exact=0.0)
            lagged = self._newton(0.2, 10)
            set_parameters(exact=1.0)
            if not lagged:
                return 0
        if not self._newton(TOLERANCE, 12):
            return 0
        effort = self.iterations - before
        # An iterate's error in a majority current dwarfs the leakage, so the switches move only between solves.
        for _ in range(6):
            if not (self.device.avalanche and self._redirect()):
                return effort
            if not self._newton(TOLERANCE, 10):
                break
        return 0

    def _newton(self, tolerance: float, limit: int) -> bool:
        limits = {"absolute_error": 1e30, "maximum_error": 1e25, "maximum_iterations": limit, "maximum_divergence": 6}
        try:
            info = ds.solve(type="dc", relative_error=tolerance, info=True, **limits)
        except ds.error:  # overflow, or a singular matrix
            return False
        self.iterations += len(info["iterations"])
        # DEVSIM's test ignores densities far below 1e-10, and so passes one that its clipping is driving to zero.
        return bool(info["converged"] and min(node_values(c).min() for c in CARRIER) > 1e-14)

    def _redirect(self) -> bool:
        """Brings avalanche's with-the-field switches up to date; True if that changed the generation."""
        field, width, change = edge_values("E"), edge_values("EdgeLength"), 0.0
        for c in CARRIER:
            flux = edge_values(f"J_{c}")
            noise = ROUNDING * CHARGE * VT * edge_values(f"mu0_{c}") * edge_values(f"{c}@n0") / width
            flux[abs(flux) < noise] = 0.0
            along = np.sign(field) * (field * flux > 0)
            change += np.sum(abs((along - edge_values(f"along_{c}")) * flux) * edge_values(f"alpha_{c}") * width)
            set_edge(f"along_{c}", along)
        return change > 1e-8 * max(abs(self.current(name)) for name in self.nodes) + 1e-25

    def _choose_probes(self) -> None:
        """Reads each current where the carriers are fewest, and least cancels."""
        density = node_values("n") + node_values("p")
        conductance = (density[1:] + density[:-1]) / np.diff(self.device.x)
        self.probes = {name: [] for name in self.nodes}
        for (above, top), (below, bottom) in pairwise(self.nodes.items()):
            edge = top + int(np.argmin(conductance[top:bottom]))
            self.probes[above].append((edge, 1))
            self.probes[below].append((edge, -1))

    def _assemble_drives(self, what: str, mode: str) -> tuple[list[float], list[float], bool]:
        """DEVSIM's callback: the contact voltages' terms in the device's equations, and their own equations."""
        matrix: list[float] = []
        residual: list[float] = []
        if mode != "DC":
            return matrix, residual, False
        row = {name: ds.get_circuit_equation_number(node=name) for name in self.nodes}
        first = {variable: ds.get_equation_numbers(**AT, equation=f"eq_{variable}")[0] for variable in VARIABLES}
        for name, variable, slope in self.device.couplings:
            matrix += [first[variable] + self.nodes[name], row[name], slope]
            residual += [first[variable] + self.nodes[name], slope * self.voltage(name)]
        for name, drive in self.drives.items():
            if drive.is_current:
                for by in EDGE_VARIABLES:
                    slopes, (variable, side) = edge_values(f"J:{by}"), by.split("@n")
                    for edge, sign in self.probes[name]:
                        matrix += [row[name], first[variable] + edge + int(side), sign * slopes[edge]]
            else:
                matrix += [row[name], row[name], 1.0]
            residual += [row[name], (self.current(name) if drive.is_current else self.voltage(name)) - drive.value]
        return matrix, residual, False

    def _state(self) -> Array:
        densities = (np.log(node_values(c)) for c in CARRIER)
        return np.concatenate([node_values("psi"), *densities, [self.voltage(name) for name in self.nodes]])

    def _restore(self, state: Array) -> None:
        potential, *logarithms = state[: -len(self.nodes)].reshape(3, -1)
        set_node("psi", potential)
        for c, logarithm in zip(CARRIER, logarithms, strict=True):
            set_node(c, np.exp(logarithm.clip(-200, 55)))
        for name, voltage in zip(self.nodes, state[-len(self.nodes) :], strict=True):
            ds.set_circuit_node_value(node=name, solution="dcop", value=float(voltage))
