"""The rows of the table that a node's material and doping set, whatever the mesh around it."""

import math
from functools import lru_cache

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.meshed import MeshedDevice
from tcad.device.properties import CARRIERS, LayerPhysics, Properties
from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.solver import rows
from tcad.solver.system import Models

VIRIAL = 0.18  # the pressure of a Fermi gas is n kT (1 + this n / N_c + ...)
LEAST_RADIATIVE = 1e-36  # cm^3/s; far below any effect, but a region cut off from every source keeps some carriers
NEVER = 1e100  # V/cm
AVALANCHE_MARGIN, TUNNELING_MARGIN = 36.0, 70.0  # the exponents at which each is negligible in silicon at 300 K
RECENT_LAYERS = 32


def _inert_column() -> Matrix:
    """Values that keep every formula finite in insulators and past the last node."""
    column = np.zeros((rows.MATERIAL_END, 1))
    for row in (rows.DOPING_MOBILITY, rows.LIFETIME, rows.SATURATION_EXPONENT):
        column[row : row + 2] = 1.0
    column[rows.BAND_LEVEL : rows.BAND_LEVEL + 2] = -100.0
    column[rows.IONIZATION_LAW : rows.IONIZATION_LAW + 2 * rows.LAW_NUMBERS] = 1.0
    column[rows.IONIZATION_ONSET] = column[rows.TUNNELING_ONSET] = NEVER
    return column


INERT = _inert_column()


def material_rows(device: MeshedDevice) -> Matrix:
    """The table's rows up to MATERIAL_END for one column, with the potential at which each node is neutral."""
    table = np.empty((rows.MATERIAL_END, len(device.x)))
    for span, local in device.zones:
        own = table[:, span]
        own[:] = _uniform_column(local.physics)
        own[rows.PERMITTIVITY] = local.bands.permittivity
        if not local.physics.material.insulator:
            _fill_doped(own, local, device.reference)
    table[rows.DEPTH], table[rows.HEIGHT] = device.x, device.x[-1] - device.x
    table[rows.POTENTIAL] = device.neutral_potential
    return table


@lru_cache(RECENT_LAYERS)
def needed_models(layers: tuple[LayerPhysics, ...], tunneling: bool, light: bool, heating: bool) -> Models:
    physics = [layer for layer in layers if not layer.material.insulator]
    ionising = [layer for layer in physics if layer.ionization_laws]
    models = Models(
        fermi=any(layer.statistics == "fermi" for layer in physics),
        incomplete_ionization=any(layer.ionization == "incomplete" for layer in physics),
        klaassen=any(layer.mobility == "klaassen" for layer in physics),
        saturation=any(layer.velocity_saturation for layer in physics),
        avalanche=bool(ionising),
        nonlocal_avalanche=any(layer.relaxation_length > 0 for layer in ionising),
        tunneling=tunneling,
        light=light,
        heating=heating,
    )
    return packed(models)


@lru_cache(RECENT_LAYERS)
def _uniform_column(physics: LayerPhysics) -> Matrix:
    """The rows whose values are the same at all of a layer's nodes."""
    material, column = physics.material, INERT.copy()
    if material.insulator:
        return column
    values = column[:, 0]
    values[rows.SEMICONDUCTOR], values[rows.TRAPS] = 1.0, "srh" in physics.recombination
    values[rows.RADIATIVE] = max(material.radiative if "radiative" in physics.recombination else 0.0, LEAST_RADIATIVE)
    for carrier in CARRIERS:
        values[rows.AUGER + carrier] = material.auger[carrier] if "auger" in physics.recombination else 0.0
        if physics.velocity_saturation:
            velocity, exponent = material.saturation_at(carrier, physics.temperature / 300)
            values[rows.SATURATION_SCALE + carrier] = 1 / (CHARGE * velocity)
            values[rows.SATURATION_EXPONENT + carrier] = exponent
    # Generation is left out only where it is small beside the smallest minority current, which goes as n_i^2.
    # Switching it on any later would make a density jump by many decades, however short the step.
    extra_margin = max(math.log(1e10 / material.intrinsic_density(physics.temperature)), 0.0)
    if laws := physics.ionization_laws:
        values[rows.IONIZATION_LAW : rows.IONIZATION_LAW + 2 * rows.LAW_NUMBERS] = *laws[0], *laws[1]
        values[rows.IONIZATION_ONSET] = min(law.onset(AVALANCHE_MARGIN + extra_margin) for law in laws)
        values[rows.RELAXATION_LENGTH] = CM_PER_UM * physics.relaxation_length
    if law := physics.tunneling_law:
        values[rows.TUNNELING_SCALE], values[rows.TUNNELING_FIELD] = law
        values[rows.TUNNELING_ONSET] = law.field / (TUNNELING_MARGIN + 2 * extra_margin)
    return column


def _fill_doped(table: Matrix, local: Properties, reference: float) -> None:
    """Fills the rows that vary with the doping, or with the germanium fraction."""
    physics, bands = local.physics, local.bands
    table[rows.FIXED_CHARGE] = local.dopants[0] - local.dopants[1]
    lifetimes = [local.lifetime(carrier) for carrier in CARRIERS]
    for carrier, level in zip(CARRIERS, local.band_levels(reference), strict=True):
        table[rows.BAND_LEVEL + carrier] = level
        table[rows.LOG_DENSITY + carrier] = level + bands.log_states[carrier]
        table[rows.DOPING_MOBILITY + carrier] = mobility = local.doping_mobility(carrier)
        table[rows.LIFETIME + carrier] = lifetimes[carrier]
        if physics.ionization == "incomplete":
            holders, odds = local.binding(carrier)
            table[rows.BINDING_CHARGE + carrier], table[rows.BINDING_LEVEL + carrier] = holders, level + odds
        if physics.mobility == "klaassen":
            table[rows.SCATTERERS + carrier], mobility = local.scatterers(carrier), local.depleted_mobility(carrier)
        if physics.velocity_saturation:
            velocity, _ = physics.material.saturation_at(carrier, physics.temperature / 300)
            table[rows.UPWINDING + carrier] = (mobility / velocity) ** 2
        if physics.ionization_laws and physics.statistics == "fermi":
            table[rows.VIRIAL + carrier] = VIRIAL * np.exp(-bands.log_states[carrier])
    shift = np.exp(physics.material.trap_level / local.kt)
    table[rows.TRAP_EMISSION] = (lifetimes[1] * shift + lifetimes[0] / shift) * np.exp(local.log_intrinsic)
    if physics.ionization_laws:
        table[rows.PRESSURE] = 2 * CHARGE * local.kt / bands.permittivity
