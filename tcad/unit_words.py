"""Units in words, as in "atoms per cubic centimetre" or "Mikrometer", turned into their symbols."""

from __future__ import annotations

import re
import unicodedata

_PREFIXES = {
    "a": "atto",
    "f": "femto",
    "p": "pi[ck]o|p",
    "n": "nano|n|н",
    "u": "mi[ck]ro|mu|u|мк",
    "m": "mill?i|m|м",
    "c": "[cz]enti|с",
    "k": "kilo|k",
    "M": "mega",
    "G": "giga",
}
_UNITS = {
    "m": "met(?:er[ns]?|res?|ros?|ri)|m|м",
    "Å": "ang(?:stro?e?ms?|st?)?",
    "V": "volts?|v",
    "A": "amp(?:eres?|s)?|a",
    "F": "farads?|f",
    "s": "se[ck](?:onds?|unden?|s)?",
    "Hz": "hertz",
    "ohm": "ohms?",
}
_PHRASES = [
    (r"\b(?:mi[ck]r(?:ons?|as?)|u)\b(?! ?m)", "um"),
    (r"\b(?:atom(?:[ei]|[eo]?s)?|at|ions?|carriers?|dopants?|particles?)\b\.?|#", ""),
    (r"\b(?:per|pro|par|por)\b", "/"),
    (r"\b(?:cc|ccm)\b", "cm3"),
    (r"\b(?:cubic|cu\b\.?|kubik) ?(\w+)|(\w+) cube?d?\b", r"\1\2 3"),
    (r"\b(?:square|sq\b\.?|quadrat) ?(\w+)|(\w+) squared\b", r"\1\2 2"),
]
_MISENCODED = {"Âµ": "µ", "Î¼": "µ", "Ã…": "Å", "Â³": "³", "Â²": "²", "\\mu": "µ", "\\AA": "Å"}


def repaired(text: str) -> str:
    """The text without TeX markup, and with UTF-8 that was misread as cp1252 put right."""
    for wrong, right in _MISENCODED.items():
        text = text.replace(wrong, right)
    return re.sub(r"\$|\\(?:mathrm|text|rm)", "", text)


def symbols_for(text: str) -> str:
    """The text with each word for a unit replaced by its symbol. Other words are left, in lower case."""
    if len(text) > 60 or text == "Å":
        return text
    text = "".join(letter for letter in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(letter))
    for phrase, symbols in _PHRASES:
        text = re.sub(phrase, symbols, text)
    prefixes, units = "|".join(_PREFIXES.values()), "|".join(_UNITS.values())
    return re.sub(
        rf"\b(?:({prefixes})[- ]?)??({units})(?![^\W\d])",
        lambda match: _symbol(_PREFIXES, match[1]) + _symbol(_UNITS, match[2]),
        text,
    )


def _symbol(table: dict[str, str], word: str | None) -> str:
    return next((symbol for symbol, words in table.items() if word and re.fullmatch(words, word)), "")
