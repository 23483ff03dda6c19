"""The page: sliders on the left, and on the right whatever the latest solve gave."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from itertools import groupby
from pathlib import Path

from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models.layouts import Row
from bokeh.models.widgets import Button, CategoricalSlider, RadioButtonGroup, Slider

from tcad import Deck, DeckError
from tcad.explore.charts import band_chart
from tcad.explore.pacing import Pacer
from tcad.explore.session import Outcome, Session, Solved, Wish
from tcad.explore.widgets import Plot, as_html, figure_table, html_box, literal
from tcad.views.points import choose_point
from tcad.views.snapshot import snapshot

_SIDE, _WIDTH, _HEIGHT = 290, 500, 350  # pixels: the sliders' column, and each plot
_SOLVING, _UNNOTICED = "Solving…", 500  # ms before the page says so
_SCROLLING = {"overflow-y": "auto", "overflow-x": "hidden"}


class Page:
    def __init__(self, document: Document, deck: Deck, stem: str, folder: Path, worker: Executor) -> None:
        self.document, self.stem, self.folder = document, stem, folder
        self.session = Session(deck, worker, self._receive)
        self.shown: Outcome | None = None  # the last good one
        self.answered: Wish | None = None
        self.refused: Wish | None = None
        self.plots: list[Plot] = []

        self.sliders = [self._slider(index) for index in range(len(self.session.knobs))]
        names = list(deck.analyses)
        self.tabs = RadioButtonGroup(labels=[literal(name) for name in names], active=0, name="analysis")
        self.tabs.on_change("active", lambda attr, old, new: self._ask(analysis=names[new]))
        self.point = Slider(start=0, end=1, value=0, step=1, title="point of the band diagram", show_value=False)
        self.point.update(name="point", width=_SIDE - 30, margin=(2, 10))
        self.point.on_change("value", lambda attr, old, new: self._show_bands())
        save, reset = Button(label="Save deck", button_type="primary", name="save"), Button(label="Reset", name="reset")
        save.on_click(self._save)
        reset.on_click(self._reset)
        self.saved = html_box(name="saved", width=_SIDE - 20, margin=(0, 5))
        self.messages = html_box(name="messages", width=2 * _WIDTH - 10, margin=(0, 5))
        self.status = html_box(name="status", align="center")
        self.pacer = Pacer(document, self.status, self.saved)
        self.table = html_box(name="figures", width=_WIDTH - 10, height=_HEIGHT - 10, styles=_SCROLLING)
        self.grid = Row(children=[self.table], width=2 * _WIDTH, styles={"flex-wrap": "wrap"})

        heading = html_box(as_html(deck.title or stem, "h2"), name="title", margin=(0, 20, 0, 5))
        controls = column(*self._grouped(), self.point, width=_SIDE, height=2 * _HEIGHT - 12, styles=_SCROLLING)
        self.tabs.align = "center"
        side = column(row(save, reset), self.saved, controls)
        document.title = deck.title or stem
        document.add_root(
            column(row(heading, self.tabs, self.status), row(side, column(self.messages, self.grid)), margin=(0, 10))
        )
        document.on_session_destroyed(lambda context: self.session.close())
        self._soon(self._ask)

    def _receive(self, outcome: Outcome) -> None:
        self._soon(partial(self.pacer.offer, partial(self.show, outcome)))

    def _soon(self, callback: Callable[[], None]) -> None:
        """Changes to the document are made under its lock."""
        if self.document.session_context and not self.document.session_context.destroyed:
            self.document.add_next_tick_callback(callback)

    def _slider(self, index: int) -> CategoricalSlider:
        knob = self.session.knobs[index]
        choices = {knob.caption(position): position for position in (*range(knob.first, knob.last + 1), 0)}
        slider = CategoricalSlider(categories=list(choices), value=knob.caption(0), tooltips=False)
        slider.update(name=knob.path, title=literal(knob.label), width=_SIDE - 30, margin=(2, 10))

        def moved(attr: str, old: str, new: str) -> None:
            positions = list(self.session.wish.positions)
            positions[index] = choices.get(new, 0)
            self._ask(positions=tuple(positions))

        slider.on_change("value", moved)
        return slider

    def _grouped(self) -> list[object]:
        parts: list[object] = []
        for group, pairs in groupby(zip(self.session.knobs, self.sliders, strict=True), lambda pair: pair[0].group):
            parts += [html_box(as_html(group, "b"), margin=(8, 5, 0, 5)), *(slider for _, slider in pairs)]
        return parts

    def _ask(self, **changes: object) -> None:
        wish = self.session.wish._replace(**changes)  # type: ignore[arg-type]
        if self.shown is None or wish.analysis != self.session.wish.analysis:
            self.status.text = _SOLVING
            for knob, slider in zip(self.session.knobs, self.sliders, strict=True):
                slider.visible = knob.analysis in (None, wish.analysis)
        self.session.ask(wish)
        self.document.add_timeout_callback(partial(self._say_if_waiting, wish), _UNNOTICED)

    def _say_if_waiting(self, wish: Wish) -> None:
        if self.session.wish == wish != self.answered:
            self.status.text = _SOLVING

    def _reset(self) -> None:
        for knob, slider in zip(self.session.knobs, self.sliders, strict=True):
            slider.value = knob.caption(0)

    def _save(self) -> None:
        if self.refused == self.session.wish:
            self.saved.text = as_html("Not saved: this device cannot be solved.", "p", "warning")
            return
        try:
            self.saved.text = as_html(f"Saved {self.session.save(self.folder, self.stem)}")
        except (DeckError, OSError) as error:
            reason = error.reason if isinstance(error, DeckError) else f"{self.folder}: {error.strerror}"
            self.saved.text = as_html(f"Not saved: {reason}", "p", "warning")

    def show(self, outcome: Outcome) -> None:
        if outcome.wish.analysis != self.session.wish.analysis:
            return
        self.answered = outcome.wish
        self.document.hold("combine")
        try:
            messages = outcome.messages
            self.refused = None if outcome.now else outcome.wish
            if outcome.now:
                self._show_curves(outcome, outcome.now)
            elif self.shown:
                messages = [*messages, "These are the last good curves."]
            self.messages.text = "".join(as_html(message, "p", "warning") for message in messages)
            if outcome.wish == self.session.wish:
                self.status.text = ""
        finally:
            self.document.unhold()

    def _show_curves(self, outcome: Outcome, now: Solved) -> None:
        start, before, self.shown = outcome.start, self.shown, outcome
        if not (before and before.now and _layout(before) == _layout(outcome)):
            self._lay_out(outcome, now)
        earlier = {chart.title: chart for chart in start.charts} if start else {}
        for plot, chart in zip(self.plots, now.charts, strict=False):
            plot.show(chart, earlier.get(chart.title))
        self._show_bands()
        self.table.text = figure_table(now.figures, start.figures if start else {})

    def _lay_out(self, outcome: Outcome, now: Solved) -> None:
        name, first = outcome.wish.analysis, (outcome.start or now).results
        charts = [*now.charts, band_chart(inside := snapshot(now.results, name), inside.active)]
        names = [*(chart.title for chart in now.charts), "Bands"]
        self.plots = [Plot(chart, title, _WIDTH, _HEIGHT) for chart, title in zip(charts, names, strict=True)]
        self.table.width = _WIDTH - 10 if len(self.plots) % 2 else 2 * _WIDTH - 10
        self.grid.children = [*(plot.figure for plot in self.plots), self.table]
        last = first[name].data["converged"].shape[-1] - 1
        self.point.update(end=max(last, 1), value=choose_point(first[name], first.device).point, visible=last > 0)

    def _show_bands(self) -> None:
        if self.shown is None or self.shown.now is None:
            return
        name, share = self.shown.wish.analysis, min(max(self.point.value / self.point.end, 0), 1)
        insides = [
            snapshot(solved.results, name, round(share * (solved.results[name].data["converged"].shape[-1] - 1)))
            for solved in (self.shown.now, self.shown.start or self.shown.now)
        ]
        span = min(inside.active[0] for inside in insides), max(inside.active[1] for inside in insides)
        now, start = (band_chart(inside, span) for inside in insides)
        self.plots[-1].show(now, start if self.shown.start else None)


def _layout(outcome: Outcome) -> tuple[str, list[str]]:
    return outcome.wish.analysis, [chart.title for chart in outcome.now.charts] if outcome.now else []
