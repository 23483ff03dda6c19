"""The one assembly: every term of the three equations and its derivatives, at the present state."""

from tcad.kernels.jit import kernel
from tcad.solver.equations.avalanche import measure_segments
from tcad.solver.equations.contacts import assemble_contacts, follow_neutral_regions
from tcad.solver.equations.emission import assemble_emission
from tcad.solver.equations.felt_field import assemble_felt_field, find_felt_edges
from tcad.solver.equations.fluxes import assemble_fluxes
from tcad.solver.equations.generation import assemble_generation
from tcad.solver.equations.nodes import assemble_charges, assemble_light, assemble_mobility, assemble_recombination
from tcad.solver.equations.sheets import assemble_sheets
from tcad.solver.equations.traps import assemble_surface_recombination
from tcad.solver.system import System


@kernel
def assemble(system: System, rate: float) -> None:
    t, nodes, models = system.table, system.nodes, system.models
    assemble_charges(t, nodes, models)
    assemble_recombination(t, nodes)
    assemble_surface_recombination(system)
    if models.light:
        assemble_light(t, nodes)
    if models.klaassen:
        assemble_mobility(t, nodes)
    for carrier in range(2):
        assemble_fluxes(t, nodes, carrier, models)
    assemble_emission(system)
    assemble_sheets(system)
    follow_neutral_regions(system)
    if models.avalanche:
        measure_segments(system)
    if models.nonlocal_avalanche:
        assemble_felt_field(t, nodes)
    if models.avalanche or models.tunneling:
        assemble_generation(t, nodes, models, system.reservoirs, rate)
    if models.nonlocal_avalanche:
        find_felt_edges(system)
    assemble_contacts(system)
