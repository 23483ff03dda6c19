"""The budgets of a base current, a delay and noise at one point, as data and as short tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from tcad.figures.budgets import base_current, delay, noise
from tcad.figures.budgets.rolloff import CAUSES
from tcad.figures.extraction import curve_figures
from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, DeviceSummary
from tcad.views.points import Condition, PointIndex, bias_text, choose_point

_LEAST_SHARE = 5e-4  # of the largest part; a smaller one is left out of a table
_DIGITS = 3  # the mesh is refined for the total, so a part is less accurate


class Budget(NamedTuple):
    heading: str
    rows: list[list[str]]  # part, value, share and meaning, the largest first
    verdict: str


class Explanation(NamedTuple):
    where: str  # the bias, in words
    numbers: dict[str, dict[str, float]]  # `bias`, and those of `base_current`, `delay` and `noise` that it has
    budgets: list[Budget]
    lacking: str  # why an ac analysis has no delay; else empty
    rolloff: str  # a sentence, or empty


class Unexplained(Exception):
    """An analysis has no budgets. The message says why."""


def explain(analysis: AnalysisResult, device: DeviceSummary, at: Sequence[Condition] = ()) -> Explanation:
    """The budgets at the stored point nearest to `at` or, by default, at the peak of the gain or of f_T."""
    has_noise = bool(noise.stored_noise_shares(analysis))
    if not has_noise and not (device.is_transistor and analysis.type in ("dc", "ac")):
        raise Unexplained("only a transistor's dc and ac analyses have budgets, and those with `noise: true`")
    if not analysis.data["converged"].any():
        raise Unexplained("no point converged")
    point = choose_point(analysis, device, at)
    index = point.index_in(analysis)
    bias = {contact: float(analysis.voltage(contact)[index]) for contact in analysis.contacts}
    bias |= {f"i_{contact}": float(analysis.current(contact)[index]) for contact in analysis.contacts}
    found = Explanation(bias_text(analysis, point), {"bias": bias}, [], "", "")
    if device.is_transistor and (not has_noise or base_current.stored_current_parts(analysis, device)):
        found = _of_transistor(analysis, device, point, bias)
    if has_noise:
        _add_noise(found, analysis, index)
    return found


def _add_noise(explanation: Explanation, analysis: AnalysisResult, index: Any) -> None:
    """Add the noise budget, at the analysis's lowest frequency."""
    shares = {key: float(values[index]) for key, values in noise.stored_noise_shares(analysis).items()}
    if not all(map(math.isfinite, shares.values())):
        return
    lowest = int(analysis.data["frequency"].argmin())
    if "nf_min" in analysis.data:
        heading = f"Noise figure {format_quantity(analysis.data['nf_min'][index][lowest], 'dB')} with the best source"
    else:
        contact = noise.noisy_contact(analysis.swept, analysis.contacts)
        density = math.sqrt(analysis.noise(contact, contact)[index][lowest].real)
        heading = f"Noise of the {contact}'s current {format_quantity(density, 'A', digits=_DIGITS)}/sqrt(Hz)"
    ranked = sorted(shares, key=lambda key: -shares[key])
    rows = [
        [place, kind, f"{100 * share:5.1f}%", noise.KINDS[kind].format(place)]
        for place, kind in ranked
        if (share := shares[place, kind]) > _LEAST_SHARE
    ]
    heading += f", at {format_quantity(analysis.data['frequency'][lowest], 'Hz')}"
    explanation.budgets.append(Budget(heading, rows, f"The largest part is {rows[0][-1]}."))
    explanation.numbers["noise"] = {f"{place}.{kind}": share for (place, kind), share in shares.items()}


def _of_transistor(
    analysis: AnalysisResult, device: DeviceSummary, point: PointIndex, bias: dict[str, float]
) -> Explanation:
    if not (currents := base_current.stored_current_parts(analysis, device)):
        raise Unexplained("its budgets were not kept. Run the deck with `profiles: all`, the default")
    index = point.index_in(analysis)
    if math.isnan(currents["base"][index]):
        raise Unexplained("its profiles have too few depths for the parts to add up. Run it again, with fewer points")

    def here(datasets: Mapping[str, Any]) -> dict[str, float]:
        return {name: float(values[index]) for name, values in datasets.items()}

    ib, ic = (float(analysis.current(contact)[index]) for contact in ("base", "collector"))
    numbers, lacking, rolloff = {"bias": bias, "base_current": here(currents)}, "", ""
    gain = f", beta {ic / ib:.4g}" if min(device.transistor_sign * ib, device.transistor_sign * ic) > 0 else ""
    heading = f"Base current {format_quantity(ib, 'A')}{gain}"
    budgets = [_budget(heading, numbers["base_current"], "A", base_current.PARTS | base_current.FURTHER_PARTS)]
    if analysis.type == "ac":
        delays, f_t = here(delay.stored_delay_parts(analysis)), float(analysis.data["f_t"][index])
        if not math.isfinite(f_t):
            lacking = "There is no delay to divide: the transistor does not amplify here."
        elif not delays:
            lacking = "This file was stored without the delay's parts. Run the deck again to get them."
        else:
            numbers["delay"] = delays
            heading = f"Delay {format_quantity(1 / (2 * math.pi * f_t), 's')}, f_T {format_quantity(f_t, 'Hz')}"
            budgets.append(_budget(heading, delays, "s", delay.PARTS))
    figures = curve_figures(analysis, device)
    if figures and "rolloff_cause" in figures[point.curve]:
        current, cause = (figures[point.curve][name][0] for name in ("ic_rolloff", "rolloff_cause"))
        words = cause.replace("push_out", "push-out").replace("_", " ")
        rolloff = f"The gain has halved at {format_quantity(current, 'A')}, by {words}: {CAUSES[cause]}."
    where = f"{bias_text(analysis, point)}; collector current {format_quantity(ic, 'A')}"
    return Explanation(where, numbers, budgets, lacking, rolloff)


def _budget(heading: str, parts: dict[str, float], unit: str, meanings: Mapping[str, str]) -> Budget:
    ranked = sorted(parts, key=lambda name: -abs(parts[name]))
    if not parts[ranked[0]]:
        return Budget(heading, [], "Nothing flows.")
    return Budget(heading, list(_rows(ranked, parts, unit, meanings)), f"The largest part is {ranked[0]}.")


def _rows(ranked: list[str], parts: dict[str, float], unit: str, meanings: Mapping[str, str]) -> Iterator[list[str]]:
    largest, total = abs(parts[ranked[0]]), sum(parts.values())
    for name in ranked:
        if abs(parts[name]) > _LEAST_SHARE * largest:
            # Parts that all but cancel, as with an open base, have no meaningful shares.
            share = f"{100 * parts[name] / total:5.1f}%" if abs(total) > 0.1 * largest else ""
            yield [name, format_quantity(float(f"{parts[name]:.{_DIGITS}g}"), unit), share, meanings[name]]
