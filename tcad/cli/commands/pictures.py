"""`tcad plot` and `tcad report`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import Analyses, At, ResultsPath, check_output, chosen_names, warn_of_suffix, write_output
from tcad.cli.console import fail, warn

if TYPE_CHECKING:
    from tcad.results import Results
    from tcad.views.points import Condition

Zoom = Annotated[bool, typer.Option("--zoom/--no-zoom", help="Show only the depths where the device is active.")]


class ImageFormat(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


def plot(
    results_path: ResultsPath,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder. Default: RESULTS_plots, here.")
    ] = None,
    image_format: Annotated[
        ImageFormat, typer.Option("--format", case_sensitive=False, help="The kind of image.")
    ] = ImageFormat.png,
    analyses: Analyses = None,
    at: At = None,
    zoom: Zoom = True,
) -> None:
    """Draw stored results, a file for each picture."""
    from tcad.results import open_results
    from tcad.results.files import is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.gallery import pictures_of, save_pictures
    from tcad.views.sweeps.report import sweep_pictures

    if is_sweep(results_path):
        _refuse_at(at, results_path)
        sweep = open_sweep(results_path)
        pictures, title = sweep_pictures(sweep), sweep.header.title
    else:
        results = open_results(results_path)
        pictures, title = pictures_of(results, _conditions(at, results, analyses), zoom), results.device.title
    if not pictures:
        fail(f"no case in {results_path} has a figure to draw. `tcad extract` gives each case's status")
    groups = dict.fromkeys(picture.group for picture in pictures)
    chosen = chosen_names(analyses, groups, f"--analysis: {results_path} has nothing to draw for")
    folder = output or Path(f"{results_path.stem}_plots")
    if folder.exists() and not folder.is_dir():
        fail(f"cannot draw into {folder}: it is not a folder")
    warn_of_suffix(folder, "a folder, with a file for each picture; --format chooses their kind")
    wanted = [picture for picture in pictures if picture.group in chosen]
    for path in save_pictures(wanted, folder, image_format, title):
        print(path)


def report(
    results_path: ResultsPath,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.html", help="The page. Default: RESULTS.html, here.")
    ] = None,
    at: At = None,
    zoom: Zoom = True,
) -> None:
    """Write one self-contained HTML page of figures and pictures."""
    from tcad.results import open_results
    from tcad.results.files import is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.report import report_html
    from tcad.views.sweeps.report import sweep_html

    output = output or Path(f"{results_path.stem}.html")
    check_output(output, [results_path], "an HTML page; a browser can print it, and `tcad plot` writes pictures")
    if is_sweep(results_path):
        _refuse_at(at, results_path)
        html = sweep_html(open_sweep(results_path))
    else:
        results = open_results(results_path)
        html = report_html(results, _conditions(at, results), zoom)
    write_output(output, html)


def _refuse_at(at: list[str] | None, path: Path) -> None:
    if at:
        fail(f"--at is for one run, and {path} holds a sweep. To run one of its cases: tcad run {path} --case K")


def _conditions(at: list[str] | None, results: Results, only: list[str] | None = None) -> list[Condition]:
    """Read the `--at` options, and warn of those that the stored profiles cannot meet."""
    from tcad.views.points import read_conditions, unmet
    from tcad.views.snapshot import keeps_every_profile

    conditions = read_conditions(at or (), results)
    analyses = {name: each for name, each in results.items() if not only or name in only}
    usable = {name: each for name, each in analyses.items() if "potential" in each.data and keeps_every_profile(each)}
    if conditions and analyses:
        lacking = f"the profiles of every point were not kept in {', '.join(n for n in analyses if n not in usable)}"
        if not usable:
            fail(f"--at: {lacking}. Run the deck with `profiles: all`")
        if len(usable) < len(analyses):
            warn([f"--at: {lacking}, so it does not apply there"])
        warn(unmet(usable, conditions))
    return conditions
