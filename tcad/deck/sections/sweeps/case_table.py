"""A sweep's table of cases. `case_file.py` reads it."""

from __future__ import annotations

import csv
from array import array
from dataclasses import dataclass


@dataclass(frozen=True)
class CaseTable:
    """The cases as one clean CSV text, in the deck's units, so that a million of them stay small."""

    paths: tuple[str, ...]  # and the names of labels
    units: tuple[str, ...]  # "" for a column of words
    text: str
    starts: array[int]  # of each row in `text`, then the end
    extremes: tuple[int, ...]  # rows that between them hold each column's least and greatest number, and each word
    labels: frozenset[str] = frozenset()  # columns that change nothing in the deck, and are carried to the results
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> dict[str, float | str]:
        index = range(len(self))[index]
        cells = next(csv.reader([self.text[self.starts[index] : self.starts[index + 1]]]))
        columns = zip(self.paths, self.units, cells, strict=True)
        return {path: float(cell) if unit and _is_number(cell) else cell for path, unit, cell in columns}

    def written(self) -> dict[str, str]:
        return {"csv": self.text}


def _is_number(cell: str) -> bool:
    return cell[0] in "-0123456789" and " " not in cell
