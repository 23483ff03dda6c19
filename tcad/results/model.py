"""What a run produced, held in memory."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tcad.version import __version__

Array = NDArray[Any]


@dataclass(frozen=True)
class DeviceSummary:
    """The device before any bias. Lengths are in um."""

    title: str
    temperature: float
    area: float  # cm^2
    contacts: dict[str, float]  # name: depth, from top to bottom
    contact_types: dict[str, str]  # ohmic, schottky or gate
    contact_polarity: dict[str, int]  # +1 on n-type, -1 on p-type, 0 on neither; a gate takes the silicon under it
    junctions: Array
    built_in_voltages: Array  # one a junction
    region_edges: Array  # (region, 2): top and bottom of each doped region
    sheet_resistances: Array  # ohm per square, one a region
    base_width: float  # NaN unless the device has a base
    base_gummel_number: float  # cm^-2, likewise
    x: Array  # where `donors` and `acceptors` are sampled
    donors: Array
    acceptors: Array
    # With a gate only: `oxide_capacitance` (F), and the surface's `permittivity` (F/cm) and `intrinsic_density`.
    surface: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class AnalysisResult:
    """One analysis: its curves, its profiles, and how far the mesh can be trusted."""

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

    def voltage(self, contact: str) -> Array:
        return self.data[f"v_{contact}"]

    def current(self, contact: str) -> Array:
        return self.data[f"i_{contact}"]

    def profile(self, name: str) -> Array:
        return self.data[name]

    @property
    def converged(self) -> bool:
        return bool(np.all(self.data["converged"]))


@dataclass(frozen=True)
class Results(Mapping[str, AnalysisResult]):
    """A run's analyses by name, with the device and the deck that gave them."""

    deck: str  # the resolved deck as YAML
    device: DeviceSummary
    analyses: dict[str, AnalysisResult]
    warnings: tuple[str, ...] = ()
    tcad_version: str = __version__

    def __getitem__(self, name: str) -> AnalysisResult:
        return self.analyses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.analyses)

    def __len__(self) -> int:
        return len(self.analyses)
