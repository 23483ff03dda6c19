"""d ln figure / d ln parameter."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tcad.analyses import run
from tcad.deck import Deck, load_deck
from tcad.deck.readers.values import write_number
from tcad.fitting.frozen import freeze
from tcad.fitting.goals import FigureProbe, flat_figures, split_name
from tcad.fitting.parameters import deck_value, device_paths
from tcad.fitting.problem import read_parameters
from tcad.fitting.trials import Answer, Bench, Trial
from tcad.results.model import Array

_STEP = 0.02  # in the logarithm: wide against the noise of a trace's steps, and narrow against curvature
_TOLERANCE = 0.002  # of the mesh, unless the deck asks for less
_KINK = 0.25, 0.03  # how far the two one-sided slopes may differ: a share of their mean, and outright


def sensitivity(
    deck: Deck | str | os.PathLike[str] | Mapping[str, Any],
    workers: int | None = 1,
    progress: Callable[[str, str], None] | None = None,
) -> dict[str, dict[str, float | None]]:
    """`{"ANALYSIS.FIGURE": {PATH: slope}}`, for the paths of `fit.vary` or else every number of layers and doping.

    A slope is None where the figure jumps, bends sharply or vanishes within 2% of the deck's value.
    """
    deck = deck if isinstance(deck, Deck) else load_deck(deck)
    if deck.fit:
        centres = {each.path: (each.start, each.dimension.unit) for each in read_parameters(deck, [])}
    else:
        centres = {path: (deck_value(deck, path) or 0.0, "") for path in device_paths(deck)}
    deck = deck.sweep_case({path: write_number(*centre) for path, centre in centres.items()})
    if not deck.mesh.nodes:
        deck = deck.sweep_case({"mesh.tolerance": min(deck.mesh.tolerance, _TOLERANCE)})
    moves = [
        {path: write_number(value * math.exp(sign * _STEP), unit)}
        for path, (value, unit) in centres.items()
        for sign in (-1, 1)
    ]
    slopes: dict[str, dict[str, float | None]] = {}
    with Bench(workers) as bench:
        for group in ("device", *deck.analyses):
            if progress:
                progress(group, f"{len(moves)} runs")
            results = run(deck, only=[] if group == "device" else [group])
            names = [name for name, value in flat_figures(results).items() if value and split_name(name)[0] == group]
            probe, mesh = FigureProbe(group, tuple(names)), freeze(deck, results)
            answers = bench.solve([Trial(deck, probe, values, mesh) for values in ({}, *moves)]) if names else []
            for row, name in enumerate(names):
                levels = _logarithms(answers, row)
                sides = zip(levels[0] - levels[1::2], levels[2::2] - levels[0], strict=True)
                slopes[name] = {path: _slope(*pair) for path, pair in zip(centres, sides, strict=True)}
    return slopes


def _logarithms(answers: list[Answer], row: int) -> Array:
    """Of a figure over its value at the centre, with NaN where it is missing or has changed its sign."""
    values = np.array([np.nan if answer.values is None else answer.values[row] for answer in answers])
    ratios = values / (values[0] or np.nan)
    return np.asarray(np.log(np.where(ratios > 0, ratios, np.nan)))


def _slope(below: float, above: float) -> float | None:
    mean, gap = (above + below) / (2 * _STEP), abs(above - below) / _STEP
    return round(float(mean), 5) + 0.0 if gap <= _KINK[0] * abs(mean) + _KINK[1] else None
