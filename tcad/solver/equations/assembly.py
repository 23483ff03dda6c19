"""The one assembly: every term of the three equations and its derivatives, at the present state."""

import math

from tcad.kernels.jit import Matrix, kernel
from tcad.solver import rows
from tcad.solver.equations.fluxes import assemble_fluxes
from tcad.solver.equations.generation import assemble_generation, measure_segments
from tcad.solver.equations.nodes import assemble_charges, assemble_mobility, assemble_recombination
from tcad.solver.system import PIN, System, sign_of

FLAT_BAND_LOWERING = 0.01  # kT; keeps the image force's slope finite where the field passes through zero


@kernel
def assemble(system: System, rate: float) -> None:
    t, nodes, models = system.table, system.nodes, system.models
    assemble_charges(t, nodes, models)
    assemble_recombination(t, nodes)
    for carrier in range(2):
        if models.klaassen:
            assemble_mobility(t, nodes, carrier, models.holes if carrier else models.electrons)
        assemble_fluxes(t, nodes, carrier, models)
    if models.avalanche:
        measure_segments(t, system.contact_nodes)
    if models.avalanche or models.tunneling:
        assemble_generation(t, nodes, models, system.reservoirs, rate)
    for contact in range(len(system.contact_nodes)):
        assemble_contact_charge(t, contact, system.contact_nodes[contact])
        for carrier in range(2):
            _assemble_contact_current(t, contact, system.contact_nodes[contact], carrier)


@kernel
def assemble_contact_charge(t: Matrix, contact: int, node: int) -> None:
    """A metal holds the potential. The image force lets it give way by the square root of the field."""
    shortfall = t[rows.VOLTAGE, contact] + t[rows.CONTACT_POTENTIAL, contact] - t[rows.POTENTIAL, node]
    coupling, image = t[rows.CONTACT_COUPLING, contact], t[rows.IMAGE_FORCE, contact]
    t[rows.INJECTION, contact] = shortfall * (coupling + image * (abs(shortfall) + FLAT_BAND_LOWERING))
    t[rows.INJECTION_BY_OWN, contact] = -coupling - image * (2 * abs(shortfall) + FLAT_BAND_LOWERING)


@kernel
def _assemble_contact_current(t: Matrix, contact: int, node: int, carrier: int) -> None:
    """A contact holds a carrier's Fermi level, or exchanges the carrier at a finite velocity: q v (n - n_0)."""
    equation = rows.phi_of(carrier)
    coupling = t[rows.CONTACT_COUPLING + equation, contact]
    shortfall = t[rows.VOLTAGE, contact] - t[rows.FERMI + carrier, node]
    if coupling == PIN or coupling == 0.0:
        t[rows.INJECTION + equation, contact] = coupling * shortfall
        t[rows.INJECTION_BY_OWN + equation, contact] = -coupling
        return
    sign, gain = sign_of(carrier), t[rows.GAIN + carrier, node]
    outflow = coupling * t[rows.DENSITY + carrier, node]
    excess = -outflow * math.expm1(-sign * shortfall)
    t[rows.INJECTION + equation, contact] = sign * excess
    t[rows.INJECTION_BY_OWN + equation, contact] = -gain * excess - outflow * math.exp(-sign * shortfall)
    t[rows.INJECTION_BY_POTENTIAL + equation, contact] = gain * excess
