"""What a worker does: a chunk of cases in, their columns out."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

from tcad.analyses import run
from tcad.analyses.needed_kernels import analysis_types, warm_kernels
from tcad.batch.cases import in_deck_spelling, parameters_of, sweep_of
from tcad.deck import Deck, DeckError
from tcad.figures import extract, figure_units
from tcad.results import Results
from tcad.results.sweep_block import Block, join
from tcad.results.sweep_columns import CRASHED, FAILED, INVALID, OK, add_curves, add_figures, add_verdicts, new_case

_MOST_BYTES = 16 * 2**20  # of one chunk


class Solved(NamedTuple):
    content: bytes  # a `Block`
    seconds: float


def warm(deck: Deck) -> None:
    warm_kernels(analysis_types(deck))


def solve_chunk(deck: Deck, chunk: range, time_limit: float) -> Solved:
    """Solve cases from the start of `chunk`: at least one, and then until the time or the room is used up."""
    warm(deck)  # so that a broken installation stops the sweep, and is not blamed on each case
    began, size = time.monotonic(), 0
    cases = []
    for index in chunk:
        cases.append(solve_case(deck, index))
        size += cases[-1].nbytes
        if time.monotonic() - began > time_limit or size > _MOST_BYTES:
            break
    return Solved(join(cases).to_bytes(), time.monotonic() - began)


def solve_case(deck: Deck, index: int) -> Block:
    parameters = parameters_of(sweep_of(deck), index)
    try:
        results = run(deck.sweep_case(parameters), workers=1)
        case = _row(deck, index, parameters, *_verdict(results), _warnings(results))
        for name, figures in extract(results).items():
            curves = len(results[name].data["converged"]) if name in results.analyses and results[name].family else 0
            add_figures(case, name, figures, figure_units(results, name, figures), curves)
        add_verdicts(case, results.specs)
        for name, analysis in results.items():
            add_curves(case, name, analysis)
    except DeckError as error:
        return unsolved_case(deck, index, INVALID, error.reason)
    except Exception as error:  # whatever goes wrong with one case, the others go on
        return unsolved_case(deck, index, CRASHED, f"{type(error).__name__}: {error}")
    return case


def unsolved_case(deck: Deck, index: int, status: str, reason: str) -> Block:
    return _row(deck, index, parameters_of(sweep_of(deck), index), status, reason)


def _row(deck: Deck, index: int, parameters: dict[str, Any], status: str, reason: str, warnings: str = "") -> Block:
    units = in_deck_spelling(deck, sweep_of(deck).units)
    return new_case(index, in_deck_spelling(deck, parameters), units, status, reason, warnings)


def _verdict(results: Results) -> tuple[str, str]:
    reasons = [
        f"{name}: {analysis.failures[0] if analysis.failures else 'some points did not converge'}"
        for name, analysis in results.analyses.items()
        if analysis.failures or not analysis.converged
    ]
    reasons += [f"specs.{name}: {line.note}" for name, line in results.specs.items() if not line.solved]
    return FAILED if reasons else OK, "; ".join(reasons)


def _warnings(results: Results) -> str:
    named = (f"{name}: {message}" for name, analysis in results.items() for message in analysis.warnings)
    return "\n".join((*results.warnings, *named))
