"""Filling the solver's table from one column's device."""

import math

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.deck.sections.light import Light
from tcad.device.interfaces import interface_sites
from tcad.device.meshed import MeshedDevice, Reservoir, Terminal
from tcad.device.properties import CARRIERS, Properties
from tcad.kernels.jit import Matrix, Vector
from tcad.kernels.lanes import WIDTH, aligned_zeros
from tcad.physics.avalanche import collected_in_cooling, retention
from tcad.physics.light import absorbed_shares
from tcad.physics.mobility import Klaassen, klaassen_constants
from tcad.solver import rows
from tcad.solver.system import PIN, Models, sign_of

TWIN_GAP = 1e-11  # cm; the edge between the two sides of an interface only has to conduct well
VIRIAL = 0.18  # the pressure of a Fermi gas is n kT (1 + this n / N_c + ...)
LEAST_RADIATIVE = 1e-36  # cm^3/s; far below any effect, but a region cut off from every source keeps some carriers
NEVER = 1e100  # V/cm
AVALANCHE_MARGIN, TUNNELING_MARGIN = 36.0, 70.0  # the exponents at which each is negligible in silicon at 300 K


def new_table(nodes: int, temperature: float) -> Matrix:
    # One spare block for loads past the end, and an odd count of them so that rows fall in different cache sets.
    table = aligned_zeros((rows.ROW_COUNT, WIDTH * ((nodes // WIDTH + 2) | 1)))
    _fill_harmless(table)
    table[rows.VOLTAGE_SCALE, 0] = 1.0
    for carrier in CARRIERS:
        table[rows.KLAASSEN + carrier, : len(Klaassen._fields)] = klaassen_constants(carrier, temperature / 300)
    return table


def fill_column(table: Matrix, device: MeshedDevice, light: Light | None) -> None:
    """`table` is the column's own nodes."""
    for span, local in device.zones:
        if not local.physics.material.insulator:
            _fill_semiconductor(table[:, span], local, device.reference)
            _fill_high_field(table[:, span], local)
    _fill_geometry(table, device)
    for node, interface in interface_sites(device):
        table[rows.FIXED_CHARGE, node] += CHARGE * interface.charge * device.specified.cross_section(device.x[node])
    if light:
        _, depth = device.light_path(light)
        table[rows.ABSORPTION] = CHARGE * absorbed_shares(depth) * device.specified.cross_section(device.x)


def needed_models(table: Matrix, device: MeshedDevice, tunneling: bool) -> Models:
    physics = [local.physics for _, local in device.zones if not local.physics.material.insulator]
    return Models(
        fermi=any(layer.statistics == "fermi" for layer in physics),
        incomplete_ionization=any(layer.ionization == "incomplete" for layer in physics),
        klaassen=any(layer.mobility == "klaassen" for layer in physics),
        saturation=any(layer.velocity_saturation for layer in physics),
        avalanche=bool(table[rows.IONIZATION_ONSET].min() < NEVER),
        nonlocal_avalanche=bool(table[rows.MEAN_RETENTION].any()),
        tunneling=tunneling,
        light=device.specified.light is not None,
        heating=device.specified.thermal is not None,
    )


def _fill_harmless(table: Matrix) -> None:
    """Values that keep every formula finite in insulators and past the last node."""
    for row in (rows.GAIN, rows.DENSITY, rows.MOBILITY, rows.DOPING_MOBILITY, rows.LIFETIME, rows.SATURATION_EXPONENT):
        table[row : row + 2] = 1.0
    table[rows.BAND_LEVEL : rows.BAND_LEVEL + 2] = -100.0
    table[rows.IONIZATION_LAW : rows.IONIZATION_LAW + 2 * rows.LAW_NUMBERS] = 1.0
    table[rows.IONIZATION_ONSET] = table[rows.TUNNELING_ONSET] = NEVER


def _fill_semiconductor(table: Matrix, local: Properties, reference: float) -> None:
    """Charges are per unit volume here; `_fill_geometry` scales them."""
    physics, material = local.physics, local.physics.material
    table[rows.SEMICONDUCTOR] = 1.0
    table[rows.FIXED_CHARGE] = local.dopants[0] - local.dopants[1]
    for carrier, level in zip(CARRIERS, local.band_levels(reference), strict=True):
        holders, odds = local.binding(carrier)
        table[rows.BAND_LEVEL + carrier] = level
        table[rows.LOG_DENSITY + carrier] = level + local.bands.log_states[carrier]
        table[rows.BINDING_CHARGE + carrier], table[rows.BINDING_LEVEL + carrier] = holders, level + odds
        table[rows.DOPING_MOBILITY + carrier] = table[rows.MOBILITY + carrier] = local.doping_mobility(carrier)
        table[rows.SCATTERERS + carrier] = local.scatterers(carrier) if physics.mobility == "klaassen" else 0.0
        table[rows.LIFETIME + carrier] = local.lifetime(carrier)
        table[rows.AUGER + carrier] = material.auger[carrier] if "auger" in physics.recombination else 0.0
    table[rows.TRAPS] = "srh" in physics.recombination
    table[rows.RADIATIVE] = max(material.radiative if "radiative" in physics.recombination else 0.0, LEAST_RADIATIVE)
    shift = np.exp(material.trap_level / local.kt)
    emission = table[rows.LIFETIME + rows.HOLES] * shift + table[rows.LIFETIME] / shift
    table[rows.TRAP_EMISSION] = emission * np.exp(local.log_intrinsic)


def _fill_high_field(table: Matrix, local: Properties) -> None:
    physics = local.physics
    # Generation is left out only where it is small beside the faintest minority current, which goes as n_i^2.
    # Switching it on any later would make a density jump by many decades, however short the step.
    faintness = max(math.log(1e10 / physics.material.intrinsic_density(physics.temperature)), 0.0)
    if physics.velocity_saturation:
        for carrier in CARRIERS:
            velocity, exponent = physics.material.saturation_at(carrier, physics.temperature / 300)
            table[rows.SATURATION_SCALE + carrier] = 1 / (CHARGE * velocity)
            table[rows.SATURATION_EXPONENT + carrier] = exponent
            table[rows.UPWINDING + carrier] = (local.depleted_mobility(carrier) / velocity) ** 2
    if laws := local.ionization_laws():
        table[rows.IONIZATION_LAW : rows.IONIZATION_LAW + 2 * rows.LAW_NUMBERS] = np.reshape(laws, (-1, 1))
        table[rows.IONIZATION_ONSET] = min(law.onset(AVALANCHE_MARGIN + faintness) for law in laws)
        table[rows.RELAXATION_LENGTH] = CM_PER_UM * physics.relaxation_length
        table[rows.PRESSURE] = 2 * CHARGE * local.kt / local.bands.permittivity
        for carrier in CARRIERS if physics.statistics == "fermi" else ():
            table[rows.VIRIAL + carrier] = VIRIAL * np.exp(-local.bands.log_states[carrier])
    if law := local.tunneling_law():
        table[rows.TUNNELING_SCALE], table[rows.TUNNELING_FIELD] = law
        table[rows.TUNNELING_ONSET] = law.field / (TUNNELING_MARGIN + 2 * faintness)


def _fill_geometry(table: Matrix, device: MeshedDevice) -> None:
    nodes, edges = slice(len(device.x)), slice(len(device.x) - 1)
    length = CM_PER_UM * np.diff(device.x)
    semiconductor = table[rows.SEMICONDUCTOR, nodes]
    conducting = semiconductor[1:] * semiconductor[:-1]
    per_length = device.thermal_voltage / np.maximum(length, TWIN_GAP)
    table[rows.LENGTH, edges] = length
    table[rows.CAPACITANCE, edges] = per_length * (device.permittivity[1:] + device.permittivity[:-1]) / 2
    table[rows.CONDUCTANCE : rows.CONDUCTANCE + 2, edges] = CHARGE * per_length * conducting
    table[rows.FIELD_SCALE, edges] = per_length * conducting * (length > 0)
    table[rows.SATURATION_SCALE : rows.SATURATION_SCALE + 2, edges] *= length > 0
    table[rows.UPWINDING : rows.UPWINDING + 2] *= table[rows.FIELD_SCALE] ** 2
    if table[rows.RELAXATION_LENGTH].any():
        table[rows.RETENTION, edges], table[rows.MEAN_RETENTION, edges] = retention(
            length, table[rows.RELAXATION_LENGTH, edges] * conducting
        )
        table[rows.RETENTION, -1] = 0.0
        middles = np.cumsum(length) - length / 2
        for way, to_end in ((rows.UPWARD, middles), (rows.DOWNWARD, length.sum() - middles)):
            table[rows.COLLECTED + way, edges] = collected_in_cooling(to_end, table[rows.RELAXATION_LENGTH, edges])
    volume = table[rows.VOLUME, nodes]
    volume[1:] = CHARGE * length * conducting / 2
    volume[:-1] += CHARGE * length * conducting / 2
    if device.specified.curvature:
        _curve(table, device, CHARGE * length * conducting / 2)
    for row in (rows.FIXED_CHARGE, rows.BINDING_CHARGE, rows.BINDING_CHARGE + rows.HOLES):
        table[row, nodes] *= volume
    table[rows.FIXED_CHARGE, nodes] += CHARGE * device.sheet_charge() * device.specified.cross_section(device.x)
    table[rows.POTENTIAL, nodes] = device.neutral_potential


def _curve(table: Matrix, device: MeshedDevice, half_cells: Vector) -> None:
    """In a cylinder or a sphere, currents and charges are per unit of the junction's area."""
    specified, x, edges = device.specified, device.x, slice(len(device.x) - 1)
    middle = (x[1:] + x[:-1]) / 2
    area = specified.cross_section(middle)
    table[rows.CAPACITANCE, edges] *= area
    table[rows.TUNNELING_SCALE, edges] *= area
    for carrier in CARRIERS:
        # The top region's majority carriers come from the side, and not through the mask's edge.
        conducting = np.maximum(area, 1.0) if sign_of(carrier) == specified.regions[0].polarity else area
        table[rows.CONDUCTANCE + carrier, edges] *= conducting
        table[rows.SATURATION_SCALE + carrier, edges] /= conducting
    table[rows.VOLUME, 0] = 0.0
    table[rows.VOLUME, 1:] = half_cells * specified.cross_section((middle + x[1:]) / 2)
    table[rows.VOLUME, edges] += half_cells * specified.cross_section((middle + x[:-1]) / 2)


def fill_contact(table: Matrix, port: int, node: int, terminal: Terminal, device: MeshedDevice) -> None:
    """`table` is the whole of it, and `node` the contact's place there."""
    area = float(device.specified.cross_section(device.x[terminal.node]))
    table[rows.CONTACT_POTENTIAL, port] = terminal.potential or 0.0
    table[rows.CONTACT_COUPLING, port] = 0.0 if terminal.potential is None or terminal.image_force else PIN
    for carrier, velocity in zip(CARRIERS, terminal.velocities, strict=True):
        table[rows.CONTACT_COUPLING + rows.phi_of(carrier), port] = min(CHARGE * velocity * area, PIN)
        table[rows.PINNED + carrier, node] = math.isinf(velocity)
    if terminal.image_force:  # the barrier falls by sqrt(q E / (4 pi eps))
        permittivity = device.permittivity[terminal.node]
        table[rows.IMAGE_FORCE, port] = 4 * np.pi * (permittivity * device.thermal_voltage) ** 2 / CHARGE * area
    if terminal.potential is not None:
        table[rows.POTENTIAL, node] = terminal.potential


def fill_reservoirs(table: Matrix, device: MeshedDevice, first_index: int) -> list[Reservoir]:
    """Ties each of a column's edges to the nearest n-type and p-type regions. With no junction nothing tunnels."""
    reservoirs = device.reservoirs() if table[rows.TUNNELING_SCALE].any() else []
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
