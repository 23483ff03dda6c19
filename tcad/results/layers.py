"""A device's layers as results record them: where each lies, its material, and the models that it was solved with."""

from __future__ import annotations

from typing import NamedTuple


class LayerSummary(NamedTuple):
    material: str
    top: float  # um
    bottom: float
    germanium: list[float] | None  # the fraction at its top and at its bottom
    # By the keys of the deck's `physics`, defaults included. Empty for an insulator; None if the file does not say.
    models: dict[str, str] | None


def layers_of_deck(text: str) -> list[LayerSummary]:
    """The layers of an older file, read from its resolved deck. That deck does not record the default models."""
    import yaml

    try:
        written = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["layers"]
        layers, top = [], 0.0
        for layer in written:
            bottom = top + float(layer["thickness"])
            layers.append(LayerSummary(layer["material"], top, bottom, layer.get("germanium"), None))
            top = bottom
    except (yaml.YAMLError, KeyError, TypeError, ValueError):  # results made by a program may hold any text
        return []
    return layers
