"""Writing and reading the parts of a run's HDF5 file: the device, the analyses and the specs."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

import numpy as np

from tcad.results.datasets import dimensions_of, stored_name, units_of
from tcad.results.labelled import LabelledGroup
from tcad.results.layers import LayerSummary, layers_of_deck
from tcad.results.model import AnalysisResult, Array, DeviceSummary
from tcad.results.specs import SpecResult

if TYPE_CHECKING:
    import h5py

_DEVICE_SCALARS = {
    "temperature": "K",
    "area": "cm^2",
    "base_width": "um",
    "base_gummel_number": "cm^-2",
    "neutral_base_width": "um",
    "neutral_gummel_number": "cm^-2",
}
_DEVICE_ARRAYS = {
    "junctions": (("junction",), "um"),
    "built_in_voltages": (("junction",), "V"),
    "region_edges": (("region", "edge"), "um"),
    "sheet_resistances": (("region",), "ohm"),
    "x": (("x",), "um"),
    "donors": (("x",), "cm^-3"),
    "acceptors": (("x",), "cm^-3"),
    "region_resistances": (("region",), "ohm"),
    "depleted_doses": (("side", "step"), "cm^-2"),
    "depleting_voltages": (("side", "step"), "V"),
}
_DEVICE_JSON = ("title", "contacts", "contact_types", "contact_polarity", "surface", "contact_resistances")
# Datasets that format 2 added. They are left out for a device that has no value for them.
_OPTIONAL = {
    "neutral_base_width",
    "neutral_gummel_number",
    "region_resistances",
    "depleted_doses",
    "depleting_voltages",
}
_COMPANIONS = ("coarse", "refined", "refined_coarse")  # fields of an analysis, and the groups beside /analyses
_ANALYSIS_JSON = ("contacts", "drives", "swept", "family", "options", "warnings", "failures")


def _to_json(record: DeviceSummary | AnalysisResult, fields: tuple[str, ...]) -> str:
    return json.dumps({name: getattr(record, name) for name in fields}, default=lambda value: value.tolist())


def _write_arrays(group: h5py.Group, arrays: dict[str, tuple[Array, tuple[str, ...], str]]) -> None:
    """Write (values, dimensions, units) by name. A dimension with no dataset of its own is numbered from 0."""
    labelled = LabelledGroup(group)
    for name, (values, dims, units) in arrays.items():
        for dim, size in zip(dims, np.shape(values), strict=True):
            if not labelled.has_axis(dim):
                axis, _, axis_units = arrays.get(dim, (np.arange(size), (), "1"))
                labelled.write_axis(dim, axis, axis_units)
        if name not in dims:
            labelled.write_field(stored_name(name), values, dims, units)


def write_device(group: h5py.Group, device: DeviceSummary) -> None:
    group.attrs["setup"] = _to_json(device, _DEVICE_JSON)
    group.attrs["layers"] = json.dumps([layer._asdict() for layer in device.layers])
    layout = {**{name: ((), units) for name, units in _DEVICE_SCALARS.items()}, **_DEVICE_ARRAYS}
    arrays = {name: (np.asarray(getattr(device, name), float), *form) for name, form in layout.items()}
    arrays["region_edges"] = (arrays["region_edges"][0].reshape(-1, 2), *layout["region_edges"])
    _write_arrays(group, {name: entry for name, entry in arrays.items() if entry[0].size or name not in _OPTIONAL})


def _read_layers(group: h5py.Group) -> list[LayerSummary]:
    if "layers" not in group.attrs:
        return layers_of_deck(str(group.file.attrs["deck"]))
    return [LayerSummary(**layer) for layer in json.loads(group.attrs["layers"])]


def read_device(group: h5py.Group) -> DeviceSummary:
    setup = json.loads(group.attrs["setup"])
    absent = _OPTIONAL - set(group)
    return DeviceSummary(
        **{name: setup[name] for name in _DEVICE_JSON if name in setup},
        **{name: group[name][()].item() for name in _DEVICE_SCALARS if name not in absent},
        **{name: group[name][()] for name in _DEVICE_ARRAYS if name not in absent},
        layers=_read_layers(group),
    )


def write_analyses(file: h5py.File, analyses: dict[str, AnalysisResult]) -> None:
    for folder in ("analyses", *_COMPANIONS):
        file.create_group(folder, track_order=True)
    for name, analysis in analyses.items():
        _write_analysis(file, name, analysis)


def read_analyses(file: h5py.File) -> dict[str, AnalysisResult]:
    return {unquote(name): _read_analysis(file, name) for name in file["analyses"]}


def write_specs(file: h5py.File, specs: dict[str, SpecResult]) -> None:
    file.attrs["specs"] = json.dumps({name: asdict(line) for name, line in specs.items()})


def read_specs(file: h5py.File) -> dict[str, SpecResult]:
    """The specs' lines. Files before format 3 have none."""
    return {name: SpecResult(**line) for name, line in json.loads(file.attrs.get("specs", "{}")).items()}


def _write_analysis(file: h5py.File, name: str, analysis: AnalysisResult) -> None:
    group = file["analyses"].create_group(stored_name(name), track_order=True)
    group.attrs.update(type=analysis.type, mesh_error=float(analysis.mesh_error))
    group.attrs["setup"] = _to_json(analysis, _ANALYSIS_JSON)
    _write_datasets(group, analysis.data, analysis)
    for folder in _COMPANIONS:
        if (data := getattr(analysis, folder)) is not None:
            _write_datasets(file[folder].create_group(stored_name(name), track_order=True), data, analysis)
    if analysis.parts:
        parts = file.require_group("parts").create_group(stored_name(name), track_order=True)
        for part, data in analysis.parts.items():
            _write_datasets(parts.create_group(stored_name(part), track_order=True), data, analysis)


def _write_datasets(group: h5py.Group, data: dict[str, Array], analysis: AnalysisResult) -> None:
    family = analysis.family is not None
    _write_arrays(
        group, {name: (data[name], dimensions_of(name, np.ndim(data[name]), family), units_of(name)) for name in data}
    )


def _read_datasets(group: h5py.Group) -> dict[str, Array]:
    return {unquote(name): dataset[()] for name, dataset in group.items() if name not in ("curve", "point")}


def _read_analysis(file: h5py.File, stored: str) -> AnalysisResult:
    group = file["analyses"][stored]
    companions: dict[str, Any] = {
        folder: _read_datasets(file[folder][stored]) for folder in _COMPANIONS if stored in file.get(folder, ())
    }
    parts = file.get("parts", {}).get(stored, {})
    companions["parts"] = {unquote(part): _read_datasets(own) for part, own in parts.items()}
    setup = json.loads(group.attrs["setup"])
    setup.update({name: tuple(value) for name, value in setup.items() if isinstance(value, list)})
    analysis = AnalysisResult(
        type=str(group.attrs["type"]),
        data=_read_datasets(group),
        mesh_error=float(group.attrs["mesh_error"]),
        **{name: setup[name] for name in _ANALYSIS_JSON} | companions,
    )
    for name in ("converged", *(kind + contact for contact in analysis.contacts for kind in ("v_", "i_"))):
        if name not in analysis.data:
            raise ValueError(f"{group.name} has no dataset {name}")
    return analysis
