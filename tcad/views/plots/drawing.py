"""One call of a plot function, on axes that may already hold the curves of earlier calls."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from matplotlib import colormaps, rcParams
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from tcad.results.model import Array
from tcad.views.plots.legends import FAMILY, legend
from tcad.views.plots.style import MARK, labelled, prepare

Estimate = tuple[float, float | None]  # a value and its error

_MOST_MARKED_POINTS = 30  # a shorter curve shows its points, and so the sweep's step
_TITLE_WIDTH = 60  # characters


class _Call(NamedTuple):
    name: str
    title: str
    conditions: Sequence[str]
    marks: Sequence[str]  # the labels of its figures


_CALLS = WeakKeyDictionary[Axes, list[_Call]]()


class Drawing:
    """Applies the caller's `style` to the curves, gives them unused colours, and only ever widens the limits."""

    def __init__(
        self,
        ax: Axes | None,
        title: str,
        labels: tuple[str, str],
        log: str = "",
        conditions: Iterable[str] = (),
        style: Mapping[str, Any] | None = None,
    ) -> None:
        self._limits = (ax.get_xlim(), ax.get_ylim()) if ax is not None and ax.has_data() else None
        self.ax = prepare(ax, "", *labels, log)
        if self._limits:
            self.ax.autoscale()
        self.style = normalize_kwargs(dict(style or {}), Line2D)
        self._calls = _CALLS[self.ax] = _CALLS.get(self.ax, []) if self._limits else []
        self._label = str(self.style.pop("label", None) or "")
        self._name = self._label or (f"plot {len(self._calls) + 1}" if self._calls else "")
        self._title, self._conditions = title, list(conditions)
        self._taken = self._colors_in_use()
        self._colors: dict[Hashable, Any] = {}
        self._lines: list[Line2D] = []
        self._marks: list[str] = []

    def line(self, x: Array, y: Array, label: str = "", series: Hashable = None, **look: Any) -> None:
        """Draw a curve. Those of one `series` share a colour: that of `look`, unless an earlier call has taken it."""
        series = len(self._lines) if series is None else series
        if series not in self._colors:
            wanted = self.style.get("color", look.get("color"))
            is_free = wanted is not None and ("color" in self.style or to_hex(wanted) not in self._taken)
            self._colors[series] = wanted if is_free else self.next_color()
        look = {"marker": "." if len(x) <= _MOST_MARKED_POINTS else "", "linewidth": 1.5, **look, **self.style}
        look.update(color=self._colors[series], label=self.named(label))
        self._lines += self.ax.plot(x, y, **look)

    def family_line(self, x: Array, y: Array, label: str, row: int, count: int, **look: Any) -> None:
        """Draw curve `row` of `count`. A family too long for the colour cycle shades from dark to light."""
        if count > len(rcParams["axes.prop_cycle"]):
            shades = colormaps["plasma" if self._calls else "viridis"]
            look |= {"color": shades(0.9 * row / (count - 1)), "gid": FAMILY}
        self.line(x, y, label, ("family", row), **look)

    def mark(self, x: Estimate, y: Estimate, label: str, shape: str = "o") -> None:
        """Mark the point that a figure is read at, with its error bars."""
        look: dict[str, Any] = {"color": self._mark_color, "markersize": 6, "fillstyle": "none", "zorder": 4}
        self.ax.errorbar(x[0], y[0], xerr=x[1], yerr=y[1], fmt=shape, label=self.named(label), **look)
        self._marks.append(self.named(label))

    def rule(self, value: float, label: str, dashes: str = ":", level: bool = False) -> None:
        """Draw a vertical line at a figure, or with `level` a horizontal one."""
        draw = self.ax.axhline if level else self.ax.axvline
        draw(value, color=self._mark_color, linestyle=dashes, linewidth=1, label=self.named(label))

    def named(self, label: str) -> str:
        """A legend's entry, which starts with this call's label."""
        text = labelled(self._name, label)
        return f" {text}" if text.startswith("_") else text  # Matplotlib hides a label that starts with _

    def next_color(self) -> Any:
        """The next colour of the axes' own cycle that no line has."""
        used = self._colors_in_use()
        for _ in range(len(rcParams["axes.prop_cycle"]) + 1):
            (probe,) = self.ax.plot([], [])
            probe.remove()
            if to_hex(probe.get_color()) not in used:
                break
        return probe.get_color()

    def finish(self, notes: Sequence[str] = (), first: Sequence[str] = ()) -> Axes:
        """Write the title and the legend. `notes` end the legend, and the entries of `first` start it."""
        ax = self.ax
        if self._label and len(self._lines) == 1:
            self._lines[0].set_label(self._label)
        if self._limits:
            x, y = (*self._limits[0], *ax.get_xlim()), (*self._limits[1], *ax.get_ylim())
            ax.set(xlim=(min(x), max(x)), ylim=(min(y), max(y)))
        self._calls.append(_Call(self._name, self._title, self._conditions, self._marks))
        # The title states what all the calls on these axes share. The legend has each call's other conditions.
        shared = set.intersection(*({call.title, *call.conditions} for call in self._calls))
        lines = [self._title * (self._title in shared), *_wrapped(each for each in self._conditions if each in shared)]
        ax.set_title("\n".join(filter(None, lines)))
        entries = []
        for number, call in enumerate(self._calls, 1):
            if own := [each for each in (call.title, *call.conditions) if each not in shared]:
                entries.append(f"{call.name or f'plot {number}'}: {labelled(*own)}")
        if len(self._calls) == 1:
            entries += map(self.named, notes)
        else:  # every call's figures would leave no room for the plot
            for container in ax.containers:
                if any(container.get_label() in call.marks for call in self._calls):
                    container.set_label("_hidden")
        legend(ax, entries, [self.named(label) for label in first])
        return ax

    @property
    def _mark_color(self) -> Any:
        """Where several calls share the axes, a mark has the colour of its curve."""
        return self._lines[-1].get_color() if self._name and self._lines else MARK

    def _colors_in_use(self) -> set[str]:
        return {to_hex(line.get_color()) for line in self.ax.lines}


def _wrapped(conditions: Iterable[str]) -> list[str]:
    lines = [""]
    for condition in conditions:
        if len(f"{lines[-1]}{condition}".replace(r"$_\mathrm{", "").replace("}$", "")) > _TITLE_WIDTH:
            lines.append("")
        lines[-1] = labelled(lines[-1], condition)
    return lines
