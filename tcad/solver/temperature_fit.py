"""Fitting the table's rows over temperature."""

import math

import numpy as np

from tcad.deck.sections.thermal import Thermal
from tcad.device.layout.network import Network
from tcad.kernels.jit import Matrix, Stack, Vector
from tcad.solver import rows
from tcad.solver.building import build_system, materials_of
from tcad.solver.equations import traps
from tcad.solver.heat.balance import SCRATCH_ROWS
from tcad.solver.system import FREE, HELD_RISE, STATUS_COUNT, Heat, System, TemperatureFit

LEAST_RESISTANCE = 1e-30  # K/W; a resistance of 0 is then no special case
# Generation is switched on at the ambient's fields, which are the lowest, so that it never jumps with temperature.
KEPT_ROWS = (rows.IONIZATION_ONSET, rows.TUNNELING_ONSET)
FITTED_ROWS = [row for row in range(rows.STATE_ROWS, rows.FIXED_END) if row not in KEPT_ROWS]
FITTED_ROWS += [rows.MOBILITY + rows.ELECTRONS, rows.MOBILITY + rows.HOLES]


def with_heat(system: System, network: Network, thermal: Thermal) -> System:
    """Adds self-heating to `system`, which is the unsolved system of `network` at the ambient temperature."""
    ambient, table = network.main.temperature, system.table
    span = math.log(thermal.max_temperature / ambient)
    degree = 3 + math.ceil(5.5 * span)  # leaves about 1e-5 in any row
    places = -np.cos(np.pi * np.arange(1, degree + 1) / degree)  # Chebyshev's points, but for the ambient's at -1
    networks = (network.at_temperature(ambient * math.exp(span * (x + 1) / 2)) for x in places)
    hot = [build_system(each, materials_of(each), system) for each in networks]
    table_fit = _fit(table, [each.table for each in hot], places, FITTED_ROWS, [rows.TRAP_EMISSION])
    fixed_levels, levels = list(range(traps.REFERENCE)), [each.interfaces.levels for each in hot]
    level_fit = _fit(system.interfaces.levels, levels, places, fixed_levels, fixed_levels)

    resistances, capacitances = np.transpose(thermal.stages)
    watts = network.thermal_voltage * network.area
    table[rows.THERMAL_RESISTANCE, : len(resistances)] = np.maximum(resistances, LEAST_RESISTANCE) * watts
    table[rows.THERMAL_TIME, : len(resistances)] = resistances * capacitances
    gaps = -(table[rows.BAND_LEVEL] + table[rows.BAND_LEVEL + rows.HOLES])  # a photon brings at least the gap
    photon_power = float((gaps * table[rows.ABSORPTION]) @ table[rows.AREA_SHARE])
    status, scratch = np.zeros(STATUS_COUNT), np.zeros((SCRATCH_ROWS, table.shape[1]))
    status[HELD_RISE] = FREE
    rise = thermal.max_temperature - ambient
    return system._replace(heat=Heat(ambient, rise, photon_power, table_fit, level_fit, scratch, status))


def _fit(cold: Matrix, hot: list[Matrix], places: Vector, chosen: list[int], exponential: list[int]) -> TemperatureFit:
    """Fits each row that changes as its value in `cold`, plus (1 + x) times a polynomial in x."""
    changing = [row for row in chosen if (hot[-1][row] != cold[row]).any()]
    logarithmic = np.array([row in exponential for row in changing], bool)
    base, values = cold[changing], np.array([each[changing] for each in hot])
    changes = values - base
    changes[:, logarithmic] = np.log1p(changes[:, logarithmic] / np.where(base, base, 1.0)[logarithmic])
    inverse = np.linalg.inv((1 + places)[:, None] * np.vander(places))
    terms: Stack = np.concatenate([base[None], np.tensordot(inverse, changes, 1)]).swapaxes(0, 1).copy()
    return TemperatureFit(np.array(changing, np.int64), logarithmic.astype(np.int64), terms)
