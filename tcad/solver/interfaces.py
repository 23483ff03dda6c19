"""Listing a network's band steps and interface traps for the kernels."""

import math
from collections.abc import Sequence

import numpy as np

from tcad.constants import CHARGE
from tcad.device.interfaces import band_steps, interface_sites
from tcad.device.layout.network import Network
from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import WIDTH
from tcad.physics.interfaces import TRAP_CAPTURE
from tcad.solver import rows
from tcad.solver.equations import traps
from tcad.solver.equations.cells import TWIN_GAP
from tcad.solver.system import STEP_FIELDS, Interfaces

LEVEL_SPACING = 1.5  # kT; the ripple that this leaves in the traps' capacitance is 1e-4
MOST_LEVELS = 1000  # at one interface
_NONE = np.zeros(0, np.int64)
NO_INTERFACES = packed(
    Interfaces(_NONE.reshape(0, STEP_FIELDS), _NONE, _NONE, np.zeros(1, np.int64), np.zeros((traps.LEVEL_ROWS, 0)))
)


def list_interfaces(table: Matrix, network: Network, starts: Sequence[int], like: Interfaces | None) -> Interfaces:
    """Lists band steps and traps. `starts` are the columns' first nodes. A site gets as many levels as in `like`."""
    steps, sites = [], list[int]()
    levels, first_level = [NO_INTERFACES.levels], [0]
    for column, start in zip(network.columns, starts, strict=True):
        device = column.device
        for step in band_steps(device):
            edge, carrier = start + step.edge, step.carrier
            high_side = int(table[rows.BAND_LEVEL + carrier, edge : edge + 2].argmin())
            area = table[rows.CONDUCTANCE + carrier, edge] * TWIN_GAP / (CHARGE * device.thermal_voltage)
            steps.append((edge, carrier, high_side))
            log_states = _log_states(table, carrier, edge + high_side)
            table[rows.EMISSION + carrier, edge] = area * step.current * math.exp(-log_states)
        for node, interface in interface_sites(device):
            if interface.traps or interface.recombination_velocity:
                per_area = CHARGE * float(device.specified.cross_section(device.x[node]))
                density = per_area * interface.traps * device.thermal_voltage
                count = int(np.diff(like.first_level)[len(sites)]) - 1 if like else None
                sites.append(start + node)
                levels.append(_levels(table, start + node, density, per_area * interface.recombination_velocity, count))
                first_level.append(first_level[-1] + levels[-1].shape[1])
    if not steps and not sites:
        return NO_INTERFACES
    site_at = np.full(table.shape[1] if sites else 0, -1)
    site_at[sites] = range(len(sites))
    return Interfaces(
        steps=np.array(steps, np.int64).reshape(-1, STEP_FIELDS),
        sites=np.array(sites, np.int64),
        site_at=site_at,
        first_level=np.array(first_level),
        levels=np.concatenate([*levels, np.zeros((traps.LEVEL_ROWS, -first_level[-1] % WIDTH))], axis=1),
    )


def _log_states(table: Matrix, carrier: int, node: int) -> float:
    return float(table[rows.LOG_DENSITY + carrier, node] - table[rows.BAND_LEVEL + carrier, node])


def _levels(table: Matrix, node: int, density: float, coupling: float, count: int | None) -> Matrix:
    """A site's levels: traps of `density` C/cm^2 per kT, and an uncharged level for a recombination velocity."""
    gap = -float(table[rows.BAND_LEVEL, node] + table[rows.BAND_LEVEL + rows.HOLES, node])
    log_electrons, log_holes = _log_states(table, rows.ELECTRONS, node), _log_states(table, rows.HOLES, node)
    if count is None:
        count = min(2 * math.ceil(gap / (2 * LEVEL_SPACING)), MOST_LEVELS) if density else 0
    depths = np.append((np.arange(count) + 0.5) / max(count, 1) * gap, (gap + log_electrons - log_holes) / 2)
    levels = np.zeros((traps.LEVEL_ROWS, count + 1))
    levels[traps.RELEASE] = np.exp(log_electrons - depths)
    levels[traps.RELEASE + rows.HOLES] = np.exp(log_holes - gap + depths)
    levels[traps.CHARGE, :count] = np.sign(depths[:count] - gap / 2) * density * gap / max(count, 1)
    levels[traps.COUPLING] = TRAP_CAPTURE * abs(levels[traps.CHARGE])
    levels[traps.COUPLING, count] = coupling
    return levels
