"""How many of a sweep's cases meet the limits of the specs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.results.sweep import SweepResults
from tcad.results.sweep_columns import verdict_column

YIELD_HEADINGS = ("line", "yield", "cases that miss it", "that miss only it")


class Yield(NamedTuple):
    cases: int
    passed: int
    unmeasured: int  # cases that were refused or that crashed; they count against the yield
    misses: dict[str, tuple[int, int]]  # by line: the cases that miss it, and those that miss only it

    @property
    def sentence(self) -> str:
        text = f"yield {_share(self.passed, self.cases)}: {self.passed:,} of {self.cases:,} cases meet every limit"
        if self.unmeasured:
            text += f", and {self.unmeasured:,} could not be measured"
        costliest = max(self.misses, key=self.misses.__getitem__)
        return f"{text}. The line {costliest} costs most" if self.misses[costliest][0] else text

    def rows(self) -> Iterator[list[str]]:
        for name, (missed, alone) in self.misses.items():
            yield [name, _share(self.cases - self.unmeasured - missed, self.cases), f"{missed:,}", f"{alone:,}"]


def yield_of(sweep: SweepResults) -> Yield | None:
    """The sweep's yield, or None if no spec has a limit."""
    names = [name for name in sweep.header.specs if verdict_column(name) in sweep.layout]
    if not names:
        return None
    passed, unmeasured, counts = 0, 0, np.zeros((len(names), 2), int)
    for block in sweep.blocks([verdict_column(name) for name in names]):
        verdicts = np.array(list(block.columns.values()))
        missed, measured = verdicts == 0, (verdicts >= 0).any(axis=0)
        passed += int((measured & ~missed.any(axis=0)).sum())
        unmeasured += int((~measured).sum())
        counts += np.transpose([missed.sum(axis=1), (missed & (missed.sum(axis=0) == 1)).sum(axis=1)])
    return Yield(len(sweep), passed, unmeasured, dict(zip(names, map(tuple, counts.tolist()), strict=True)))


def _share(count: int, total: int) -> str:
    """A percentage that reads 0% or 100% only if it is exactly that."""
    percent = 100 * count / total
    return f"{percent:.0f}%" if count in (0, total) else f"{min(max(percent, 0.1), 99.9):.1f}%"
