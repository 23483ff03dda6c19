"""The profiles of a device at one stored point, and the ranges of depth that plots zoom to."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from tcad.figures.budgets.depletion import depletion_edges
from tcad.figures.extraction import curve_figures
from tcad.results import AnalysisResult, DeviceSummary, Results, ResultsError
from tcad.results.datasets import PROFILE_UNITS
from tcad.results.model import MAIN_PART, Array, unknown_name
from tcad.views.points import PointIndex, choose_point
from tcad.views.stored_deck import deck_entry

Span = tuple[float, float]

_MARGIN = 0.3  # of the active depths, shown on either side of them
_STRONG_FIELD = 0.5  # of the peak field
_STORED_SHARE = 0.95  # of the minority carriers, kept in view


@dataclass(frozen=True)
class PointProfiles:
    """The profiles of one part of a device at one point of an analysis."""

    device: DeviceSummary  # of this part
    part: str
    at: PointIndex
    profiles: dict[str, Array]  # each over `x`

    def __getitem__(self, name: str) -> Array:
        return self.profiles[name]

    @cached_property
    def depleted(self) -> list[Span]:
        """The depletion layers: at junctions, under an insulator, and at a Schottky contact."""
        profiles = {name: values[None] if name in PROFILE_UNITS else values for name, values in self.profiles.items()}
        edges = depletion_edges(profiles, self._sites, self.device.thermal_voltage)[0]
        net = self["donors"] - self["acceptors"]
        shortage = abs(net) / 2 - np.where(net > 0, self["electron_density"], self["hole_density"])
        return [
            (top, bottom)
            for site, (top, bottom) in zip(self._sites, edges.tolist(), strict=True)
            if site in self.device.junctions or np.interp(site, self["x"], shortage) > 0  # a surface may accumulate
        ]

    @cached_property
    def active(self) -> Span:
        """The depths that hold the junctions, the depletion layers and any strong field, with a margin."""
        return window(self["x"], self._active_depths)

    @cached_property
    def storing(self) -> Span:
        """The `active` depths, extended to hold most of the stored minority carriers."""
        x, minority = self["x"], np.nan_to_num(np.minimum(self["electron_density"], self["hole_density"]))
        stored = np.cumsum(minority * np.gradient(x))
        if not stored[-1] > 0:
            return self.active
        tail = (1 - _STORED_SHARE) / 2
        return window(x, [*self._active_depths, *np.interp([tail, 1 - tail], stored / stored[-1], x)])

    @property
    def _active_depths(self) -> list[float]:
        field = np.nan_to_num(abs(self["field"]))
        strong = self["x"][field > _STRONG_FIELD * field.max()]
        return [*self._sites, *np.ravel(self.depleted), *strong[:1], *strong[-1:]]

    @cached_property
    def _sites(self) -> list[float]:
        device, x = self.device, self["x"]
        conducts = self["electron_density"] + self["hole_density"] > 0
        surfaces = [x[k] if conducts[k] else x[k + 1] for k in np.flatnonzero(np.diff(conducts))]
        metals = [depth for name, depth in device.contacts.items() if device.contact_types[name] == "schottky"]
        return sorted({*device.junctions.tolist(), *surfaces, *metals})


def snapshot(
    results: Results, name: str, point: int | None = None, curve: int = -1, part: str | None = None
) -> PointProfiles:
    """An analysis's profiles at `point` of `curve`, in one `part` of the layout.

    The default point is that of `choose_point`. The default part is the one that broke down, or else the main one.
    """
    analysis = results[name]
    count = analysis.data["converged"].shape[-1]
    last_only = not keeps_every_profile(analysis)
    if last_only and point not in (None, -1, count - 1):
        raise ResultsError(f"'{name}' kept only its last point's profiles. Set `profiles: all` to keep every one.")
    if point is None:
        point = -1 if last_only else choose_point(analysis, results.device, curve=curve).point
    if part is None and analysis.type == "breakdown":
        part = curve_figures(analysis, results.device)[0].get("breakdown_part", (None,))[0]
    if part in (None, MAIN_PART):
        part, data, device = MAIN_PART, analysis.data, results.device
    elif part in analysis.parts:
        data, device = analysis.parts[part], _summary_from(results, part, analysis.parts[part])
    else:
        raise unknown_name("part", part, analysis.parts or [MAIN_PART])
    at = PointIndex(curve, point)
    index = at.index_in(analysis)[:-1] if last_only else at.index_in(analysis)
    profiles = {key: data[key][index] for key in PROFILE_UNITS if key in data}
    return PointProfiles(device, str(part), at, profiles | {key: data[key] for key in ("x", "donors", "acceptors")})


def part_summary(results: Results, part: str) -> DeviceSummary | None:
    """The doping, junctions and contacts of a part beside the main one; None if no analysis has stored them."""
    stored = [each.parts[part] for each in results.values() if "x" in each.parts.get(part, ())]
    return _summary_from(results, part, max(stored, key=lambda data: len(data["x"]))) if stored else None


def _summary_from(results: Results, part: str, data: dict[str, Array]) -> DeviceSummary:
    """The device's summary, with a part's own doping, junctions and contacts. The other fields are the main part's."""
    device, written, x = results.device, deck_entry(results, "beside", part), data["x"]
    net = data["donors"] - data["acceptors"]
    doped = np.flatnonzero(net)
    changes = np.flatnonzero(np.diff(np.sign(net[doped])))
    above, below = doped[changes], doped[changes + 1]
    junctions = x[above] + (x[below] - x[above]) * net[above] / (net[above] - net[below])
    contacts, types, layers = device.contacts, device.contact_types, device.layers
    if written.get("shape") == "sidewall":  # a device of its own, which starts at the emitter
        contacts, layers = {"emitter" if device.is_transistor else next(iter(contacts)): 0.0}, []
    if own := written.get("contacts"):
        ends = {"top": 0.0, "bottom": float(x[-1])}
        contacts = {name: ends[each["at"]] for name, each in own.items() if each["at"] in ends}
        types = {name: each.get("type", "ohmic") for name, each in own.items()}
    doping = {key: data[key] for key in ("x", "donors", "acceptors")}
    return replace(device, junctions=junctions, contacts=contacts, contact_types=types, layers=layers, **doping)  # type: ignore[arg-type]


def keeps_every_profile(analysis: AnalysisResult) -> bool:
    return analysis.profile("potential").ndim > analysis.data["converged"].ndim


def doped_window(device: DeviceSummary) -> Span:
    """The depths over which the doping or the material changes; all of them, in a device without junctions."""
    x, level = device.x, np.log10(abs(device.donors - device.acceptors) + 1e10)
    change = np.cumsum(abs(np.diff(level)))
    changing = x[1:][(change > 0.02) & (np.append(0, change[:-1]) < change[-1] - 0.02)]
    steps = [above.bottom for above, below in pairwise(device.layers) if above.material != below.material]
    depths = [*device.junctions, *changing[:1], *changing[-1:], *steps]
    return window(x, [x[0], *depths] if len(device.junctions) else [])


def doping_range(device: DeviceSummary) -> Span:
    """The concentrations worth showing. A profile's tail, and the net doping at a junction, fall without limit."""
    larger = np.maximum(device.donors, device.acceptors)
    doped = larger[larger > 0] if larger.any() else np.array([1e15])
    return max(doped.min(), doped.max() * 1e-9) / 30, doped.max() * 10


def junction_window(device: DeviceSummary) -> Span:
    """The depths from the surface to just below a transistor's base, or below another device's deepest junction."""
    junctions = device.junctions
    if device.is_transistor:
        junctions = junctions[: np.searchsorted(junctions, device.contacts["base"]) + 1]
    return window(device.x, [device.x[0], *junctions])


def window(x: Array, depths: list[float]) -> Span:
    """A range that holds the depths with a margin, and runs on to an end of the device that is near."""
    if not depths or min(depths) == max(depths):
        return float(x[0]), float(x[-1])
    width = max(depths) - min(depths)
    top, bottom = min(depths) - _MARGIN * width, max(depths) + _MARGIN * width
    return float(x[0] if top < x[0] + width else top), float(x[-1] if bottom > x[-1] - width / 2 else bottom)
