"""`tcad plot` and `tcad report`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tcad.cli.arguments import ResultsPath, check_output, doubt_suffix
from tcad.cli.console import fail, note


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
) -> None:
    """Draw stored results, a file for each picture."""
    from tcad.errors import suggest
    from tcad.results import open_results
    from tcad.results.files import is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.gallery import pictures_of, save_pictures
    from tcad.views.sweep_report import sweep_pictures

    if is_sweep(results_path):
        sweep = open_sweep(results_path)
        pictures, title = sweep_pictures(sweep), sweep.header.title
    else:
        results = open_results(results_path)
        pictures, title = pictures_of(results), results.device.title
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
) -> None:
    """Write one self-contained HTML page of figures and pictures."""
    from tcad.results import open_results
    from tcad.results.files import atomic_write, is_sweep
    from tcad.results.sweep import open_sweep
    from tcad.views.report import report_html
    from tcad.views.sweep_report import sweep_html

    output = output or Path(f"{results_path.stem}.html")
    check_output(output, [results_path])
    doubt_suffix(output, "an HTML page; a browser can print it, and `tcad plot` writes pictures")
    html = sweep_html(open_sweep(results_path)) if is_sweep(results_path) else report_html(open_results(results_path))
    with atomic_write(output) as temporary:
        temporary.write_text(html, encoding="utf-8")
    note(f"Wrote {output}")
