"""What a section of the benchmarks hands back, and how its numbers are written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median, quantiles


class Missing(Exception):
    """A peer is not installed. The message says what to install."""


class Failed(Exception):
    """A run gave no answer, or none that is fair to time."""


@dataclass
class Report:
    tables: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def add_table(self, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        rule = ["---", *["--:"] * (len(heading) - 1)]
        self.tables.append("\n".join(f"| {' | '.join(map(str, row))} |" for row in (heading, rule, *rows)))

    def check(self, what: str, difference: float, bound: float) -> list[str]:
        """The cells for a difference between two answers and its bound. Beyond the bound, or NaN, is a fault."""
        if not difference <= bound:
            self.faults.append(f"{what} differs by {difference:.1e}, and {bound:.0e} is allowed")
        return [f"{difference:.1e}", f"{bound:.0e}"]


def rounded(value: float) -> str:
    """Three significant digits, or the whole number."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def milliseconds(seconds: Iterable[float]) -> str:
    return rounded(1e3 * median(seconds))


def ratio(above: Iterable[float], below: Iterable[float]) -> str:
    """The median of the rounds' ratios, with their quartiles."""
    ratios = [a / b for a, b in zip(above, below, strict=True)]
    low, middle, high = quantiles(ratios, n=4, method="inclusive")
    return f"**{rounded(middle)}** ({rounded(low)} to {rounded(high)})"
