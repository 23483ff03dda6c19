"""A deck's drives in the solver's terms."""

from collections.abc import Mapping

from tcad.deck import Drive
from tcad.deck.checks.layout import joined_contacts
from tcad.deck.readers.drives import AT_ZERO_VOLTS
from tcad.device.meshed import MeshedDevice
from tcad.solver.solver import Load, Loads


def per_source_unit(device: MeshedDevice, drive: Drive) -> float:
    """The factor from the unit that a drive is written in to the unit of its load."""
    return 1 / device.area if drive.kind == "current" else 1.0


def loads_of(device: MeshedDevice, drives: Mapping[str, Drive]) -> Loads:
    """One load a contact, from top to bottom. A contact with no drive is grounded."""
    loads, joined = [], joined_contacts(device.specified.deck, drives)
    for terminal in device.terminals:
        drive = drives.get(terminal.name, AT_ZERO_VOLTS)
        if drive.kind == "joined":
            loads.append(Load(joined_to=contact_index(device, joined[terminal.name])))
        elif drive.kind == "voltage":
            loads.append(Load(drive.value, drive.resistance * device.area))
        else:
            loads.append(Load(drive.value * per_source_unit(device, drive), is_current=True))
    return tuple(loads)


def contact_index(device: MeshedDevice, name: str) -> int:
    return [terminal.name for terminal in device.terminals].index(name)


def drive_kind(drive: Drive) -> str:
    """The kind of a drive, as results name it."""
    if drive.kind == "voltage":
        return "resistor" if drive.resistance or drive.inductance else "voltage"
    return drive.kind if drive.kind in ("open", "joined") else "current"


def drive_text(contact: str, drive: Drive) -> str:
    units = {"voltage": "V", "current": "A", "current_density": "A/cm^2"}
    if drive.kind == "joined":
        return f"{contact} joined to {drive.same_as}"
    return f"{contact} {drive.value:g} {units[drive.kind]}" if drive.kind in units else f"{contact} open"
