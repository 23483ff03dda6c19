"""From a deck to its results."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from tcad.analyses.needed_kernels import analysis_types, warm_kernels
from tcad.analyses.single import SingleAnalysis
from tcad.arguments import check_arguments
from tcad.cores import usable_cores
from tcad.deck import Deck, DeckLike, as_deck
from tcad.device.capacity import check_sizes
from tcad.device.prepared import PreparedDevice
from tcad.errors import suggest
from tcad.results.model import AnalysisResult
from tcad.results.run import Results
from tcad.results.specs import SpecResult

if TYPE_CHECKING:
    from tcad.analyses.specs.sheet import SpecTester

Progress = Callable[[str, str], None]
Bases = dict[str, Any]  # for each analysis, and for the specs: what a slightly changed deck is solved from


def run(
    deck: DeckLike,
    only: Iterable[str] | None = None,
    progress: Progress | None = None,
    *,
    curves_only: bool = False,
    workers: int | None = None,
) -> Results:
    """Solve a deck's analyses and specs.

    A point that does not converge is NaN, with the reason in its analysis's ``failures``.

    Args:
        deck: A `Deck`, a path or a mapping.
        only: The analyses to solve, by default all. The name ``specs`` stands for the deck's specs.
        progress: Called with an analysis's name and a line about its progress.
        curves_only: Skip the work that only figures need: the specs, the added points, f_max, and refining the mesh for
            each figure.
        workers: The number of threads that solve analyses side by side. By default there is one for each core.

    >>> results = tcad.run("npn.yaml", only=["gummel", "output"])
    >>> results["gummel"].converged
    True
    """
    check_arguments(only=only, progress=progress, workers=workers)
    deck = as_deck(deck)
    names = chosen_groups(deck, only)
    return Runner(PreparedDevice(deck), curves_only).solve(names, progress, workers)


def chosen_groups(deck: Deck, only: Iterable[str] | None) -> list[str]:
    wanted = list(deck.groups if only is None else [only] if isinstance(only, str) else only)
    for name in wanted:
        if name not in deck.groups:
            raise deck.error("analyses", f"there is no analysis '{name}'. {suggest(name, deck.groups)}")
    return [name for name in deck.groups if name in wanted]


@cache
def _keep_freed_memory() -> None:
    """Frees one large block, after which glibc keeps each solve's memory instead of faulting it in anew."""
    np.empty(2**24, np.uint8)


class Runner:
    """Solves one device once. With `with_bases`, `bases` then lets another runner solve a device that is near it."""

    def __init__(self, device: PreparedDevice, curves_only: bool = False, with_bases: bool = False) -> None:
        self.device, self.deck, self.curves_only, self.with_bases = device, device.deck, curves_only, with_bases
        self.bases: Bases = {}
        self._analyses: dict[str, AnalysisResult] = {}
        self._specs: dict[str, SpecResult] = {}
        self._warnings: list[str] = []
        _keep_freed_memory()

    def solve(self, names: list[str], progress: Progress | None = None, workers: int | None = 1) -> Results:
        check_sizes(self.device.specified, [name for name in names if name in self.deck.analyses])
        if names:
            warm_kernels(analysis_types(self.deck, names))
        progress = progress or (lambda name, text: None)
        usual = 1 if self.deck.geometry else usable_cores()  # one analysis of a wide stripe can take most of a GB
        workers = min(workers or usual, len(names))
        if workers > 1:
            from tcad.analyses.threads import side_by_side

            side_by_side({name: partial(self._solve, name) for name in names}, workers, progress)
        else:
            for name in names:
                self._solve(name, partial(progress, name))
        return self._results((*self.deck.warnings, *self.device.warnings, *self._warnings))

    def solve_near(self, bases: Mapping[str, Any], converged: bool) -> Results:
        """See `tcad.analyses.nearby`. What is too far from its basis is missing from the results and from `bases`."""
        for name, basis in bases.items():
            if name in self.deck.analyses:
                if found := SingleAnalysis(self.device, name, self.curves_only).solve_near(basis, converged):
                    self._analyses[name], self.bases[name] = found.result, found
            else:
                tester = self._tester(lambda text: None)
                if lines := tester.measure_near(self.deck.specs, basis, converged):
                    self._specs, self.bases[name] = lines, tester.basis
        return self._results(())

    def _solve(self, name: str, progress: Callable[[str], None]) -> None:
        if name in self.deck.analyses:
            single = SingleAnalysis(self.device, name, self.curves_only)
            self._analyses[name], self.bases[name] = single.solve(progress, self.with_bases)
        elif not self.curves_only:
            tester = self._tester(progress)
            self._specs, self.bases[name], self._warnings = (
                tester.measure(self.deck.specs),
                tester.basis,
                tester.warnings,
            )

    def _tester(self, progress: Callable[[str], None]) -> "SpecTester":
        from tcad.analyses.specs.sheet import SpecTester  # a deck without specs starts sooner

        return SpecTester(self.device, progress)

    def _results(self, warnings: tuple[str, ...]) -> Results:
        analyses = {name: self._analyses[name] for name in self.deck.analyses if name in self._analyses}
        return Results(self.deck.to_yaml, self.device.summary, analyses, warnings, specs=self._specs)
