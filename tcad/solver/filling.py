"""Filling the solver's table with what is particular to a column: its shape, its sheet charges, light and contacts."""

import math

import numpy as np

from tcad.constants import CHARGE
from tcad.deck.sections.light import Light
from tcad.device.interfaces import interface_sites
from tcad.device.meshed import MeshedDevice, Reservoir, Terminal
from tcad.device.properties import CARRIERS
from tcad.kernels.jit import Matrix
from tcad.physics.light import absorbed_shares
from tcad.solver import rows
from tcad.solver.materials import NEVER
from tcad.solver.system import PIN, sign_of


def finish_column(table: Matrix, device: MeshedDevice, light: Light | None) -> None:
    """Adds a column's curvature, sheet charges and light. `table` holds its nodes alone, filled as for a plane."""
    specified = device.specified
    if specified.curvature:
        _curve(table, device)
    sheets = [(node, interface.charge) for node, interface in interface_sites(device)]
    for node, charge in (*device.gate_charges(), *sheets):
        table[rows.FIXED_CHARGE, node] += CHARGE * charge * specified.cross_section(device.x[node])
    if light:
        _, depth = device.light_path(light)
        table[rows.ABSORPTION] = CHARGE * absorbed_shares(depth) * specified.cross_section(device.x)


def _curve(table: Matrix, device: MeshedDevice) -> None:
    """Rescales the cells for a cylinder or a sphere. Currents and charges are per unit of the junction's area."""
    specified, x, edges = device.specified, device.x, slice(len(device.x) - 1)
    middle = (x[1:] + x[:-1]) / 2
    area = specified.cross_section(middle)
    half_cells = CHARGE / 2 * table[rows.LENGTH, edges] * (table[rows.CONDUCTANCE, edges] > 0)
    table[rows.CAPACITANCE, edges] *= area
    table[rows.TUNNELING_SCALE, edges] *= area
    for carrier in CARRIERS:
        # The top region's majority carriers come from the side, and not through the mask's edge.
        conducting = np.maximum(area, 1.0) if sign_of(carrier) == specified.regions[0].polarity else area
        table[rows.CONDUCTANCE + carrier, edges] *= conducting
        table[rows.SATURATION_SCALE + carrier, edges] /= conducting
    volume = np.zeros(len(x))
    volume[1:] = half_cells * specified.cross_section((middle + x[1:]) / 2)
    volume[:-1] += half_cells * specified.cross_section((middle + x[:-1]) / 2)
    growth = volume / np.where(volume > 0, table[rows.VOLUME], 1.0)
    table[[rows.FIXED_CHARGE, rows.BINDING_CHARGE, rows.BINDING_CHARGE + rows.HOLES]] *= growth
    table[rows.VOLUME] = volume


def fill_contact(table: Matrix, port: int, node: int, terminal: Terminal, device: MeshedDevice) -> None:
    """Fills in a contact's rows. `table` is the whole table, and `node` is the contact's index in it."""
    area = float(device.specified.cross_section(device.x[terminal.node])) if device.specified.part else 1.0
    table[rows.CONTACT_POTENTIAL, port] = terminal.potential or 0.0
    table[rows.CONTACT_COUPLING, port] = 0.0 if terminal.potential is None or terminal.image_force else PIN
    for carrier, velocity in zip(CARRIERS, terminal.velocities, strict=True):
        table[rows.CONTACT_COUPLING + rows.phi_of(carrier), port] = min(CHARGE * velocity * area, PIN)
        table[rows.PINNED + carrier, node] = math.isinf(velocity)
    if terminal.image_force:  # the barrier falls by sqrt(q E / (4 pi eps))
        permittivity = table[rows.PERMITTIVITY, node]
        table[rows.IMAGE_FORCE, port] = 4 * np.pi * (permittivity * device.thermal_voltage) ** 2 / CHARGE * area
    if terminal.potential is not None:
        table[rows.POTENTIAL, node] = terminal.potential


def fill_reservoirs(table: Matrix, device: MeshedDevice, first_index: int) -> list[Reservoir]:
    """Ties each of a column's edges to the nearest n-type and p-type regions. With no junction nothing tunnels."""
    reservoirs = device.reservoirs() if any(layer.tunneling_law for layer in device.specified.physics) else []
    if len({reservoir.carrier for reservoir in reservoirs}) < 2:
        table[rows.TUNNELING_ONSET] = NEVER
        return []
    for carrier in CARRIERS:
        previous_bottom = None
        for index, reservoir in enumerate(reservoirs, first_index):
            if reservoir.carrier == carrier:
                border = -1.0 if previous_bottom is None else (previous_bottom + reservoir.top) / 2
                first, node = np.searchsorted(device.x, border), reservoir.node
                table[rows.RESERVOIR + carrier, first:] = index
                level = table[rows.BAND_LEVEL + carrier, node] + sign_of(carrier) * device.neutral_potential[node]
                table[rows.RESERVOIR_EDGE + carrier, first:] = level
                previous_bottom = reservoir.bottom
    return reservoirs
