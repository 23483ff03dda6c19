"""The deck: a device, its physics and its analyses, as typed and immutable data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import PrivateAttr

from tcad.arguments import check_arguments
from tcad.atomic import FilePath, write_text
from tcad.deck.checks.consistency import check_deck
from tcad.deck.checks.slips import find_slips
from tcad.deck.document.emit import to_yaml
from tcad.deck.document.overrides import HERE, apply_overrides, value_at
from tcad.deck.document.rewrite import rewrite, with_files_from
from tcad.deck.document.source import Source, find_key, fold
from tcad.deck.parameters import device_numbers
from tcad.deck.readers.fields import written
from tcad.deck.readers.values import write_number
from tcad.deck.sections.analyses import Analysis, Profiles
from tcad.deck.sections.dimensions import dimensions_at
from tcad.deck.sections.root import DeckSections
from tcad.deck.sections.specs import Spec
from tcad.deck.validation import Validated, validate
from tcad.errors import DeckError, Invalid, KeyPath
from tcad.tables.text import Files
from tcad.units import write_like

T = TypeVar("T")


@dataclass
class _Origin:
    source: Source
    files: Files
    validated: Validated
    yaml: str | None = None
    sweep_bases: dict[Profiles, Deck] = field(default_factory=dict)


class Deck(DeckSections):
    """A device and the analyses to run on it, as `load_deck` returns it. It is immutable.

    Each section is an attribute, such as ``deck.layers``. Quantities are floats in the deck's units.
    """

    _origin: _Origin = PrivateAttr()

    @classmethod
    def from_source(cls, source: Source, files: Files, earlier: Deck | None = None) -> Deck:
        """What the source shares with that of an `earlier` deck is neither read nor checked again."""
        try:
            validated = validate(source.tree, files, earlier._origin.validated if earlier else None)
            deck = cls.model_construct(set(validated.written), **validated.values)
            deck._origin = _Origin(source, files, validated)
            check_deck(deck, earlier)
        except Invalid as error:
            raise source.error(error.path, str(error)) from None
        return deck

    def with_overrides(self, overrides: Mapping[str, Any]) -> Deck:
        """A copy with values replaced at dotted paths. None removes a key. No file is read a second time.

        >>> deck.with_overrides({"doping.base.peak": 3e18}).doping["base"].peak
        3e+18
        """
        check_arguments(overrides=overrides)
        return self._overridden(overrides or {}, HERE)

    def save(self, path: FilePath) -> None:
        """Write the deck as YAML with its overrides. Comments are kept, and file names are adjusted to the new folder.

        >>> deck.with_overrides({"temperature": "85 degC"}).save("hot.yaml")
        >>> tcad.load_deck("hot.yaml").temperature
        358.15
        """
        check_arguments(path=path)
        write_text(path, self.rewritten(folder=Path(path).absolute().parent))

    def at_temperature(self, kelvin: float) -> Deck:
        """The same deck at another temperature."""
        return self._overridden({"temperature": kelvin})

    def isothermal(self) -> Deck:
        """The same deck without `thermal`."""
        return self._overridden({"thermal": None}) if self.thermal else self

    def with_analyses(self, analyses: Mapping[str, Analysis], specs: Mapping[str, Spec] | None = None) -> Deck:
        """The same device with these analyses and specs in place of its own, and without its ``sweep`` and ``fit``."""
        removed = {key: None for key in ("specs", "sweep", "fit") if self.as_written(key) is not None}
        sections = {"analyses": written(dict(analyses))} | ({"specs": written(dict(specs))} if specs else {})
        return self._overridden(removed | sections)

    def parameters(self) -> dict[str, float]:
        """The numbers of the layers, the doping, the layout, the heating and the contacts, by path.

        >>> deck.parameters()["layers.wafer.thickness"]
        10.0
        """
        return device_numbers(self, self.as_written)

    def _overridden(self, overrides: Mapping[str, Any], folder: Path | None = None) -> Deck:
        origin = self._origin
        return Deck.from_source(apply_overrides(origin.source, overrides, folder), origin.files, self)

    def rewritten(self, values: Mapping[str, Any] | None = None, folder: Path | None = None) -> str:
        """The deck's own text, comments kept, with its overrides and then `values` written in at their paths.

        A float is in the deck's units, and is written to six digits in the unit that stood there. File names are
        changed to suit `folder`, if the text is to be saved in another.
        """
        source, home = self._origin.source, self._origin.files.folder
        texts = {
            path: write_like(value, self.as_written(path), dimensions_at(path)) if isinstance(value, float) else value
            for path, value in (values or {}).items()
        }
        source = apply_overrides(source, texts, HERE)
        if folder and folder.resolve() != home.resolve():
            source = replace(source, tree=with_files_from(source.tree, home, folder))
        return rewrite(source)

    def as_written(self, path: str) -> Any:
        """What the deck, with its overrides, says at a dotted path; None if it says nothing."""
        return value_at(self._origin.source.tree, path)

    def sweep_case(self, parameters: Mapping[str, Any], profiles: Profiles = "none") -> Deck:
        """One case of the sweep, as a deck with no `sweep` or `fit`. Floats are in the units of `sweep.units`.

        `profiles` applies to the analyses that do not say.
        """
        sweep_units = self.sweep.units if self.sweep else {}
        overrides = {
            path: write_number(float(value), sweep_units.get(path, "")) if isinstance(value, float) else value
            for path, value in parameters.items()
            if not (self.sweep and path in self.sweep.labels)
        }
        bases = self._origin.sweep_bases
        if profiles not in bases:
            bases[profiles] = self._sweep_base(profiles)
        return bases[profiles]._overridden(overrides)

    def _sweep_base(self, profiles: Profiles) -> Deck:
        """The deck that each case changes."""
        source = self._origin.source
        tree = {key: item for key, item in source.tree.items() if fold(key) not in ("sweep", "fit")}
        if (section := find_key(tree, "analyses")) and tree[section]:
            tree[section] = {
                name: keys if find_key(keys, "profiles") else keys | {"profiles": profiles}
                for name, keys in tree[section].items()
            }
        return Deck.from_source(replace(source, tree=tree), self._origin.files, self)

    @property
    def files(self) -> dict[str, Path]:
        """The files that the deck names, as written, and where each was found."""
        return dict(self._origin.files.paths)

    def read_table(self, name: str, parse: Callable[..., T], *options: object, sheet: str | None = None) -> T:
        """`parse(text, file_name, *options)` of a file that the deck names but that a run does not need."""
        return self._origin.files.read(name, parse, *options, sheet=sheet)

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

    def __repr__(self) -> str:
        return f"<Deck {self.title!r}: {', '.join(self.groups) or 'no analyses'}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Deck) and self.to_yaml() == other.to_yaml()

    def __hash__(self) -> int:
        return hash(self.to_yaml())


def _keys(path: str | KeyPath) -> KeyPath:
    return tuple(filter(None, path.split("."))) if isinstance(path, str) else path
