"""A deck's device and analyses in words, for `tcad check`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tcad.cli.console import print_table
from tcad.cli.figures import device_cells
from tcad.constants import CM_PER_UM
from tcad.deck import Ac, Analysis, Axis, Breakdown, Deck, Drive, Transient
from tcad.deck.readers.drives import DRIVE_UNITS
from tcad.device.doping.shapes import Peak
from tcad.device.placement import TYPE_NAMES
from tcad.device.specified import SpecifiedDevice
from tcad.figures.formatting import format_quantity
from tcad.results import DeviceSummary
from tcad.specs.text import conditions_text
from tcad.views.models import model_rows


def print_description(deck: Deck, specified: SpecifiedDevice, summary: DeviceSummary) -> None:
    if deck.title:
        print(deck.title)
    print(f"{summary.description}, {specified.length:g} um thick, {deck.area:g} cm^2, at {deck.temperature:g} K")
    edges = pairwise(specified.layers.edges)
    tables = {
        "layers": [
            [layer.name or str(index), layer.material, _span(*next(edges))] for index, layer in enumerate(deck.layers)
        ],
        "doping": list(_doping_rows(deck, specified)),
        "regions": [[TYPE_NAMES[region.polarity], _span(region.top, region.bottom)] for region in specified.regions],
        "contacts": [
            [contact.name, contact.spec.type, f"at {contact.depth:.5g} um", TYPE_NAMES[contact.polarity]]
            for contact in specified.contacts
        ],
        "layout": list(_layout_rows(deck, specified)),
        "thermal": list(_thermal_rows(deck)),
        "physics": model_rows(summary),
        "figures": device_cells(summary),
        "mesh": [
            [
                f"fixed, {len(deck.mesh.nodes)} nodes"
                if deck.mesh.nodes
                else f"automatic, tolerance {deck.mesh.tolerance:g}"
            ]
        ],
        "analyses": [[name, each.type, "; ".join(_settings(each))] for name, each in deck.analyses.items()],
        "specs": [[name, spec.measure, conditions_text(spec.measure, spec.at)] for name, spec in deck.specs.items()],
        "sweep": [[f"{deck.sweep.count:,} cases over {', '.join(deck.sweep.units)}"]] if deck.sweep else [],
    }
    for heading, rows in tables.items():
        if rows:
            print_table(f"\n{heading}", rows)


def _span(top: float, bottom: float) -> str:
    return f"{top:.5g} to {bottom:.5g} um"


def _doping_rows(deck: Deck, specified: SpecifiedDevice) -> Iterator[list[str]]:
    """Each profile, with the peak and the length that result from its dose, junction depth or anneal."""
    shapes = {term.name: term.shape for term in specified.terms}
    for name, profile in deck.doping.items():
        shape = shapes[name]
        detail = f"peak {shape.peak:.4g} cm^-3, length {shape.length:.4g} um" if isinstance(shape, Peak) else ""
        yield [name, profile.type, profile.profile, detail]


def _layout_rows(deck: Deck, specified: SpecifiedDevice) -> Iterator[list[str]]:
    if geometry := deck.geometry:
        length = deck.area / CM_PER_UM**2 / geometry.emitter_width
        sides = "both sides" if geometry.base_contacts == 2 else "one side"
        yield ["main", f"stripes {geometry.emitter_width:g} um wide, {length:.5g} um in all", f"base fed from {sides}"]
    for name, part in deck.beside.items():
        own = specified.beside[name]
        size = {
            "plane": f"{own.area:g} cm^2",
            "cylinder": f"{part.length or 0:g} um long",
            "sidewall": f"{part.length or 0:g} um long and {own.height:.4g} um high",
            "sphere": f"{part.count} corners",
        }
        junctions = ", ".join(f"{depth:.4g}" for depth in own.junctions)
        facts = [f"without {', '.join(part.without)}"] if part.without else []
        facts.append(f"junctions at {junctions} um" if junctions else "no junction")
        facts += [f"{each.name} {each.spec.type} at {each.depth:.4g} um" for each in own.contacts]
        yield [name, f"{part.shape}, {size[part.shape]}", "; ".join(facts)]


def _thermal_rows(deck: Deck) -> Iterator[list[str]]:
    if deck.thermal:
        for resistance, capacitance in deck.thermal.stages:
            delay = f"time constant {format_quantity(resistance * capacitance, 's')}" if capacitance else "no delay"
            yield [f"{resistance:g} K/W", delay]
        yield [f"up to {deck.thermal.max_temperature:g} K", ""]


def _values(values: Sequence[float], unit: str) -> str:
    if len(values) <= 4:
        return ", ".join(format_quantity(value, unit) for value in values)
    return f"{format_quantity(values[0], unit)} to {format_quantity(values[-1], unit)} ({len(values)} points)"


def _drive(drive: Drive) -> str:
    if drive.kind == "joined":
        return f"joined to {drive.same_as}"
    if drive.kind == "open":
        source = "open"
    elif drive.waveform:
        source = type(drive.waveform).__name__.lower()
    else:
        source = _values([drive.value], DRIVE_UNITS[drive.kind])
    coil = f" {'and' if drive.resistance else 'through'} {format_quantity(drive.inductance, 'H')}"
    capacitor = f", with {format_quantity(drive.capacitance, 'F')} to ground"
    return source + _resistor(drive) + (coil if drive.inductance else "") + (capacitor if drive.capacitance else "")


def _resistor(source: Drive | Axis) -> str:
    return f" through {format_quantity(source.resistance, 'ohm')}" if source.resistance else ""


def _settings(analysis: Analysis) -> Iterator[str]:
    if isinstance(analysis, Breakdown):
        yield f"{analysis.contact} up to {_drive(analysis.current)}"
    elif isinstance(analysis, Transient):
        yield f"for {format_quantity(analysis.stop, 's')}"
    else:
        for axis in filter(None, (analysis.sweep, analysis.family)):
            yield f"{axis.contact} {_values(axis.values, DRIVE_UNITS[axis.kind])}{_resistor(axis)}"
    yield from (f"{contact} {_drive(drive)}" for contact, drive in analysis.bias.items())
    if isinstance(analysis, Ac):
        yield _values(analysis.frequency, "Hz")
    if light := analysis.light:
        flux = f"{type(light.waveform).__name__.lower()} of up to " if light.waveform else ""
        flux += f"{light.peak_flux:g} cm^-2 s^-1"
        yield f"light at the {light.at}, {flux}, absorbed in {light.absorption_length:g} um"
