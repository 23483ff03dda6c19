"""The names in an entry of `fit.data`: a contact's voltage, current or capacitance, or the words of a spec."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tcad import units
from tcad.deck.document.source import fold
from tcad.deck.readers.words import match_name
from tcad.deck.sections.contacts import TRANSISTOR_CONTACTS
from tcad.deck.sections.specs import CONDITIONS, MEASURES
from tcad.errors import Invalid, did_you_mean, shown
from tcad.units import Dimension

DIMENSIONS: dict[str, tuple[Dimension, ...]] = {
    "v": (units.VOLTAGE,),
    "i": (units.CURRENT, units.CURRENT_DENSITY),
    "c": (units.CAPACITANCE,),
}
_ALIASES = {"beta": "hfe", "f": "frequency"}
_CURRENTS = {"i_collector": "i_c", "i_base": "i_b", "i_emitter": "i_e"}
_VOLTAGES_FROM = {"v_emitter": {"v_collector": "v_ce", "v_base": "v_be"}, "v_base": {"v_collector": "v_cb"}}


class Vocabulary(NamedTuple):
    """The names that one key of an entry takes."""

    kinds: str  # the letters before a contact's name
    words: tuple[str, ...]

    def read(self, written: str, contacts: Sequence[str]) -> str:
        """The proper spelling of a name. If a contact is named `c`, then `i_c` means its current and not the spec's."""
        kind, _, contact = written.strip().partition("_")
        is_of_contact = len(kind) == 1 and kind.lower() in self.kinds and bool(contact)
        plain = fold(written).replace("_", "")
        word = next((each for each in self.words if each.replace("_", "") == _ALIASES.get(plain, plain)), None)
        if is_of_contact and (word is None or contact.lower() in map(str.lower, contacts)):
            return f"{kind.lower()}_{match_name(contact, contacts, 'contact')}"
        if word is None:
            forms = " or ".join(f"{each}_CONTACT" for each in self.kinds)
            expected = f"{forms}, as in {self.kinds[0]}_{contacts[0]}, or a word of 'specs', such as {self.words[0]}"
            raise Invalid(f"expected {expected}, not {shown(written)}. {did_you_mean(written, self.words)}".strip())
        return word


DRIVEN, MEASURED = Vocabulary("vi", tuple(CONDITIONS)), Vocabulary("ivc", tuple(MEASURES))
EITHER = Vocabulary("vic", (*CONDITIONS, *MEASURES))


def dimensions_of(name: str) -> tuple[Dimension, ...]:
    if name[0] in DIMENSIONS and name[1] == "_":
        return DIMENSIONS[name[0]]
    return ((MEASURES.get(name) or CONDITIONS[name]).dimension,)


def spec_words(
    driven: list[str], measured: list[str], grounded: list[str], contacts: Collection[str]
) -> dict[str, str] | None:
    """Map each name to its word in `specs`; None if plain sweeps suffice. A `grounded` common terminal is left out."""
    is_transistor = all(name in contacts for name in TRANSISTOR_CONTACTS)
    has_words = any(name[1] != "_" or name[2:] not in contacts for name in (*driven, *measured))
    if not has_words and not (is_transistor and {"i_collector", "v_collector"} <= set(driven)):
        return None
    common = "v_base" if "i_emitter" in driven and "v_emitter" not in driven and "i_base" not in driven else "v_emitter"
    proper = _CURRENTS | _VOLTAGES_FROM[common] if is_transistor else {}
    words = {name: proper.get(name, name) for name in (*driven, *measured) if not (name == common and name in grounded)}
    conditions = [words[name] for name in driven if name in words]
    for name in measured:
        if words.get(name) not in MEASURES:
            raise Invalid(f"beside words of 'specs', {name} needs its word too, such as v_f", "measure", name)
        syntax = MEASURES[words[name]]
        if (syntax.device == "transistor") != is_transistor:
            raise Invalid(f"{name} needs a {syntax.device}. This deck has {', '.join(contacts)}", "measure", name)
        if words[name] in conditions:
            raise Invalid(f"{name} is set by the drive, so it cannot be what is measured", "measure", name)
        allowed = (*syntax.choices, *syntax.optional, "temperature", "frequency")
        chosen = [word for word in conditions if word in syntax.choices]
        if set(conditions) - set(allowed) or len(chosen) != syntax.needed or len(set(chosen)) < len(chosen):
            raise Invalid(
                f"{words[name]} {syntax}. This entry gives {', '.join(conditions) or 'none of those'}", "drive"
            )
    return words
