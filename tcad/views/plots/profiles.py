"""Pictures against depth."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from tcad.results import DeviceSummary, Results
from tcad.results.model import Array
from tcad.views.plots.legends import legend
from tcad.views.plots.style import plain, positive, prefixed_ticks, prepare
from tcad.views.snapshot import Snapshot, Span, doped_window, snapshot

BANDS = (  # dataset, symbol, colour and dashes
    ("conduction_band", "$E_C$", "C0", "-"),
    ("valence_band", "$E_V$", "C3", "-"),
    ("electron_fermi", "$E_{Fn}$", "C0", "--"),
    ("hole_fermi", "$E_{Fp}$", "C3", "--"),
)
_DENSITY = "concentration (cm$^{-3}$)"
_DECADES_OF_CARRIERS = 24  # in the cold, minority densities run down to 1e-60
_MATERIAL_COLORS = ("#c9d3dd", "#e6b566", "#8fc7a8", "#c7a3d6", "#e39b94", "#9cc3e6")
_STRIP = 0.035  # of the axes' height: the materials' strip along the top
_GRADE = 0.22  # and the largest germanium fraction, from the bottom


def plot_doping(summary: DeviceSummary, ax: Axes | None = None, zoom: bool = True) -> Axes:
    """Donors, acceptors and net doping, with the junctions and the contacts."""
    ax = prepare(ax, "Doping", "", _DENSITY, log="y")
    net = np.abs(summary.donors - summary.acceptors)
    ax.plot(summary.x, positive(net), color="0.2", linewidth=2, label="net")
    for name, values, color in (("donors", summary.donors, "C0"), ("acceptors", summary.acceptors, "C3")):
        if values.any():
            ax.plot(summary.x, positive(values), color=color, linestyle="--", linewidth=1.2, label=name)
    larger = np.maximum(summary.donors, summary.acceptors)
    doped = larger[larger > 0] if larger.any() else np.array([1e15])
    ax.set_ylim(max(doped.min(), doped.max() * 1e-9) / 30, doped.max() * 10)
    top, bottom = _frame(ax, summary, doped_window(summary) if zoom else None)
    for name, depth in summary.contacts.items():
        if top <= depth <= bottom:
            place = ax.get_xaxis_transform()
            ax.plot(depth, 0, "^", color="C2", markersize=9, transform=place, clip_on=False, label="contact")
            ax.text(depth, 0.04, plain(name), color="C2", rotation=90, ha="center", va="bottom", transform=place)
    legend(ax)
    return ax


def plot_bands(
    results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1, zoom: bool = True
) -> Axes:
    """The band edges and quasi-Fermi levels at one point: by default a telling one, such as the peak of the gain."""
    inside = snapshot(results, name, point, curve)
    ax = prepare(ax, f"Bands at {plain(inside.bias)}", "", "energy (eV)")
    for dataset, label, color, dashes in BANDS:
        ax.plot(inside["x"], inside[dataset], color=color, linestyle=dashes, linewidth=1.3, label=label)
    span = _frame(ax, inside.device, inside.active if zoom else None, inside.depleted)
    _fit_height(ax, _within(inside, span, [inside[dataset] for dataset, *_ in BANDS]))
    legend(ax)
    return ax


def plot_carriers(
    results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1, zoom: bool = True
) -> Axes:
    """Electron and hole densities at one point, over the net doping."""
    inside = snapshot(results, name, point, curve)
    ax = prepare(ax, f"Carriers at {plain(inside.bias)}", "", _DENSITY, log="y")
    net = np.abs(inside["donors"] - inside["acceptors"])
    ax.plot(inside["x"], positive(net), color="0.7", linewidth=3, label="net doping")
    ax.plot(inside["x"], positive(inside["electron_density"]), color="C0", label="electrons")
    ax.plot(inside["x"], positive(inside["hole_density"]), color="C3", label="holes")
    span = _frame(ax, inside.device, inside.storing if zoom else None, inside.depleted)
    densities = positive(_within(inside, span, [net, inside["electron_density"], inside["hole_density"]]))
    top = np.nanmax(densities, initial=1.0)
    bottom = max(np.nanmin(densities, initial=top), top / 10**_DECADES_OF_CARRIERS)
    ax.set_ylim(bottom / 5, 3 * top * (top / bottom) ** (2 * _STRIP))
    legend(ax)
    return ax


def plot_field(
    results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1, zoom: bool = True
) -> Axes:
    """The electric field at one point."""
    inside = snapshot(results, name, point, curve)
    ax = prepare(ax, f"Field at {plain(inside.bias)}", "", "field (V/cm)")
    largest = np.nanmax(np.abs(inside["field"]), initial=0)
    ax.plot(inside["x"], inside["field"], color="C4", label=f"field, at most {largest / 1e3:.4g} kV/cm")
    prefixed_ticks(ax, "y")
    span = _frame(ax, inside.device, inside.active if zoom else None, inside.depleted)
    _fit_height(ax, _within(inside, span, [inside["field"]]))
    legend(ax)
    return ax


def _frame(ax: Axes, device: DeviceSummary, span: Span | None, depleted: Iterable[Span] = ()) -> Span:
    """Show these depths, or all, and mark what the device has there."""
    length = float(device.x[-1])
    top, bottom = span or (0.0, length)
    margin = 0.02 * (bottom - top)
    ax.set_xlim(top - margin, bottom + margin)
    ax.set_xlabel("depth (µm)" if (top, bottom) == (0, length) else f"depth in the {length:.4g} µm device (µm)")
    depths = ", ".join(f"{depth:.4g}" for depth in device.junctions[:4]) + ("…" if len(device.junctions) > 4 else "")
    label = f"junction{'s' if len(device.junctions) > 1 else ''}, {depths} µm"
    for depth in device.junctions:
        ax.axvline(depth, color="0.4", linestyle=":", linewidth=0.9, label=label)
    for layer in depleted:
        ax.axvspan(*layer, facecolor="#fff8dc", edgecolor="#dcc35c", lw=0.6, zorder=0.2, label="depletion layer")
    _mark_layers(ax, device, (top, bottom))
    return top, bottom


def _mark_layers(ax: Axes, device: DeviceSummary, span: Span) -> None:
    """The materials as a strip along the top, and the germanium grade along the bottom."""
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


def _within(inside: Snapshot, span: Span, profiles: list[Array]) -> Array:
    x = inside["x"]
    shown = (x >= span[0]) & (x <= span[1])
    return np.concatenate([np.append(values[shown], np.interp(span, x, values)) for values in profiles])


def _fit_height(ax: Axes, values: Array) -> None:
    values = values[np.isfinite(values)]
    if len(values) and (height := np.ptp(values)) > 1e-9 * abs(values).max():
        ax.set_ylim(values.min() - 0.06 * height, values.max() + (0.06 + _STRIP) * height)
