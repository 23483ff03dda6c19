"""Which pictures a run has, and their image files."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tcad.figures import analysis_figures
from tcad.figures.budgets.base_current import stored_current_parts
from tcad.figures.budgets.delay import stored_delay_parts
from tcad.figures.budgets.noise import stored_noise_shares
from tcad.figures.extraction import kind_of
from tcad.results import AnalysisResult, Results
from tcad.results.files import atomic_write
from tcad.views import plots
from tcad.views.plots.cross_section import layout_parts
from tcad.views.plots.layout import is_crowded
from tcad.views.plots.legends import UNDER
from tcad.views.plots.style import SIZE, plain
from tcad.views.plots.ticks import move_prefixes_to_labels
from tcad.views.points import Condition, choose_point
from tcad.views.snapshot import doped_window, junction_window, keeps_every_profile
from tcad.views.text import file_stem

_PARTS_IN_A_PICTURE = 5
# Without dates, the same results give the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Picture:
    group: str  # `device`, or an analysis's name
    name: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = (SIZE[0], 4.2)  # inches, without a legend under the axes

    def render(self, image_format: str, heading: str = "") -> bytes:
        image = io.BytesIO()
        with mpl.rc_context({"svg.hashsalt": "tcad", "text.usetex": False}), warnings.catch_warnings():
            # A name in a script that the font lacks, or a curve with no point to show, needs no warning.
            warnings.filterwarnings("ignore", "Glyph|Data has no positive|All-NaN|Creating legend", Warning)
            figure = Figure(figsize=self.size, layout="constrained")
            self.draw(ax := figure.add_subplot())
            move_prefixes_to_labels(ax)
            if (legend := ax.get_legend()) and legend.get_gid() == UNDER:
                figure.set_figheight(self.size[1] + legend.get_window_extent().height / figure.dpi)
            if heading:
                figure.suptitle(plain(heading), x=0.01, ha="left", fontsize="small", color="0.4")
            figure.savefig(image, format=image_format, dpi=150, metadata=_METADATA[image_format])
        return image.getvalue()


def pictures_of(results: Results, at: Sequence[Condition] = (), zoom: bool = True) -> list[Picture]:
    """All of a run's pictures. Profiles are at the points nearest to `at`, and with `zoom` near the junctions."""
    of_analyses = (picture for name in results for picture in analysis_pictures(results, name, at, zoom))
    return [*device_pictures(results, zoom), *of_analyses]


def device_pictures(results: Results, zoom: bool = True) -> Iterator[Picture]:
    device = results.device
    parts = layout_parts(results)
    for number, first in enumerate(range(0, len(parts), _PARTS_IN_A_PICTURE), 1):
        draw = partial(plots.plot_layout, results, parts=parts[first : first + _PARTS_IN_A_PICTURE])
        yield Picture("device", "layout" if number == 1 else f"layout_{number}", draw)
    yield Picture("device", "doping", partial(plots.plot_doping, device, zoom=zoom))
    if zoom and np.ptp(junction_window(device)) < np.ptp(doped_window(device)) / 2:
        yield Picture("device", "junctions", partial(plots.plot_doping, device, junctions=True))


def analysis_pictures(results: Results, name: str, at: Sequence[Condition] = (), zoom: bool = True) -> list[Picture]:
    """One analysis's pictures. The terminal curves come first, and the profiles last."""
    drawn = (
        *_plots_for(results, name),
        *_layout_for(results[name]),
        *_budgets_for(results, name, at),
        *_profiles_for(results, name, at, zoom),
    )
    return [Picture(name, title, partial(plot, results, name)) for title, plot in drawn]


def _plots_for(results: Results, name: str) -> Iterator[tuple[str, Callable[..., Axes]]]:
    analysis = results[name]
    kind, converged = kind_of(analysis, results.device), analysis.data["converged"]
    if not converged.any():
        return
    if kind == "gummel":
        yield from (("gummel", plots.plot_gummel), ("beta", plots.plot_beta))
    elif kind == "output":
        yield "output", plots.plot_output
        if any(np.ravel(analysis_figures(analysis, results.device)["early_voltage"])):
            yield "early", partial(plots.plot_output, intercept=True)
    elif kind == "breakdown":
        yield "breakdown", plots.plot_breakdown
    elif analysis.type == "transient":
        yield from (("currents", plots.plot_waveforms), ("voltages", partial(plots.plot_waveforms, voltages=True)))
    elif analysis.type == "dc" and converged.size > 1:
        yield "iv", plots.plot_iv
    elif analysis.type == "ac":
        amplifies = kind == "cut_off" and any(np.ravel(analysis_figures(analysis, results.device)["ft_max"]))
        if converged.size > 1 and amplifies:
            yield "ft", plots.plot_ft
        if converged.size > 1 and (not amplifies or analysis.swept == "collector"):
            yield "cv", plots.plot_cv
        if len(analysis.data["frequency"]) > 2:
            yield ("gain", plots.plot_gain) if amplifies else ("admittance", plots.plot_admittance)
    if analysis.type == "ac" and stored_noise_shares(analysis):
        if converged.shape[-1] > 1:
            yield "noise", plots.plot_noise
        if len(analysis.data["frequency"]) > 2:
            yield "noise_spectrum", partial(plots.plot_noise, by_frequency=True)
    if "temperature" in analysis.data and converged.size > 1:
        yield "temperature", plots.plot_temperature


def _layout_for(analysis: AnalysisResult) -> Iterator[tuple[str, Callable[..., Axes]]]:
    if is_crowded(analysis):
        yield "stripe", plots.plot_stripe
    if analysis.data["converged"].sum() > 1 and len(analysis.parts) > 1 and analysis.swept and analysis.type != "ac":
        yield "parts", plots.plot_parts


def _budgets_for(results: Results, name: str, at: Sequence[Condition]) -> Iterator[tuple[str, Callable[..., Axes]]]:
    analysis, device = results[name], results.device
    if kind_of(analysis, device) not in ("gummel", "cut_off") or analysis.data["converged"].sum(axis=-1).max() < 2:
        return
    curve = choose_point(analysis, device, at).curve
    if stored_current_parts(analysis, device):
        yield "base_current", partial(plots.plot_base_current, curve=curve)
    if any(np.isfinite(values).any() for values in stored_delay_parts(analysis).values()):
        yield "delay", partial(plots.plot_delay, curve=curve)


def _profiles_for(
    results: Results, name: str, at: Sequence[Condition], zoom: bool
) -> Iterator[tuple[str, Callable[..., Axes]]]:
    analysis = results[name]
    if "potential" not in analysis.data or not analysis.data["converged"].any():
        return
    curve, point = choose_point(analysis, results.device, at)
    for title, plot in (("bands", plots.plot_bands), ("carriers", plots.plot_carriers), ("field", plots.plot_field)):
        yield title, partial(plot, point=point if keeps_every_profile(analysis) else None, curve=curve, zoom=zoom)


def save_pictures(pictures: Iterable[Picture], folder: Path, image_format: str, title: str = "") -> Iterator[Path]:
    """Write GROUP-NAME.FORMAT for each picture, and yield its path."""
    folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    for picture in pictures:
        stem = f"{file_stem(picture.group)}-{file_stem(picture.name)}"
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        path = folder / f"{stem}.{image_format}"
        with atomic_write(path) as temporary:
            temporary.write_bytes(picture.render(image_format, f"{picture.group}: {title}" if title else picture.group))
        yield path
