"""The device and the card side by side, and the few lines that sum up where they differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from tcad.cards.misfits import POOR, CardComparison, Miss, celsius, deviation_text
from tcad.cards.targets.lacks import is_leakage
from tcad.specs.text import rounded

Rows = list[tuple[str, ...]]

SHEET_HEADINGS = ("line", "T", "device", "card", "miss", "test")
_MOST_ROWS = 6  # on the terminal


def sheet_rows(lines: Sequence[CardComparison]) -> Rows:
    """The table of the data sheet's lines on the device and on the card. It has headings unless it is empty."""
    rows: Rows = []
    for line in lines:
        target, (found,) = line.target, line.found
        assert target.line is not None
        values = rounded(target.wanted[0], target.unit), rounded(found, target.unit), deviation_text(line.worst)
        rows.append((target.line[0], celsius(target.temperature), *values, f"{target.name} at {target.held}"))
    return [SHEET_HEADINGS, *rows] if rows else []


def aligned(rows: Rows) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def sheet_verdict(lines: Sequence[CardComparison]) -> list[str]:
    """How many lines are close, and the worst line of each of the worst quantities. Leakage is listed last."""
    worst: dict[str, CardComparison] = {}
    for line in sorted(lines, key=lambda each: (is_leakage(each.target), -abs(each.worst))):
        if np.isfinite(line.worst):
            worst.setdefault(line.target.name, line)
    close = sum(abs(line.worst) <= POOR for line in lines)
    count = f"{close} of the data sheet's {len(lines)} values are within {POOR:.0%}. The worst, by quantity:"
    return [count, *aligned(sheet_rows(list(worst.values())[:_MOST_ROWS]))] if lines else []


def summaries(misses: Sequence[Miss]) -> Iterator[str]:
    """The misses in a few lines: for the card's own curves, for the deck's analyses, and for each limitation."""
    groups = defaultdict(list)
    for miss in misses:
        place = f" in '{miss.analysis}'" if miss.analysis else ""
        groups[miss.lack or "", bool(place and not miss.lack)].append(
            f"{miss.name}{place} ({deviation_text(miss.worst)})"
        )
    for (lack, of_deck), names in sorted(groups.items()):
        opening = f"the model {lack}, and is" if lack else "in places, the card is" if of_deck else "the card is"
        yield f"{opening} a poor fit to {', '.join(names)}"
