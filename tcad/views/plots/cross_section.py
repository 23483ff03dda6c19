"""A layout's parts side by side, each as a section through the wafer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from tcad.constants import CM_PER_UM
from tcad.results import DeviceSummary, Results
from tcad.results.model import MAIN_PART, Array, unknown_name
from tcad.views.plots.legends import legend
from tcad.views.plots.style import plain, prepare
from tcad.views.snapshot import part_summary, window
from tcad.views.stored_deck import deck_entry
from tcad.views.symbols import area_text

_WIDTH = 0.84  # of a part, where 1 is the distance from one to the next
_METAL, _METAL_HEIGHT = "0.35", 0.035  # a share of the depth shown
_SHADES = {"cmap": "RdBu", "vmin": -11, "vmax": 11}  # of the net doping's decades above 1e12 cm^-3, negative for p-type
_PIXELS = 240


def layout_parts(results: Results) -> list[str]:
    """The names of the layout's parts; none for a device that is one plain column."""
    beside = deck_entry(results, "beside")
    return [MAIN_PART, *beside] if beside or deck_entry(results, "geometry") else []


def plot_layout(results: Results, ax: Axes | None = None, parts: Sequence[str] | None = None) -> Axes:
    """Draw each part of the layout as a section, with its size, its junctions and its top contact.

    `parts` names the parts to draw, by default all. Depth is to scale, and width is not. The doping of the parts beside
    the main one comes from the stored analyses, so a run of specs alone leaves them blank.
    """
    device, beside = results.device, deck_entry(results, "beside")
    known = {MAIN_PART: device} | {name: part_summary(results, name) for name in beside}
    if unknown := set(parts or ()) - set(known):
        raise unknown_name("part", unknown.pop(), known)
    names = list(parts or known)
    _, depth = window(device.x, [0, *(junction for part in known.values() if part for junction in part.junctions)])
    ax = prepare(ax, "Layout in section; widths are not to scale", "", "depth (µm)")
    ax.grid(False)
    for left, name in enumerate(names):
        if part := known[name]:
            _draw_part(ax, left, depth, part, beside.get(name, {}).get("shape", "plane"), device)
        else:
            ax.text(left + _WIDTH / 2, depth / 2, "doping\nnot stored", ha="center", va="center", color="0.4")
        ax.add_patch(Rectangle((left, 0), _WIDTH, depth, fill=False, edgecolor="0.5", linewidth=0.8))
    labels = [f"{plain(name)}\n{_size(beside[name]) if name in beside else _main_size(results)}" for name in names]
    ax.set_xticks(np.arange(len(names)) + _WIDTH / 2, labels)
    ax.set(xlim=(_WIDTH - 1, len(names)), ylim=(depth, -4 * _METAL_HEIGHT * depth))
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= depth])
    ax.tick_params("x", length=0)
    ax.spines[["top", "right", "bottom"]].set_visible(False)
    key = {"n-type": "#4393c3", "p-type": "#d6604d", "contact": _METAL}
    legend(ax, ["darker is more heavily doped"], extra={name: Patch(color=color) for name, color in key.items()})
    return ax


def _draw_part(ax: Axes, left: float, depth: float, part: DeviceSummary, shape: str, main: DeviceSummary) -> None:
    across, down = np.meshgrid(np.linspace(0, 1, _PIXELS), np.linspace(0, depth, _PIXELS))
    if shape == "sidewall":  # its junction stands upright, as high as the emitter is deep
        along = np.where(down <= main.junctions.min(initial=depth), across * min(depth, part.x[-1]), np.nan)
    else:
        along = down if shape == "plane" else np.hypot(across * depth, down)
    net = np.interp(along, part.x, part.donors - part.acceptors)
    ax.imshow(_shade(net), extent=(left, left + _WIDTH, depth, 0), aspect="auto", interpolation="none", **_SHADES)  # type: ignore[arg-type]
    if len(part.junctions):
        ax.contour(left + _WIDTH * across, down, along, part.junctions, colors="0.1", linewidths=0.8)
    for name, at in part.contacts.items():
        if at == 0:
            width = _WIDTH if shape == "plane" else _WIDTH * part.junctions.min(initial=depth) / depth / 2
            ax.add_patch(Rectangle((left, 0), width, -_METAL_HEIGHT * depth, color=_METAL))
            kind = ", Schottky" if part.contact_types.get(name) == "schottky" else ""
            ax.text(left, -1.2 * _METAL_HEIGHT * depth, plain(name) + kind, va="bottom")
        elif part is main and at < depth:
            ax.plot(left, at, ">", color=_METAL, markersize=7)
            ax.text(left + 0.1, at, plain(name), va="center")


def _shade(net: Array) -> Array:
    return np.asarray(np.sign(net) * np.log10(1 + abs(net) / 1e12))


def _main_size(results: Results) -> str:
    geometry, area = deck_entry(results, "geometry"), results.device.area
    if not geometry:
        return area_text(area)
    width = geometry["emitter_width"]
    return f"{area_text(area)}\nstripes {width:g} µm\nby {area / CM_PER_UM**2 / width:,.5g} µm"


def _size(part: dict[str, Any]) -> str:
    if "area" in part:
        return area_text(part["area"])
    return f"{part['shape']}\n" + (f"{part['length']:,.5g} µm" if "length" in part else f"× {part['count']:,}")
