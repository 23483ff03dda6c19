"""A device's summary and an analysis as HDF5 groups, and back."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING
from urllib.parse import unquote

import numpy as np

from tcad.results.datasets import dimensions_of, units_of
from tcad.results.files import (
    write_axis,
    write_field,
)
from tcad.results.layers import LayerSummary, layers_of_deck
from tcad.results.model import AnalysisResult, Array, DeviceSummary

if TYPE_CHECKING:
    import h5py

_DEVICE_SCALARS = {"temperature": "K", "area": "cm^2", "base_width": "um", "base_gummel_number": "cm^-2"}
_DEVICE_ARRAYS = {
    "junctions": (("junction",), "um"),
    "built_in_voltages": (("junction",), "V"),
    "region_edges": (("region", "edge"), "um"),
    "sheet_resistances": (("region",), "ohm"),
    "x": (("x",), "um"),
    "donors": (("x",), "cm^-3"),
    "acceptors": (("x",), "cm^-3"),
}
_DEVICE_JSON = ("title", "contacts", "contact_types", "contact_polarity", "surface")
_ANALYSIS_JSON = ("contacts", "drives", "swept", "family", "options", "warnings", "failures")


def stored_name(name: str) -> str:
    """A user's name as an HDF5 name, in which `/` and a lone `.` would be paths. `unquote` undoes it."""
    return "%2E" if name == "." else name.replace("%", "%25").replace("/", "%2F")


def _to_json(record: DeviceSummary | AnalysisResult, fields: tuple[str, ...]) -> str:
    return json.dumps({name: getattr(record, name) for name in fields}, default=lambda value: value.tolist())


def _write_arrays(group: h5py.Group, arrays: dict[str, tuple[Array, tuple[str, ...], str]]) -> None:
    """Write (values, dimensions, units) by name. A dimension with no dataset of its own is numbered from 0."""
    for name, (values, dims, units) in arrays.items():
        for dim, size in zip(dims, np.shape(values), strict=True):
            if dim not in group:
                axis, _, axis_units = arrays.get(dim, (np.arange(size), (), "1"))
                write_axis(group, dim, axis, axis_units)
        if name not in dims:
            write_field(group, stored_name(name), values, dims, units)


def write_device(group: h5py.Group, device: DeviceSummary) -> None:
    group.attrs["setup"] = _to_json(device, _DEVICE_JSON)
    group.attrs["layers"] = json.dumps([layer._asdict() for layer in device.layers])
    layout = {**{name: ((), units) for name, units in _DEVICE_SCALARS.items()}, **_DEVICE_ARRAYS}
    arrays = {name: (np.asarray(getattr(device, name), float), *form) for name, form in layout.items()}
    arrays["region_edges"] = (arrays["region_edges"][0].reshape(-1, 2), *layout["region_edges"])
    _write_arrays(group, arrays)


def _read_layers(group: h5py.Group) -> list[LayerSummary]:
    if "layers" not in group.attrs:
        return layers_of_deck(str(group.file.attrs["deck"]))
    return [LayerSummary(**layer) for layer in json.loads(group.attrs["layers"])]


def read_device(group: h5py.Group) -> DeviceSummary:
    setup = json.loads(group.attrs["setup"])
    return DeviceSummary(
        **{name: setup[name] for name in _DEVICE_JSON},
        **{name: group[name][()].item() for name in _DEVICE_SCALARS},
        **{name: group[name][()] for name in _DEVICE_ARRAYS},
        layers=_read_layers(group),
    )


def write_analysis(analyses: h5py.Group, coarse: h5py.Group, name: str, analysis: AnalysisResult) -> None:
    group = analyses.create_group(stored_name(name), track_order=True)
    group.attrs.update(type=analysis.type, mesh_error=float(analysis.mesh_error))
    group.attrs["setup"] = _to_json(analysis, _ANALYSIS_JSON)
    _write_datasets(group, analysis.data, analysis)
    if analysis.coarse is not None:
        _write_datasets(coarse.create_group(stored_name(name), track_order=True), analysis.coarse, analysis)


def _write_datasets(group: h5py.Group, data: dict[str, Array], analysis: AnalysisResult) -> None:
    family = analysis.family is not None
    _write_arrays(
        group, {name: (data[name], dimensions_of(name, np.ndim(data[name]), family), units_of(name)) for name in data}
    )


def _read_datasets(group: h5py.Group) -> dict[str, Array]:
    return {unquote(name): dataset[()] for name, dataset in group.items() if name not in ("curve", "point")}


def read_analysis(group: h5py.Group, coarse: h5py.Group | None) -> AnalysisResult:
    setup = json.loads(group.attrs["setup"])
    setup.update({name: tuple(value) for name, value in setup.items() if isinstance(value, list)})
    analysis = AnalysisResult(
        type=str(group.attrs["type"]),
        data=_read_datasets(group),
        mesh_error=float(group.attrs["mesh_error"]),
        coarse=None if coarse is None else _read_datasets(coarse),
        **{name: setup[name] for name in _ANALYSIS_JSON},
    )
    for name in ("converged", *(kind + contact for contact in analysis.contacts for kind in ("v_", "i_"))):
        if name not in analysis.data:
            raise ValueError(f"{group.name} has no dataset {name}")
    return analysis
