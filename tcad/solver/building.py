"""Laying a network's columns out in one table, and wiring them."""

import math
from itertools import accumulate
from typing import Any

import numpy as np

from tcad.device.layout.network import Network
from tcad.kernels import affine
from tcad.kernels.entries import packed
from tcad.kernels.jit import Matrix
from tcad.kernels.lanes import WIDTH, aligned_zeros
from tcad.solver import rows
from tcad.solver.filling import fill_column, fill_contact, fill_reservoirs, needed_models, new_table
from tcad.solver.interfaces import list_interfaces
from tcad.solver.linear.factors import FACTOR_ENTRIES, TRANSPOSABLE_ENTRIES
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

_NO_FIT = TemperatureFit(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 0, 0)))
NO_HEAT = packed(Heat(0.0, 0.0, 0.0, _NO_FIT, _NO_FIT, np.zeros((0, 0)), np.zeros(0)))


def build_system(network: Network, like: System | None = None) -> System:
    """At a fixed temperature. `like` is the same network at another, whose arrays this one's are to match."""
    sizes = [len(column.device.x) for column in network.columns]
    starts = [0, *accumulate(WIDTH * math.ceil(size / WIDTH) for size in sizes[:-1])]
    nodes, terminals = starts[-1] + sizes[-1], len(network.terminals)
    table = new_table(nodes, network.main.temperature)
    contact_nodes, first_port, first_reservoir = [0] * terminals, [terminals], [0]
    reservoirs: list[tuple[int, int]] = []
    roaming: list[tuple[int, ...]] = []
    for column, start, size in zip(network.columns, starts, sizes, strict=True):
        own, device = table[:, start : start + size], column.device
        fill_column(own, device, network.main.specified.light)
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

    contact_at = np.full(table.shape[1], -1)
    contact_at[contact_nodes[terminals:]] = range(terminals, len(contact_nodes))
    border = 2 * len(contact_nodes) + len(reservoirs)
    return System(
        table=table,
        nodes=nodes,
        terminals=terminals,
        models=needed_models(table, network.main, tunneling=len(reservoirs) > 0),
        columns=Columns(
            first_node=_indices(starts),
            end_node=_indices(starts) + sizes,
            first_port=_indices(first_port),
            first_reservoir=_indices(first_reservoir),
            sheet_carrier=_indices([column.sheet.carrier if column.sheet else -1 for column in network.columns]),
            sheet_conductance=np.ones(len(sizes)),
            first_felt=np.zeros((len(sizes), 2), np.int64),
            end_felt=np.zeros((len(sizes), 2), np.int64),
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
        first_live=np.zeros(len(sizes) + 1, np.int64),
        place=np.zeros(border, np.int64),
        counters=np.zeros(COUNTER_COUNT, np.int64),
        abscissae=np.zeros(rows.ORDER + 1),
    )


def _indices(values: list[Any]) -> Matrix:
    return np.array(values, np.int64)


def _wiring(network: Network) -> Wiring:
    terminals, contacts, resistors = network.terminals, network.contacts, network.resistors
    incidence = np.zeros((len(resistors), len(terminals) + len(contacts)))
    for shares, resistor in zip(incidence, resistors, strict=True):
        shares[len(terminals) :] = [resistor.shares.get(contact, 0.0) for contact in contacts]
    return Wiring(
        terminal_of=_indices([*range(len(terminals)), *(terminals.index(name) for _, name in contacts)]),
        column_of=_indices([-1] * len(terminals) + [column for column, _ in contacts]),
        joined_to=np.arange(len(terminals)),
        sensed=np.arange(len(terminals)),
        behind_resistor=_indices([shares.any() for shares in incidence.T]),
        incidence=incidence,
        resistance=np.array([each.resistance * network.area / network.thermal_voltage for each in resistors]),
        sheet_column=_indices([each.sheet_column for each in resistors]),
    )


def workspace_arrays(system: System, dtype: type, transposable: bool = False) -> tuple[Matrix, ...]:
    """The fields of a real or a complex workspace. A transposable one has room for the noise's solves."""
    columns, border = system.columns, len(system.live)
    ports, reservoirs = columns.first_port, columns.first_reservoir
    slots = 2 * int((ports[1:] - ports[:-1]).max()) + int((reservoirs[1:] - reservoirs[:-1]).max())
    readings = border + len(columns.first_node)
    shapes = (
        (system.nodes + len(system.interfaces.sites), TRANSPOSABLE_ENTRIES if transposable else FACTOR_ENTRIES),
        (slots, RESPONSE_ROWS, system.table.shape[1]),
        (slots, readings),
        (border, border + system.terminals + transposable * (readings + len(system.wiring.resistance))),
        (border, affine.SIZE),
    )
    return tuple(aligned_zeros(shape, dtype) for shape in shapes)
