"""The standard data sheet and the usual curves, at round conditions that a rough survey of the device suggests."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from tcad.constants import VACUUM_PERMITTIVITY
from tcad.deck import Spec
from tcad.figures.arrays import highest_inner_peak
from tcad.figures.formatting import format_quantity
from tcad.results import DeviceSummary
from tcad.results.specs import SpecResult
from tcad.specs.circuits import MOST_VOLTAGE

Survey = Callable[[list[Spec]], list[SpecResult]]  # measures lines roughly

BREAKDOWN_DENSITIES = (1.0, 100.0)  # A/cm^2; the second is tried if leakage alone carries the first
SURVEYED_DENSITIES = 1e-2, 1e6  # A/cm^2
MOST_BASE_DENSITY = 1e4  # A/cm^2: this limits a transistor that has hardly any gain
DIODE_POWER = 2e3  # W/cm^2, in a pulse
GATE_FIELD = 2e6  # V/cm, in silicon dioxide
FORCED_GAIN, LEAST_FORCED_GAIN = 10.0, 0.05
LOW_NOISE_CURRENT = 2e-4  # A: near the best for a source of 1 kohm
UNKNOWN_BREAKDOWN = 10.0  # V
_ROUND = (1, 2, 5)


class Ratings(NamedTuple):
    """The currents and voltages to which a device can be driven."""

    current: float  # A: where a transistor's gain has halved, or a diode takes its most power
    breakdowns: dict[str, tuple[float, float]]  # by measure: the test current, and the voltage
    working_voltage: float  # V_CE in the active region, or the gate's swing
    forced_gain: float = FORCED_GAIN
    is_switch: bool = False  # whether a transistor has gain enough to be tested in saturation

    @property
    def usual_current(self) -> float:
        return round_down(self.current / 10)

    def within(self, measure: str, share: float, most: float = math.inf) -> float:
        """A round voltage below a share of one breakdown."""
        return round_down(min(share * self.breakdowns[measure][1], most))


def round_down(value: float) -> float:
    """The value rounded down to 1, 2 or 5 times a power of ten."""
    decade = math.floor(math.log10(value) + 1e-9)
    return max(number for digit in _ROUND if (number := float(f"{digit}e{decade}")) <= value * (1 + 1e-8))


def round_series(low: float, high: float) -> list[float]:
    series = [round_down(high)]
    while series[-1] > low:
        series.append(round_down(0.9 * series[-1]))
    return series[::-1]


def ratings_of(device: DeviceSummary, survey: Survey) -> Ratings:
    if device.kind == "capacitor":
        thickness = 3.9 * VACUUM_PERMITTIVITY * device.area / device.surface["oxide_capacitance"]
        return Ratings(0.0, {}, round_down(max(GATE_FIELD * thickness, 2.0)))
    currents = round_series(*(density * device.area for density in SURVEYED_DENSITIES))
    if device.kind == "diode":
        voltages = _values(survey([Spec.of("v_f", i_f=current) for current in currents]))
        safe = np.flatnonzero(voltages * currents <= DIODE_POWER * device.area)
        return Ratings(currents[safe.max(initial=0)], _breakdowns(device, survey, {"v_br": "i_r"}), 0.0)
    breakdowns = _breakdowns(device, survey, {"bv_ceo": "i_c", "bv_cbo": "i_c", "bv_ebo": "i_e"})
    v_ce = round_down(min(max(breakdowns["bv_ceo"][1] / 3, 0.5), 5.0))
    gains = _values(survey([Spec.of("h_fe", i_c=current, v_ce=v_ce) for current in currents]))
    gains[currents > MOST_BASE_DENSITY * device.area * gains] = np.nan
    if np.isnan(gains).all():
        return Ratings(currents[len(_ROUND)], breakdowns, v_ce)
    # Leakage gives the gain a pole at a low current, so a true peak is preferred to the highest value.
    top = peak = highest_inner_peak(gains) or int(np.nanargmax(gains))
    while top + 1 < len(gains) and gains[top + 1] >= gains[peak] / 2:
        top += 1
    usual_gain = np.fmin.reduce(gains[max(top - len(_ROUND), 0) : top + 1])
    forced_gain = min(round_down(usual_gain / 2), FORCED_GAIN)
    return Ratings(currents[top], breakdowns, v_ce, forced_gain, is_switch=forced_gain >= LEAST_FORCED_GAIN)


def _values(lines: list[SpecResult]) -> np.ndarray:
    return np.array([line.value for line in lines], float)


def _breakdowns(device: DeviceSummary, survey: Survey, conditions: Mapping[str, str]) -> dict[str, tuple[float, float]]:
    found: dict[str, tuple[float, float]] = {}
    left = list(conditions)
    for density in BREAKDOWN_DENSITIES:
        current = round_down(density * device.area)
        lines = survey([Spec.of(measure, **{conditions[measure]: current}) for measure in left])
        for line in lines:
            if line.value:
                found[line.measure] = current, line.value
            else:
                held = line.at_least if line.at_least and line.at_least < MOST_VOLTAGE else UNKNOWN_BREAKDOWN
                found.setdefault(line.measure, (current, held))
        left = [line.measure for line in lines if not line.value]
    return found


def standard_specs(device: DeviceSummary, ratings: Ratings) -> dict[str, Spec]:
    lines = {"transistor": _transistor_lines, "diode": _diode_lines, "capacitor": _capacitor_lines}
    return dict(lines[str(device.kind)](ratings))


def _at_currents(measure: str, condition: str, currents: Iterable[float], **at: float) -> Iterator[tuple[str, Spec]]:
    for current in map(round_down, currents):
        name = f"{measure}_{format_quantity(current, 'A').replace(' ', '')}"
        yield name, Spec.of(measure, **{condition: current}, **at)


def _transistor_lines(ratings: Ratings) -> Iterator[tuple[str, Spec]]:
    i_c, v_ce = ratings.usual_current, ratings.working_voltage
    i_b = _base_current(i_c, ratings)
    for measure, (current, _) in ratings.breakdowns.items():
        yield measure, Spec.of(measure, **{"i_e" if measure == "bv_ebo" else "i_c": current})
    yield "i_cbo", Spec.of("i_cbo", v_cb=ratings.within("bv_cbo", 0.8))
    yield "i_ebo", Spec.of("i_ebo", v_eb=ratings.within("bv_ebo", 0.6))
    yield from _at_currents("h_fe", "i_c", (i_c / 100, i_c / 10, i_c, ratings.current), v_ce=v_ce)
    if ratings.is_switch:
        yield "v_ce_sat", Spec.of("v_ce", i_c=i_c, i_b=i_b)
        yield "v_be_sat", Spec.of("v_be", i_c=i_c, i_b=i_b)
    yield "v_be_on", Spec.of("v_be", i_c=i_c, v_ce=v_ce)
    yield "f_t", Spec.of("f_t", i_c=i_c, v_ce=v_ce)
    yield "noise_figure", Spec.of("noise_figure", i_c=min(i_c, LOW_NOISE_CURRENT), v_ce=v_ce)
    yield "c_obo", Spec.of("c_obo", v_cb=ratings.within("bv_cbo", 0.5, 5.0))
    yield "c_ibo", Spec.of("c_ibo", v_eb=ratings.within("bv_ebo", 0.5, 0.5))
    v_cc = max(ratings.within("bv_ceo", 0.5, 50.0), v_ce)
    for measure in ("t_d", "t_r", "t_s", "t_f") if ratings.is_switch else ():
        yield measure, Spec.of(measure, i_c=i_c, i_b1=i_b, i_b2=i_b, v_cc=v_cc)


def _base_current(i_c: float, ratings: Ratings) -> float:
    return float(f"{i_c / ratings.forced_gain:.6g}")


def _diode_lines(ratings: Ratings) -> Iterator[tuple[str, Spec]]:
    i_f = ratings.usual_current
    yield from _at_currents("v_f", "i_f", (i_f / 10, i_f, ratings.current))
    yield "v_br", Spec.of("v_br", i_r=ratings.breakdowns["v_br"][0])
    yield "i_r", Spec.of("i_r", v_r=ratings.within("v_br", 0.8))
    yield "c_j0", Spec.of("c_j", v_r=0.0)
    yield "c_j", Spec.of("c_j", v_r=ratings.within("v_br", 0.5, 5.0))
    yield "r_d", Spec.of("r_d", i_f=i_f)
    for measure in ("t_rr", "q_rr"):
        yield measure, Spec.of(measure, i_f=i_f, i_r=i_f)


def _capacitor_lines(ratings: Ratings) -> Iterator[tuple[str, Spec]]:
    yield "c_accumulation", Spec.of("c_g", v_acc=ratings.working_voltage)
    yield "c_zero_bias", Spec.of("c_g", v_acc=0.0)
    yield "c_inversion", Spec.of("c_g", v_inv=ratings.working_voltage)
