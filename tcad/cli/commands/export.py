"""`tcad export`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from tcad.cli.arguments import Analyses, ResultsPath, check_output, chosen_names
from tcad.cli.commands.card import print_verdict
from tcad.cli.console import fail, note

if TYPE_CHECKING:
    from tcad.results import Results


class ExportFormat(StrEnum):
    csv = "csv"
    touchstone = "touchstone"
    spice = "spice"


_UNKNOWN = "--analysis: the results have no analysis"
_SUFFIXES = {ExportFormat.csv: "csv", ExportFormat.touchstone: r"s\d+p", ExportFormat.spice: "lib|mod|model|cir|sp"}


def export(
    results_path: ResultsPath,
    export_format: Annotated[
        ExportFormat | None,
        typer.Option("--format", case_sensitive=False, help="What to write. Default: what the suffix of OUT says."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="The file. Default: standard output.")
    ] = None,
    analyses: Analyses = None,
    profiles: Annotated[bool, typer.Option("--profiles", help="csv: the profiles, a row for each depth.")] = False,
    point: Annotated[
        int | None, typer.Option(metavar="N", help="touchstone: the bias point, from 0. Default: the peak of f_T.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="spice: the model's name. Default: RESULTS.")
    ] = None,
) -> None:
    """Write curves as CSV, S-parameters as Touchstone, or a fitted SPICE model card."""
    from tcad.results.files import is_sweep

    export_format = export_format or _format_of(output)
    for option, given, owner in (
        ("--profiles", profiles, ExportFormat.csv),
        ("--point", point is not None, ExportFormat.touchstone),
        ("--name", name is not None, ExportFormat.spice),
    ):
        if given and export_format is not owner:
            fail(f"{option} is for --format {owner}")
    output = None if str(output) in ("-", "/dev/stdout") else output
    if output:
        check_output(output, [results_path])
    with _stream(output) as stream:
        if export_format is ExportFormat.csv:
            _csv(results_path, analyses, profiles, stream)
        elif is_sweep(results_path):
            fail(f"{results_path} holds a sweep, and {export_format} is for one device: run that case alone first")
        elif export_format is ExportFormat.touchstone:
            stream.write(_touchstone(_open(results_path, analyses), point, output))
        else:
            stream.write(_card(_open(results_path, analyses), name or results_path.stem))
    if output:
        note(f"Wrote {output}")


def _format_of(output: Path | None) -> ExportFormat:
    suffix = output.suffix[1:].lower() if output else ""
    fitting = [export_format for export_format, pattern in _SUFFIXES.items() if re.fullmatch(pattern, suffix)]
    if not fitting:
        fail("say what to write with --format csv, touchstone or spice")
    return fitting[0]


@contextmanager
def _stream(output: Path | None) -> Iterator[TextIO]:
    from tcad.atomic import atomic_write

    if output is None:
        yield sys.stdout
        return
    with atomic_write(output) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        yield file


def _open(path: Path, analyses: list[str] | None) -> Results:
    from tcad.results import open_results

    results = open_results(path)
    return replace(results, analyses={name: results[name] for name in chosen_names(analyses, results, _UNKNOWN)})


def _csv(path: Path, analyses: list[str] | None, profiles: bool, stream: TextIO) -> None:
    from tcad.results.files import is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.tables import write_csv, write_sweep_csv

    if is_sweep(path):
        sweep = open_sweep(path)
        write_sweep_csv(sweep, chosen_names(analyses, sweep.header.analyses, _UNKNOWN), stream, profiles)
    else:
        write_csv(_open(path, analyses), stream, profiles)


def _touchstone(results: Results, point: int | None, output: Path | None) -> str:
    from tcad.views.touchstone import default_analysis, default_point, touchstone

    name = next(iter(results)) if len(results) == 1 else default_analysis(results)
    ports = re.fullmatch(r"\.s(\d+)p", output.suffix.lower()) if output else None  # readers go by the suffix
    text = touchstone(results, name, point, int(ports[1]) if ports else None)
    count = results[name].data["converged"].size
    if point is None and count > 1:
        note(f"Took bias point {default_point(results, name)} of {name!r}; --point chooses from 0 to {count - 1}.")
    return text


def _card(results: Results, name: str) -> str:
    from tcad.cards import fit_card

    card = fit_card(results)
    print_verdict(card, name)
    return card.text(name)
