"""Plots against depth."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.results import DeviceSummary, Results
from tcad.results.model import MAIN_PART, Array
from tcad.views.plots.drawing import Drawing
from tcad.views.plots.plotted import PlottedAnalysis
from tcad.views.plots.style import plain, positive
from tcad.views.snapshot import PointProfiles, Span, doped_window, doping_range, junction_window, snapshot
from tcad.views.stored_deck import deck_entry
from tcad.views.symbols import typeset_label

BANDS = (  # dataset, symbol, colour and dashes
    ("conduction_band", "E_C", "C0", "-"),
    ("valence_band", "E_V", "C3", "-"),
    ("electron_fermi", "E_Fn", "C0", "--"),
    ("hole_fermi", "E_Fp", "C3", "--"),
)
_DENSITY = "concentration (cm⁻³)"
_DECADES_OF_CARRIERS = 24  # in the cold, minority densities run down to 1e-60
_MATERIAL_COLORS = ("#c9d3dd", "#e6b566", "#8fc7a8", "#c7a3d6", "#e39b94", "#9cc3e6")
_STRIP = 0.035  # of the axes' height: the materials' strip along the top
_GRADE = 0.22  # of the axes' height: the largest germanium fraction, drawn from the bottom


def plot_doping(
    summary: DeviceSummary | Results, ax: Axes | None = None, zoom: bool = True, junctions: bool = False, **style: Any
) -> Axes:
    """Plot the donors, the acceptors and the net doping against depth, and mark the junctions and the contacts.

    `summary` is `results.device`, or the results themselves. With `zoom`, the depth axis ends where the doping stops
    changing, and with `junctions` it ends just below a transistor's base, or another device's last junction.
    """
    device = summary.device if isinstance(summary, Results) else summary
    drawing = Drawing(ax, "Doping at the junctions" if junctions else "Doping", ("", _DENSITY), "y", style=style)
    ax, x = drawing.ax, device.x
    drawing.line(x, positive(np.abs(device.donors - device.acceptors)), "net", color="0.2", linewidth=2, marker="")
    for label, values, color in (("N_D", device.donors, "C0"), ("N_A", device.acceptors, "C3")):
        if values.any():
            look = {"color": color, "linestyle": "--", "linewidth": 1.2, "marker": ""}
            drawing.line(x, positive(values), typeset_label(label), **look)
    ax.set_ylim(*doping_range(device))
    top, bottom = _frame(ax, device, junction_window(device) if junctions else doped_window(device) if zoom else None)
    for name, depth in device.contacts.items():
        if top <= depth <= bottom:
            place = ax.get_xaxis_transform()
            ax.plot(depth, 0, "^", color="#1b7a1b", markersize=9, transform=place, clip_on=False, label="contact")
            ax.text(depth, 0.04, plain(name), color="#1b7a1b", rotation=90, ha="center", va="bottom", transform=place)
    return drawing.finish()


def plot_bands(
    results: Results,
    name: str,
    ax: Axes | None = None,
    point: int | None = None,
    curve: int = -1,
    zoom: bool = True,
    part: str | None = None,
    **style: Any,
) -> Axes:
    """Plot the band edges and the quasi-Fermi levels against depth, at one stored point.

    `point` and `curve` are indices along the sweep and the family. The default point is the most informative one, such
    as the peak of the gain. With `zoom`, only the depths around the junctions are shown. `part` names a part of the
    layout; the default is the main part or, for a breakdown, the part that broke down.
    """
    inside = snapshot(results, name, point, curve, part)
    drawing = _start(PlottedAnalysis(results, name), inside, "Band diagram", "energy (eV)", "", ax, style)
    for dataset, label, color, dashes in BANDS:
        look = {"color": color, "linestyle": dashes, "linewidth": 1.3, "marker": ""}
        drawing.line(inside["x"], inside[dataset], typeset_label(label), color, **look)
    span = _frame(drawing.ax, inside.device, inside.active if zoom else None, inside.depleted)
    _fit_height(drawing.ax, _within(inside, span, [inside[dataset] for dataset, *_ in BANDS]))
    return drawing.finish()


def plot_carriers(
    results: Results,
    name: str,
    ax: Axes | None = None,
    point: int | None = None,
    curve: int = -1,
    zoom: bool = True,
    part: str | None = None,
    **style: Any,
) -> Axes:
    """Plot the electron and hole densities over the net doping. The arguments are those of `plot_bands`."""
    inside = snapshot(results, name, point, curve, part)
    drawing = _start(PlottedAnalysis(results, name), inside, "Carrier densities", _DENSITY, "y", ax, style)
    net = np.abs(inside["donors"] - inside["acceptors"])
    drawing.ax.plot(inside["x"], positive(net), color="0.7", linewidth=3, label="net doping")
    drawing.line(inside["x"], positive(inside["electron_density"]), "electrons", color="C0", marker="")
    drawing.line(inside["x"], positive(inside["hole_density"]), "holes", color="C3", marker="")
    span = _frame(drawing.ax, inside.device, inside.storing if zoom else None, inside.depleted)
    densities = positive(_within(inside, span, [net, inside["electron_density"], inside["hole_density"]]))
    top = np.nanmax(densities, initial=1.0)
    bottom = max(np.nanmin(densities, initial=top), top / 10**_DECADES_OF_CARRIERS)
    drawing.ax.set_ylim(bottom / 5, 3 * top * (top / bottom) ** (2 * _STRIP))
    return drawing.finish()


def plot_field(
    results: Results,
    name: str,
    ax: Axes | None = None,
    point: int | None = None,
    curve: int = -1,
    zoom: bool = True,
    part: str | None = None,
    **style: Any,
) -> Axes:
    """Plot the electric field against depth. The arguments are those of `plot_bands`."""
    inside = snapshot(results, name, point, curve, part)
    drawing = _start(PlottedAnalysis(results, name), inside, "Electric field", "field (V/cm)", "", ax, style)
    drawing.line(inside["x"], inside["field"], "field", color="C4", marker="")
    span = _frame(drawing.ax, inside.device, inside.active if zoom else None, inside.depleted)
    _fit_height(drawing.ax, _within(inside, span, [inside["field"]]))
    return drawing.finish([f"peak {np.nanmax(np.abs(inside['field']), initial=0) / 1e3:,.4g} kV/cm"])


def _start(
    plotted: PlottedAnalysis,
    inside: PointProfiles,
    title: str,
    y_label: str,
    log: str,
    ax: Axes | None,
    style: dict[str, Any],
) -> Drawing:
    if inside.part != MAIN_PART:
        title += f" in the part '{plain(inside.part)}'"
    shape = deck_entry(plotted.results, "beside", inside.part).get("shape", "plane")
    x_label = "" if shape == "plane" else "distance from the mask's edge (µm)"
    conditions = [*plotted.operating_point(inside.at), *plotted.surroundings()]
    return Drawing(ax, title, (x_label, y_label), log, conditions, style)


def _frame(ax: Axes, device: DeviceSummary, span: Span | None, depleted: Iterable[Span] = ()) -> Span:
    """Limit the depth axis to `span`, if any, and mark the junctions, the depletion layers and the materials."""
    length = float(device.x[-1])
    top, bottom = span or (0.0, length)
    margin = 0.02 * (bottom - top)
    ax.set_xlim(top - margin, bottom + margin)
    if not ax.get_xlabel():
        ax.set_xlabel("depth (µm)" if (top, bottom) == (0, length) else f"depth in the {length:.4g} µm device (µm)")
    depths = ", ".join(f"{depth:.4g}" for depth in device.junctions[:4]) + ("…" if len(device.junctions) > 4 else "")
    label = f"junction{'s' if len(device.junctions) > 1 else ''} at {depths} µm"
    for depth in device.junctions:
        ax.axvline(depth, color="0.4", linestyle=":", linewidth=0.9, label=label)
    for layer in depleted:
        ax.axvspan(*layer, facecolor="#fff8dc", edgecolor="#dcc35c", lw=0.6, zorder=0.2, label="depletion layer")
    _mark_layers(ax, device, (top, bottom))
    return top, bottom


def _mark_layers(ax: Axes, device: DeviceSummary, span: Span) -> None:
    """Draw the materials as a strip along the top, and the germanium grade along the bottom."""
    materials = list(dict.fromkeys(["silicon", *(layer.material for layer in device.layers)]))
    most = max((max(layer.germanium) for layer in device.layers if layer.germanium), default=0)
    for layer in device.layers:
        if layer.bottom <= span[0] or layer.top >= span[1]:
            continue
        if materials != ["silicon"]:
            color = _MATERIAL_COLORS[materials.index(layer.material) % len(_MATERIAL_COLORS)]
            ax.axvspan(layer.top, layer.bottom, 1 - _STRIP, 1, color=color, linewidth=0, label=plain(layer.material))
        if layer.germanium and most:
            heights, place = np.array(layer.germanium) * _GRADE / most, ax.get_xaxis_transform()
            style = {"color": "#b9770e", "alpha": 0.3, "linewidth": 0, "label": f"germanium, up to {100 * most:.3g}%"}
            ax.fill_between([layer.top, layer.bottom], heights, transform=place, zorder=0.3, **style)  # type: ignore[arg-type]


def _within(inside: PointProfiles, span: Span, profiles: list[Array]) -> Array:
    x = inside["x"]
    shown = (x >= span[0]) & (x <= span[1])
    return np.concatenate([np.append(values[shown], np.interp(span, x, values)) for values in profiles])


def _fit_height(ax: Axes, values: Array) -> None:
    values = values[np.isfinite(values)]
    if len(values) and (height := np.ptp(values)) > 1e-9 * abs(values).max():
        ax.set_ylim(values.min() - 0.06 * height, values.max() + (0.06 + _STRIP) * height)
