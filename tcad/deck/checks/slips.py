"""Warnings for values that are legal but are almost surely in the wrong unit."""

from __future__ import annotations

from collections.abc import Iterator

from tcad.deck.document.source import Source
from tcad.deck.readers.waveforms import Pwl
from tcad.deck.sections.analyses import Ac, Transient
from tcad.deck.sections.doping import Diffused, TableProfile
from tcad.deck.sections.root import DeckSections
from tcad.errors import KeyPath
from tcad.units import split_quantity

Slips = Iterator[tuple[KeyPath, str]]

_ATOM = 3e-4  # um
_SOLUBILITY = 5e21  # cm^-3, a tenth of silicon's atoms
_PUREST = 1e9  # cm^-3
_IN_UM = "A bare length is in um."

# key: (lowest usual value, highest, unit, hint)
_USUAL_MATERIAL = {
    "lifetime": (1e-13, 5.0, "s", "A bare time is in s."),
    "mobility": (1.0, 1e6, "cm^2/Vs", "Was it in m^2/Vs?"),
    "saturation_velocity": (5e5, 1e30, "cm/s", "Was it in m/s?"),
    "auger": (1e-36, 1e-24, "cm^6/s", "Was it in m^6/s?"),
    "richardson": (0.1, 1e4, "A/cm^2K^2", "Was it in A/m^2K^2?"),
    "conduction_dos": (1e15, 1e22, "cm^-3", "Was it in m^-3?"),
    "valence_dos": (1e15, 1e22, "cm^-3", "Was it in m^-3?"),
}


def find_slips(deck: DeckSections, source: Source) -> Slips:
    yield from _temperature_slips(deck.temperature, source, "temperature")
    for name, spec in deck.specs.items():
        if "temperature" in spec.at:
            yield from _temperature_slips(spec.at["temperature"], source, "specs", name, "at", "temperature")
    if deck.area > 1000 or (deck.area >= 25 and _bare(source, "area")):
        yield ("area",), f"{deck.area:g} cm^2 is as large as a wafer. Did you mean {deck.area:g} um^2?"
    yield from _layout_slips(deck, source)
    yield from _layer_slips(deck, source)
    yield from _doping_slips(deck, source)
    yield from _material_slips(deck)
    yield from _analysis_slips(deck, source)
    if deck.sweep and deck.sweep.cases:
        yield from ((("sweep", "cases"), note) for note in deck.sweep.cases.notes)


def _bare(source: Source, *path: str | int) -> bool:
    """Whether the value at `path` was written, and with no unit."""
    parts = split_quantity(str(source.value(path)))
    return parts is not None and not parts[1]


def _temperature_slips(kelvin: float, source: Source, *path: str) -> Slips:
    if kelvin < 60 or (kelvin in (85, 105, 125) and _bare(source, *path)):
        yield path, f"{kelvin:g} K is very cold. Did you mean {kelvin:g} degC?"


def _concentration_slips(path: KeyPath, value: float | None) -> Slips:
    if value and value > _SOLUBILITY:
        yield path, f"{value:g} cm^-3 is more than a crystal can hold. Did you mean {value:g} m^-3?"
    if value and value < _PUREST:
        yield path, f"{value:g} cm^-3 is purer than any crystal. Is an exponent missing?"


def _layout_slips(deck: DeckSections, source: Source) -> Slips:
    for name, part in deck.beside.items():
        if part.area and part.area >= 25 and _bare(source, "beside", name, "area"):
            yield ("beside", name, "area"), f"{part.area:g} cm^2 is as large as a wafer. Did you mean um^2?"
    if deck.geometry and source.value(("area",)) is None:
        yield ("geometry",), "the deck gives no 'area', so the stripes add up to an emitter of 1 cm^2."


def _layer_slips(deck: DeckSections, source: Source) -> Slips:
    length = sum(layer.thickness for layer in deck.layers)
    for index, layer in enumerate(deck.layers):
        path = ("layers", index, "thickness")
        if layer.grown:
            yield from _furnace_slips(("layers", index, "grown", "temperature"), layer.grown.temperature, source)
        elif layer.thickness < _ATOM:
            yield path, f"{layer.thickness:g} um is thinner than an atom. {_IN_UM} Was it in cm or m?"
        elif length < 0.005 and index == 0:
            yield path, f"the whole device is only {length:g} um thick. {_IN_UM} Was it in cm or m?"
        elif layer.thickness > (9.99 if deck.is_insulator(layer) else 2e4):
            yield path, f"{layer.thickness:g} um is very thick for {layer.material}. {_IN_UM} Was it in nm?"
        for key in ("donors", "acceptors"):
            yield from _concentration_slips(("layers", index, key), getattr(layer, key))
        if layer.germanium and max(layer.germanium) > 0.5:
            yield ("layers", index, "germanium"), "strained SiGe is described up to a fraction of about 0.3."


def _doping_slips(deck: DeckSections, source: Source) -> Slips:
    length = sum(layer.thickness for layer in deck.layers)
    for name, profile in deck.doping.items():
        for key in ("concentration", "peak", "substrate", "start", "end"):
            yield from _concentration_slips(("doping", name, key), vars(profile).get(key))
        for key in ("length", "straggle"):
            value = vars(profile).get(key)
            if value and value < _ATOM:
                yield ("doping", name, key), f"{value:g} um is less than an atom. {_IN_UM} Was it in cm or m?"
            if value and value > 10 * length > 0.05:
                yield ("doping", name, key), f"{value:g} um is far more than the device's {length:g} um. Was it in nm?"
        if isinstance(profile, TableProfile):
            yield from ((("doping", name, "file"), note) for note in profile.points.notes)
            peak = max(map(abs, profile.points.concentrations))
            if profile.dose is None and 0 < peak < _PUREST:
                yield ("doping", name, "file"), f"the peak is only {peak:g} cm^-3. If it is per ion, give a 'dose'."
            elif profile.dose is None:
                yield from _concentration_slips(("doping", name, "file"), peak)
            span = profile.points.depths[-1] - profile.points.depths[0]
            if span > 30 * length or span < 10 * _ATOM:
                hint = "Name the unit in the heading, or set 'depth_unit'."
                yield ("doping", name, "file"), f"the table spans {span:g} um in a device of {length:g} um. {hint}"
        if isinstance(profile, Diffused):
            yield from _process_slips(name, profile, source)


def _process_slips(name: str, profile: Diffused, source: Source) -> Slips:
    if profile.dose and profile.dose > 1e17:
        yield ("doping", name, "dose"), f"{profile.dose:g} cm^-2 is a huge dose. Was it in m^-2, or a 'peak'?"
    cycles = [(("doping", name, "anneal", index), cycle) for index, cycle in enumerate(profile.anneal or ())]
    steps = [*cycles, (("doping", name, "predeposition"), profile.predeposition)]
    for path, cycle in steps:
        if cycle is not None:
            yield from _furnace_slips((*path, "temperature"), cycle.temperature, source)


def _furnace_slips(place: KeyPath, kelvin: float, source: Source) -> Slips:
    if kelvin < 1000 or (kelvin <= 1250 and kelvin % 25 == 0 and _bare(source, *place)):
        yield place, f"{kelvin:g} K is only {kelvin - 273.15:.0f} degC. Did you mean {kelvin:g} degC?"
    elif kelvin > 1687:
        yield place, f"{kelvin:g} K is above the melting point of silicon."


def _material_slips(deck: DeckSections) -> Slips:
    used = {layer.material for layer in deck.layers}
    for _ in deck.materials:
        used |= {deck.materials[name].like or name for name in used if name in deck.materials}
    for name, material in deck.materials.items():
        if name not in used and not deck.sweep:
            yield ("materials", name), f"no layer is made of {name}, so this changes nothing."
        for key, value in material.numbers.items():
            usual = _USUAL_MATERIAL.get(key.removeprefix("electron_").removeprefix("hole_"))
            if usual and value and not usual[0] <= value <= usual[1]:
                yield ("materials", name, key), f"{value:g} {usual[2]} is far from any real material. {usual[3]}"


def _analysis_slips(deck: DeckSections, source: Source) -> Slips:
    for name, analysis in deck.analyses.items():
        for path, _, drive in analysis.drives:
            peak = max(map(abs, drive.waveform.levels)) if isinstance(drive.waveform, Pwl) else abs(drive.value)
            density = peak / deck.area if drive.kind == "current" else peak
            for key, unit, usual in (("inductance", "H", "uH"), ("capacitance", "F", "pF")):
                if (size := getattr(drive, key)) >= 1 and _bare(source, "analyses", name, *path, key):
                    yield ("analyses", name, *path, key), f"a bare number is in {unit}. Did you mean {size:g} {usual}?"
            if drive.kind == "voltage" and peak > 1e5:
                yield ("analyses", name, *path), f"{peak:g} V is more than any device holds. Was it in mV?"
            elif (
                drive.kind == "voltage"
                and 0 < peak < 1e-4
                and path[0] == "family"
                and _bare(source, "analyses", name, *path, 0)
            ):
                yield ("analyses", name, *path), f"a bare number is a voltage. Did you mean {peak:g} A?"
            elif drive.kind != "voltage" and density > 1e8:
                yield ("analyses", name, *path), f"this is {density:.3g} A/cm^2. Check its unit, and the deck's 'area'."
        if isinstance(analysis, Ac) and max(analysis.frequency) > 1e14:
            yield ("analyses", name, "frequency"), f"{max(analysis.frequency):g} Hz is a frequency of light."
        if isinstance(analysis, Transient):
            if analysis.stop >= 10 and _bare(source, "analyses", name, "stop"):
                yield ("analyses", name, "stop"), f"a bare time is in s. Did you mean {analysis.stop:g} ns?"
            for contact, drive in analysis.bias.items():
                if drive.waveform and getattr(drive.waveform, "delay", 0) >= analysis.stop:
                    yield ("analyses", name, "bias", contact), "the waveform starts after 'stop'. A bare time is in s."
