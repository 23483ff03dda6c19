"""A model card, and its text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.cards.targets import Target
from tcad.results import Results
from tcad.results.model import Array


class Comparison(NamedTuple):
    target: Target
    found: Array  # what the card gives

    @property
    def errors(self) -> Array:
        wanted = self.target.wanted
        return np.abs(self.found - wanted) / (self.target.top or np.abs(wanted))


@dataclass
class Card:
    kind: str  # NPN, PNP or D
    results: Results  # at the nominal temperature
    parameters: dict[str, float] = field(default_factory=dict)
    misfits: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # poor misfits, and points that did not converge
    notes: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return [*(f"Misfit of {line}." for line in self.misfits), *(f"Missing: {line}." for line in self.missing)]

    def text(self, name: str = "tcad") -> str:
        """The card as a file to `.include`. Characters that SPICE would not take are left out of `name`."""
        device, name = self.results.device, model_name(name)
        origin = (
            f"{device.title[:200] or name!a}, area {device.area:.4g} cm^2, fitted by tcad {self.results.tcad_version}."
        )
        comments = (re.sub(r"[^ -~]", " ", comment) for comment in (origin, *self.notes, *self.remarks))
        return "".join(f"* {comment}\n" for comment in comments) + self.model_statement(name)

    def model_statement(self, name: str) -> str:
        parameters = {**self.parameters, "TNOM": self.results.device.temperature - ZERO_CELSIUS}
        values = [f"{key}={value:.6g}" for key, value in parameters.items()]
        rows = (" ".join(values[k : k + 5]) for k in range(0, len(values), 5))
        return f".model {name} {self.kind} (\n+ " + "\n+ ".join(rows) + ")\n"


def model_name(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return name if name[:1].isalpha() else f"m{name}"
