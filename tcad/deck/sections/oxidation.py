"""A layer's `grown`: the thickness of a thermal oxide, after Deal and Grove (1965)."""

from __future__ import annotations

import math
from typing import Annotated, Literal

from tcad import units
from tcad.constants import BOLTZMANN
from tcad.deck.readers.fields import Duration, Read, Section, keyword, quantity
from tcad.errors import Invalid, shown

Ambient = Literal["dry", "wet"]

# On (111), in um, hours and eV: B, its activation energy, B / A, its activation energy, and the initial thickness.
_RATES = {"dry": (772.0, 1.23, 6.23e6, 2.0, 0.025), "wet": (386.0, 0.78, 1.63e8, 2.05, 0.0)}
_SLOWER_ON_100 = 1.68


def _read_orientation(value: object) -> int:
    plane = str(value).strip("<>()[]{} ")
    if plane not in ("100", "111"):
        raise Invalid(f"expected the wafer's orientation, 100 or 111, not {shown(value)}")
    return int(plane)


class Growth(Section):
    """An oxidation of bare silicon."""

    temperature: Annotated[float, quantity(units.TEMPERATURE, 700, 1687)]
    time: Duration
    ambient: Annotated[Ambient, keyword(Ambient, steam="wet")]
    orientation: Annotated[int, Read(_read_orientation, {"enum": [100, 111]})] = 100

    @property
    def thickness(self) -> float:
        """In um, from x^2 + A x = B t."""
        parabolic, parabolic_energy, linear, linear_energy, start = _RATES[self.ambient]
        kt = BOLTZMANN * self.temperature
        b = parabolic * math.exp(-parabolic_energy / kt)
        a = b / (linear * math.exp(-linear_energy / kt))
        if self.orientation == 100:
            a *= _SLOWER_ON_100
        progress = b * self.time / 3600 + start * (start + a)
        return 2 * progress / (a + math.sqrt(a * a + 4 * progress))
