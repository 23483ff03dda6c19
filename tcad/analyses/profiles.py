"""Stored states become the profiles of a result. Where they would be too large, only some depths are kept."""

from collections.abc import Callable, Iterable
from functools import cache, partial

import numpy as np

from tcad.analyses.solution import OBSERVED, Request, Solution
from tcad.constants import CHARGE, CM_PER_UM
from tcad.deck.sections.light import Light
from tcad.device.capacity import room_for
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array, Parts
from tcad.solver import rows
from tcad.solver.solver import Solver

THINNED_SHARE = 1 / 8  # of the limit, that thinned profiles may take


def profile_data(solution: Solution, profiles: str, part: str | None = None) -> dict[str, Array]:
    """A part's datasets with an x axis; under a stripe, at its edge. Of an interface's two nodes, one is shown."""
    data = _doping(solution.solver.network.parts[part])
    if profiles == "none":
        return data
    converged = solution.data["converged"]
    converged = converged if profiles == "all" else converged[..., -1]
    if solution.thinned:
        data |= solution.thinned()[part or "main"]
    else:
        data |= _profiles(solution.solver, solution.states, solution.observed.values(), part)
    for name, values in data.items():
        if values.ndim > 1:
            values[converged.ravel() == 0] = np.nan
            data[name] = values.reshape(*converged.shape, -1)
    return data


def _doping(device: MeshedDevice) -> dict[str, Array]:
    shown = device.shown
    return {"x": device.x[device.visible], "donors": device.donors[shown], "acceptors": device.acceptors[shown]}


def _profiles(solver: Solver, every_column: Array, observed: Iterable[Array], part: str | None) -> dict[str, Array]:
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
    """A node takes the mean of its two edges, the nearer weighing more; at an interface, the shown side's alone."""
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


class ThinProfiles:
    """Turns states into profiles as they come, and drops every second depth whenever those outgrow their share."""

    def __init__(self, solver: Solver) -> None:
        self.observer = Solver(solver.network)  # observing would make the other forget its path
        self.depths = {part: np.arange(len(device.visible)) for part, device in solver.network.parts.items()}
        self.batches: dict[str | None, list[dict[str, Array]]] = {part: [] for part in self.depths}
        self.points = 0

    def add(self, states: Array) -> None:
        self.points += len(states)
        while sum(len(each) - 2 for each in self.depths.values()) > THINNED_SHARE * room_for(self.points):
            for part, depths in self.depths.items():
                kept = np.append(np.arange(0, len(depths) - 1, 2), len(depths) - 1)
                self.depths[part] = depths[kept]
                for batch in self.batches[part]:
                    batch |= {name: values[:, kept] for name, values in batch.items()}
        observed = self.observer.observe(states, OBSERVED)
        for part, depths in self.depths.items():
            profiles = _profiles(self.observer, states, observed, part)
            self.batches[part].append({name: values[:, depths] for name, values in profiles.items()})

    def datasets(self) -> Parts:
        parts = {}
        for part, batches in self.batches.items():
            doping = _doping(self.observer.network.parts[part])
            data = {name: values[self.depths[part]] for name, values in doping.items()}
            parts[part or "main"] = data | {
                name: np.concatenate([each[name] for each in batches]) for name in batches[0]
            }
        return parts


class StateKeeper:
    """Keeps what a request wants of states that arrive one by one, in a number not known beforehand."""

    def __init__(self, solver: Solver, request: Request) -> None:
        self.solver, self.request = solver, request
        self.wanted = request.profiles != "none" or request.samples > 0
        self._states: list[Array] = []
        self._samples: list[Array] = []
        self._seen, self._sample_every = 0, 1
        self._thin: ThinProfiles | None = None

    @property
    def thinned(self) -> Callable[[], Parts] | None:
        """That of a `Solution`."""
        return cache(self._thin.datasets) if self._thin else None

    def add(self, state: Array, reported: bool = True) -> None:
        if reported and self.request.profiles != "none":
            if self.request.profiles == "last":
                self._states.clear()
            self._states.append(state.copy())
            if len(self._states) > (self.solver.points_a_call if self._thin else room_for(self.solver.system.nodes)):
                self._pass_on()
        if self.request.samples:
            if self._seen % self._sample_every == 0:
                self._samples.append(state.copy())
            if len(self._samples) > 2 * self.request.samples:
                self._samples, self._sample_every = self._samples[::2], 2 * self._sample_every
            self._seen += 1

    def finish(self, failed_points: int) -> tuple[Array, Array]:
        """The states and the samples of a `Solution`. The solver's present state is the last sample."""
        last = self.solver.snapshot().state
        samples = [*self._samples, last]
        for _ in range(failed_points):
            self.add(last)
        if self._thin:
            self._pass_on()
        return np.array(self._states), np.array(samples)

    def _pass_on(self) -> None:
        self._thin, batch = self._thin or ThinProfiles(self.solver), self.solver.points_a_call
        while self._states:
            self._thin.add(np.array(self._states[:batch]))
            del self._states[:batch]
