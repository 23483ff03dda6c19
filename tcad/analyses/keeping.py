"""Keeping what is needed of states that arrive one by one, in a number that is not known beforehand."""

from collections.abc import Callable
from functools import cache

import numpy as np

from tcad.analyses.profiles import doping_data, state_profiles
from tcad.analyses.solution import OBSERVED, Request
from tcad.device.capacity import room_for
from tcad.results.model import Array, Parts
from tcad.solver.solver import Solver

THINNED_SHARE = 1 / 8  # of the limit on profiles, that thinned ones may take
MOST_WAITING_BYTES = 2**25  # of states; beyond it they become profiles, which hold only one column of a stripe
SAMPLED_STEPS = 4  # where a transient's states are only wanted as samples, one in so many is offered


class ProfileCollector:
    """Turns states into profiles as they come. Once those have outgrown the limit, it keeps only some depths."""

    def __init__(self, solver: Solver) -> None:
        self.observer = Solver(solver.network)  # observing would make the other forget its path
        self.depths = {part: np.arange(len(device.visible)) for part, device in solver.network.parts.items()}
        self.batches: dict[str | None, list[dict[str, Array]]] = {part: [] for part in self.depths}
        self.points = 0

    def add(self, states: Array) -> None:
        self.points += len(states)
        if self.points > room_for(self.observer.system.nodes):
            while sum(len(each) - 2 for each in self.depths.values()) > THINNED_SHARE * room_for(self.points):
                self._drop_every_second_depth()
        observed = self.observer.observe(states, OBSERVED)
        for part, depths in self.depths.items():
            profiles = state_profiles(self.observer, states, observed, part)
            self.batches[part].append({name: values[:, depths] for name, values in profiles.items()})

    def datasets(self) -> Parts:
        """Each part's profiles. This empties the collector, so that the profiles are never held twice."""
        parts = {}
        for part, batches in self.batches.items():
            doping = doping_data(self.observer.network.parts[part])
            data = {name: values[self.depths[part]] for name, values in doping.items()}
            profiles = {name: np.concatenate([each.pop(name) for each in batches]) for name in list(batches[0])}
            parts[part or "main"] = data | profiles
        return parts

    def _drop_every_second_depth(self) -> None:
        for part, depths in self.depths.items():
            kept = np.append(np.arange(0, len(depths) - 1, 2), len(depths) - 1)
            self.depths[part] = depths[kept]
            for batch in self.batches[part]:
                batch |= {name: values[:, kept] for name, values in batch.items()}


class StateKeeper:
    """Keeps the states whose profiles a request wants, and samples from all along the way."""

    def __init__(self, solver: Solver, request: Request) -> None:
        self.solver, self.request = solver, request
        # The keeper needs the state of one step in this many; 0 if it needs none.
        self.every = 1 if request.profiles != "none" else SAMPLED_STEPS if request.samples else 0
        self._states: list[Array] = []
        self._samples: list[Array] = []
        self._seen, self._sample_every = 0, 1
        self._collector: ProfileCollector | None = None
        self._most_waiting = min(MOST_WAITING_BYTES // solver.equilibrium.state.nbytes, room_for(solver.system.nodes))

    @property
    def profiles(self) -> Callable[[], Parts] | None:
        """A function that returns each part's profiles, if the states were too many to keep."""
        return cache(self._collector.datasets) if self._collector else None

    def add(self, state: Array, reported: bool = True) -> None:
        if reported and self.request.profiles != "none":
            if self.request.profiles == "last":
                self._states.clear()
            self._states.append(state.copy())
            if len(self._states) > max(self._most_waiting, 1):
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
        if self._collector and self._states:
            self._pass_on()
        return np.array(self._states), np.array(samples)

    def _pass_on(self) -> None:
        self._collector = self._collector or ProfileCollector(self.solver)
        self._collector.add(np.array(self._states))
        self._states.clear()
