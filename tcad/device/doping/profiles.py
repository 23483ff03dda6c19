"""A deck's doping as functions of depth, with doses, junction depths and anneals resolved."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tcad.constants import CM_PER_UM
from tcad.deck import Deck
from tcad.deck.sections.doping import AnyProfile, Diffused, Epitaxial, Exponential, Linear, TableProfile, Uniform
from tcad.device.doping.diffusion import cycles_of, diffusion_length, predeposited_dose
from tcad.device.doping.shapes import Array, Peak, Ramp, Shape, Step, Tabulated
from tcad.device.layers import LayerDepths
from tcad.errors import Invalid
from tcad.roots import root_between

Profiles = Mapping[str, AnyProfile]
RECENT_DEVICES = 8  # whose doping is kept, for decks that differ only in temperature, physics or analyses

_SHORTEST = 1e-6  # um
_ROUNDS = 500


@dataclass(frozen=True)
class Term:
    """One layer's or one profile's part of the doping."""

    name: str | None  # the profile's; None for a layer's own doping
    polarity: int  # +1 for donors, -1 for acceptors
    shape: Shape


def resolve_doping(deck: Deck, layers: LayerDepths) -> tuple[Term, ...]:
    """The terms of a deck's doping. Raises `Invalid` for a profile that cannot be made."""
    levels = tuple((layer.donors, layer.acceptors) for layer in deck.layers)
    return _resolve(layers, levels, tuple(deck.doping.items()))


@lru_cache(RECENT_DEVICES)
def _resolve(
    layers: LayerDepths, levels: tuple[tuple[float, float], ...], entries: tuple[tuple[str, AnyProfile], ...]
) -> tuple[Term, ...]:
    profiles = dict(entries)
    terms = [
        Term(None, polarity, Ramp(top, bottom, level, level))
        for (donors, acceptors), top, bottom in zip(levels, layers.edges, layers.edges[1:], strict=False)
        for polarity, level in ((1, donors), (-1, acceptors))
        if level
    ]
    by_junction: dict[str, Diffused] = {}
    for name, profile in entries:
        if isinstance(profile, Diffused) and profile.junction is not None:
            by_junction[name] = profile
        elif isinstance(profile, TableProfile):
            terms += _table_terms(layers, name, profile)
        else:
            terms.append(Term(name, _polarity(profile), _shape(profiles, layers, name, profile)))
    return (*terms, *_fit_junctions(layers, terms, by_junction))


def _polarity(profile: AnyProfile) -> int:
    return 1 if profile.type == "donor" else -1


def _shape(
    profiles: Profiles, layers: LayerDepths, name: str, profile: Uniform | Linear | Exponential | Epitaxial | Diffused
) -> Shape:
    match profile:
        case Uniform() | Linear():
            top, bottom = layers.depth(profile.top), layers.depth(profile.bottom)
            start, end = (profile.start, profile.end) if isinstance(profile, Linear) else (profile.concentration,) * 2
            if top == bottom or (top > bottom and isinstance(profile, Uniform)):
                raise Invalid(f"'from' ({top:g} um) must be above 'to' ({bottom:g} um)", "doping", name, "from")
            return Ramp(top, bottom, start, end) if top < bottom else Ramp(bottom, top, end, start)
        case Exponential():
            return Peak("exponential", profile.peak, layers.depth(profile.at), profile.length, profile.plateau or 0.0)
        case Epitaxial():
            length = profile.length if profile.length >= _SHORTEST else 0.0
            return Step(layers.depth(profile.thickness), profile.concentration, profile.substrate, length)
        case Diffused():
            return _diffused(layers, name, profile, _length(profiles, name, profile))


def _table_terms(layers: LayerDepths, name: str, profile: TableProfile) -> list[Term]:
    depths, values = _table_rows(layers, profile)
    if profile.dose is not None:
        held = sum(Tabulated(depths, abs(values)).integral(*span) for span in layers.semiconductors) * CM_PER_UM
        if held <= 0:
            reason = "the table has nothing inside the semiconductor, so it can hold no dose"
            raise Invalid(reason, "doping", name, "dose")
        values = values * (profile.dose / held)
    if profile.type != "net":
        return [Term(name, _polarity(profile), Tabulated(depths, values))]
    # Between rows of opposite sign the net doping is a straight line, with a row put in where that crosses zero.
    after = np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) * np.diff(depths) < 0) + 1
    share = values[after - 1] / (values[after - 1] - values[after])
    depths = np.insert(depths, after, depths[after - 1] + share * (depths[after] - depths[after - 1]))
    values = np.insert(values, after, 0.0)
    return [Term(name, sign, Tabulated(depths, np.maximum(sign * values, 0))) for sign in (1, -1)]


def _table_rows(layers: LayerDepths, profile: TableProfile) -> tuple[Array, Array]:
    depths, values = np.array(profile.points.depths), np.array(profile.points.concentrations)
    depths[0], depths[-1] = layers.depth(depths[0]), layers.depth(depths[-1])
    # Measurements start a little under the surface: a gap of up to two rows is no undoped layer.
    for top, bottom in layers.semiconductors:
        if 0 < depths[0] - top <= 2.001 * (depths[1] - depths[0]) and depths[0] - top < 0.1 * np.ptp(depths):
            depths, values = np.append(top, depths), np.append(values[0], values)
        if 0 < bottom - depths[-1] <= 2.001 * (depths[-1] - depths[-2]) and bottom - depths[-1] < 0.1 * np.ptp(depths):
            depths, values = np.append(depths, bottom), np.append(values, values[-1])
    return np.maximum.accumulate(depths), values


def _length(profiles: Profiles, name: str, profile: Diffused) -> float:
    if profile.straggle:
        return math.sqrt(2) * profile.straggle
    if profile.length:
        return profile.length
    length = diffusion_length(str(profile.dopant), cycles_of(profiles, name, profile))
    if length < _SHORTEST:
        raise Invalid(
            f"{profile.dopant} moves only {length:.2g} um in this anneal. Bare temperatures are in K and times in s",
            "doping",
            name,
            "anneal",
        )
    return length


def _integral(profile: Diffused, distance: float, length: float) -> float:
    """The integral of a unit peak from its centre to `distance` away, in um."""
    flat = min(abs(distance), profile.plateau or 0.0)
    u = (abs(distance) - flat) / length
    if profile.profile == "gaussian":
        fall = math.sqrt(math.pi) / 2 * math.erf(u)
    else:
        fall = u * math.erfc(u) - math.expm1(-u * u) / math.sqrt(math.pi)
    return math.copysign(flat + length * fall, distance)


def _width(layers: LayerDepths, profile: Diffused, length: float) -> float:
    """Dose over peak, in cm: only what lies in the semiconductor counts."""
    centre = layers.depth(profile.at)
    return CM_PER_UM * sum(
        _integral(profile, bottom - centre, length) - _integral(profile, top - centre, length)
        for top, bottom in layers.semiconductors
    )


def _diffused(layers: LayerDepths, name: str, profile: Diffused, length: float) -> Peak:
    centre, plateau = layers.depth(profile.at), profile.plateau or 0.0
    if profile.peak is not None:
        return Peak(profile.profile, profile.peak, centre, length, plateau)
    dose = predeposited_dose(str(profile.dopant), profile.predeposition) if profile.predeposition else profile.dose
    width = _width(layers, profile, length)
    if width < 1e-9 * length * CM_PER_UM:
        raise Invalid("the profile lies outside the semiconductor, so it can hold no dose", "doping", name, "at")
    return Peak(profile.profile, (dose or 0.0) / width, centre, length, plateau)


def _net(terms: Iterable[Term], depth: float, below: bool) -> float:
    return sum(term.polarity * term.shape.at(depth, below) for term in terms)


def _fit_junctions(layers: LayerDepths, fixed: list[Term], profiles: dict[str, Diffused]) -> list[Term]:
    """Finds the lengths that put each junction at its depth. It iterates, since each profile shifts the others'."""
    depths = {name: layers.depth(profile.junction or 0.0) for name, profile in profiles.items()}
    for name, depth in depths.items():
        if not any(top < depth < bottom for top, bottom in layers.semiconductors):
            reason = f"{depth:g} um is not inside the semiconductor (the device is {layers.length:g} um thick)"
            raise Invalid(reason, "doping", name, "junction")
        if abs(depth - layers.depth(profiles[name].at)) < _SHORTEST + (profiles[name].plateau or 0.0):
            raise Invalid(
                "the junction cannot be at the profile's own peak or on its plateau", "doping", name, "junction"
            )
    background = {name: _net(fixed, depth, True) for name, depth in depths.items()}
    fitted: dict[str, Term] = {}
    lengths = dict.fromkeys(profiles, 0.0)
    for _ in range(_ROUNDS):
        before, faults = dict(lengths), {}
        for name, profile in profiles.items():
            others = (term for other, term in fitted.items() if other != name)
            level = -_polarity(profile) * (background[name] + _net(others, depths[name], True))
            length = _length_for(layers, profile, depths[name], level) if level > 0 else None
            if length is None:
                faults[name] = level
            else:
                lengths[name] = length
                fitted[name] = Term(name, _polarity(profile), _diffused(layers, name, profile, length))
        if all(math.isclose(lengths[name], before[name], rel_tol=1e-12) for name in profiles):
            break
    else:
        raise Invalid("no lengths put all the junctions at their depths at once", "doping", name, "junction")
    for name, level in faults.items():
        other = "p" if profiles[name].type == "donor" else "n"
        reason = (
            f"the profile can never reach the {level:.3g} cm^-3 that it must cancel at {depths[name]:g} um: "
            f"raise its {'dose' if profiles[name].peak is None else 'peak'}"
            if level > 0
            else f"the other doping is not {other}-type at {depths[name]:g} um, so no junction can form there"
        )
        raise Invalid(reason, "doping", name, "junction")
    return [fitted[name] for name in profiles]


def _length_for(layers: LayerDepths, profile: Diffused, depth: float, level: float) -> float | None:
    """The shortest length at which the profile has `level` at `depth`. With a fixed dose there may be two."""
    distance = abs(depth - layers.depth(profile.at)) - (profile.plateau or 0.0)

    def excess(u: float) -> float:
        decay = math.erfc(u) if profile.profile == "erfc" else math.exp(-u * u)
        if profile.peak is not None:
            return profile.peak * decay - level
        width = _width(layers, profile, distance / u)
        return (profile.dose or 0.0) * decay / width - level if width > 0 else -level

    high = 25.0
    while high > 1e-4:
        low = high / (1.5 if high > 2 or high < 0.2 else 1.03)
        if excess(low) > 0:
            return distance / root_between(excess, low, high, falling=True)
        high = low
    return None
