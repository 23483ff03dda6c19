"""A model card, and its text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from tcad.cards.misfits import CardComparison, Miss
from tcad.cards.verdict import aligned, sheet_rows, summaries
from tcad.constants import ZERO_CELSIUS
from tcad.results import Results
from tcad.results.model import Array

# Names that ngspice would read as a number or as a reserved word.
_NO_NAME = re.compile(r"(?i)\d+\.?\d*(e[-+]?\d+)?([tgkmunpfa]|meg|mil)?[fh]?|0x[\da-f]+|[-.].*|gnd|temper|off|")


@dataclass
class Card:
    """A SPICE model card, as `make_card` returns it.

    Attributes:
        kind: ``NPN``, ``PNP`` or ``D``.
        parameters: The SPICE parameters, by name.
        misfits: How far the card is from each of the device's curves.
        warnings: Poor misfits, and points that did not converge.
    """

    kind: str  # NPN, PNP or D
    results: Results  # at the nominal temperature
    parameters: dict[str, float] = field(default_factory=dict)
    misfits: list[str] = field(default_factory=list)  # of the curves
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # poor misfits, and points that did not converge
    notes: list[str] = field(default_factory=list)
    comparisons: list[CardComparison] = field(default_factory=list)  # with the card's own curves
    checks: list[CardComparison] = field(default_factory=list)  # with the deck's analyses
    lines: list[CardComparison] = field(default_factory=list)  # with the data sheet
    misses: list[Miss] = field(default_factory=list)  # the worst misfit of each quantity, if it is poor
    advice: list[str] = field(default_factory=list)  # the notes that a netlist has to follow
    model_title: str = ""
    judge: str = "tcad's own equations"  # the program that evaluated the card

    @property
    def remarks(self) -> list[str]:
        """The misfits and the missing effects, as sentences."""
        return [*(f"Misfit of {line}." for line in self.misfits), *(f"Missing: {line}." for line in self.missing)]

    @property
    def brief_warnings(self) -> list[str]:
        """The warnings, with the misses gathered into a few lines."""
        detailed = {miss.warning for miss in self.misses}
        return [*summaries(self.misses), *(each for each in self.warnings if each not in detailed)]

    def add_misfit(self, what: str, model: Array, simulated: Array, where: str) -> None:
        """Add a line to `misfits`, from a curve of the card and the same curve of the device."""
        if len(errors := abs(model / simulated - 1)):
            self.misfits.append(f"{what}: {(errors**2).mean() ** 0.5:.1%} rms, {errors.max():.1%} at worst, {where}")

    def advise(self, text: str) -> None:
        """Add a note that a netlist has to follow."""
        self.notes.append(text)
        self.advice.append(text)

    def text(self, name: str = "tcad") -> str:
        """The card as the text of a file for ``.include``. A name that SPICE would refuse is changed."""
        device, name = self.results.device, model_name(name)
        origin = (
            f"{device.title[:200] or name!a}, area {device.area:.4g} cm^2, fitted by tcad {self.results.tcad_version}."
        )
        warnings = (f"Warning: {each}." for each in self.brief_warnings)
        sheet = aligned(sheet_rows(self.lines))
        comments = (re.sub(r"[^ -~]", " ", each) for each in (origin, *self.notes, *warnings, *sheet, *self.remarks))
        return "".join(f"* {comment}\n" for comment in comments) + self.model_statement(name)

    def model_statement(self, name: str) -> str:
        """The ``.model`` statement alone, without the comments."""
        parameters = {**self.parameters, "TNOM": self.results.device.temperature - ZERO_CELSIUS}
        values = [f"{key}={value:.6g}" for key, value in parameters.items()]
        rows = (" ".join(values[k : k + 5]) for k in range(0, len(values), 5))
        return f".model {name} {self.kind} (\n+ " + "\n+ ".join(rows) + ")\n"


def model_name(name: str) -> str:
    """A model name that ngspice accepts: the given one if possible."""
    name = re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    return f"m{name}" if _NO_NAME.fullmatch(name) else name
