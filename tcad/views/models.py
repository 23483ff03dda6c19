"""The physical models of a device, as a table."""

from __future__ import annotations

from tcad.results import DeviceSummary


def model_rows(device: DeviceSummary) -> list[list[str]]:
    """A heading row, then a row for each key of `physics`, with a column for each semiconductor. Empty if unknown."""
    materials = {layer.material: layer.models for layer in device.layers if layer.models}
    keys = dict.fromkeys(key for models in materials.values() for key in models)
    rows = [[key, *(models.get(key, "") for models in materials.values())] for key in keys]
    return [["model", *materials], *rows] if rows else []
