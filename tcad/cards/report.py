"""A page with a card's curves laid over the device's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes

from tcad.cards.card import Card, Comparison
from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.cards.targets import Target
from tcad.results.model import Array
from tcad.views import page
from tcad.views.gallery import Picture
from tcad.views.plots.legends import legend
from tcad.views.plots.style import prefixed_ticks, prepare

Points = tuple[Array, Array]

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
    pictures, temperatures = [], sorted({each.target.temperature for each in card.comparisons})
    for kind, (title, _, _) in _PICTURES.items():
        if by_kind[kind]:
            pictures.append(Picture("card", title, partial(_overlay, by_kind[kind], temperatures)))
        if by_kind[kind] and kind.endswith("gummel"):
            pictures.append(Picture("card", f"{title}: gain", partial(_gain, by_kind[kind], temperatures)))
    return pictures


def _overlay(comparisons: Sequence[Comparison], temperatures: list[float], ax: Axes) -> None:
    first = comparisons[0].target
    title, name, log = _PICTURES[first.kind]
    prepare(ax, title, f"{first.axis.name} ({first.axis.unit})", f"{name} ({first.unit})" if first.unit else name, log)
    prefixed_ticks(ax, "" if "y" in log else "y")
    for target, found in comparisons:
        _draw(ax, target, temperatures, (target.axis.values, target.wanted), (target.axis.values, found))
    if tops := [each.target.top for each in comparisons if each.target.top]:
        wide = max(tops) > 20 * min(tops)
        ax.set(yscale="log" if wide else "linear", ylim=(min(tops) / 5, 2 * max(tops)) if wide else (0, None))
        prefixed_ticks(ax, "y")
    legend(ax)


def _gain(comparisons: Sequence[Comparison], temperatures: list[float], ax: Axes) -> None:
    """The comparisons come in pairs: the collected current, and the base's."""
    inverse = comparisons[0].target.kind != "gummel"
    prepare(ax, "Inverse gain" if inverse else "Gain", "|I_E| (A)" if inverse else "|I_C| (A)", "beta", "x")
    for (target, ic), (base, ib) in zip(comparisons[::2], comparisons[1::2], strict=True):
        _draw(ax, target, temperatures, (target.wanted, target.wanted / base.wanted), (ic, ic / ib))
    legend(ax)


def _draw(ax: Axes, target: Target, temperatures: list[float], device: Points, card: Points) -> None:
    """A temperature has one colour in every picture."""
    colour, label = f"C{temperatures.index(target.temperature)}", f"{target.temperature - ZERO_CELSIUS:.4g} °C"
    labelled = label in ax.get_legend_handles_labels()[1]
    ax.plot(*device, "o", color=colour, markersize=4, fillstyle="none")
    ax.plot(*card, "-" if len(card[0]) > 1 else "+", color=colour, linewidth=1.2, label=None if labelled else label)
