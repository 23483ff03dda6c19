"""A legend under the axes, where it covers nothing."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

FAMILY = "family"  # the gid of the lines of a long family
UNDER = "under the axes"  # the gid of the legend
_MOST_ENTRIES = 24
_DROP = 0.52  # inches under the axes: room for the ticks and the axis's label
_LINE = 0.17  # inches more for each further line of the ticks' labels


def legend(
    ax: Axes, notes: Sequence[str] = (), first: Sequence[str] = (), extra: Mapping[str, Artist] | None = None
) -> None:
    """List each label once, starting with those of `first`, and then the `extra` entries and the notes.

    Of a long family, which shades from dark to light, only every few curves are listed.
    """
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        entries.setdefault(label, handle)
    family = [label for label, handle in entries.items() if getattr(handle, "get_gid", str)() == FAMILY]
    every = math.ceil(len(family) / _MOST_ENTRIES)
    if every > 1:
        every |= 1  # odd, so that curves which come in pairs both show
        for label in set(family[:-1]) - set(family[::every]):
            del entries[label]
    entries = {label: entries[label] for label in first if label in entries} | entries
    entries = dict(list(entries.items())[: 2 * _MOST_ENTRIES]) | dict(extra or {})
    entries |= {note: Line2D([], [], linestyle="") for note in notes if note not in entries}
    if not entries:
        return
    figure = ax.get_figure()
    assert figure is not None
    words = [] if ax.get_xlabel() else [label.get_text() for label in ax.get_xticklabels()]
    drop = _DROP + _LINE * max([0, *(text.count("\n") - 1 for text in words)])
    under = ax.transAxes + ScaledTranslation(0, -drop, figure.dpi_scale_trans)
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
    look: dict[str, Any] = {
        "frameon": False,
        "borderaxespad": 0,
        "columnspacing": 1.2,
        "handlelength": 2.2,
        "handletextpad": 0.6,
    }
    texts = ax.legend(entries.values(), entries).get_texts()
    beside_text = 4.0 * texts[0].get_fontproperties().get_size_in_points() * figure.dpi / 72  # the sum of those pads
    columns = _columns([text.get_window_extent().width + beside_text for text in texts], 1.18 * ax.bbox.width)
    drawn = ax.legend(entries.values(), entries, ncols=columns, **place, **look)
    drawn.set_gid(UNDER)
    box = drawn.get_window_extent()
    if figure.get_layout_engine() is None and box.y0 < 0:  # nothing else will make room
        axes, lacking = ax.get_position(), -box.y0 / figure.bbox.height
        lacking = min(lacking, axes.height / 2)
        ax.set_position((axes.x0, axes.y0 + lacking, axes.width, axes.height - lacking))


def _columns(widths: Sequence[float], room: float) -> int:
    """The number of columns that gives the fewest rows, and fits in the room."""
    counts = (math.ceil(len(widths) / rows) for rows in range(1, len(widths)))
    return next((count for count in counts if sum(map(max, np.array_split(widths, count))) <= room), 1)
