"""`tcad plot` and `tcad report`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import ResultsPath, check_output, doubt_suffix
from tcad.cli.console import fail, note, warn

if TYPE_CHECKING:
    from tcad.results import Results
    from tcad.views.points import Condition

At = Annotated[
    list[str] | None,
    typer.Option(
        "--at",
        metavar="CONTACT=VALUE",
        help="Use the stored point nearest to this voltage or current, or to time=VALUE. "
        "Default: a telling one, such as the peak of the gain or of f_T.",
    ),
]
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
    analyses: Annotated[
        list[str] | None, typer.Option("--analysis", metavar="NAME", help="Draw just this analysis.")
    ] = None,
    at: At = None,
    zoom: Zoom = True,
) -> None:
    """Draw stored results, a file for each picture."""
    from tcad.errors import suggest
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
    groups = list(dict.fromkeys(picture.group for picture in pictures))
    for name in analyses or ():
        if name not in groups:
            fail(f"--analysis: {results_path} has nothing to draw for {name!r}. {suggest(name, groups)}")
    folder = output or Path(f"{results_path.stem}_plots")
    if folder.exists() and not folder.is_dir():
        fail(f"cannot draw into {folder}: it is not a folder")
    doubt_suffix(folder, "a folder, with a file for each picture; --format chooses their kind")
    wanted = [picture for picture in pictures if not analyses or picture.group in analyses]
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
    from tcad.results.files import atomic_write, is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.report import report_html
    from tcad.views.sweeps.report import sweep_html

    output = output or Path(f"{results_path.stem}.html")
    check_output(output, [results_path])
    doubt_suffix(output, "an HTML page; a browser can print it, and `tcad plot` writes pictures")
    if is_sweep(results_path):
        _refuse_at(at, results_path)
        html = sweep_html(open_sweep(results_path))
    else:
        results = open_results(results_path)
        html = report_html(results, _conditions(at, results), zoom)
    with atomic_write(output) as temporary:
        temporary.write_text(html, encoding="utf-8")
    note(f"Wrote {output}")


def _refuse_at(at: list[str] | None, path: Path) -> None:
    if at:
        fail(f"--at is for one run, and {path} holds a sweep. To run one of its cases: tcad run {path} --case K")


def _conditions(at: list[str] | None, results: Results, only: list[str] | None = None) -> list[Condition]:
    """What `--at` asks for, with a warning wherever the stored profiles cannot give it."""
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
