"""A page with a card's curves laid over the device's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes

from tcad.cards.card import Card, Comparison
from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.views import page
from tcad.views.gallery import Picture
from tcad.views.plots.legends import legend
from tcad.views.plots.style import prefixed_ticks, prepare

_PICTURES = {  # a kind of curve: its title, the name of its values, and its logarithmic axes
    "gummel": ("Gummel plot", "|I_C| and |I_B|", "y"),
    "output": ("Output curves", "|I_C|", ""),
    "f_t": ("Transit frequency", "f_T", "x"),
    "avalanche": ("Avalanche multiplication", "M - 1", "y"),
    "inverse gummel": ("Inverse Gummel plot", "|I_E| and |I_B|", "y"),
    "inverse output": ("Inverse output curves", "|I_E|", ""),
    "C_JE": ("Emitter junction", "C_JE", ""),
    "C_JC": ("Collector junction", "C_JC", ""),
    "r_b": ("Input resistance", "Re 1 / (y11 + y12)", "x"),
    "f_max": ("Frequency of oscillation", "f_max", "x"),
    "forward": ("Forward current", "I", "y"),
    "C_J": ("Capacitance", "C", ""),
    "breakdown": ("Breakdown", "|V|", "x"),
}


def card_html(card: Card, name: str) -> str:
    misfits = page.table(("curve", "misfit and range"), (line.split(": ", 1) for line in card.misfits))
    comments = map(page.paragraph, (*card.notes, *(f"Missing: {line}." for line in card.missing)))
    sections = [
        ("Curves", [*map(page.warning, card.warnings), page.images(card_pictures(card))]),
        ("Misfits", [*comments, misfits]),
        ("Card", [page.listing(card.text(name))]),
    ]
    summary = "Circles are the simulated device, and lines are the card."
    return page.page(f"{card.results.device.title or name}: model card", summary, sections)


def card_pictures(card: Card) -> list[Picture]:
    """One for each kind of curve, and for a Gummel plot one of the gain too."""
    by_kind = defaultdict(list)
    for each in card.comparisons:
        by_kind[each.target.kind].append(each)
    pictures = []
    for kind, (title, _, _) in _PICTURES.items():
        if by_kind[kind]:
            pictures.append(Picture("card", title, partial(_overlay, by_kind[kind])))
        if by_kind[kind] and kind.endswith("gummel"):
            pictures.append(Picture("card", f"{title}: gain", partial(_gain, by_kind[kind])))
    return pictures


def _overlay(comparisons: Sequence[Comparison], ax: Axes) -> None:
    first = comparisons[0].target
    title, name, log = _PICTURES[first.kind]
    prepare(ax, title, f"{first.axis.name} ({first.axis.unit})", f"{name} ({first.unit})" if first.unit else name, log)
    prefixed_ticks(ax, "" if "y" in log else "y")
    tops = [each.target.top for each in comparisons if each.target.top]
    if tops and max(tops) > 20 * min(tops):
        ax.set(yscale="log", ylim=(min(tops) / 5, 2 * max(tops)))
    _draw(
        ax,
        [
            (each.target.temperature, each.target.axis.values, each.target.wanted, each.target.axis.values, each.found)
            for each in comparisons
        ],
    )


def _gain(comparisons: Sequence[Comparison], ax: Axes) -> None:
    """The comparisons come in pairs: the collected current, and the base's."""
    inverse = comparisons[0].target.kind != "gummel"
    prepare(ax, "Inverse gain" if inverse else "Gain", "|I_E| (A)" if inverse else "|I_C| (A)", "beta", "x")
    pairs = zip(comparisons[::2], comparisons[1::2], strict=True)
    _draw(
        ax,
        [
            (c.target.temperature, c.target.wanted, c.target.wanted / b.target.wanted, c.found, c.found / b.found)
            for c, b in pairs
        ],
    )


def _draw(ax: Axes, curves: Sequence[tuple]) -> None:
    """Each curve is its temperature, the device's x and y, and the card's."""
    temperatures = sorted({curve[0] for curve in curves})
    for index, temperature in enumerate(temperatures):
        for _, x, y, card_x, card_y in (curve for curve in curves if curve[0] == temperature):
            ax.plot(x, y, "o", color=f"C{index}", markersize=4, fillstyle="none")
            (line,) = ax.plot(card_x, card_y, "-" if len(x) > 1 else "+", color=f"C{index}", linewidth=1.2)
        line.set_label(f"{temperature - ZERO_CELSIUS:.4g} °C")
    legend(ax)
