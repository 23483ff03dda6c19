"""Where the layers lie. Depths are in um."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from tcad.deck import Deck

SAME_DEPTH = 1e-10  # of the device's length: closer depths differ only by rounding


@dataclass(frozen=True)
class LayerDepths:
    edges: tuple[float, ...]  # the top of each layer, then the bottom of the last
    semiconductors: tuple[tuple[float, float], ...]  # top and bottom of each stretch between insulators

    @cached_property
    def length(self) -> float:
        return self.edges[-1]

    def depth(self, place: float | str) -> float:
        """`top`, `bottom` or a depth, moved onto a layer's edge if only rounding parts them."""
        if isinstance(place, str):
            return 0.0 if place == "top" else self.length
        return next((edge for edge in self.edges if abs(edge - place) <= SAME_DEPTH * self.length), float(place))


def layer_depths(deck: Deck) -> LayerDepths:
    edges = (0.0, *(float(f"{depth:.14g}") for depth in accumulate(layer.thickness for layer in deck.layers)))
    stretches: list[tuple[float, float]] = []
    for index, layer in enumerate(deck.layers):
        top, bottom = edges[index : index + 2]
        if layer.thickness < 10 * SAME_DEPTH * edges[-1]:
            reason = f"{layer.thickness:g} um is too thin to resolve in a device of {edges[-1]:g} um"
            raise deck.error(("layers", index, "thickness"), reason)
        if not deck.is_insulator(layer):
            stretches.append((stretches.pop()[0] if stretches and stretches[-1][1] == top else top, bottom))
    if not stretches:
        raise deck.error("layers", "every layer is an insulator: the device needs a semiconductor")
    return LayerDepths(edges, tuple(stretches))
