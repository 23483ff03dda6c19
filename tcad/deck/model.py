"""The deck: a device, its physics and its analyses, as typed and immutable data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PrivateAttr, ValidationError, ValidationInfo

from tcad.deck import units
from tcad.deck.analyses import Profiles, TaggedAnalysis
from tcad.deck.checks import check_deck
from tcad.deck.emit import to_yaml
from tcad.deck.errors import DeckError, Invalid, KeyPath
from tcad.deck.fields import FROZEN, FrozenDict, Reading, Section, Text, listed, named, quantity
from tcad.deck.limits import MAX_CONTACTS
from tcad.deck.mesh import Mesh
from tcad.deck.overrides import apply_overrides
from tcad.deck.profiles import Profile
from tcad.deck.sections import INSULATORS, Contact, Layer, Material, Physics, read_material_name
from tcad.deck.slips import find_slips
from tcad.deck.source import Source, find_key
from tcad.deck.sweep import Sweep
from tcad.deck.text import Files
from tcad.deck.values import write_number
from tcad.deck.words import read_name, read_stored_name

TRANSISTOR_CONTACTS = ("emitter", "base", "collector")


def _read_contact_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    return name.lower() if name.lower() in TRANSISTOR_CONTACTS else name


def _read_analysis_name(value: str, reading: Reading) -> str:
    name = read_stored_name(value)
    if name == "device":
        raise Invalid("the name 'device' is kept for the device's own figures: choose another")
    return name


def _note_contacts(contacts: Mapping[str, Contact], info: ValidationInfo) -> Mapping[str, Contact]:
    if not contacts:
        raise Invalid("a device needs at least one contact")
    info.context.contacts = tuple(contacts)  # type: ignore[union-attr]
    return contacts


@dataclass
class _Origin:
    source: Source
    files: Files
    yaml: str | None = None


class Deck(Section):
    """A one-dimensional device and the analyses to run on it."""

    title: Text = ""
    temperature: Annotated[float, quantity(units.TEMPERATURE, 1, 2000)] = 300.0
    area: Annotated[float, quantity(units.AREA, 1e-16, 1e8)] = 1.0
    layers: Annotated[tuple[Layer, ...], listed("layers")]
    doping: Annotated[Mapping[str, Profile], named(lambda name, _: read_name(name)), FROZEN] = Field(
        default_factory=FrozenDict
    )
    contacts: Annotated[
        Mapping[str, Contact], named(_read_contact_name, MAX_CONTACTS), FROZEN, AfterValidator(_note_contacts)
    ]
    physics: Physics = Field(default_factory=Physics.model_construct)
    materials: Annotated[Mapping[str, Material], named(lambda name, _: read_material_name(name)), FROZEN] = Field(
        default_factory=FrozenDict
    )
    mesh: Mesh = Field(default_factory=Mesh.model_construct)
    analyses: Annotated[Mapping[str, TaggedAnalysis], named(_read_analysis_name), FROZEN] = Field(
        default_factory=FrozenDict
    )
    sweep: Sweep | None = Field(default_factory=lambda: None)

    _origin: _Origin = PrivateAttr()

    @classmethod
    def from_source(cls, source: Source, files: Files) -> Deck:
        try:
            deck = cls.model_validate(source.tree, context=Reading(files))
            deck._origin = _Origin(source, files)
            check_deck(deck)
        except ValidationError as error:
            raise source.error(*_first_fault(error)) from None
        except Invalid as error:
            raise source.error(error.path, str(error)) from None
        return deck

    def with_overrides(self, overrides: Mapping[str, Any]) -> Deck:
        """A copy with values replaced at dotted paths. None removes a key. No file is read a second time."""
        return Deck.from_source(apply_overrides(self._origin.source, overrides, Path.cwd()), self._origin.files)

    def sweep_case(self, parameters: Mapping[str, Any], profiles: Profiles = "none") -> Deck:
        """One case of the sweep, as a deck with no `sweep`. Floats are in the units of `sweep.units`.

        `profiles` applies to the analyses that do not say.
        """
        source = self._origin.source
        sweep_units = self.sweep.units if self.sweep else {}
        overrides = {
            path: write_number(float(value), sweep_units.get(path, "")) if isinstance(value, float) else value
            for path, value in parameters.items()
        }
        tree = {key: item for key, item in source.tree.items() if key != find_key(source.tree, "sweep")}
        if (section := find_key(tree, "analyses")) and tree[section]:
            tree[section] = {
                name: keys if find_key(keys, "profiles") else keys | {"profiles": profiles}
                for name, keys in tree[section].items()
            }
        return Deck.from_source(apply_overrides(replace(source, tree=tree), overrides), self._origin.files)

    def material(self, name: str) -> tuple[str, dict[str, float]]:
        """The built-in material behind a layer's `material`, and the numbers that the deck changes in it."""
        own = self.materials[name].written() if name in self.materials else {}
        if own.get("like", name) == name:
            return name, {key: number for key, number in own.items() if key != "like"}
        built_in, inherited = self.material(own.pop("like"))
        return built_in, inherited | own

    def is_insulator(self, layer: Layer) -> bool:
        return self.material(layer.material)[0] in INSULATORS

    @property
    def is_transistor(self) -> bool:
        return all(name in self.contacts for name in TRANSISTOR_CONTACTS)

    @property
    def files(self) -> dict[str, Path]:
        """The files that the deck names, as written, and where each was found."""
        return dict(self._origin.files.paths)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Values that are legal but almost surely not meant, each with its place."""
        return tuple(self.warning(*slip) for slip in find_slips(self, self._origin.source))

    def error(self, path: str | KeyPath, message: str) -> DeckError:
        """An error about the value at `path` ("contacts.base.at", or a tuple of keys), with its line and an excerpt."""
        return self._origin.source.error(_keys(path), message)

    def warning(self, path: str | KeyPath, message: str) -> str:
        """Like `error`, but one line of text."""
        return self._origin.source.warning(_keys(path), message)

    def to_yaml(self) -> str:
        """The resolved deck: plain numbers, with the contents of its files inline. It is enough to repeat the run."""
        origin = self._origin
        if origin.yaml is None:
            origin.yaml = to_yaml(self.written())
        return origin.yaml

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Deck) and self.to_yaml() == other.to_yaml()

    def __hash__(self) -> int:
        return hash(self.to_yaml())


def _keys(path: str | KeyPath) -> KeyPath:
    return tuple(filter(None, path.split("."))) if isinstance(path, str) else path


def _first_fault(error: ValidationError) -> tuple[KeyPath, str]:
    fault = error.errors(include_url=False, include_input=False)[0]
    path = fault["loc"]
    if path[:1] in (("doping",), ("analyses",)):
        path = path[:2] + path[3:]  # pydantic puts the union's tag after the entry's name
    cause = fault.get("ctx", {}).get("error")
    return ((*path, *cause.path), str(cause)) if isinstance(cause, Invalid) else (path, fault["msg"])
