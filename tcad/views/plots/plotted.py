"""The analysis that a plot is about: its curves, its figures, and the field's symbols for its terminals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.figures import format_figure
from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.figures.formatting import format_quantity
from tcad.results import Results, ResultsError
from tcad.results.model import TRANSISTOR_CONTACTS
from tcad.views.biases import StatedBias, family_biases, held_biases, reference_contact
from tcad.views.plots.drawing import Drawing
from tcad.views.plots.style import plain
from tcad.views.points import PointIndex
from tcad.views.symbols import FIGURE_SYMBOLS, typeset_label, with_symbols


class PlottedAnalysis:
    """One analysis of a run. All the text that it returns is typeset for Matplotlib."""

    def __init__(self, results: Results, name: str, *kinds: str) -> None:
        """`kinds` are the types or kinds of analysis that the plot is for. Any other raises ResultsError."""
        if not isinstance(results, Results):
            raise TypeError(f"A plot takes the Results of tcad.run or tcad.open_results, not {type(results).__name__}.")
        self.results, self.name, self.analysis, self.device = results, name, results[name], results.device
        self.kind = kind_of(self.analysis, self.device) or ""
        general = self.kind.removeprefix("inverse_").replace("transistor_cv", "cut_off")
        if kinds and not {self.analysis.type, general} & set(kinds):
            wanted = " or ".join(kind.replace("_", " ") for kind in kinds)
            raise ResultsError(f"This plot is for {wanted} analyses, and '{name}' is not one.")
        self.swept = self.analysis.swept or self.analysis.family or self.analysis.contacts[0]
        points = np.arange(self.analysis.data["converged"].shape[-1])  # failed points too: they show as gaps
        rows = range(len(curves_of(self.analysis, self.device)))
        self.curves = [Curve(self.analysis, self.device, self.analysis.data, row, points) for row in rows]

    @cached_property
    def figures(self) -> list[dict[str, tuple[Any, Any]]]:
        """For each curve, the value and the error of each figure."""
        return curve_figures(self.analysis, self.device) or [{} for _ in self.curves]

    def drawing(
        self,
        ax: Axes | None,
        title: str,
        labels: tuple[str, str],
        log: str,
        style: Mapping[str, Any],
        conditions: Iterable[str] = (),
    ) -> Drawing:
        """Start a plot whose title states the held biases, and then any further `conditions`."""
        held = held_biases(self.results, self.name, grounded=self.device.is_transistor)
        shown = (self.bias(bias) for bias in held if bias.contact != self._common)
        return Drawing(ax, title, labels, log, filter(None, [*shown, *conditions, *self.surroundings()]), style)

    def voltage(self, contact: str) -> str:
        """Such as V_CE for a transistor's collector, or V(anode)."""
        if not self._is_terminal(contact):
            return f"V({plain(contact)})"
        reference = reference_contact(self.analysis, contact) or ""
        return typeset_label(f"V_{(contact[0] + reference[:1]).upper()}")

    def current(self, contact: str) -> str:
        return typeset_label(f"I_{contact[0].upper()}") if self._is_terminal(contact) else f"I({plain(contact)})"

    def bias(self, bias: StatedBias) -> str:
        if not bias.letter:
            return f"{plain(bias.contact)} {with_symbols(bias.value)} {plain(bias.partner)}".rstrip()
        return f"{(self.voltage if bias.letter == 'V' else self.current)(bias.contact)} = {with_symbols(bias.value)}"

    def family(self, curve: Curve) -> str:
        """The stepped bias of a family's curve; empty without a family."""
        return self._family[curve.row] if self._family else ""

    def operating_point(self, at: PointIndex) -> Iterator[str]:
        """The time, and the terminals' voltages or currents, at one point."""
        analysis, index = self.analysis, at.index_in(self.analysis)
        if not analysis.data["converged"][index]:
            yield "not converged"
            return
        if analysis.type == "transient":
            yield f"t = {quantity(analysis.data['time'][index], 's')}"
        for contact in analysis.contacts:
            drive, voltage = analysis.drives.get(contact), analysis.voltage(contact)[index]
            if drive == "open":
                yield self.bias(StatedBias(contact, "", "open"))
            elif drive == "current" and analysis.type != "breakdown":
                yield self.bias(StatedBias.of(contact, "I", analysis.current(contact)[index]))
            elif contact == self.swept or abs(voltage) > 1e-12 or (self._common not in (None, contact)):
                yield self.bias(StatedBias.of(contact, "V", round(voltage, 12)))
        if self.kind in ("gummel", "cut_off", "output") and analysis.drives.get("collector") == "voltage":
            yield self.bias(StatedBias.of("collector", "I", analysis.current("collector")[index]))

    def surroundings(self) -> Iterator[str]:
        if self.analysis.options.get("light"):
            yield "in light"
        yield f"{self.device.temperature:.4g} K" + " ambient" * ("temperature" in self.analysis.data)

    def notes(self, *names: str, curve: int | None = None) -> list[str]:
        """`symbol = value` for these figures, or for all. A family has none, unless one `curve` is chosen."""
        figures = self.figures[curve or 0] if curve is not None or len(self.figures) == 1 else {}
        return [_figure_text(name, *figures[name]) for name in names or figures if name in figures]

    def caption(self, name: str) -> str:
        """The label of a figure's mark. It has the value, unless a family has one for each curve."""
        return (self.notes(name) or [_symbol(name)])[0]

    @cached_property
    def _family(self) -> list[str]:
        return [self.bias(bias) for bias in family_biases(self.results, self.name)]

    @cached_property
    def _common(self) -> str | None:
        """A transistor's common terminal, which needs no mention."""
        return reference_contact(self.analysis, "") if self.device.is_transistor else None

    def _is_terminal(self, contact: str) -> bool:
        return self.device.is_transistor and contact in TRANSISTOR_CONTACTS


def quantity(value: float, unit: str, error: float | None = None, digits: int = 4) -> str:
    return with_symbols(format_quantity(value, unit, error, digits))


def _symbol(name: str) -> str:
    return typeset_label(FIGURE_SYMBOLS[name]) if name in FIGURE_SYMBOLS else plain(name.replace("_", " "))


def _figure_text(name: str, value: Any, error: Any) -> str:
    if name == "breakdown_part":
        return f"breaks down in: {plain(value)}"
    if isinstance(value, str):
        return f"{_symbol(name).replace('rolloff', 'roll-off')}: {value.replace('_', ' ')}"
    return f"{_symbol(name)} = {with_symbols(format_figure(name, value, error))}"
