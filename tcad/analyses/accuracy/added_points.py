"""Control of the spacing's error: solve the points that the figures ask for, until they ask for no more."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tcad.analyses.accuracy.tracks import Steady, Track
from tcad.analyses.solution import Solution
from tcad.figures.curve import Curve, converged_points
from tcad.figures.kinds import Extractor
from tcad.figures.reading import Reading
from tcad.limits import MAX_ADDED_FREQUENCIES, MAX_ADDED_POINTS
from tcad.results.model import AnalysisResult, Array, DeviceSummary

MOST_ROUNDS, MOST_HALVINGS = 14, 4
SAME_FREQUENCY = 0.05  # in its logarithm


class Refined(NamedTuple):
    fine: dict[str, Array]
    coarse: dict[str, Array]
    readings: list[Reading]


class AddedPoints:
    """The curves of one solution with the points that their figures need. `result` has the deck's own."""

    def __init__(
        self,
        analysis: Steady,
        fine: Solution,
        result: AnalysisResult,
        device: DeviceSummary,
        extractor: Extractor,
        tolerance: float,
    ) -> None:
        self.analysis, self.fine, self.device, self.extractor = analysis, fine, device, extractor
        self.one_curve, self.tolerance = replace(result, family=None), tolerance
        self.chosen = converged_points(result, result.data)
        self.tracks = [Track(analysis, fine, curve, chosen) for curve, chosen in enumerate(self.chosen)]
        self.readings = [self._settle(track) for track in self.tracks]
        # A family's curves share their frequencies.
        frequencies = _with_frequencies(
            self.tracks[0].frequencies, [each for track in self.tracks[1:] for each in track.frequencies]
        )
        for curve, track in enumerate(self.tracks):
            if not np.array_equal(track.frequencies, frequencies):
                track.add_frequencies(frequencies)
                self.readings[curve] = self._read(track)
                self.readings[curve].thin()

    def compared_with(self, coarse: Solution) -> Refined:
        """Adds the same points on the coarse mesh."""
        fine_curves, coarse_curves = [], []
        for curve, (track, reading) in enumerate(zip(self.tracks, self.readings, strict=True)):
            twin, order = Track(self.analysis, coarse, curve, self.chosen[curve]), track.order()
            if not np.array_equal(twin.frequencies, track.frequencies):
                twin.add_frequencies(track.frequencies)
            rising = np.argsort(track.added)
            twin.add(track.added[rising])
            places = np.concatenate([np.arange(track.asked), track.asked + np.argsort(rising)])
            fine_curves.append(reading.curve.data)
            coarse_curves.append(twin.datasets(places[order]))
            reading.compare(coarse_curves[-1])
        return Refined(self._stacked(fine_curves), self._stacked(coarse_curves), self.readings)

    def _read(self, track: Track, may_draft: bool = False) -> Reading:
        data = track.datasets(track.order())
        (points,) = converged_points(self.one_curve, data)[0].nonzero()
        curve = Curve(self.one_curve, self.device, data, 0, points)
        return Reading.of(self.extractor, curve, listening=True, may_draft=may_draft)

    def _settle(self, track: Track) -> Reading:
        """First what the figures ask for; then, where every second point gives another value, twice the points."""
        halvings, most_frequencies = 0, len(track.frequencies) + MAX_ADDED_FREQUENCIES
        for _ in range(MOST_ROUNDS):
            reading = self._read(track, may_draft=True)
            levels = self._untried(track, reading.sheet.wants.levels)
            if reading.sheet.is_draft and not len(levels):  # its points cannot be had, so it must do without
                reading = self._read(track)
                levels = self._untried(track, reading.sheet.wants.levels)
            frequencies = _with_frequencies(track.frequencies, reading.sheet.wants.frequencies)[:most_frequencies]
            if len(frequencies) > len(track.frequencies):
                track.add_frequencies(frequencies)
            elif not len(levels):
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

    def _stacked(self, curves: list[dict[str, Array]]) -> dict[str, Array]:
        if not self.analysis.family:
            return curves[0]
        longest, data = max(len(curve["added"]) for curve in curves), {}
        for name, first in curves[0].items():
            if name == "frequency":
                data[name] = first
                continue
            blank = np.nan if first.dtype.kind == "f" else 0
            data[name] = np.full((len(curves), longest, *first.shape[1:]), blank, first.dtype)
            for row, curve in zip(data[name], curves, strict=True):
                row[: len(curve[name])] = curve[name]
        return data


def _median(values: Array) -> float:
    """NumPy's own, like its `unique`, would add the import of its masked arrays to every run."""
    ordered = sorted(values.tolist())
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def _with_frequencies(frequencies: Array, wanted: list[float]) -> Array:
    for frequency in wanted:
        if 0 < frequency < 1e18 and abs(np.log(frequencies / frequency)).min() > SAME_FREQUENCY:
            frequencies = np.append(frequencies, frequency)
    return frequencies
