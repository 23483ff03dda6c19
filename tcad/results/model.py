"""A device's summary and one analysis's curves, held in memory."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tcad.constants import BOLTZMANN
from tcad.errors import did_you_mean
from tcad.results.datasets import MESH_UNITS, PROFILE_UNITS
from tcad.results.frames import flat_columns, notebook_extra
from tcad.results.layers import LayerSummary

if TYPE_CHECKING:
    import pandas as pd

Array = NDArray[Any]
Parts = dict[str, dict[str, Array]]
MAIN_PART = "main"

TRANSISTOR_CONTACTS = frozenset({"emitter", "base", "collector"})


def unknown_name(kind: str, name: object, known: Iterable[str]) -> KeyError:
    known = list(known)
    is_profile = kind in ("dataset", "profile") and name in PROFILE_UNITS
    advice = "Set `profiles: all` in the analysis to keep it." if is_profile else did_you_mean(name, known)
    return KeyError(f"There is no {kind} {name!r}; the results have: {', '.join(known) or 'none'}. {advice}".strip())


@dataclass(frozen=True)
class DeviceSummary:
    """The device before any bias, as ``results.device``. Lengths are in um.

    Attributes:
        temperature: In K.
        area: In cm^2.
        contacts: Each contact's depth, from top to bottom.
        junctions: The depths of the metallurgical junctions.
        x: The depths at which `donors` and `acceptors` (cm^-3) are sampled.
    """

    title: str
    temperature: float
    area: float  # cm^2
    contacts: dict[str, float]  # name: depth, from top to bottom
    contact_types: dict[str, str]  # ohmic, schottky or gate
    contact_polarity: dict[str, int]  # +1 on n-type, -1 on p-type, 0 on neither; a gate takes the silicon under it
    junctions: Array
    built_in_voltages: Array  # for each junction
    region_edges: Array  # (region, 2): top and bottom of each doped region
    sheet_resistances: Array  # ohm per square, for each region
    base_width: float  # NaN unless the device has a base
    base_gummel_number: float  # cm^-2, likewise
    x: Array  # where `donors` and `acceptors` are sampled
    donors: Array
    acceptors: Array
    # With a gate only: `oxide_capacitance` (F), and the surface's `permittivity` (F/cm) and `intrinsic_density`.
    # A gate of doped silicon adds the surface's `depth`, its own `gate_doping` (net donors) and `gate_permittivity`.
    surface: dict[str, float] = field(default_factory=dict)
    layers: list[LayerSummary] = field(default_factory=list)
    # Files of format 1 lack the rest.
    contact_resistances: dict[str, float] = field(default_factory=dict)  # ohm
    region_resistances: Array = field(default_factory=lambda: np.zeros(0))  # ohm, through each region's neutral part
    neutral_base_width: float = math.nan
    neutral_gummel_number: float = math.nan
    # (side, step): the base dose that its upper and its lower junction deplete, at each reverse voltage.
    depleted_doses: Array = field(default_factory=lambda: np.zeros((0, 0)))
    depleting_voltages: Array = field(default_factory=lambda: np.zeros((0, 0)))

    @property
    def thermal_voltage(self) -> float:
        """kT/q in V."""
        return BOLTZMANN * self.temperature

    @property
    def is_transistor(self) -> bool:
        """Whether the device has contacts named emitter, base and collector."""
        return self.contacts.keys() >= TRANSISTOR_CONTACTS

    @property
    def gate(self) -> str | None:
        """The name of the gate contact, if there is one."""
        return next((name for name, kind in self.contact_types.items() if kind == "gate"), None)

    @property
    def kind(self) -> str | None:
        """``transistor``, ``diode`` or ``capacitor``; None for any other device."""
        if self.is_transistor:
            return "transistor"
        return "diode" if self.diode_terminals else "capacitor" if self.gate and len(self.contacts) == 2 else None

    @property
    def description(self) -> str:
        """The kind of device in words, such as "NPN transistor"."""
        if self.is_transistor:
            return "NPN transistor" if self.transistor_sign > 0 else "PNP transistor"
        if self.gate:
            return "MOS structure"
        if self.diode_terminals:
            return "Schottky diode" if "schottky" in self.contact_types.values() else "Junction diode"
        return f"Device with {len(self.contacts)} contact{'s' * (len(self.contacts) != 1)}"

    @property
    def transistor_sign(self) -> int:
        """+1 for an NPN and -1 for a PNP. This factor makes the voltages and currents of normal operation positive."""
        return -self.contact_polarity["base"] or self.contact_polarity["emitter"] or 1

    def resistance_under(self, contact: str) -> float:
        """The resistance in ohm through the neutral part of a contact's region; 0 if the file does not say."""
        if not len(self.region_resistances):
            return 0.0
        depth, (tops, bottoms) = self.contacts[contact], self.region_edges.T
        return float(self.region_resistances[np.argmin(np.maximum(tops - depth, depth - bottoms))])

    @property
    def diode_terminals(self) -> tuple[str, str] | None:
        """(anode, cathode) if the device has two contacts and rectifies."""
        if len(self.contacts) != 2 or self.gate:
            return None
        first, second = sorted(self.contacts, key=self.contact_polarity.__getitem__)
        if self.contact_polarity[first] != self.contact_polarity[second]:
            return first, second
        metals = [name for name in self.contacts if self.contact_types[name] == "schottky"]
        if len(metals) != 1:
            return None
        metal, other = (first, second) if first in metals else (second, first)
        return (metal, other) if self.contact_polarity[metal] >= 0 else (other, metal)


@dataclass(frozen=True)
class AnalysisResult(Mapping[str, Array]):
    """One analysis: a mapping from the name of each dataset to its NumPy array, with the run's messages.

    Attributes:
        type: ``dc``, ``ac``, ``transient`` or ``breakdown``.
        mesh_error: The estimated relative error of the terminal currents. NaN on a fixed mesh.
        warnings: Messages about the accuracy and about the models' ranges.
        failures: Why points did not converge. Their values are NaN.
        refined: The terminal datasets with the points that were added for the figures, or None.
        parts: With a layout, the datasets of each part.

    >>> gummel = results["gummel"]
    >>> gain = gummel["i_collector"] / gummel["i_base"]
    >>> gain.shape == gummel.voltage("base").shape
    True
    """

    type: str
    contacts: tuple[str, ...]
    # Every dataset under its stored name: v_*, i_*, converged, time, frequency, y_*_re, y_*_im, x, profiles...
    data: dict[str, Array]
    drives: dict[str, str]  # contact: voltage, current, open, or resistor (a source behind one)
    swept: str | None = None  # the contact that a sweep, a breakdown trace or the first waveform moves
    family: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # the deck's `extract`, as plain numbers
    mesh_error: float = float("nan")  # NaN on a fixed mesh
    # The datasets without an x axis, solved again on every second node. They give each figure its error.
    coarse: dict[str, Array] | None = None
    warnings: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()  # why points did not converge
    # The curves that the figures are read from: these points, in order among those that the solver added. The dataset
    # `added` tells them apart, and a family's shorter curves end in NaN.
    refined: dict[str, Array] | None = None
    refined_coarse: dict[str, Array] | None = None
    # With a layout: each part's currents and, except for `main`, its profiles. A stripe adds its lateral distributions.
    parts: Parts = field(default_factory=dict)
    # The figures that the run has extracted already. Set once, by `with_readings`; `dataclasses.replace` drops them.
    readings: tuple[Any, ...] = field(default=(), init=False, repr=False, compare=False)

    def __getitem__(self, name: str) -> Array:
        if name not in self.data:
            raise unknown_name("dataset", name, self.data)
        return self.data[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.data)

    def __len__(self) -> int:
        return len(self.data)

    def __repr__(self) -> str:
        points = " x ".join(map(str, self.data["converged"].shape))
        return f"<{self.type} analysis of {points} points: {', '.join(self.data)}>"

    def to_pandas(self, profiles: bool = False) -> pd.DataFrame:
        """The table that ``tcad export --csv`` writes, with a row for each point and frequency.

        With `profiles`, there is a row for each point and depth instead. Needs the extra ``notebook``.

        >>> results["gummel"].to_pandas()[["v_base", "i_collector"]].shape
        (81, 2)
        """
        with notebook_extra():
            import pandas as pd

        return pd.DataFrame(flat_columns(self.data, profiles, {}))

    def with_readings(self, readings: Iterable[Any]) -> AnalysisResult:
        """A copy that carries its extracted figures, so that `tcad.extract` does not repeat the work."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), readings=tuple(readings))
        return copy

    def voltage(self, contact: str) -> Array:
        """A terminal's voltage in V, with the shape (point), or (curve, point) with a family."""
        return self.data[f"v_{self._contact(contact)}"]

    def current(self, contact: str) -> Array:
        """A terminal's current in A, positive into the device, shaped like `voltage`."""
        return self.data[f"i_{self._contact(contact)}"]

    def admittance(self, row: str, column: str) -> Array:
        """The complex d i_row / d v_column in S, with frequency as the last axis."""
        name = f"y_{self._contact(row)}_{self._contact(column)}"
        if self.type != "ac":
            raise KeyError(f"Only an ac analysis has admittances; this one is {self.type}.")
        return self.data[f"{name}_re"] + 1j * self.data[f"{name}_im"]

    def noise(self, row: str, column: str) -> Array:
        """The one-sided spectrum of i_row times the conjugate of i_column in A^2/Hz, shaped like `admittance`."""
        name = f"s_{self._contact(row)}_{self._contact(column)}"
        if f"{name}_re" not in self.data:
            raise KeyError("Only an ac analysis with `noise: true` has noise spectra.")
        return self.data[f"{name}_re"] + 1j * self.data[f"{name}_im"]

    def profile(self, name: str) -> Array:
        """A profile, such as ``hole_density``. Its last axis is the depth, ``profile("x")``."""
        if name not in self.data:
            stored = [key for key in (*MESH_UNITS, *PROFILE_UNITS) if key in self.data]
            raise unknown_name("profile", name, stored)
        return self.data[name]

    def _contact(self, name: str) -> str:
        if name not in self.contacts:
            raise unknown_name("contact", name, self.contacts)
        return name

    @property
    def converged(self) -> bool:
        """Whether every point converged."""
        return bool(np.all(self.data["converged"]))
