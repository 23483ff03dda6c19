"""Pictures against depth."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.formatting import format_quantity
from tcad.results import DeviceSummary, Results, ResultsError
from tcad.results.model import Array
from tcad.views.plots.style import legend, plain, positive, prefixed_ticks, prepare

_DEPTH = "depth (µm)"
_DENSITY = "concentration (cm$^{-3}$)"
_DECADES_OF_CARRIERS = 24  # in the cold, minority densities run down to 1e-60


def plot_doping(summary: DeviceSummary, ax: Axes | None = None) -> Axes:
    """Donors, acceptors and net doping, with the junctions and the contacts."""
    ax = prepare(ax, "Doping", _DEPTH, _DENSITY, log="y")
    net = np.abs(summary.donors - summary.acceptors)
    ax.plot(summary.x, positive(net), color="0.2", linewidth=2, label="net")
    for name, values, color in (("donors", summary.donors, "C0"), ("acceptors", summary.acceptors, "C3")):
        if values.any():
            ax.plot(summary.x, positive(values), color=color, linestyle="--", linewidth=1.2, label=name)
    larger = np.maximum(summary.donors, summary.acceptors)
    doped = larger[larger > 0] if larger.any() else np.array([1e15])
    ax.set_ylim(max(doped.min(), doped.max() * 1e-9) / 30, doped.max() * 10)
    _mark_junctions(ax, summary)
    for name, depth in summary.contacts.items():
        place = ax.get_xaxis_transform()
        ax.plot(depth, 0, "^", color="C2", markersize=9, transform=place, clip_on=False)
        ax.text(depth, 0.04, plain(name), color="C2", rotation=90, ha="center", va="bottom", transform=place)
    legend(ax, [f"junction at {depth:.4g} µm" for depth in summary.junctions[:4]])
    return ax


def plot_bands(results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1) -> Axes:
    """The band edges and quasi-Fermi levels at one point: by default, the last that converged."""
    title, profiles = _profiles(results, name, point, curve)
    ax = prepare(ax, f"Bands, {title}", _DEPTH, "energy (eV)")
    for dataset, label, color, dashes in (
        ("conduction_band", "$E_C$", "C0", "-"),
        ("valence_band", "$E_V$", "C3", "-"),
        ("electron_fermi", "$E_{Fn}$", "C0", "--"),
        ("hole_fermi", "$E_{Fp}$", "C3", "--"),
    ):
        ax.plot(profiles["x"], profiles[dataset], color=color, linestyle=dashes, linewidth=1.3, label=label)
    _mark_junctions(ax, results.device)
    legend(ax)
    return ax


def plot_carriers(
    results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1
) -> Axes:
    """Electron and hole densities at one point, over the net doping."""
    title, profiles = _profiles(results, name, point, curve)
    ax = prepare(ax, f"Carriers, {title}", _DEPTH, _DENSITY, log="y")
    net = np.abs(profiles["donors"] - profiles["acceptors"])
    ax.plot(profiles["x"], positive(net), color="0.75", linewidth=3, label="net doping")
    ax.plot(profiles["x"], positive(profiles["electron_density"]), color="C0", label="electrons")
    ax.plot(profiles["x"], positive(profiles["hole_density"]), color="C3", label="holes")
    densities = positive(np.concatenate([net, profiles["electron_density"], profiles["hole_density"]]))
    top = np.nanmax(densities, initial=1.0)
    ax.set_ylim(max(np.nanmin(densities, initial=top), top / 10**_DECADES_OF_CARRIERS) / 5, top * 5)
    _mark_junctions(ax, results.device)
    legend(ax)
    return ax


def plot_field(results: Results, name: str, ax: Axes | None = None, point: int | None = None, curve: int = -1) -> Axes:
    """The electric field at one point."""
    title, profiles = _profiles(results, name, point, curve)
    ax = prepare(ax, f"Field, {title}", _DEPTH, "field (V/cm)")
    ax.plot(profiles["x"], profiles["field"], color="C4")
    prefixed_ticks(ax, "y")
    _mark_junctions(ax, results.device)
    legend(ax, [f"largest: {np.nanmax(np.abs(profiles['field']), initial=0) / 1e3:.4g} kV/cm"])
    return ax


def _mark_junctions(ax: Axes, summary: DeviceSummary) -> None:
    for depth in summary.junctions:
        ax.axvline(depth, color="0.6", linestyle=":", linewidth=0.8)


def _profiles(results: Results, name: str, point: int | None, curve: int) -> tuple[str, dict[str, Array]]:
    """A few words on the bias, and every dataset over x at that point."""
    analysis = results[name]
    row = () if analysis.family is None else (curve,)
    converged = analysis.data["converged"][row]
    last_only = analysis.profile("potential").ndim == analysis.data["converged"].ndim
    if last_only and point not in (None, -1, len(converged) - 1):
        raise ResultsError(f"'{name}' kept only its last point's profiles. Set `profiles: all` to keep every one.")
    if point is None:
        point = int(np.flatnonzero(converged)[-1]) if converged.any() and not last_only else -1
    at = row if last_only else (*row, point)
    names = ("conduction_band", "valence_band", "electron_fermi", "hole_fermi", "electron_density", "hole_density")
    profiles = {key: analysis.profile(key)[at] for key in (*names, "field")}
    profiles.update({key: analysis.profile(key) for key in ("x", "donors", "acceptors")})

    if analysis.type == "transient":
        return f"t = {format_quantity(analysis.data['time'][point], 's')}", profiles
    voltages = {contact: analysis.voltage(contact)[(*row, point)] for contact in analysis.contacts}
    bias = [f"{plain(contact)} {voltage:.3g} V" for contact, voltage in voltages.items() if abs(voltage) > 1e-12]
    return ", ".join(bias[:3]) or ("no bias" if converged[point] else "not converged"), profiles
