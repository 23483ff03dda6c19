"""Measured points that are given as data-sheet quantities. Each is solved as a line of `specs`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tcad.deck import Deck, Spec
from tcad.deck.sections.specs import MEASURES, read_conditions
from tcad.errors import Invalid
from tcad.results import Results
from tcad.results.model import Array
from tcad.specs.text import condition_text


@dataclass(frozen=True)
class SpecPlan:
    specs: dict[str, Spec]  # named by the dataset and the index of the point
    swept: str  # the drive to show the points against
    curve: Array  # for each point, the index of its curve

    def on(self, deck: Deck) -> Deck:
        return deck.with_analyses({}, self.specs)

    def read(self, results: Results, dataset: str) -> Array:
        lines = (results.specs.get(f"{dataset} {index}") for index in range(len(self.curve)))
        return np.array([line.value if line else None for line in lines], float)


def plan_specs(
    words: Mapping[str, str], drives: Mapping[str, Array], measured: Mapping[str, Array], frequency: float | None
) -> SpecPlan:
    specs = {}
    for dataset, values in measured.items():
        measure = words[dataset]
        for index in np.flatnonzero(np.isfinite(values)):
            at = {"frequency": frequency} if frequency else {}
            at |= {words[name]: float(levels[index]) for name, levels in drives.items() if name in words}
            if "frequency" not in MEASURES[measure].optional:  # it may be meant for another column
                at.pop("frequency", None)
            try:
                specs[f"{dataset} {index}"] = Spec.of(measure, **read_conditions(measure, at))
            except Invalid as error:
                point = ", ".join(condition_text(*condition) for condition in at.items())
                fault = ": ".join(map(str, (*error.path, error)))
                raise Invalid(f"at {point}, {fault}. 'within' can leave the point out") from None
    swept = max(drives, key=lambda name: len(np.unique(drives[name])))
    held = [np.zeros(len(drives[swept])), *(levels for name, levels in drives.items() if name != swept)]
    return SpecPlan(specs, swept, np.unique(np.transpose(held), axis=0, return_inverse=True)[1].ravel())
