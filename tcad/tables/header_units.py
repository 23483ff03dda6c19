"""The unit of a column: from its heading, or from a line elsewhere in the file that states it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from tcad.errors import Invalid, shown
from tcad.tables.numbers import starts_with_number
from tcad.units import (
    CAPACITANCE,
    CONCENTRATION,
    CURRENT,
    CURRENT_DENSITY,
    LENGTH,
    NUMBER,
    VOLTAGE,
    Dimension,
    find_unit,
    split_quantity,
)

Dimensions = tuple[Dimension, ...]

ELECTRICAL = (VOLTAGE, CURRENT, CAPACITANCE, CURRENT_DENSITY)
MEASURED = (LENGTH, CONCENTRATION, *ELECTRICAL)
NAMES = {
    LENGTH: re.compile(r"(?i)depth|tiefe|profond|profund|distance|position|length|(?<![\w/])[xyz](?![a-z])"),
    CONCENTRATION: re.compile(r"(?i)[ck]on[cz]|dop|dotier|densi|\bions\b|(?<![\w/])n[ad]?(?![a-z])"),
    VOLTAGE: re.compile(r"(?i)voltage|spannung|tension|bias"),
    CURRENT: re.compile(r"(?i)current|strom\b|courant"),
    CAPACITANCE: re.compile(r"(?i)capaci|kapazi"),
}
_MOST_WORDS = 10_000  # on a line whose units are joined
_POWER = r"(?:1(?:\.0*)?[eE][-+]?\d{1,2}|10(?:\^|\*\*)[({]?[-+−]?\d{1,2}[)}]?|10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
_FACTOR = re.compile(
    rf"(?:(?<=[(\[<])|(?<![^\W\d])[x×] ?|[*/] ?|(?<=\bin )|units of )({_POWER})|(?<= )({_POWER})(?= ?/?c?m)"
)
_LEADING_FACTOR = re.compile(rf"(?:[x×] ?)?({_POWER}) ?")
_BRACKETED = re.compile(r"[(\[<]([^()\[\]<>]*)[)\]>]")
_NO_UNIT = re.compile(r"\d*[A-Z][a-z]?\d*[+-]?|x|\d*|-|(?i:sims|srp|ecv|net|total|active|(meas|sim|corr|calc)\w*)")
_BEFORE_UNIT = re.compile(r"(?i)(\bin|unit.*[:=,]|units?|[(\[]) ?$")
_UNFINISHED = re.compile(r"(?: in| /| per| cubic| <[^>]*|(?:\^|\bin 1e)\d+|10[⁰¹²³⁴⁵⁶⁷⁸⁹]+)$")
_UNKNOWN_LENGTH = re.compile(
    r"(?i)\w(?: in | ?/ ?)(?!si|ge|ga|wafer|subs|sample|layer|ox|epi|bulk|depth|tief)[^\W\d]+$"
)
_FILLER = re.compile(r"(?i)\b(all|values?|data|are|is|given|in|en|of|and|units?|einheit(en)?|unit[eé]s?|columns?)\b")


class Unit(NamedTuple):
    size: Decimal  # in the deck's unit
    dimension: Dimension | None  # None if only a factor is stated
    zero: Decimal = Decimal(0)  # in the deck's unit, for a scale such as degC

    def times(self, factor: Decimal) -> Unit:
        return self._replace(size=factor * self.size)


def _unit_spelt_by(text: str, dimensions: Dimensions, alone: bool = False) -> Unit | None:
    """The unit that the whole of `text` spells. With `alone`, the letter A is not read as an angstrom."""
    text = text.replace("_", " ").strip(" :=,;")
    if re.match(r"[B-Za-tv-z] \w", text):  # "N m^-3" is a name and a unit, not nm^-3
        return None
    if dimensions[0] is LENGTH and text in ("A", "AA", "A°") and not alone:
        text = "Å"
    for spelling in (text.lower() if text.isupper() else text, f"/{text}"):  # cm3 is read as cm^-3: a sign was lost
        try:
            found = find_unit(spelling, dimensions)
        except Invalid:  # "Ma" and "Mm" in a heading are milli
            found = find_unit(spelling[0].lower() + spelling[1:], dimensions)
        if found:
            return Unit(found[0].sizes[found[1]], found[0], found[0].zeros.get(found[1], Decimal(0)))
    return None


def _power(text: str) -> Decimal:
    parts = split_quantity(re.sub("[{}]", "", text))
    return parts[0] if parts else Decimal(1)


def is_unit(cell: str, dimensions: Dimensions = MEASURED) -> bool:
    """Whether a cell holds a unit and nothing else."""
    text = re.sub(rf"^(?:in |en )?(?:{_LEADING_FACTOR.pattern})?", "", cell.strip("[]()<> "))
    return len(text) < 60 and bool(_unit_spelt_by(text, dimensions))


def _mentions(text: str, dimensions: Dimensions) -> Iterator[tuple[Unit, int, int]]:
    """The units in a text, each with its start and end. A unit after a number belongs to a value, and is skipped."""
    dimensions += MEASURED  # so that the end of "per cubic metre" is not read as a length
    edges = [match.span() for match in re.finditer(r"[^\s_,;:=()\[\]<>]+", text)]
    starts = {
        match.start() for match in re.finditer(r"(?<=[^\s\d])/|(?<=[a-z]{3})[A-Z][a-zA-Z]|(?<=[a-zA-Z]{3}[-.])\w", text)
    }
    starts |= {start + 1 for start in starts if text[start] == "/"} | {start for start, _ in edges}
    done = 0
    for start in sorted(starts):
        ends = [end for _, end in edges if end > start][:4]
        for end in reversed(ends if start >= done else []):
            words = text[start:end]
            stands_out = end >= edges[-1][1] or text[end] in ")]>,;" or len(words) > 1
            factor = _LEADING_FACTOR.match(words)
            if factor and (unit := _unit_spelt_by(words[factor.end() :], (CONCENTRATION,))):
                if re.search(r"(?i)(\bin|unit.*) ?$", text[:start]):  # any other is a value, as in "peak: 1e18 cm^-3"
                    yield Unit(_power(factor[1]) * unit.size, unit.dimension), start, end
                done = end
                break
            if stands_out and (unit := _unit_spelt_by(words, dimensions, alone=words == text)):
                if not re.search(r"(?<![\w^-])[\d.]+(?:[eE][-+]?\d+)? ?$", text[:start]):
                    yield unit, start, end
                done = end
                break


def heading_unit(heading: str, dimensions: Dimensions) -> Unit | None:
    """The unit in `Depth (nm)`, `depth/nm`, `depth_nm`, `Depth in nanometres` or `N (1e18 cm^-3)`."""
    text = unicodedata.normalize("NFC", heading[:200]).replace("（", "(").replace("）", ")")
    scale = Decimal(1)
    if factor := _FACTOR.search(text):
        scale, text = _power(factor[1] or factor[2]), f"{text[: factor.start()]} {text[factor.end() :]}"
    bracketed = [inner.strip() for inner in _BRACKETED.findall(text)]
    for inner in bracketed:
        if unit := _unit_spelt_by(re.sub("^(in|en) | (from|below|under|of) .*", "", inner), dimensions):
            return unit.times(scale)
    other_units = [inner for inner in bracketed if _is_other_unit(inner, text, dimensions)]
    rest = _BRACKETED.sub(" ", text).strip() if other_units else text.strip()
    units = [unit for unit, _, end in _mentions(rest, dimensions) if unit.dimension in dimensions]
    # The V of "V (s)" names the column, and is not its unit.
    if units and not (other_units and len(rest) == 1):
        return units[-1].times(scale)
    if other_units or (dimensions[0] is LENGTH and _UNKNOWN_LENGTH.search(rest)):
        expected = f"{dimensions[0].name} ({dimensions[0].examples})".removesuffix(" ()")
        raise Invalid(f"the heading {shown(heading)} has a unit that is not {expected}")
    return Unit(scale, None) if factor else None


def _is_other_unit(inner: str, heading: str, dimensions: Dimensions) -> bool:
    """Whether a bracket holds a unit of another dimension. The brackets of (11B), N(x) and V(base) hold no unit."""
    if dimensions[0] is NUMBER:
        return inner.lower() in ("db", "%")
    if dimensions[0] in ELECTRICAL:
        if re.fullmatch(r"[munpµ]?[VAFs]", inner):
            return True
        if re.fullmatch(r"(?i)[vic]\w?\(\w+\)", heading):
            return False
    return not _NO_UNIT.fullmatch(inner)


def stated_units(lines: Iterable[str], heading: str, dimensions: Dimensions) -> set[Unit]:
    """The units that lines such as `Depth unit: nm` give this column, or else that `Units: nm` gives every column."""
    own, general = set(), set()
    name = re.escape(heading.strip()) if heading.strip() else "(?!)"
    usual = NAMES[dimensions[0]].pattern.removeprefix("(?i)") if dimensions[0] in NAMES else "(?!)"
    names = re.compile(rf"(?i)(?<!\w){name}(?![a-z])|{usual}")
    for line in lines:
        text, start, found = unicodedata.normalize("NFC", line[:300]), 0, []
        text = re.sub(r"(?i)(?<=\w)(?=units?\b)", " ", text)
        mentions = list(_mentions(text, dimensions))
        for unit, begin, end in mentions:
            is_setting = re.match(r"[\s)\]>:=,;]*[-+.]?\d(?!/|0\^|e\d+ ?c?m)", text[end:]) or text[end : end + 1] == "/"
            is_letter = end - begin == 1 and text[begin].isascii() and not _BEFORE_UNIT.search(text[:begin])
            if unit.dimension in dimensions and not is_setting and not is_letter and text[:begin][-1:] != "/":
                found.append((unit, text[start:begin]))
            if not is_letter:
                start = end
        own |= {unit for unit, before in found if names.search(before.replace("_", " "))}
        if found and not re.search(r"\w", _FILLER.sub("", text[: mentions[0][1]])):
            general |= {unit for unit, before in found if not re.search(r"\w", _FILLER.sub("", before))}
    return own or general


def join_units(words: list[str], dimensions: Dimensions) -> list[str]:
    """Cells that were split at blanks, with each unit put back beside its number or heading."""

    def is_unit_word(word: str) -> bool:
        return (
            not starts_with_number(word) and len(word) < 60 and bool(_unit_spelt_by(word.strip("[]"), dimensions, True))
        )

    if len(words) > _MOST_WORDS:
        return words
    cells: list[str] = []
    for word in words:
        last = cells[-1] if cells else ""
        is_open = sum(map(last.count, "([")) > sum(map(last.count, ")]")) or _UNFINISHED.search(last)
        follows = word[:1] in "([" or re.match(r"<\D", word) or word in ("in", "/", "per") or is_unit_word(word)
        if last and (is_open or (follows and not is_unit_word(last))):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells
