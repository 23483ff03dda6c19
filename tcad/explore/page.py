"""The page: sliders on the left, and on the right the plots and tables of the latest solve."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import groupby
from pathlib import Path

from bokeh.document import Document
from bokeh.events import DocumentReady
from bokeh.layouts import column, row
from bokeh.models.layouts import Row
from bokeh.models.widgets import Button, CategoricalSlider, RadioButtonGroup, Slider

from tcad import DeckError
from tcad.explore.charts import band_chart
from tcad.explore.session import Session
from tcad.explore.solving import ChartedResults, DeckSolver, SolveReply, SolveRequest
from tcad.explore.throttle import UpdateThrottle
from tcad.explore.widgets import Plot, as_html, figure_table, html_box, literal, spec_table
from tcad.views.points import choose_point
from tcad.views.snapshot import snapshot

_SIDE, _WIDTH, _HEIGHT = 290, 500, 300  # pixels: the sliders' column, and each plot
_SOLVING, _SOLVING_DELAY = "Solving…", 500  # ms before the page says so
_SCROLLING = {"overflow-y": "auto", "overflow-x": "hidden", "max-height": "calc(100vh - 120px)"}


class Page:
    def __init__(self, document: Document, solver: DeckSolver, stem: str, folder: Path, worker: Executor) -> None:
        self.document, self.stem, self.folder, self.knobs = document, stem, folder, solver.knobs
        self.session = Session(solver, worker, self._receive)
        self.shown: SolveReply | None = None  # the last good reply for the chosen analysis
        self.answered: SolveReply | None = None  # the last one, good or not
        self.plots: list[Plot] = []
        self._unshown: dict[str | None, SolveReply] = {}

        self.sliders = [self._slider(index) for index in range(len(self.knobs))]
        names, title = list(solver.deck.analyses), solver.deck.title or stem
        tabs = RadioButtonGroup(labels=[literal(name) for name in names], active=0, name="analysis", align="center")
        tabs.on_change("active", lambda attr, old, new: self.choose(names[new]))
        self.point = Slider(start=0, end=1, value=0, step=1, title="point of the band diagram", show_value=False)
        self.point.update(name="point", width=_SIDE - 30, margin=(2, 10), visible=False)
        self.point.on_change("value", lambda attr, old, new: self._show_bands())
        save, reset = Button(label="Save deck", button_type="primary", name="save"), Button(label="Reset", name="reset")
        save.on_click(self._save)
        reset.on_click(self._reset)
        self.saved = html_box(name="saved", width=_SIDE - 20, margin=(0, 5))
        self.messages = html_box(name="messages", width=2 * _WIDTH - 10, margin=(0, 5))
        self.status = html_box(_SOLVING, name="status", align="center")
        self.throttle = UpdateThrottle(document, self.status, self.saved)
        self.table, self.specs = (html_box(name=name, width=_WIDTH - 10) for name in ("figures", "specs"))
        self.specs.visible = False
        self.grid = Row(children=[self.specs, self.table], sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})

        heading = html_box(as_html(title, "h2"), name="title", margin=(0, 20, 0, 5))
        controls = column(*self._grouped(), self.point, width=_SIDE, styles=_SCROLLING)
        side = column(row(save, reset), self.saved, controls, styles={"position": "sticky", "top": "0"})
        body = row(side, column(self.messages, self.grid, sizing_mode="stretch_width"), sizing_mode="stretch_width")
        document.title = title
        document.add_root(column(row(heading, tabs, self.status), body, margin=(0, 10), sizing_mode="stretch_width"))
        self._show_sliders_of(self.session.request.analysis)
        # Nothing is solved until a browser has drawn the page, so an abandoned load delays nobody.
        document.on_event(DocumentReady, lambda event: self.ask())
        document.on_session_destroyed(lambda context: self.session.close())

    def ask(self, **changes: object) -> None:
        """Solve, with these fields of the request changed."""
        before, request = self.session.request, self.session.request._replace(**changes)  # type: ignore[arg-type]
        if request.positions != before.positions and self.specs.text:
            self.specs.styles = {"opacity": "0.4"}  # until they have been solved again
        self.session.ask(request)
        self.document.add_timeout_callback(partial(self._say_if_waiting, request), _SOLVING_DELAY)

    def choose(self, analysis: str) -> None:
        """The plots of the analysis before go at once, so that they never stand under the new one's name."""
        self.shown, self.answered, self.plots = None, None, []
        self.grid.children, self.point.visible = [self.specs, self.table], False
        self.table.text, self.messages.text, self.status.text = "", "", _SOLVING
        self._show_sliders_of(analysis)
        self.ask(analysis=analysis)

    def show(self, reply: SolveReply) -> None:
        request = self.session.request
        if reply.request == request._replace(analysis=None):
            lines, start = (each.results.specs if each else {} for each in (reply.now, reply.start))
            self.specs.update(
                text=spec_table(lines, start) if lines else "", styles={"opacity": "1"}, visible=bool(lines)
            )
        if reply.request.analysis != request.analysis:
            return
        self.answered, messages = reply, reply.messages
        if reply.now:
            self._show_curves(reply, reply.now)
        elif self.shown:
            messages = [*messages, "These are the last good curves."]
        self.messages.text = "".join(as_html(message, "p", "warning") for message in messages)
        if reply.request == request:
            self.status.text = ""

    def _receive(self, reply: SolveReply) -> None:
        """The document may only be changed under its lock, which a callback holds."""
        self._unshown[reply.request.analysis] = reply
        if self.document.session_context and not self.document.session_context.destroyed:
            self.document.add_next_tick_callback(partial(self.throttle.offer, self._show_replies))

    def _show_replies(self) -> None:
        replies, self._unshown = self._unshown, {}
        for reply in replies.values():
            self.show(reply)

    def _slider(self, index: int) -> CategoricalSlider:
        knob = self.knobs[index]
        slider = CategoricalSlider(categories=list(knob.positions), value=knob.caption(0), tooltips=False)
        slider.update(name=knob.path, title=literal(knob.label), width=_SIDE - 30, margin=(2, 10))

        def moved(attr: str, old: str, new: str) -> None:
            positions = list(self.session.request.positions)
            positions[index] = knob.positions.get(new, 0)
            self.ask(positions=tuple(positions))

        slider.on_change("value", moved)
        return slider

    def _grouped(self) -> Iterator[object]:
        for group, pairs in groupby(zip(self.knobs, self.sliders, strict=True), lambda pair: pair[0].group):
            yield html_box(as_html(group, "b"), margin=(8, 5, 0, 5))
            yield from (slider for _, slider in pairs)

    def _show_sliders_of(self, analysis: str | None) -> None:
        for knob, slider in zip(self.knobs, self.sliders, strict=True):
            slider.visible = knob.analysis in (None, analysis)

    def _has_answered(self, request: SolveRequest) -> bool:
        return self.answered is not None and self.answered.request == request

    def _say_if_waiting(self, request: SolveRequest) -> None:
        if self.session.request == request and not self._has_answered(request):
            self.status.text = _SOLVING

    def _reset(self) -> None:
        for knob, slider in zip(self.knobs, self.sliders, strict=True):
            slider.value = knob.caption(0)

    def _save(self) -> None:
        if self._has_answered(self.session.request) and self.answered is not self.shown:
            self.saved.text = as_html("Not saved: this device cannot be solved.", "p", "warning")
            return
        try:
            self.saved.text = as_html(f"Saved {self.session.save(self.folder, self.stem)}")
        except (DeckError, OSError) as error:
            reason = error.reason if isinstance(error, DeckError) else f"{self.folder}: {error.strerror}"
            self.saved.text = as_html(f"Not saved: {reason}", "p", "warning")

    def _show_curves(self, reply: SolveReply, now: ChartedResults) -> None:
        start, before, self.shown = reply.start, self.shown, reply
        is_new = not (before and before.now and _titles(before.now) == _titles(now))
        if is_new:
            self._make_plots(reply, now)
        earlier = {chart.title: chart for chart in start.charts} if start else {}
        for plot, chart in zip(self.plots, now.charts, strict=False):
            plot.show(chart, earlier.get(chart.title))
        self._show_bands()
        self.table.text = figure_table(now.figures, start.figures if start else [])
        if is_new:  # only now, so that the browser gets each plot together with its data
            self.grid.children = [*(plot.figure for plot in self.plots), self.specs, self.table]

    def _make_plots(self, reply: SolveReply, now: ChartedResults) -> None:
        name, charts = reply.request.analysis, list(now.charts)
        if name is not None:
            first = (reply.start or now).results
            last = first[name].data["converged"].shape[-1] - 1
            charts.append(band_chart(now.results, name, inside := snapshot(now.results, name), inside.active))
            self.plots = []  # so that setting the point draws nothing yet
            self.point.update(end=max(last, 1), value=choose_point(first[name], first.device).point, visible=last > 0)
        self.plots = [Plot(chart, _WIDTH, _HEIGHT) for chart in charts]

    def _show_bands(self) -> None:
        if not (self.plots and self.shown and self.shown.now) or (name := self.shown.request.analysis) is None:
            return
        share = min(max(self.point.value / self.point.end, 0), 1)
        runs = [self.shown.now.results, (self.shown.start or self.shown.now).results]
        insides = [snapshot(run, name, round(share * (run[name].data["converged"].shape[-1] - 1))) for run in runs]
        span = min(inside.active[0] for inside in insides), max(inside.active[1] for inside in insides)
        now, start = (band_chart(run, name, inside, span) for run, inside in zip(runs, insides, strict=True))
        self.plots[-1].show(now, start if self.shown.start else None)


def _titles(solved: ChartedResults) -> list[str]:
    return [chart.title for chart in solved.charts]
