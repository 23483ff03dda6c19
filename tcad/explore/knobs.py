"""The numbers of a deck that get a slider, and the range of each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from tcad import units
from tcad.deck import Deck
from tcad.deck.readers.drives import DRIVE_DIMENSIONS, DRIVE_UNITS
from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.materials import read_material_name
from tcad.device.models import layer_physics
from tcad.figures.formatting import format_quantity

_GROUPS = ("doping", "layers", "geometry", "contacts")
_MOST_KNOBS = 100  # for the structure, and for the lifetimes
_STEPS = 100  # on either side of the deck's value
_ANNEAL_RANGE = 100.0  # K, on either side
_FACTORS = {units.LENGTH: 4.0, units.TIME: 10.0, units.VELOCITY: 100.0}  # on either side
_USUAL_FACTOR = 30.0
_LIFETIME_FACTOR = 1000.0


@dataclass(frozen=True)
class Knob:
    """A slider's positions are whole numbers from `first` to `last`. At 0 it has the deck's own value."""

    group: str
    label: str
    path: str
    dimension: units.Dimension
    start: float
    step: float  # added at each position or, on a logarithmic scale, the factor
    logarithmic: bool = False
    first: int = -_STEPS
    last: int = _STEPS
    analysis: str | None = None  # set if the knob changes only this analysis

    def value(self, position: int) -> float:
        if position == 0:
            return self.start
        if self.logarithmic:
            return float(f"{self.start * self.step**position:.3g}")
        return round(self.start + position * self.step, 9)

    def caption(self, position: int) -> str:
        return format_quantity(self.value(position), "" if self.dimension is units.NUMBER else self.dimension.unit)

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each caption of the slider, in order, with its position."""
        return {self.caption(position): position for position in (*range(self.first, self.last + 1), 0)}

    def written(self, deck: Deck, position: int) -> str:
        """The value at a position, as text in the unit that the deck uses for it."""
        return units.write_like(self.value(position), deck.as_written(self.path), (self.dimension,))


def knobs_of(deck: Deck) -> list[Knob]:
    """The doping, the layers, the layout, the contacts, the lifetimes, the temperature, and each analysis's bias."""
    numbers = {path: value for path, value in deck.parameters().items() if deck.as_written(path) is not None}
    knobs = [knob for path, value in numbers.items() if (knob := _structure_knob(path, value))]
    structure = [knob for group in _GROUPS for knob in knobs if knob.group == group]
    temperature = _linear("conditions", "temperature", "temperature", units.TEMPERATURE, deck.temperature, 200, 500, 1)
    return [*structure[:_MOST_KNOBS], *_lifetimes(deck), temperature, *_biases(deck)]


def _structure_knob(path: str, value: float) -> Knob | None:
    group, *keys = path.split(".")
    label = "layer " * "".join(keys[:1]).isdigit() + " ".join(keys)
    (dimension, *_) = dimensions_at(path) or (units.LENGTH if keys[-1] in ("at", "from", "to") else units.NUMBER,)
    if "germanium" in keys[1:]:
        label = label.replace("germanium 0", "germanium, top").replace("germanium 1", "germanium, bottom")
        return _linear(group, label, path, units.NUMBER, value, 0, 0.3, 0.005)
    if dimension is units.TEMPERATURE:
        return _linear(group, label, path, dimension, value, value - _ANNEAL_RANGE, value + _ANNEAL_RANGE, 1)
    if dimension is units.ENERGY:
        return _linear(group, label, path, dimension, value, max(value - 0.5, 0), value + 0.5, 0.005)
    return _logarithmic(group, label, path, dimension, value, _FACTORS.get(dimension, _USUAL_FACTOR)) if value else None


def _lifetimes(deck: Deck) -> Iterator[Knob]:
    spellings = {read_material_name(name): name for name in deck.as_written("materials") or ()}
    found = {}
    for layer, physics in zip(deck.layers, layer_physics(deck), strict=True):
        for carrier, lifetime in zip(("electron", "hole"), physics.material.lifetime, strict=True):
            key, (built_in, changed) = f"{carrier}_lifetime", deck.material(layer.material)
            owner = "silicon" if built_in == "sige" and key not in changed else layer.material  # SiGe has silicon's
            if not physics.material.insulator:
                found[f"materials.{spellings.get(owner, owner)}.{key}"] = f"{owner}, {carrier}s", lifetime
    for path, (label, lifetime) in list(found.items())[:_MOST_KNOBS]:
        yield _logarithmic("lifetimes", label, path, units.TIME, lifetime, _LIFETIME_FACTOR)


def _biases(deck: Deck) -> Iterator[Knob]:
    for name, analysis in deck.analyses.items():
        for contact, drive in analysis.bias.items():
            if drive.waveform or drive.kind not in DRIVE_UNITS:
                continue
            path = f"analyses.{name}.bias.{contact}"
            if isinstance(given := deck.as_written(path), dict):
                path += ".voltage" if drive.kind == "voltage" else ".current"
                if deck.as_written(path) is None and not (drive.resistance and len(given) == 1):
                    continue
            dimension = next(each for each in DRIVE_DIMENSIONS if each.unit == DRIVE_UNITS[drive.kind])
            if drive.kind == "voltage":
                knob = _linear("conditions", contact, path, dimension, drive.value, *_voltages(contact, drive.value))
            elif drive.value:
                knob = _logarithmic("conditions", contact, path, dimension, drive.value, 100)
            else:
                continue
            yield replace(knob, analysis=name)


def _voltages(contact: str, value: float) -> tuple[float, float, float]:
    """The ends and the step of a voltage's slider. A few tenths of a volt at a base span all of its currents."""
    if contact == "base" and 0 < abs(value) < 1.5:
        return value - 0.3, value + 0.3, 0.005
    reach = 5 * max(abs(value), 1)
    return -reach if value <= 0 else 0, reach if value >= 0 else 0, 10 ** math.floor(math.log10(reach / 50))


def _linear(
    group: str, label: str, path: str, dimension: units.Dimension, start: float, low: float, high: float, step: float
) -> Knob:
    first, last = min(math.ceil((low - start) / step - 1e-6), 0), max(math.floor((high - start) / step + 1e-6), 0)
    return Knob(group, label, path, dimension, start, step, False, first, last)


def _logarithmic(group: str, label: str, path: str, dimension: units.Dimension, start: float, factor: float) -> Knob:
    return Knob(group, label, path, dimension, start, factor ** (1 / _STEPS), True)
