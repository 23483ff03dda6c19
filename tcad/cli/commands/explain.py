"""`tcad explain`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from tcad.cli.arguments import Analyses, AsJson, At, ResultsPath
from tcad.cli.console import fail, print_table, warn

if TYPE_CHECKING:
    from tcad.views.explanation import Explanation


def explain(results_path: ResultsPath, analyses: Analyses = None, at: At = None, as_json: AsJson = False) -> None:
    """Divide a transistor's base current and delay, or any device's noise, into their physical parts."""
    from tcad.results import open_results
    from tcad.results.files import is_sweep
    from tcad.views.explain import explain_analyses
    from tcad.views.points import read_conditions, unmet

    if is_sweep(results_path):
        fail(f"{results_path} holds a sweep. Explain one of its cases, from: tcad run {results_path} --case K")
    results = open_results(results_path)
    conditions = read_conditions(at or (), results)
    explained, refusals = explain_analyses(results, analyses or (), conditions, str(results_path))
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
