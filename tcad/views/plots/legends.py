"""A legend under the axes, where it covers nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

_MOST_ENTRIES = 24
_MOST_COLUMNS = 4
_DROP = 0.52  # inches under the axes: room for the ticks and the axis's label


def legend(ax: Axes, notes: Sequence[str] = (), first: Sequence[str] = ()) -> None:
    """Each label once, starting with those of `first`, and then the notes.

    A long family, which shades from dark to light, lists every few curves.
    """
    entries: dict[str, Artist] = {}
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        entries.setdefault(label, handle)
    family = [label for label, handle in entries.items() if getattr(handle, "get_gid", str)() == "family"]
    every = math.ceil(len(family) / _MOST_ENTRIES)
    if every > 1:
        every |= 1  # odd, so that curves which come in pairs both show
        for label in set(family[:-1]) - set(family[::every]):
            del entries[label]
    entries = {label: entries[label] for label in first if label in entries} | entries
    entries = dict(list(entries.items())[: 2 * _MOST_ENTRIES])
    entries |= {note: Line2D([], [], linestyle="") for note in notes if note not in entries}
    if not entries:
        return
    figure = ax.get_figure()
    assert figure is not None
    under = ax.transAxes + ScaledTranslation(0, -_DROP, figure.dpi_scale_trans)
    room = 1.15 * ax.bbox.width
    for columns in range(min(_MOST_COLUMNS, len(entries)), 0, -1):
        box = ax.legend(
            entries.values(),
            entries,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=under,
            ncols=columns,
            fontsize="small",
            frameon=False,
            borderaxespad=0,
            columnspacing=1.4,
            handlelength=1.8,
        ).get_window_extent()
        if box.width <= room:
            break
    if figure.get_layout_engine() is None and box.y0 < 0:  # nothing else will make room
        place, lacking = ax.get_position(), -box.y0 / figure.bbox.height
        lacking = min(lacking, place.height / 2)
        ax.set_position((place.x0, place.y0 + lacking, place.width, place.height - lacking))
