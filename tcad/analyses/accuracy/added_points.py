"""Control of the error from the points' spacing: solves the points that the figures ask for, until none remain."""

from dataclasses import replace

import numpy as np

from tcad.analyses.accuracy.tracks import Track
from tcad.analyses.points import Points, Steady
from tcad.figures.curve import Curve, converged_points
from tcad.figures.kinds import Extractor
from tcad.figures.reading import CurveReading
from tcad.limits import MAX_ADDED_FREQUENCIES, MAX_ADDED_POINTS
from tcad.results.model import AnalysisResult, Array, DeviceSummary
from tcad.solver.solver import Solver

MOST_ROUNDS, MOST_HALVINGS = 14, 4
SLOPE_HALVINGS = 2
SAME_FREQUENCY = 0.05  # in its logarithm


def refined_data(points: Points, orders: list[Array]) -> dict[str, Array]:
    """The datasets of each curve's points in its order. A family's shorter curves end in NaN."""
    if len(points.shape) == 1:
        return points.datasets(orders[0])
    indices = np.full((len(orders), max(map(len, orders))), -1)
    for row, order in zip(indices, orders, strict=True):
        row[: len(order)] = order
    data = points.datasets(indices)
    if (missing := indices < 0).any():
        for name, values in data.items():
            if name != "frequency":
                values[missing] = np.nan if values.dtype.kind == "f" else 0
    return data


class AddedPoints:
    """Adds to a solution's points those that its figures need. `result` has the deck's own."""

    def __init__(
        self,
        analysis: Steady,
        solver: Solver,
        points: Points,
        result: AnalysisResult,
        device: DeviceSummary,
        extractor: Extractor,
        tolerance: float | None,
    ) -> None:
        """Without a `tolerance`, the error from the points' spacing is neither estimated nor controlled."""
        self.analysis, self.points, self.device, self.extractor = analysis, points, device, extractor
        self.one_curve, self.tolerance = replace(result, family=None), tolerance
        curves = range(points.shape[0] if analysis.family else 1)
        self.tracks = [Track(analysis, solver, points, curve) for curve in curves]
        self.readings = [self._settle(track) for track in self.tracks]
        for curve, track in enumerate(self.tracks[:-1]):  # a later curve may have added frequencies
            if len(self.readings[curve].curve.data.get("frequency", ())) != len(track.frequencies):
                self.readings[curve] = self._read(track)
                self.readings[curve].thin()
        self.orders = [track.order() for track in self.tracks]

    def compare(self, coarse: Points) -> None:
        """Gives the readings their errors, from the same points on the coarse mesh."""
        for reading, order in zip(self.readings, self.orders, strict=True):
            reading.compare(coarse.datasets(order))

    def resolve_slopes(self) -> None:
        """Adds points where a figure is interpolated, since an interpolant's slope is less accurate than its value."""
        for track, reading in zip(self.tracks, self.readings, strict=True):
            spans = (record.span for record in reading.sheet.records.values())
            places = [span for span in spans if span and span[0] == span[1]]
            for _ in range(SLOPE_HALVINGS):
                track.add(self._untried(track, self._halves(track, places)))
        self.orders = [track.order() for track in self.tracks]

    def _read(self, track: Track, may_draft: bool = False) -> CurveReading:
        data = self.points.datasets(track.order())
        (points,) = converged_points(self.one_curve, data)[0].nonzero()
        curve = Curve(self.one_curve, self.device, data, 0, points)
        return CurveReading.of(self.extractor, curve, listening=True, may_draft=may_draft)

    def _settle(self, track: Track) -> CurveReading:
        """Adds the points that the figures ask for, then halves the spacing where it still affects a value."""
        halvings, most_frequencies = 0, len(track.frequencies) + MAX_ADDED_FREQUENCIES
        for _ in range(MOST_ROUNDS):
            reading = self._read(track, may_draft=True)
            levels = self._untried(track, reading.sheet.wants.levels)
            if reading.sheet.is_draft and not len(levels):  # no more points can be added, so read without them
                reading = self._read(track)
                levels = self._untried(track, reading.sheet.wants.levels)
            frequencies = _with_frequencies(track.frequencies, reading.sheet.wants.frequencies)[:most_frequencies]
            if len(frequencies) > len(track.frequencies):
                track.add_frequencies(frequencies)
            elif not len(levels):
                if self.tolerance is None:
                    return reading
                reading.thin()
                halvings += 1
                levels = self._untried(track, self._halves(track, reading.rough_spans(self.tolerance)))
                if not len(levels) or halvings > MOST_HALVINGS:
                    return reading
            track.add(levels)
        reading = self._read(track)
        reading.thin()
        return reading

    def _untried(self, track: Track, wanted: list[float]) -> Array:
        if not wanted or not self.analysis.swept or len(track.added) + len(wanted) > MAX_ADDED_POINTS:
            return np.zeros(0)
        return np.array(sorted({*np.array(wanted).round(10).tolist()} - {*track.added.tolist()}))

    def _halves(self, track: Track, spans: list[tuple[float, float]]) -> list[float]:
        """The middles of the intervals that reach into each span, and of one more on each side."""
        if not spans or not self.analysis.swept:
            return []
        levels = track.levels()
        levels = np.array(sorted({*levels[np.isfinite(levels)].tolist()}))
        middles: list[float] = []
        for low, high in spans:
            ends = levels[max(np.searchsorted(levels, low) - 2, 0) : np.searchsorted(levels, high) + 2]
            widths = np.diff(ends)
            middles += (ends[:-1] + widths / 2)[widths > 0.3 * _median(widths)].tolist() if len(widths) else []
        return middles


def _median(values: Array) -> float:
    """The median. NumPy's, like its `unique`, would add the import of masked arrays to every run."""
    ordered = sorted(values.tolist())
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def _with_frequencies(frequencies: Array, wanted: list[float]) -> Array:
    for frequency in wanted:
        if 0 < frequency < 1e18 and abs(np.log(frequencies / frequency)).min() > SAME_FREQUENCY:
            frequencies = np.append(frequencies, frequency)
    return frequencies
