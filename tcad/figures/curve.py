"""The converged points of one curve, as the extractors of figures read them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TypeVar

import numpy as np

from tcad.figures.arrays import count, diff, indices
from tcad.results.datasets import ISOTHERMAL
from tcad.results.model import TRANSISTOR_CONTACTS, AnalysisResult, Array, DeviceSummary

T = TypeVar("T")

PUNCHED_THROUGH = "the base has punched through at this bias, and no longer controls the current"

HEATED = "self-heating bends the curve there: sweep from a lower current, or leave out `thermal`"

_COOL = 3e-5  # as a share of the ambient temperature; this rise changes an ideality factor by about 0.1%
_GAP_BEYOND_BUILT_IN = 0.4  # V
_COUNTERPARTS = {"emitter": "collector", "collector": "emitter", "V_CE": "V_EC", "beta": "the inverse gain"}
_HAS_COUNTERPART = re.compile("|".join(_COUNTERPARTS))


def inverted_text(text: str) -> str:
    return _HAS_COUNTERPART.sub(lambda word: _COUNTERPARTS[word[0]], text)


@dataclass(slots=True)
class Curve:
    """Some points of one curve of an analysis. `data` may be the deck's points or the refined ones, on either mesh."""

    analysis: AnalysisResult
    device: DeviceSummary
    data: dict[str, Array]
    row: int  # which curve of the family
    points: Array  # indices along the sweep
    _punched_through: Array | None = field(default=None, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, name: str) -> Array:
        values = self.data[name]
        if self.analysis.family is not None:
            values = values[self.row]
        return values[self.points] if values.ndim == 1 else values.take(self.points, axis=0)

    @property
    def thermal_voltage(self) -> float:
        return self.device.thermal_voltage

    @property
    def is_refined(self) -> bool:
        return "added" in self.data

    def voltage(self, contact: str, reference: str) -> Array:
        return self[f"v_{contact}"] - self[f"v_{reference}"]

    def inner_voltage(self, contact: str, reference: str) -> Array:
        """The voltage between two contacts, less the drops in their resistances."""
        voltage = self.voltage(contact, reference)
        for name, sign in ((contact, -1), (reference, 1)):
            if resistance := self.device.contact_resistances.get(name):
                voltage += sign * resistance * self.current(name)
        return voltage

    def junction_bias(self, anode: str, cathode: str) -> Array:
        """The inner voltage, corrected roughly for self-heating so that it rises with the current."""
        voltage = self.inner_voltage(anode, cathode)
        if "temperature" not in self.data:
            return voltage
        gap = self.device.built_in_voltages.max(initial=voltage.max(initial=0.0)) + _GAP_BEYOND_BUILT_IN
        return voltage + (gap - voltage) * (1 - self.device.temperature / self["temperature"]) * (voltage > 0)

    def is_cool(self) -> Array:
        """The points at which self-heating does not bend an exponential law."""
        if "temperature" not in self.data:
            return np.ones(len(self), bool)
        return np.asarray(self["temperature"] < (1 + _COOL) * self.device.temperature)

    def current(self, contact: str) -> Array:
        return self[f"i_{contact}"]

    def admittance(self, row: str, column: str, with_heat: bool = False) -> Array:
        """The admittance at a held temperature, unless `with_heat`: heating by a slow signal hides the capacitances."""
        name = f"y_{row}_{column}"
        if not with_heat and f"{ISOTHERMAL}{name}_re" in self.data:
            name = ISOTHERMAL + name
        y = self[f"{name}_re"].astype(complex)
        y.imag = self[f"{name}_im"]
        return y

    def select(self, which: Array) -> Curve:
        part = Curve(self.analysis, self.device, self.data, self.row, self.points[which])
        if self._punched_through is not None:
            part._punched_through = self._punched_through[which]
        return part

    def thinned(self, without: int | None = None) -> Curve:
        """Every second point, but not point `without`. Both ends are kept, and both sides of a waveform's corners."""
        dropped = 1 if without is None else self.points.searchsorted(without)
        keep = np.zeros(len(self), bool)
        keep[1 - dropped % 2 :: 2] = keep[0] = keep[-1] = True
        if self.analysis.type == "transient":
            corners = self["time"].searchsorted(np.array(self.analysis.options.get("corners", ())) * (1 - 1e-9))
            keep[np.minimum(np.concatenate([corners, corners + 1]), len(self) - 1)] = True
        elif self.is_refined:
            keep[indices(self["added"] == 0)[-1:]] = True
        return self.select(keep)

    def inverted(self) -> Curve:
        """The same curve, with the names of emitter and collector exchanged."""

        def swapped(named: dict[str, T]) -> dict[str, T]:
            return {inverted_text(name): value for name, value in named.items()}

        analysis, device = self.analysis, self.device
        analysis = replace(analysis, drives=swapped(analysis.drives), swept=inverted_text(analysis.swept or ""))
        device = replace(
            device, contacts=swapped(device.contacts), contact_resistances=swapped(device.contact_resistances)
        )
        return replace(self, analysis=analysis, device=device, data=swapped(self.data))

    def as_diode(self) -> Curve:
        """A transistor with two contacts joined, or with one open, as a diode. A pair is named after its first."""
        pair, device = idle_pair(self.analysis), self.device
        if not pair:
            return self
        (single,) = TRANSISTOR_CONTACTS - set(pair)
        data = self.data | {f"i_{pair[0]}": -self.data[f"i_{single}"]}
        contacts = {name: depth for name, depth in device.contacts.items() if name in (pair[0], single)}
        if self.analysis.drives[pair[1]] == "open":
            resistances = {name: device.contact_resistances.get(name, 0.0) for name in contacts}
        else:
            resistances = {single: device.contact_resistances.get(single, 0.0)}
        return replace(self, data=data, device=replace(device, contacts=contacts, contact_resistances=resistances))

    def punched_through(self) -> Array:
        """The points at which a transistor's two depletion layers meet, in the depletion approximation."""
        if self._punched_through is None:
            self._punched_through = self._depleted_dose() > 0.999 * self.device.base_gummel_number
        return self._punched_through

    def _depleted_dose(self) -> Array:
        device, base, dose = self.device, self["v_base"], np.zeros(len(self.points))
        if device.depleted_doses.size:
            for side, contact in enumerate(sorted(("emitter", "collector"), key=device.contacts.__getitem__)):
                reverse = self[f"v_{contact}"] - base if device.transistor_sign > 0 else base - self[f"v_{contact}"]
                dose += np.interp(reverse, device.depleting_voltages[side], device.depleted_doses[side])
        return dose

    def rising(self, voltage: Array, contact: str, sign: int) -> Array | None:
        """The order in which `voltage` strictly rises, whichever way the sweep went; None if that is the curve's own.

        A sweep of current may fold the voltage back: the points of the fold are left out.
        """
        by_current = self.analysis.drives.get(self.analysis.swept or "") == "current"
        if not by_current and count(diff(voltage) > 1e-9) == len(voltage) - 1:
            return None
        order = (sign * self.current(contact) if by_current else voltage).argsort(kind="stable")
        rises = diff(np.maximum.accumulate(voltage[order])) > 1e-9
        return order if count(rises) == len(rises) else order[np.concatenate([[True], rises])]


def joined_pair(analysis: AnalysisResult) -> tuple[str, ...]:
    """The two contacts of a transistor that its drives join, with the base first. Empty if there are none."""
    if "joined" not in analysis.drives.values():
        return ()
    for pair in (("base", "collector"), ("base", "emitter"), ("collector", "emitter")):
        drives = [analysis.drives.get(contact) for contact in pair]
        if "joined" in drives and None not in drives:
            gap = analysis.voltage(pair[0]) - analysis.voltage(pair[1])
            if not np.any(abs(gap) > 1e-9):
                return pair
    return ()


def idle_pair(analysis: AnalysisResult) -> tuple[str, ...]:
    """The contacts of a junction that carries no driven current: a joined pair, or the base and an open contact."""
    opened = [name for name in ("collector", "emitter") if analysis.drives.get(name) == "open"]
    return joined_pair(analysis) or (("base", *opened) if len(opened) == 1 and "base" in analysis.drives else ())


def converged_points(analysis: AnalysisResult, data: dict[str, Array]) -> Array:
    """A mask of the converged points, as (curve, point) even if there is one curve."""
    total = reduce(np.add, [data[kind + name] for name in analysis.contacts for kind in ("v_", "i_")])
    return np.isfinite(total if total.ndim > 1 else total.reshape(1, -1))


def curves_of(analysis: AnalysisResult, device: DeviceSummary, refined: bool = False) -> list[Curve]:
    """Each curve's converged points. With `refined`, they include the points that the solver added."""
    data = (refined and analysis.refined) or analysis.data
    masks = converged_points(analysis, data)
    return [Curve(analysis, device, data, row, indices(mask)) for row, mask in enumerate(masks)]


class Unsupported(Exception):
    """The data cannot support a figure. The message says why, for the user."""


class Inapplicable(Unsupported):
    """The figure does not apply to this kind of analysis, so it is not shown."""
