"""`tcad validate`."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tcad.cli.arguments import check_output, chosen_names
from tcad.cli.console import PARTLY_FAILED, fail, note, print_table, progress_line

if TYPE_CHECKING:
    from tcad.validation.case import Case, CaseResult


def validate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[CASE]...", help="Run only these cases.", show_default=False)
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="DIR", help="Draw each case there, as CASE.png.")] = None,
    describe: Annotated[bool, typer.Option("--list", help="Say what each case compares; solve nothing.")] = False,
) -> None:
    """Check the solver against closed-form theory."""
    from tcad.validation.case import COLUMNS

    cases = _chosen(names)
    if describe:
        print_table("cases", [[case.name, case.description] for case in cases])
        return
    if plot:
        if plot.exists() and not plot.is_dir():
            fail(f"--plot: {plot} is not a folder")
        plot.mkdir(parents=True, exist_ok=True)
        for case in cases:
            check_output(plot / f"{case.name}.png", [])

    if not names:
        from tcad.analyses.needed_kernels import warm_kernels

        warm_kernels()
    outcomes: list[CaseResult] = []
    with progress_line() as progress:
        for case in cases:
            if progress:
                progress(case.name, f"case {len(outcomes) + 1} of {len(cases)}")
            outcomes.append(outcome := case.run())
            if plot and outcome.comparison:
                from tcad.results.files import atomic_write
                from tcad.validation.plots import draw

                with atomic_write(plot / f"{case.name}.png") as temporary:
                    draw(case, outcome.comparison).savefig(temporary, format="png")
    if as_json:
        print(json.dumps([_record(outcome) for outcome in outcomes], indent=2))
    else:
        print_table("each case at its worst point", [COLUMNS, *(outcome.cells() for outcome in outcomes)])
    for outcome in outcomes:
        if outcome.failure:
            note(f"failed: {outcome.case.name}: {outcome.failure}")
    passed = sum(outcome.passed for outcome in outcomes)
    note(f"{passed} of {len(outcomes)} cases hold")
    if passed < len(outcomes):
        raise typer.Exit(PARTLY_FAILED)


def _chosen(names: list[str] | None) -> list[Case]:
    from tcad.validation.cases import CASES

    spelt = [name.lower().replace("-", "_") for name in names or ()]
    wanted = chosen_names(spelt, CASES, "tcad validate --list has no case")
    return [CASES[name] for name in wanted]


def _record(outcome: CaseResult) -> dict[str, Any]:
    numbers = {"simulated": outcome.simulated, "expected": outcome.expected, "error": outcome.error}
    return {
        "name": outcome.case.name,
        **{key: value if math.isfinite(value) else None for key, value in numbers.items()},
        "tolerance": outcome.case.tolerance,
        "passed": outcome.passed,
        "unit": outcome.case.unit,
        "neglected": outcome.case.neglected,
    }
