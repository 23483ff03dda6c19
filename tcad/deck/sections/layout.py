"""The `geometry` and `beside` sections: the device's layout."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from tcad import units
from tcad.deck.readers.fields import FROZEN, Length, Names, Reading, Section, count, keyword, named, quantity
from tcad.deck.readers.words import match_name
from tcad.deck.sections.contacts import Contact
from tcad.deck.sections.mesh import Mesh
from tcad.errors import Invalid
from tcad.limits import MAX_CONTACTS, MAX_STRIPE_COLUMNS

Shape = Literal["plane", "cylinder", "sphere", "sidewall"]
Area = Annotated[float, quantity(units.AREA, 1e-16, 1e8)]

_SIZE_KEYS = {"plane": "area", "cylinder": "length", "sphere": "count", "sidewall": "length"}


class Geometry(Section):
    """The emitter as stripes, whose total length follows from the area."""

    emitter_width: Length
    base_contacts: Annotated[int, count(1, 2)] = 2
    columns: Annotated[int, count(2, MAX_STRIPE_COLUMNS)] | None = None  # None lets the error control choose


def _read_contact(value: str, reading: Reading) -> str:
    return match_name(value, reading.contacts, "main contact")


def _two_or_more(contacts: Mapping[str, Contact]) -> Mapping[str, Contact]:
    if len(contacts) < 2:
        raise Invalid("a part needs two contacts to pass a current. Leave 'contacts' out to give it the main part's")
    return contacts


_Corners = Annotated[int, count(1, 10**12)]
_Contacts = Annotated[Mapping[str, Contact], named(_read_contact, MAX_CONTACTS), FROZEN, AfterValidator(_two_or_more)]


class Part(Section):
    """Another part of the same wafer, in parallel with the main one."""

    shape: Annotated[Shape, keyword(Shape, cylindrical="cylinder", spherical="sphere", planar="plane")] = "plane"
    area: Area | None = None
    length: Annotated[float, quantity(units.LENGTH, 1e-6, 1e12)] | None = None  # of mask edge
    count: _Corners | None = None  # of corners
    without: Names = ()
    contacts: _Contacts | None = None
    mesh: Mesh | None = None

    @model_validator(mode="after")
    def _size_matches_shape(self) -> Self:
        own = _SIZE_KEYS[self.shape]
        for shape, key in _SIZE_KEYS.items():
            if key != own and getattr(self, key) is not None:
                raise Invalid(f"'{key}' is the size of a part of 'shape: {shape}'; a {self.shape} takes '{own}'", key)
        if getattr(self, own) is None:
            raise Invalid(f"a {self.shape} needs its '{own}'")
        return self

    def written(self) -> dict[str, Any]:
        return {key: item for key, item in super().written().items() if item != []}
