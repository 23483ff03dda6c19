"""How far a card lies from the device, over which range and at which bias, in words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tcad.cards.targets.target import CardTarget, PortTrace
from tcad.constants import ZERO_CELSIUS
from tcad.results.model import Array
from tcad.specs.text import rounded

POOR = 0.25  # a worst error beyond this is a warning
_MANY_TIMES = 5  # a larger ratio is given as such, and not as a percentage
_MOST_LISTED = 3  # more values of a held bias than this are given as a range
# What a curve may hold, as sums of the ports' voltages and currents.
_DIODE_SUMS = {"V": (1, 0), "I": (0, 1)}
_TRANSISTOR_SUMS = {
    **{"V_CE": (0, 1, 0, 0), "V_BE": (1, 0, 0, 0), "V_CB": (-1, 1, 0, 0)},
    **{"I_B": (0, 0, 1, 0), "I_C": (0, 0, 0, 1), "I_E": (0, 0, 1, 1)},
}


class CardComparison(NamedTuple):
    target: CardTarget
    found: Array  # what the card gives

    @property
    def deviations(self) -> Array:
        """The relative errors, which are positive where the card's value is the larger."""
        wanted, scale = self.target.wanted, self.target.scale
        return (self.found - wanted) / (wanted if scale is None else np.copysign(scale, wanted))

    @property
    def errors(self) -> Array:
        return np.abs(self.deviations)

    @property
    def worst(self) -> float:
        """The deviation of the worst point. It is infinite if the card has no solution at one."""
        deviations = np.nan_to_num(self.deviations, nan=np.inf, posinf=np.inf)
        return float(deviations[np.argmax(np.abs(deviations))])


class Miss(NamedTuple):
    """The misfit of one quantity at one temperature."""

    name: str
    analysis: str | None  # the name of the deck's analysis, if one was checked
    temperature: float
    worst: float  # the deviation of the worst point
    words: str  # the name, the size, the range and the bias
    lack: str | None

    @property
    def warning(self) -> str:
        return f"the card is a poor fit to {self.words}" + (f"; the model {self.lack}" if self.lack else "")


def celsius(kelvin: float) -> str:
    return f"{kelvin - ZERO_CELSIUS:.4g} degC"


def deviation_text(deviation: float) -> str:
    """A deviation in words, such as `12% low`."""
    ratio, side = 1 + deviation, "high" if deviation > 0 else "low"
    if not np.isfinite(deviation):
        return "no value"
    if ratio <= 0:
        return "the wrong sign" if ratio else "100% low"
    if (times := max(ratio, 1 / ratio)) > _MANY_TIMES:
        return f"{float(f'{times:.2g}'):.12g} times too {side}"
    return f"{abs(deviation):.{0 if abs(deviation) > 0.1 else 1}%} {side}"


def misses_of(comparisons: Sequence[CardComparison], nominal: float) -> Iterator[Miss]:
    """The misfit of each quantity at each temperature. Curves that hold the same kinds of bias count as one."""
    groups = defaultdict(list)
    for each in comparisons:
        target = each.target
        conditions = target.held or (target.axis.name, *_held(target))
        groups[target.name, target.analysis, target.temperature, conditions].append(each)
    for (name, analysis, kelvin, _), group in sorted(groups.items(), key=lambda g: (g[0][2] != nominal, g[0][2])):
        title = name + (f" in '{analysis}'" if analysis else "") + (f" at {celsius(kelvin)}" * (kelvin != nominal))
        worst = max(group, key=lambda each: abs(each.worst))
        words = _value_words(worst) if sum(len(each.found) for each in group) == 1 or worst.target.line else None
        bias = worst.target.held or _held_words([each.target for each in group])
        words = f"{title}: {words or _curve_words(group)}" + (f", at {bias}" if bias else "")
        yield Miss(name, analysis, kelvin, worst.worst, words, worst.target.lack)


def _value_words(comparison: CardComparison) -> str:
    (found,), (wanted,), unit = comparison.found, comparison.target.wanted, comparison.target.unit
    if not np.isfinite(found):
        return f"no value for the device's {rounded(abs(wanted), unit)}"
    values = f"{rounded(np.sign(wanted) * found, unit)} for the device's {rounded(abs(wanted), unit)}"
    return f"{deviation_text(comparison.worst)}, {values}"


def _curve_words(group: Sequence[CardComparison]) -> str:
    targets, deviations = [each.target for each in group], np.concatenate([each.deviations for each in group])
    (name, unit, _), solved = targets[0].axis, deviations[np.isfinite(deviations)]
    words = "unknown"
    if len(solved):
        worst = solved[np.argmax(np.abs(solved))]
        words = f"{np.sqrt(np.mean(solved**2)):.1%} rms, {abs(worst):.1%} at worst"
        words = f"{deviation_text(worst)} at worst" if "times" in deviation_text(worst) else words
    if any(each.saturates for each in targets):
        words += " (of its peak)" if unit == "s" else " (in saturation, of each curve's top)"
    words += f", for {name} {_span(np.concatenate([each.axis.values for each in targets]), unit)}"
    if targets[0].unit == "A":
        words += f" and currents {_span(np.abs(np.concatenate([each.wanted for each in targets])), 'A')}"
    if len(solved) < len(deviations):
        words += f", with no solution at {len(deviations) - len(solved)} of {len(deviations)} points"
    errors, along = np.abs(deviations), np.concatenate([each.axis.values for each in targets])
    if len(along) == len(errors) and not (errors <= POOR).all() and len(good := _longest_good_run(along, errors)) > 1:
        words += f" (within {POOR:.0%} {_span(good, unit)})"
    return words


def _longest_good_run(along: Array, errors: Array) -> Array:
    places = np.unique(along)
    bad = np.isin(places, along[~(errors <= POOR)])
    runs = np.cumsum(bad)[~bad]
    return places[~bad][runs == np.bincount(runs, minlength=1).argmax()]


def _span(values: Array, unit: str) -> str:
    values = values.round(6) if unit == "V" else values
    low, high = rounded(values.min(), unit), rounded(values.max(), unit)
    return f"at {low}" if low == high else f"from {low} to {high}"


def _held(target: CardTarget) -> dict[str, tuple[float, str]]:
    """The biases that stay the same along a curve, with their units. No more are given than fix the point."""
    if not isinstance(target.trace, PortTrace):
        return {}
    bias, values = target.trace.bias, np.concatenate(target.trace.device[:2])
    ports, found = len(bias.voltages), {}
    sums: Mapping[str, Sequence[int]] = _TRANSISTOR_SUMS if ports == 2 else _DIODE_SUMS
    driven = [name for name in sums if (np.abs(bias.sources[..., 0]) == np.abs(sums[name])).all(axis=1).any()]
    for name in dict.fromkeys([*driven, *sums]):
        unit = "V" if name[0] == "V" else "A"
        resolution = 1e-6 if unit == "V" else 1e-6 * np.abs(values[ports]).max() + 1e-9 * np.abs(values[ports:]).max()
        along = np.dot(sums[name], values)
        if np.ptp(along) <= resolution:
            found[name] = float(along[0]) * (abs(along[0]) > resolution), unit
    is_swept = np.ptp(values[:ports], axis=1).max() > 1e-6
    found = dict(list(found.items())[: ports - is_swept])
    frequency = bias.frequency
    return found | ({"f": (float(frequency[0]), "Hz")} if frequency[0] and not np.ptp(frequency) else {})


def _held_words(targets: Sequence[CardTarget]) -> str:
    biases, parts = [_held(target) for target in targets], []
    for name, (_, unit) in biases[0].items():
        values = np.unique([each[name][0] for each in biases])
        listed = list(dict.fromkeys(rounded(value, unit) for value in values))
        parts.append(
            f"{name} = {', '.join(listed)}" if len(listed) <= _MOST_LISTED else f"{name} {_span(values, unit)}"
        )
    return " and ".join(parts)
