"""Assembly at the contacts: the node that each one sits on, and what it injects."""

import math

from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.system import END_NODE, FIRST_NODE, HOME_NODE, PIN, ROAMING_CARRIER, ROAMING_PORT, System, sign_of

FLAT_BAND_LOWERING = 0.01  # kT; keeps the image force's slope finite where the field passes through zero
SAME_LEVEL = 1e-9  # kT
RETURN, LEAVE = 1.0, 2.0  # kT of depletion: below the first a roaming contact returns home, above the second it moves


@kernel
def contact_level(t: Matrix, port: int) -> float:
    """A contact's voltage in the device's own kT/q."""
    return t[rows.VOLTAGE, port] * t[rows.VOLTAGE_SCALE, 0]


@kernel
def assemble_contacts(system: System) -> None:
    for port in range(system.terminals, len(system.contact_nodes)):
        assemble_contact_charge(system.table, port, system.contact_nodes[port])
        for carrier in range(2):
            _assemble_contact_current(system.table, port, system.contact_nodes[port], carrier)


@kernel
def assemble_contact_charge(t: Matrix, port: int, node: int) -> None:
    """A metal fixes the potential, apart from the image-force lowering, which goes as the root of the field."""
    shortfall = contact_level(t, port) + t[rows.CONTACT_POTENTIAL, port] - t[rows.POTENTIAL, node]
    coupling, image = t[rows.CONTACT_COUPLING + rows.PSI, port], t[rows.IMAGE_FORCE, port]
    t[rows.INJECTION + rows.PSI, port] = shortfall * (coupling + image * (abs(shortfall) + FLAT_BAND_LOWERING))
    t[rows.INJECTION_BY_OWN + rows.PSI, port] = -coupling - image * (2 * abs(shortfall) + FLAT_BAND_LOWERING)


@kernel
def _assemble_contact_current(t: Matrix, port: int, node: int, carrier: int) -> None:
    """A contact holds a carrier's Fermi level, or exchanges the carrier at a finite velocity: q v (n - n_0)."""
    equation = rows.phi_of(carrier)
    coupling = t[rows.CONTACT_COUPLING + equation, port]
    shortfall = contact_level(t, port) - t[rows.FERMI + carrier, node]
    if coupling == PIN or coupling == 0.0:
        t[rows.INJECTION + equation, port] = coupling * shortfall
        t[rows.INJECTION_BY_OWN + equation, port] = -coupling
        return
    sign, gain = sign_of(carrier), t[rows.GAIN + carrier, node]
    outflow = coupling * t[rows.DENSITY + carrier, node]
    excess = -outflow * math.expm1(-sign * shortfall)
    t[rows.INJECTION + equation, port] = sign * excess
    t[rows.INJECTION_BY_OWN + equation, port] = -gain * excess - outflow * math.exp(-sign * shortfall)
    t[rows.INJECTION_BY_POTENTIAL + equation, port] = gain * excess


@kernel
def follow_neutral_regions(system: System) -> None:
    """Moves each `auto` contact out of a depletion layer, since a real base is fed from the side wherever neutral."""
    t = system.table
    for index in range(len(system.roaming)):
        contact = system.roaming[index]
        port, carrier = contact[ROAMING_PORT], contact[ROAMING_CARRIER]
        node = home = contact[HOME_NODE]
        if depletion_at(t, port, carrier, home) > RETURN:
            fullest = home
            for i in range(contact[FIRST_NODE], contact[END_NODE]):
                if _log_density(t, port, carrier, i) > _log_density(t, port, carrier, fullest):
                    fullest = i
            most = _log_density(t, port, carrier, fullest)
            if _log_density(t, port, carrier, home) < most - RETURN:
                node = system.contact_nodes[port]
                if _log_density(t, port, carrier, node) < most - LEAVE:
                    node = fullest
        if node != system.contact_nodes[port]:
            _move_contact(system, port, carrier, node)


@kernel
def resume_contacts(system: System) -> None:
    """Finds the roaming contacts of a stored state: each is where the Fermi level equals its voltage."""
    t = system.table
    for index in range(len(system.roaming)):
        contact = system.roaming[index]
        port, carrier = contact[ROAMING_PORT], contact[ROAMING_CARRIER]
        node, fermi, voltage = system.contact_nodes[port], rows.FERMI + carrier, contact_level(t, port)
        if abs(t[fermi, node] - voltage) > SAME_LEVEL:
            for i in range(contact[FIRST_NODE], contact[END_NODE]):
                if abs(t[fermi, i] - voltage) < abs(t[fermi, node] - voltage):
                    node = i
            _move_contact(system, port, carrier, node)


@kernel
def _log_density(t: Matrix, port: int, carrier: int, i: int) -> float:
    """The log density that the carrier would have at a node, in equilibrium with the contact."""
    return sign_of(carrier) * (t[rows.POTENTIAL, i] - contact_level(t, port)) + t[rows.LOG_DENSITY + carrier, i]


@kernel
def depletion_at(t: Matrix, port: int, carrier: int, i: int) -> float:
    """How depleted a node is: ln of the net doping over the carrier's density in equilibrium with the contact."""
    return math.log(abs(t[rows.FIXED_CHARGE, i]) / t[rows.VOLUME, i]) - _log_density(t, port, carrier, i)


@kernel
def _move_contact(system: System, port: int, carrier: int, node: int) -> None:
    t, old = system.table, system.contact_nodes[port]
    system.contact_at[old], t[rows.PINNED + carrier, old] = -1, 0.0
    system.contact_at[node], t[rows.PINNED + carrier, node] = port, 1.0
    system.contact_nodes[port] = node
    above, below = t[rows.SEGMENT, old - 1], t[rows.SEGMENT, old]
    for edge in range(min(old, node), max(old, node)):
        t[rows.SEGMENT, edge] = above if node > old else below
    system.probes[port - 1] = min(system.probes[port - 1], node - 1)
    system.probes[port] = max(system.probes[port], node)
