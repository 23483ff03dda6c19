"""Laying a network's columns out in one table, and wiring them."""

import math
import operator
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from tcad.device.layout.network import Network
from tcad.device.properties import CARRIERS
from tcad.kernels import affine
from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import WIDTH, aligned_zeros
from tcad.physics.mobility import klaassen_constants
from tcad.solver import rows
from tcad.solver.filling import fill_contact, fill_reservoirs, finish_column
from tcad.solver.interfaces import list_interfaces
from tcad.solver.linear.factors import FACTOR_ENTRIES, TRANSPOSABLE_ENTRIES
from tcad.solver.materials import INERT, material_rows, needed_models
from tcad.solver.paths.steady import lay_out
from tcad.solver.system import (
    COUNTER_COUNT,
    RESERVOIR_FIELDS,
    RESPONSE_ROWS,
    ROAMING_FIELDS,
    Columns,
    Heat,
    System,
    TemperatureFit,
    Wiring,
)

Materials = dict[str | None, Matrix]  # the `material_rows` of each part

_NO_FIT = TemperatureFit(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 0, 0)))
NO_HEAT = packed(Heat(0.0, 0.0, 0.0, _NO_FIT, _NO_FIT, np.zeros((0, 0)), np.zeros(0)))


def build_system(network: Network, materials: Materials, like: System | None = None) -> System:
    """The system at a fixed temperature. Its arrays match those of `like`, the same network at another temperature."""
    sizes = [len(column.device.x) for column in network.columns]
    starts = [0, *accumulate(WIDTH * math.ceil(size / WIDTH) for size in sizes[:-1])]
    nodes, terminals, specified = starts[-1] + sizes[-1], len(network.terminals), network.main.specified
    table = _plane_table(network, materials, starts, nodes)
    contact_nodes, first_port, first_reservoir = [0] * terminals, [terminals], [0]
    reservoirs: list[tuple[int, int]] = []
    roaming: list[tuple[int, ...]] = []
    for column, start, size in zip(network.columns, starts, sizes, strict=True):
        own, device = table[:, start : start + size], column.device
        finish_column(own, device, specified.light)
        own[rows.AREA_SHARE] = column.area / network.area
        if column.sheet:
            own[rows.IN_SHEET, column.sheet.nodes] = 1.0
        for port, terminal in enumerate(device.terminals, first_port[-1]):
            contact_nodes.append(start + terminal.node)
            fill_contact(table, port, contact_nodes[port], terminal, device)
            table[rows.CONTACT_AREA, port] = column.area / network.area
            own[rows.SEGMENT, terminal.node :] = 0 if terminal is device.terminals[-1] else port
            if terminal.reach:
                places = terminal.node, terminal.reach.start, terminal.reach.stop
                roaming.append((port, terminal.held_carrier, *(start + node for node in places)))
        reservoirs += [(start + each.node, each.carrier) for each in fill_reservoirs(own, device, len(reservoirs))]
        first_port.append(len(contact_nodes))
        first_reservoir.append(len(reservoirs))

    contact_at = filled(table.shape[1], -1)
    for port in range(terminals, len(contact_nodes)):
        contact_at[contact_nodes[port]] = port
    border, count = 2 * len(contact_nodes) + len(reservoirs), len(sizes)
    layers = tuple(layer for part in network.parts.values() for layer in part.specified.physics)
    return System(
        table=table,
        nodes=nodes,
        terminals=terminals,
        models=needed_models(layers, len(reservoirs) > 0, specified.light is not None, specified.thermal is not None),
        columns=Columns(
            first_node=_indices(starts),
            end_node=_indices([*map(operator.add, starts, sizes)]),
            first_port=_indices(first_port),
            first_reservoir=_indices(first_reservoir),
            sheet_carrier=_indices([column.sheet.carrier if column.sheet else -1 for column in network.columns]),
            sheet_conductance=filled(count, 1.0),
            first_felt=np.zeros((count, 2), np.int64),
            end_felt=np.zeros((count, 2), np.int64),
        ),
        wiring=_wiring(network),
        interfaces=list_interfaces(table, network, starts, like.interfaces if like else None),
        heat=NO_HEAT,
        contact_nodes=_indices(contact_nodes),
        contact_at=contact_at,
        roaming=_indices(roaming).reshape(-1, ROAMING_FIELDS),
        reservoirs=_indices(reservoirs).reshape(-1, RESERVOIR_FIELDS),
        probes=_indices(contact_nodes),
        live=np.zeros(border, np.int64),
        first_live=np.zeros(count + 1, np.int64),
        place=np.zeros(border, np.int64),
        counters=np.zeros(COUNTER_COUNT, np.int64),
        abscissae=np.zeros(rows.ORDER + 1),
    )


def materials_of(network: Network, finer: Materials | None = None) -> Materials:
    """The material rows of each part. They are copied from `finer` if this network's nodes were taken from it."""
    return {
        name: material_rows(device) if finer is None or device.taken is None else finer[name].take(device.taken, 1)
        for name, device in network.parts.items()
    }


def _plane_table(network: Network, materials: Materials, starts: list[int], nodes: int) -> Matrix:
    # One spare block for loads past the end, and an odd count of them so that rows fall in different cache sets.
    table = aligned_zeros((rows.ROW_COUNT, WIDTH * ((nodes // WIDTH + 2) | 1)))
    for column, (start, end) in zip(network.columns, pairwise([*starts, table.shape[1]]), strict=True):
        last = start + len(column.device.x)
        table[: rows.MATERIAL_END, start:last], table[: rows.MATERIAL_END, last:end] = materials[column.part], INERT
    lay_out(table, nodes, network.thermal_voltage)
    table[rows.MOBILITY : rows.MOBILITY + 2] = table[rows.DOPING_MOBILITY : rows.DOPING_MOBILITY + 2]
    table[rows.GAIN : rows.GAIN + 2] = table[rows.DENSITY : rows.DENSITY + 2] = table[rows.VOLTAGE_SCALE, 0] = 1.0
    if any(layer.mobility == "klaassen" for layer in network.main.specified.physics):
        for carrier in CARRIERS:
            constants = klaassen_constants(carrier, network.main.temperature / 300)
            table[rows.KLAASSEN + carrier, : len(constants)] = constants
    return table


def filled(shape: int | tuple[int, ...], value: float) -> Matrix:
    """As `np.full`, which takes several times as long for a small array."""
    array = np.empty(shape, type(value))
    array.fill(value)
    return array


def _indices(values: Any) -> Matrix:
    return np.array(values, np.int64)


def _wiring(network: Network) -> Wiring:
    terminals, contacts, resistors = network.terminals, network.contacts, network.resistors
    ports = len(terminals) + len(contacts)
    incidence = np.zeros((len(resistors), ports))
    for row, resistor in enumerate(resistors):
        incidence[row, len(terminals) :] = [resistor.shares.get(contact, 0.0) for contact in contacts]
    return Wiring(
        terminal_of=_indices([*range(len(terminals)), *(terminals.index(name) for _, name in contacts)]),
        column_of=_indices([-1] * len(terminals) + [column for column, _ in contacts]),
        joined_to=np.arange(len(terminals)),
        sensed=np.arange(len(terminals)),
        behind_resistor=_indices(incidence.any(axis=0)) if resistors else np.zeros(ports, np.int64),
        incidence=incidence,
        resistance=np.array([each.resistance * network.area / network.thermal_voltage for each in resistors]),
        sheet_column=_indices([each.sheet_column for each in resistors]),
    )


def workspace_arrays(system: System, dtype: type, transposable: bool = False) -> tuple[Matrix, ...]:
    """The fields of a real or a complex workspace. A transposable one has room for the noise's solves."""
    columns, border = system.columns, len(system.live)
    slots = 2 * _most_in_a_column(columns.first_port) + _most_in_a_column(columns.first_reservoir)
    readings = border + len(columns.first_node)
    entries = TRANSPOSABLE_ENTRIES if transposable else FACTOR_ENTRIES
    sides = system.terminals + transposable * (readings + len(system.wiring.resistance))
    return (
        aligned_zeros((system.nodes + len(system.interfaces.sites), entries), dtype),
        aligned_zeros((slots, RESPONSE_ROWS, system.table.shape[1]), dtype),
        np.zeros((slots, readings), dtype),
        np.zeros((border, border + sides), dtype),
        np.zeros((border, affine.SIZE), dtype),
    )


def _most_in_a_column(firsts: Matrix) -> int:
    return int(max(end - first for first, end in pairwise(firsts.tolist())))
