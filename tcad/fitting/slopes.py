"""d ln figure / d ln parameter."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from tcad.analyses.runner import Bases, Progress, Runner
from tcad.analyses.threads import Tell, side_by_side
from tcad.arguments import check_arguments
from tcad.cores import usable_cores
from tcad.deck import DeckLike, as_deck
from tcad.deck.readers.values import write_number
from tcad.device.prepared import PreparedDevice
from tcad.fitting.figure_names import flat_figures
from tcad.fitting.problem import read_parameters
from tcad.fitting.solving.probes import FigureProbe
from tcad.fitting.solving.trials import Answer, Trial, solve_trial
from tcad.results.model import Array

Centres = dict[str, tuple[float, str]]  # each path's value and unit

_STRUCTURE = ("layers.", "doping.")
_STEP = 0.02  # in the logarithm; wide against the ripple of interpolation, of steps in time and of the doping's samples
_TOLERANCE = 0.003  # of the mesh, unless the deck asks for less
_KINK = 0.2, 0.03  # how far the two one-sided slopes may differ: a share of their mean, and outright


def sensitivity(
    deck: DeckLike, workers: int | None = 1, progress: Progress | None = None
) -> dict[str, dict[str, float | None]]:
    """Find d ln(figure) / d ln(parameter), for the paths of ``fit.vary`` or else every number of layers and doping.

    Args:
        deck: A `Deck`, a path or a mapping.
        workers: The number of threads, or None for one on each core.
        progress: Called with the name of a step and a line about its progress.

    Returns:
        ``{"ANALYSIS.FIGURE": {PATH: slope}}``. A slope is None where the figure jumps, bends sharply or vanishes close
        to the deck's value.

    >>> slopes = tcad.sensitivity(deck.with_overrides({"fit.vary": {"doping.base.peak": [1e18, 4e18]}}))
    >>> slopes["gummel.beta_max"]["doping.base.peak"] < 0
    True
    """
    check_arguments(workers=workers, progress=progress)
    deck = as_deck(deck)
    if deck.fit:
        centres = {each.path: (each.start, each.dimension.unit) for each in read_parameters(deck, [])}
    else:
        centres = {
            path: (value, "") for path, value in deck.parameters().items() if value and path.startswith(_STRUCTURE)
        }
    deck = deck.sweep_case({path: write_number(*centre) for path, centre in centres.items()})
    if not deck.mesh.nodes:
        deck = deck.sweep_case({"mesh.tolerance": min(deck.mesh.tolerance, _TOLERANCE)})
    runner = Runner(PreparedDevice(deck), with_bases=True)
    names = [name for name, value in flat_figures(runner.solve(deck.groups, progress, workers)).items() if value]
    centre = Trial(deck, FigureProbe(tuple(names)), {}, runner.bases, for_slope=True)
    return _slopes(centre, names, centres, partial(_solve_in_threads, max(workers or usable_cores(), 1), progress))


def _solve_in_threads(workers: int, progress: Progress | None, trials: list[Trial]) -> list[Answer]:
    """Threads share the solved deck, which other processes would have to be sent."""

    def solve(index: int, tell: Tell) -> Answer:
        tell(f"step {index + 1} of {len(trials)}")
        return solve_trial(trials[index])

    jobs = {str(index): partial(solve, index) for index in range(len(trials))}
    return list(side_by_side(jobs, workers, lambda _, text: progress("slopes", text) if progress else None).values())


def _slopes(
    centre: Trial, names: Sequence[str], centres: Centres, solve: Callable[[list[Trial]], list[Answer]]
) -> dict[str, dict[str, float | None]]:
    """By central differences. What bends or fails within one step gets a shorter one."""
    slopes = np.full((len(names), len(centres)), np.nan)
    for step in (_STEP, _STEP / 4):
        columns = np.flatnonzero(np.isnan(slopes).any(axis=0))
        if not len(columns):
            break
        trials = [centre]
        for column in columns:
            path, (value, unit) = list(centres.items())[column]
            bases = _bases_for(centre, list(compress(names, np.isnan(slopes[:, column]))))
            moves = ({path: write_number(value * math.exp(sign * step), unit)} for sign in (-1, 1))
            trials += [replace(centre, values=move, bases=bases) for move in moves]
        levels = _logarithms(solve(trials), len(names))
        below, above = -levels[1::2].T / step, levels[2::2].T / step
        mean = (below + above) / 2
        found = np.where(abs(above - below) <= _KINK[0] * abs(mean) + _KINK[1], mean, np.nan)
        slopes[:, columns] = np.where(np.isnan(slopes[:, columns]), found, slopes[:, columns])
    return {
        name: {
            path: round(slope, 5) + 0.0 if math.isfinite(slope) else None
            for path, slope in zip(centres, row, strict=True)
        }
        for name, row in zip(names, slopes.tolist(), strict=True)
    }


def _bases_for(centre: Trial, figures: list[str]) -> Bases:
    """Only the analyses that these figures come from are solved."""
    bases = (centre.bases or {}).items()
    return {group: basis for group, basis in bases if any(name.startswith(f"{group}.") for name in figures)}


def _logarithms(answers: list[Answer], count: int) -> Array:
    """Of each figure over its value in the first answer, with NaN where it is missing or has changed its sign."""
    values = np.array([np.full(count, np.nan) if answer.values is None else answer.values for answer in answers])
    ratios = values / np.where(values[0] == 0, np.nan, values[0])
    return np.asarray(np.log(np.where(ratios > 0, ratios, np.nan)))
