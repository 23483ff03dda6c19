"""Tick labels with SI prefixes, such as `200 µA`."""

from __future__ import annotations

import math

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, FuncFormatter, ScalarFormatter

from tcad.views.symbols import UNIT_IN_LABEL


class UnitFormatter(ScalarFormatter):
    """Ticks for a linear axis whose label ends in a unit, such as `(A)`. A tick with a prefix also shows the unit.

    The data stay in SI units, and the ticks are right whatever is later done to the axes.
    """

    axis: Axis

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=True)

    def scale(self) -> tuple[int, str]:
        """The power of ten that the ticks count in, and the unit with that prefix. The power is 0 for plain ticks."""
        unit, size = UNIT_IN_LABEL.search(self.axis.get_label_text()), max(map(abs, self.axis.get_view_interval()))
        power = 3 * math.floor(math.log10(size) / 3) if unit and size and not 0.1 <= size < 1e4 else 0
        prefix = EngFormatter.ENG_PREFIXES.get(power)
        return (power, prefix + unit[1]) if unit and prefix else (0, "")

    def __call__(self, value: float, pos: int | None = None) -> str:
        power, unit = self.scale()
        return f"{_number(value, power)} {unit}" if power else super().__call__(value, pos)

    def get_offset(self) -> str:
        return "" if self.scale()[0] else super().get_offset()


def move_prefixes_to_labels(ax: Axes) -> None:
    """Finish a picture: a tick `200 µA` on an axis in `(A)` becomes `200` on an axis in `(µA)`."""
    for axis in (ax.xaxis, ax.yaxis):
        formatter = axis.get_major_formatter()
        power, unit = formatter.scale() if isinstance(formatter, UnitFormatter) else (0, "")
        if power:
            axis.label.set_text(UNIT_IN_LABEL.sub(f"({unit})", axis.get_label_text()))
            axis.set_major_formatter(FuncFormatter(lambda value, _, power=power: _number(value, power)))


def _number(value: float, power: int) -> str:
    return ScalarFormatter.fix_minus(f"{round(value / 10.0**power, 9) + 0.0:.12g}")
