"""`tcad explain`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import ResultsPath
from tcad.cli.commands.pictures import At
from tcad.cli.console import fail, print_table, warn

if TYPE_CHECKING:
    from tcad.views.explanation import Explanation


def explain(
    results_path: ResultsPath,
    analyses: Annotated[
        list[str] | None, typer.Option("--analysis", metavar="NAME", help="Explain just this analysis.")
    ] = None,
    at: At = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Say where a transistor's base current and its delay go, and what makes a device's noise."""
    from tcad.errors import suggest
    from tcad.figures.budgets.noise import stored_noise_shares
    from tcad.results import open_results
    from tcad.results.files import is_sweep
    from tcad.views import explanation
    from tcad.views.points import read_conditions, unmet

    if is_sweep(results_path):
        fail(f"{results_path} holds a sweep. Explain one of its cases, from: tcad run {results_path} --case K")
    results = open_results(results_path)
    noisy = [name for name in results if stored_noise_shares(results[name])]
    if not results.device.is_transistor and not noisy:
        fail(f"{results_path} is not of a transistor, with the contacts emitter, base and collector, and has no noise")
    for name in analyses or ():
        if name not in results.analyses:
            fail(f"--analysis: {results_path} has no analysis {name!r}. {suggest(name, results)}")
    conditions = read_conditions(at or (), results)
    explained, refusals = {}, []
    steady = [name for name in results if results[name].type in ("dc", "ac")]
    for name in analyses or (steady if results.device.is_transistor else noisy):
        try:
            explained[name] = explanation.explain(results[name], results.device, conditions)
        except explanation.Unexplained as reason:
            refusals.append(f"cannot explain '{name}': {reason}")
    if not explained or (analyses and refusals):
        fail(refusals[0] if refusals else f"{results_path} has no dc or ac analysis to explain")
    warn([*refusals, *unmet({name: results[name] for name in explained}, conditions)])
    if as_json:
        print(json.dumps({name: each.numbers for name, each in explained.items()}, indent=2, allow_nan=False))
        warn(f"{name}: {each.lacking}" for name, each in explained.items() if each.lacking)
        return
    for number, (name, each) in enumerate(explained.items()):
        if number:
            print()
        _print(name, each)


def _print(name: str, explanation: Explanation) -> None:
    print(f"{name}: at {explanation.where}")
    for budget in explanation.budgets:
        print_table(f"{budget.heading}. {budget.verdict}", budget.rows)
    for sentence in filter(None, (explanation.lacking, explanation.rolloff)):
        print(sentence)
