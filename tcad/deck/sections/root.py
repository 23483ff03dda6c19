"""The top level of a deck."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from tcad import units
from tcad.deck.readers.fields import FROZEN, FrozenDict, Reading, Section, Text, listed, named, quantity
from tcad.deck.readers.words import read_name, read_stored_name
from tcad.deck.sections.analyses import TaggedAnalysis
from tcad.deck.sections.contacts import TRANSISTOR_CONTACTS, Contact
from tcad.deck.sections.doping import Profile
from tcad.deck.sections.fit import Fit
from tcad.deck.sections.layers import Layer
from tcad.deck.sections.layout import Area, Geometry, Part
from tcad.deck.sections.materials import INSULATORS, MaterialChanges, read_material_name
from tcad.deck.sections.mesh import Mesh
from tcad.deck.sections.physics import Physics
from tcad.deck.sections.specs import Spec, read_spec_name
from tcad.deck.sections.sweeps.sweep import Sweep
from tcad.deck.sections.thermal import THERMAL, Thermal
from tcad.errors import Invalid
from tcad.limits import MAX_CONTACTS, MAX_PARTS


def _read_contact_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    return name.lower() if name.lower() in TRANSISTOR_CONTACTS else name


def _read_analysis_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    if name == "device":
        raise Invalid("the name 'device' is kept for the device's own figures: choose another")
    return name


def _read_part_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    if name.lower() == "main":
        raise Invalid("the name 'main' is kept for the part that the rest of the deck describes: choose another")
    return name


def _one_or_more(contacts: Mapping[str, Contact]) -> Mapping[str, Contact]:
    if not contacts:
        raise Invalid("a device needs at least one contact")
    return contacts


_MATERIAL_NAMES = named(lambda name, _: read_material_name(name))


class DeckSections(Section):
    """The sections of a deck. `Deck` adds the source text, for error messages and for rewriting."""

    title: Text = ""
    temperature: Annotated[float, quantity(units.TEMPERATURE, 1, 2000)] = 300.0
    area: Area = 1.0
    layers: Annotated[tuple[Layer, ...], listed("layers")]
    doping: Annotated[Mapping[str, Profile], named(lambda name, _: read_name(name)), FROZEN] = Field(
        default_factory=FrozenDict
    )
    contacts: Annotated[
        Mapping[str, Contact], named(_read_contact_name, MAX_CONTACTS), FROZEN, AfterValidator(_one_or_more)
    ]
    geometry: Geometry | None = Field(default_factory=lambda: None)
    beside: Annotated[Mapping[str, Part], named(_read_part_name, MAX_PARTS), FROZEN] = Field(default_factory=FrozenDict)
    thermal: Annotated[Thermal | None, THERMAL] = Field(default_factory=lambda: None)
    physics: Physics = Field(default_factory=Physics.model_construct)
    materials: Annotated[Mapping[str, MaterialChanges], _MATERIAL_NAMES, FROZEN] = Field(default_factory=FrozenDict)
    mesh: Mesh = Field(default_factory=Mesh.model_construct)
    analyses: Annotated[Mapping[str, TaggedAnalysis], named(_read_analysis_name), FROZEN] = Field(
        default_factory=FrozenDict
    )
    specs: Annotated[Mapping[str, Spec], named(read_spec_name), FROZEN] = Field(default_factory=FrozenDict)
    sweep: Sweep | None = Field(default_factory=lambda: None)
    fit: Fit | None = Field(default_factory=lambda: None)

    def material(self, name: str) -> tuple[str, dict[str, Any]]:
        """The built-in material behind a layer's `material`, and the numbers that the deck changes in it."""
        own = self.materials.get(name)
        if own is None:
            return name, {}
        built_in, inherited = (name, {}) if own.like in (None, name) else self.material(str(own.like))
        return built_in, inherited | own.numbers

    def is_insulator(self, layer: Layer) -> bool:
        """Whether a layer is of oxide, or of a material that is `like` it."""
        return self.material(layer.material)[0] in INSULATORS

    @property
    def groups(self) -> list[str]:
        """The names of what a run solves: each analysis, and `specs` if there are any."""
        return [*self.analyses, *(["specs"] if self.specs else [])]

    @property
    def is_transistor(self) -> bool:
        """Whether the deck has contacts named emitter, base and collector."""
        return all(name in self.contacts for name in TRANSISTOR_CONTACTS)
