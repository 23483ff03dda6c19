"""Results as xarray datasets and pandas tables. Both libraries belong to the extra `notebook`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from tcad.results.datasets import dimensions_of, stored_name, units_of

if TYPE_CHECKING:
    import xarray as xr

Columns = dict[str, np.ndarray]


@contextmanager
def notebook_extra() -> Iterator[None]:
    """Say how to install xarray or pandas, if importing it in the block fails."""
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name not in ("xarray", "pandas"):
            raise
        message = f"This needs {error.name}, of the extra `notebook`. In tcad's folder: pip install '.[notebook]'"
        raise ModuleNotFoundError(message, name=error.name) from None


def as_dataset(data: Mapping[str, np.ndarray], family: bool, attributes: Mapping[str, Any]) -> xr.Dataset:
    """The datasets of an analysis, or of one part of a layout, with the dimensions and units of the HDF5 file."""
    with notebook_extra():
        import xarray as xr

    variables = {
        stored_name(name): (dimensions_of(name, np.ndim(values), family), values, {"units": units_of(name)})
        for name, values in data.items()
    }
    dataset = xr.Dataset(variables, attrs=attributes)
    return dataset.assign_coords({dim: np.arange(size) for dim, size in dataset.sizes.items() if dim not in variables})


def with_coordinate(dataset: xr.Dataset, name: str, dim: str) -> xr.Dataset:
    """Make a drive a coordinate along `dim`. Behind a resistor it differs between curves, and stays data."""
    rows = np.atleast_2d(dataset[name].transpose(..., dim).values)
    levels = np.fmax.reduce(rows)  # a point that did not converge may be NaN
    if (abs(rows - levels) > 1e-9 * np.fmax.reduce(abs(levels))).any():
        return dataset
    return dataset.assign_coords({name: (dim, levels, dataset[name].attrs)})


def flat_columns(data: Mapping[str, np.ndarray], profiles: bool, labels: Mapping[str, object]) -> Columns:
    """The labels and the datasets, each repeated along the dimensions that it lacks, as flat columns."""
    family = data["converged"].ndim == 2
    dims = {name: dimensions_of(name, values.ndim, family) for name, values in data.items()}
    table_dims = dims.get("potential", ("x",)) if profiles else dims["converged"] + dims.get("frequency", ())
    sizes = {dim: size for name in data for dim, size in zip(dims[name], data[name].shape, strict=True)}
    counters = {dim: np.arange(sizes[dim]) for dim in table_dims if dim == "curve" or (profiles and dim == "point")}
    data = {**{name: np.array(label, object) for name, label in labels.items()}, **counters, **data}
    dims.update({**dict.fromkeys(labels, ()), **{dim: (dim,) for dim in counters}})

    def column(name: str) -> np.ndarray:
        values = data[name].reshape([sizes[dim] if dim in dims[name] else 1 for dim in table_dims])
        return np.broadcast_to(values, [sizes[dim] for dim in table_dims]).ravel()

    order = dict.fromkeys([*labels, *counters, "time", "frequency", "x", *data])
    return {name: column(name) for name in order if name in data and set(dims[name]) <= set(table_dims)}
