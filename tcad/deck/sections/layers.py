"""The `layers` section."""

from __future__ import annotations

from typing import Annotated, Any

from tcad import units
from tcad.deck.readers.fields import (
    QUANTITY_SCHEMA,
    Concentration,
    Length,
    Name,
    Read,
    Section,
    array_schema,
)
from tcad.deck.sections.materials import MaterialName
from tcad.errors import Invalid, shown


class _Grade(units.Quantity):
    """Reads a germanium fraction, or a pair of them, as (top, bottom)."""

    def __call__(self, value: object) -> Any:
        ends = value if isinstance(value, list) else [value, value]
        if len(ends) != 2:
            raise Invalid(f"expected a fraction or [top, bottom], not {shown(value)}")
        return super().__call__(ends[0]), super().__call__(ends[1])


_GRADE = Read(_Grade(units.NUMBER, 0, 1), {"anyOf": [QUANTITY_SCHEMA, array_schema(QUANTITY_SCHEMA, 2)]})


class Layer(Section):
    """A slab of one material, with optional uniform doping."""

    name: Name | None = None
    material: MaterialName = "silicon"
    thickness: Length
    donors: Concentration = 0.0
    acceptors: Concentration = 0.0
    germanium: Annotated[tuple[float, float], _GRADE] | None = None  # at the top and at the bottom
