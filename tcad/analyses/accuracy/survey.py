"""The error indicators of each part, over solutions from all over an analysis."""

from typing import NamedTuple

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.meshed import MeshedDevice
from tcad.figures.interpolation import spread
from tcad.kernels.lanes import aligned_zeros
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.adaptation import indicators
from tcad.solver.paths import steady
from tcad.solver.solver import Solver

SAMPLED_COLUMNS = 5  # of a stripe


class PartSurvey(NamedTuple):
    """One part's error indicators. The arrays are (row, node), over the part's own nodes."""

    device: MeshedDevice
    found: Array  # the rows of `indicators`
    table: Array
    equilibrium: Array


def survey_parts(solver: Solver, states: Array) -> dict[str | None, PartSurvey]:
    network, found = solver.network, aligned_zeros((indicators.ROW_COUNT, solver.table.shape[1]))
    sampled = {part: _sampled_columns(network.columns_of(part)) for part in network.parts}
    columns = [column for each in sampled.values() for column in each]
    for column in columns:
        nodes = solver.nodes_of(column)
        _describe_column(found[:, nodes], solver.table[:, nodes], network.columns[column].device)
    scales = [network.area / network.columns[column].device.area for column in columns]
    present = solver.snapshot()
    steady.survey(solver.system, states, np.array(columns), np.array(scales), found)
    solver.restore(present)
    surveys = {}
    for part, (first, *others) in sampled.items():
        nodes = solver.nodes_of(first)
        for column in others:
            np.maximum(found[:, nodes], found[:, solver.nodes_of(column)], out=found[:, nodes])
        arrays = found[:, nodes], solver.table[:, nodes], solver.equilibrium.state[:, nodes]
        surveys[part] = PartSurvey(network.parts[part], *arrays)
    return surveys


def _sampled_columns(columns: list[int]) -> list[int]:
    return [columns[k] for k in spread(len(columns), SAMPLED_COLUMNS)] if len(columns) > 1 else columns


def _describe_column(found: Array, table: Array, device: MeshedDevice) -> None:
    found[indicators.INTRINSIC] = np.exp((table[rows.LOG_DENSITY] + table[rows.LOG_DENSITY + rows.HOLES]) * 0.5)
    found[indicators.DOPING] = abs(device.donors - device.acceptors) + found[indicators.INTRINSIC]
    length, volume = table[rows.LENGTH], table[rows.VOLUME]
    section = device.specified.cross_section(device.x) if device.specified.curvature else 1.0
    np.divide(CM_PER_UM, length, out=found[indicators.PER_LENGTH], where=length > 0)
    np.divide(CHARGE * CM_PER_UM * section, volume, out=found[indicators.PER_VOLUME], where=volume > 0)
