"""The `layers` section."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Field

from tcad import units
from tcad.deck.readers.fields import (
    PAIR_SCHEMA,
    QUANTITY_SCHEMA,
    Concentration,
    Length,
    Name,
    Read,
    Reading,
    Section,
    one_of,
    quantity,
)
from tcad.deck.readers.words import read_pair
from tcad.deck.sections.materials import MaterialName
from tcad.deck.sections.oxidation import Growth


class _Grade(units.Quantity):
    """Reads a germanium fraction, or a pair of them, as (top, bottom)."""

    def __call__(self, value: object) -> Any:
        ends = read_pair(value if isinstance(value, list) else [value, value], "a fraction or [top, bottom]")
        return super().__call__(ends[0]), super().__call__(ends[1])


_GRADE = Read(_Grade(units.NUMBER, 0, 1), {"anyOf": [QUANTITY_SCHEMA, PAIR_SCHEMA]})


class Interface(Section):
    """The charge, recombination and traps between a layer and the one above it."""

    charge: Annotated[float, quantity(units.DOSE, -1e16, 1e16)] = 0.0
    recombination_velocity: Annotated[float, quantity(units.VELOCITY, 0, 1e12)] = 0.0
    traps: Annotated[float, quantity(units.STATE_DENSITY, 0, 1e16)] = 0.0


class Layer(Section):
    """A slab of one material, with optional uniform doping."""

    name: Name | None = None
    material: MaterialName = "silicon"
    given_thickness: Length | None = Field(None, alias="thickness")
    grown: Growth | None = None
    donors: Concentration = 0.0
    acceptors: Concentration = 0.0
    germanium: Annotated[tuple[float, float], _GRADE] | None = None  # at the top and at the bottom
    interface: Interface | None = None

    @classmethod
    def _prepare(cls, keys: dict[str, Any], reading: Reading) -> dict[str, Any]:
        one_of(keys, ("thickness", "grown"))
        return keys

    @property
    def thickness(self) -> float:
        return self.grown.thickness if self.grown else self.given_thickness or 0.0
