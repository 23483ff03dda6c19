"""A page with a card's curves laid over the device's, and its data sheet beside the device's."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tcad.cards.card import Card
from tcad.cards.misfits import POOR, CardComparison, celsius
from tcad.cards.targets.target import CardTarget
from tcad.cards.verdict import SHEET_HEADINGS, sheet_rows
from tcad.results.model import Array
from tcad.views import page
from tcad.views.gallery import Picture
from tcad.views.plots.legends import legend
from tcad.views.plots.style import plain, prepare
from tcad.views.symbols import typeset_html, typeset_label

Points = tuple[Array, Array]

_PICTURES = {  # a kind of curve: its title, the name of its values, and its logarithmic axes
    "gummel": ("Gummel plot", "|I_C| and |I_B|", "y"),
    "output": ("Output curves", "|I_C|", ""),
    "saturation": ("Saturation voltage", "|V_CE(sat)|", "xy"),
    "f_t": ("Transit frequency", "f_T", "x"),
    "avalanche": ("Avalanche multiplication", "M - 1", "y"),
    "inverse gummel": ("Inverse Gummel plot", "|I_E| and |I_B|", "y"),
    "inverse output": ("Inverse output curves", "|I_E|", ""),
    "C_JE": ("Emitter junction", "C_JE", ""),
    "C_JC": ("Collector junction", "C_JC", ""),
    "r_b": ("Input resistance", "Re 1 / (y_11 + y_12)", "x"),
    "f_max": ("Frequency of oscillation", "f_max", "x"),
    "forward": ("Forward current", "I", "y"),
    "C_J": ("Capacitance", "C", ""),
    "breakdown": ("Breakdown", "|V|", "x"),
}
_MOST_CHECKS = 24  # pictures of the deck's analyses
_WIDE = 100  # positive values that span a larger ratio get a logarithmic axis


def card_html(card: Card, name: str) -> str:
    rows = sheet_rows(card.lines)[1:]
    cells = [[page.escaped(row[0]), *map(typeset_html, row[1:])] for row in rows]
    for row, line in zip(cells, card.lines, strict=True):
        row[4] = f"<mark>{row[4]}</mark>" if abs(line.worst) > POOR else row[4]
    misfits = ([_typeset(part) for part in line.rsplit(": ", 1)] for line in card.misfits)
    comments = map(page.paragraph, (*card.notes, *(f"Missing: {line}." for line in card.missing)))
    sections = [
        ("Verdict", [*(page.warning(each, _typeset) for each in card.brief_warnings), *comments]),
        ("Data sheet", [page.table(SHEET_HEADINGS, cells, str)]),
        ("Curves", [page.images(card_pictures(card))]),
        ("The deck's analyses", [page.images(pictures)] if (pictures := _check_pictures(card)) else []),
        ("Misfits", [page.table(("curve", "misfit, range and bias"), misfits, str)]),
        ("Card", [page.listing(card.text(name))]),
    ]
    summary = "Circles are the simulated device, and lines are the card."
    title = f"{card.results.device.title or name}: {card.model_title} card"
    return page.page(title, summary, [(heading, parts) for heading, parts in sections if any(parts)])


def _typeset(text: str) -> str:
    """Text with its symbols typeset. Names in quotes are the user's, and stay as they are."""
    parts = re.split(r"(?<= )('.*?')(?=[ :,]|$)", text)
    return "".join((page.escaped if index % 2 else typeset_html)(part) for index, part in enumerate(parts))


def card_pictures(card: Card) -> list[Picture]:
    """A picture of each kind of curve, and for a Gummel plot one of the gain too."""
    by_kind = defaultdict(list)
    for each in card.comparisons:
        by_kind[each.target.kind].append(each)
    pictures, temperatures = [], sorted({each.target.temperature for each in card.comparisons})
    for kind, (title, name, log) in _PICTURES.items():
        if sum(len(each.found) for each in by_kind[kind]) > 1:
            pictures.append(Picture("card", title, partial(_overlay, title, name, log, by_kind[kind], temperatures)))
        if by_kind[kind] and kind.endswith("gummel"):
            pictures.append(Picture("card", f"{title}: gain", partial(_gain, by_kind[kind], temperatures)))
    return pictures


def _check_pictures(card: Card) -> list[Picture]:
    groups, pictures = defaultdict(list), []
    for each in card.checks:
        if len(each.found) > 1:
            groups[each.target.analysis, each.target.name].append(each)
    temperatures = sorted({each.target.temperature for each in (*card.comparisons, *card.checks)})
    for (analysis, name), group in list(groups.items())[:_MOST_CHECKS]:
        first = group[0].target
        along, wanted = np.concatenate([(each.target.axis.values, each.target.wanted) for each in group], axis=1)
        log = "x" * (first.axis.unit in ("A", "Hz") and _is_wide(along))
        log += "y" * (first.unit != "V" and not first.saturates and _is_wide(np.abs(np.append(wanted, group[0].found))))
        draw = partial(_overlay, str(analysis), name.removeprefix("the "), log, group, temperatures)
        pictures.append(Picture(str(analysis), name, draw))
    return pictures


def _is_wide(values: Array) -> bool:
    return bool(np.nanmax(values) > _WIDE * np.nanmin(values) > 0)


def _overlay(
    title: str, name: str, log: str, comparisons: Sequence[CardComparison], temperatures: list[float], ax: Axes
) -> None:
    first = comparisons[0].target
    prepare(ax, plain(title), "", "", log)
    ax.set_xlabel(
        plain(f"{first.axis.name} ({first.axis.unit})") if first.analysis else _label(first.axis.name, first.axis.unit)
    )
    ax.set_ylabel(_label(name, first.unit))
    for target, found in comparisons:
        device, card = np.abs([target.wanted, found]) if "y" in log else (target.wanted, found)
        _draw(ax, target, temperatures, (target.axis.values, device), (target.axis.values, card))
    if first.kind.endswith("output"):
        ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    legend(ax)


def _label(name: str, unit: str) -> str:
    return typeset_label(f"{name} ({unit})" if unit else name)


def _gain(comparisons: Sequence[CardComparison], temperatures: list[float], ax: Axes) -> None:
    """Plot the gain. The comparisons come in pairs: the collected current, and the base current."""
    inverse = comparisons[0].target.kind != "gummel"
    prepare(ax, "Inverse gain" if inverse else "Gain", "", "", "x")
    ax.set(xlabel=_label("|I_E|" if inverse else "|I_C|", "A"), ylabel=_label("I_E / I_B" if inverse else "h_FE", ""))
    for (target, ic), (base, ib) in zip(comparisons[::2], comparisons[1::2], strict=True):
        _draw(ax, target, temperatures, (target.wanted, target.wanted / base.wanted), (ic, ic / ib))
    legend(ax)


def _draw(ax: Axes, target: CardTarget, temperatures: list[float], device: Points, card: Points) -> None:
    """Plot one curve of the device and of the card. A temperature has the same colour in every picture."""
    colour, label = f"C{temperatures.index(target.temperature)}", typeset_label(celsius(target.temperature))
    labelled = label in ax.get_legend_handles_labels()[1]
    ax.plot(*device, "o", color=colour, markersize=4, fillstyle="none")
    ax.plot(*card, "-" if len(card[0]) > 1 else "+", color=colour, linewidth=1.2, label=None if labelled else label)
