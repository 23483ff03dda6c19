"""The whole device as a network: columns side by side, and the resistors between them and the terminals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.constants import CM_PER_UM
from tcad.device.doping.junctions import majority_carrier
from tcad.device.layout.stripe import Stripe, stripe_rule
from tcad.device.meshed import MeshedDevice
from tcad.device.specified import SpecifiedDevice
from tcad.results.model import Array

ContactKey = tuple[int, str]  # a column, and the name of one of its contacts


class BaseSheet(NamedTuple):
    """The carrier and the nodes that conduct sideways in a column under an emitter stripe."""

    carrier: int
    nodes: slice


class Column(NamedTuple):
    part: str | None  # None in the main part
    device: MeshedDevice
    area: float  # cm^2; in a curved part, at its junction
    sheet: BaseSheet | None = None


class Resistor(NamedTuple):
    shares: dict[ContactKey, float]  # of each contact's current that it carries
    resistance: float  # ohm; in a stripe, squares
    sheet_column: int = -1  # in a stripe, the column whose sheet resistance multiplies the squares


class Grid(NamedTuple):
    """The meshes of all the parts, and the columns across the stripe."""

    nodes: dict[str | None, Array]  # the depths in each part
    stripe: Stripe = Stripe()


def specified_parts(main: SpecifiedDevice) -> dict[str | None, SpecifiedDevice]:
    return {None: main, **main.beside}  # type: ignore[dict-item]


class Network:
    """Columns and resistors. The main part comes first: one column, or a stripe's columns from the edge inward."""

    def __init__(self, specified: SpecifiedDevice, grid: Grid, finer: "Network | None" = None) -> None:
        """`finer` saves work if it is the same device on all of this grid's depths. It changes no result."""
        self.grid = grid
        self.parts: dict[str | None, MeshedDevice] = {
            name: MeshedDevice(part, grid.nodes[name], finer.parts.get(name) if finer else None)
            for name, part in specified_parts(specified).items()
        }
        main = self.parts[None]
        self.main, self.area, self.thermal_voltage = main, main.area, main.thermal_voltage
        self.terminals = tuple(terminal.name for terminal in main.terminals)
        self.columns, self.resistors = [Column(None, main, main.area)], list[Resistor]()
        self.positions: Array = np.zeros(1)  # um from the stripe's edge, of each of the main part's columns
        if grid.stripe.columns > 1:
            self._lay_stripe(grid.stripe)
        self.columns += [Column(name, device, device.area) for name, device in self.parts.items() if name is not None]
        self.contacts: list[ContactKey] = [
            (index, terminal.name) for index, column in enumerate(self.columns) for terminal in column.device.terminals
        ]
        self.resistors += self._contact_resistors()

    def at_temperature(self, kelvin: float) -> "Network":
        return Network(self.main.specified.at_temperature(kelvin), self.grid)

    def columns_of(self, part: str | None) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.part == part]

    def _lay_stripe(self, stripe: Stripe) -> None:
        main, geometry, rule = self.main, self.main.specified.deck.geometry, stripe_rule(stripe)
        assert geometry is not None
        sheet, reach = _base_sheet(main), geometry.emitter_width / geometry.base_contacts
        self.positions = reach * rule.positions
        self.columns = [Column(None, main, share * main.area, sheet) for share in rule.shares]
        squares = (reach * CM_PER_UM) ** 2 / main.area  # from all the fed edges to the middle
        for column, (length, shares) in enumerate(zip(rule.shares, rule.incidence, strict=True)):
            carried = {(other, "base"): float(share) for other, share in enumerate(shares) if other}
            self.resistors.append(Resistor(carried, squares * length, column))

    def _contact_resistors(self) -> Iterator[Resistor]:
        """The contacts' resistors. A main contact's carries the current of all the parts, and a part's only its own."""
        for terminal in self.main.terminals:
            if terminal.resistance:
                yield Resistor({key: 1.0 for key in self.contacts if key[1] == terminal.name}, terminal.resistance)
        for index, column in enumerate(self.columns):
            for terminal in column.device.terminals:
                if terminal.resistance and column.part is not None:
                    yield Resistor({(index, terminal.name): 1.0}, terminal.resistance)


def _base_sheet(device: MeshedDevice) -> BaseSheet:
    """The base's majority carriers, wherever they are: in the base and in the regions on either side of it."""
    regions = device.specified.regions
    base = next(contact for contact in device.specified.contacts if contact.name == "base")
    top, bottom = regions[max(base.region - 1, 0)].top, regions[min(base.region + 1, len(regions) - 1)].bottom
    first, end = np.searchsorted(device.x, top, "right") - 1, np.searchsorted(device.x, bottom) + 1
    return BaseSheet(majority_carrier(base.polarity), slice(int(first), int(end)))
