"""The dimension of the quantity at a dotted path of a deck."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from tcad import units
from tcad.deck.document.overrides import split_path
from tcad.deck.document.source import fold
from tcad.deck.readers.drives import DRIVE_DIMENSIONS, REACTANCES
from tcad.deck.readers.fields import Read, Section
from tcad.deck.readers.waveforms import PULSE_ALIASES, PULSE_TIMES, SINE_ALIASES, SINE_TIMES
from tcad.deck.sections.analyses import Breakdown, Transient
from tcad.deck.sections.contacts import Contact
from tcad.deck.sections.doping import AnyProfile, Predeposition
from tcad.deck.sections.layers import Interface, Layer
from tcad.deck.sections.layout import Geometry
from tcad.deck.sections.light import Light
from tcad.deck.sections.materials import AvalancheLaw, MaterialChanges, MobilityLaw
from tcad.deck.sections.mesh import Mesh
from tcad.deck.sections.specs import CONDITIONS
from tcad.deck.sections.thermal import THERMAL_KEYS
from tcad.errors import Invalid, did_you_mean, shown
from tcad.units import Dimension

_COUNTS = ("points", "cells", "max_nodes", "ratio", "count", "base_contacts")


def _readers(annotation: Any) -> Iterator[Any]:
    if isinstance(annotation, Read):
        yield annotation.function
    for part in get_args(annotation):
        yield from _readers(part)


@cache
def _dimensions_by_key() -> dict[str, Dimension]:
    """Each key's dimension, from the sections' declarations. Outside the drives, no key has two dimensions."""
    table = {"area": units.AREA, "spacing": units.LENGTH} | dict.fromkeys(_COUNTS, units.NUMBER)
    sections: list[type[Section]] = [Geometry, Layer, Contact, MaterialChanges, Mesh, Predeposition, Transient]
    sections += [Breakdown, AvalancheLaw, MobilityLaw, Interface, Light, *get_args(AnyProfile)]
    for section in sections:
        for name, field in section.model_fields.items():
            for part in (field.annotation, *field.metadata):
                for reader in _readers(part):
                    if isinstance(reader, units.Quantity):
                        table[field.alias or name] = reader.dimension
    return table


def dimensions_at(path: str) -> tuple[Dimension, ...]:
    """The dimensions that a number at `path` may have; a bare number has the first. Empty if it takes no number."""
    keys = [fold(key) for key in split_path(path)]
    if keys[0] == "analyses" and len(keys) > 2 and (found := _in_analysis(keys[2:])):
        return found
    if keys[0] == "thermal":
        return (THERMAL_KEYS[keys[-1]].dimension,) if keys[-1] in THERMAL_KEYS else ()
    if keys[0] == "specs" and keys[-1] in CONDITIONS:
        return (CONDITIONS[keys[-1]].dimension,)
    dimension = _dimensions_by_key().get(next((key for key in reversed(keys) if not key.isdigit()), ""))
    return (dimension,) if dimension else ()


def not_a_number(path: str) -> Invalid:
    """The error for sweeping or varying a path that does not hold a number."""
    key = split_path(path)[-1]
    return Invalid(f"{shown(key)} is not a key that holds a number. {did_you_mean(key, _dimensions_by_key())}".strip())


def _in_analysis(keys: list[str]) -> tuple[Dimension, ...]:
    section, leaf = keys[0], keys[-1]
    if len(keys) > 1 and leaf in ("points", "scale", "resistance"):
        return ()
    if len(keys) > 1 and leaf in REACTANCES:
        return (REACTANCES[leaf].dimension,)
    if section not in ("bias", "sweep", "family") and keys[:2] != ["light", "flux"]:
        return {
            "frequency": (units.FREQUENCY,),
            "times": (units.TIME,),
            "extract": (units.VOLTAGE,),
            "current": (units.CURRENT, units.CURRENT_DENSITY),
        }.get(section, ())
    timing = (PULSE_TIMES | SINE_TIMES).get((PULSE_ALIASES | SINE_ALIASES).get(leaf, leaf))
    if timing and len(keys) > 3:
        return (timing.dimension,)
    if "pwl" in keys[2:] and leaf == "0":
        return (units.TIME,)
    if section == "light":
        return (units.PHOTON_FLUX,)
    return (units.CURRENT, units.CURRENT_DENSITY) if "current" in keys[2:] else DRIVE_DIMENSIONS
