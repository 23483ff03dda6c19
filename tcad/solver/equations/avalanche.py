"""Assembly of impact ionisation on the edges."""

from tcad.kernels.elementary import maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, add_to, any_lane, largest, load, store, where, zero
from tcad.physics.avalanche import Chynoweth, heating_weight, ionization_coefficient, pairs_in_cooling
from tcad.solver import rows
from tcad.solver.equations.felt_field import HeatingSlopes, edge_field, edge_heating
from tcad.solver.equations.fluxes import across
from tcad.solver.system import System

LARGEST_GAIN = 1.0  # limit of alpha h on an edge; from 2 densities could turn negative. Good meshes stay far below.
RESOLVED = 1e-9  # a current below this share of the terms that it is the difference of has no reliable sign
SEED_SHARE = 1e-8  # of the mean current density
SEEDED_BIAS = 500.0  # kT/q across a segment; no floating region reaches this by itself
SHARED_SCALE = 1e-5  # times RESOLVED: the rounding in a column's part of a shared current
CHARGING_SCALE = 1e-5  # times RESOLVED: the rounding in the displacement current, as a depletion edge passes it on


@kernel
def measure_segments(system: System) -> None:
    """Stores each segment's scale of current, and the seed current that ionises besides the carriers' own.

    Columns that break down together must share the current. Starting from a cold junction's leakage, a column's current
    would rise by many decades within the rounding of its voltage, and the shares would be undetermined. So each segment
    with more than SEEDED_BIAS across it also multiplies SEED_SHARE of the mean current density, much as the light of a
    real avalanche seeds its surroundings. A device of one column gets no seed.
    """
    t, shared = system.table, _shared_current(system)
    for port in range(system.terminals, len(system.contact_nodes) - 1):
        first, end = system.contact_nodes[port], system.contact_nodes[port + 1]
        if t[rows.SEGMENT, first] == port:
            greatest = zero()
            for i in range(first, end, WIDTH):
                flux = maximum(abs(load(t, rows.FLUX, i)), abs(load(t, rows.FLUX + rows.HOLES, i)))
                # Far larger currents may circulate outside the field, as where a dead layer absorbs light.
                ionising = abs(edge_field(t, i)) > load(t, rows.IONIZATION_ONSET, i)
                greatest = where((load(t, rows.SEGMENT, i) == port) & ionising, maximum(greatest, flux), greatest)
            scale, seed = largest(greatest), 0.0
            if abs(t[rows.VOLTAGE, port] - t[rows.VOLTAGE, port + 1]) > SEEDED_BIAS:
                seed = SEED_SHARE * shared
            else:  # a floating region's currents cancel only in the sum of the columns, and leave rounding in each
                scale = max(scale, SHARED_SCALE * shared)
            for i in range(first, end, WIDTH):
                store(t, rows.SEGMENT_FLUX, i, scale)
                store(t, rows.SEED_FLUX, i, where(load(t, rows.SEGMENT, i) == port, seed, load(t, rows.SEED_FLUX, i)))


@kernel
def _shared_current(system: System) -> float:
    """The largest terminal current over the area of all the columns, if there are several."""
    t, first_node, current, area = system.table, system.columns.first_node, 0.0, 0.0
    if len(first_node) == 1:
        return 0.0
    for terminal in range(system.terminals):
        current = max(current, abs(t[rows.CURRENT, terminal]))
    for column in range(len(first_node)):
        area += t[rows.AREA_SHARE, first_node[column]]
    return current / area


@kernel
def add_avalanche(t: Matrix, i: int, field: Lanes, rate: float) -> None:
    """G = gain_n J_n + gain_p J_p, in terms of the currents that this iteration is about to find.

    The denser carrier's current cannot be read off its Fermi level, which may be flat to the last bit. It
    is written as the segment's total less the other's. That also takes the feedback loop out of the ladder, which
    would otherwise be singular at breakdown. Where the total is mostly displacement, the direct form is the better.
    """
    charging = rate * abs(across(t, rows.POTENTIAL, i)) * load(t, rows.CAPACITANCE, i)
    n_indirect, n_least = _read_indirectly(t, rows.ELECTRONS, i, charging, rate)
    p_indirect, p_least = _read_indirectly(t, rows.HOLES, i, charging, rate)
    gain_n = _electron_gain(t, i, field, n_least)
    added_n, gain_p = _hole_gains(t, i, field, p_least, gain_n > 0.0)
    sign = where(field > 0.0, 1.0, -1.0)  # the sign of the currents that the gains multiply
    gain_n, gain_p = sign * (gain_n + added_n), sign * gain_p
    by_total = where(n_indirect, gain_n, where(p_indirect, gain_p, 0.0))
    by_n, by_p = gain_n - by_total, gain_p - by_total
    store(t, rows.GENERATION_BY_TOTAL, i, by_total)
    store(t, rows.GENERATION_BY_FLUX + rows.ELECTRONS, i, by_n)
    store(t, rows.GENERATION_BY_FLUX + rows.HOLES, i, by_p)
    store(t, rows.GENERATION, i, by_n * load(t, rows.EDGE_FLUX, i) + by_p * load(t, rows.EDGE_FLUX + rows.HOLES, i))
    add_to(t, rows.GENERATION, i, (abs(gain_n) + abs(gain_p)) * load(t, rows.SEED_FLUX, i))
    for side in range(2):
        for unknown in range(3):
            electrons = load(t, rows.flux_slope(side, rows.ELECTRONS, unknown), i)
            holes = load(t, rows.flux_slope(side, rows.HOLES, unknown), i)
            add_to(t, rows.generation_slope(side, unknown), i, by_n * electrons + by_p * holes)
    store(t, rows.GENERATING, i, abs(gain_n) + abs(gain_p))


@kernel
def _read_indirectly(t: Matrix, carrier: int, i: int, charging: Lanes, rate: float) -> tuple[Lanes, Lanes]:
    """Whether a carrier's current is taken from the total, and the smallest current that is not rounding."""
    own = load(t, rows.DENSITY + carrier, i) + load(t, rows.DENSITY + carrier, i + 1)
    other = load(t, rows.DENSITY + 1 - carrier, i) + load(t, rows.DENSITY + 1 - carrier, i + 1)
    indirect = (own > other) & (abs(load(t, rows.flux_slope(rows.LEFT, carrier, rows.phi_of(carrier)), i)) >= charging)
    stored = rate * (load(t, rows.CHARGE + carrier, i) + load(t, rows.CHARGE + carrier, i + 1))
    terms = stored + load(t, rows.SEGMENT_FLUX, i) + where(indirect, 1.0, CHARGING_SCALE) * charging
    return indirect, RESOLVED * terms


@kernel
def _electron_gain(t: Matrix, i: int, field: Lanes, least_flux: Lanes) -> Lanes:
    """The electrons' alpha h at the felt field. Also adds the derivatives of alpha to the generation's slopes."""
    flux, onset = load(t, rows.FLUX, i), load(t, rows.IONIZATION_ONSET, i)
    retained, driven = load(t, rows.MEAN_RETENTION, i), (abs(flux) > least_flux) & (flux * field > 0.0)
    felt, local = retained * _of_way(t, rows.FELT_FIELD, i, field), 1.0 - retained
    if not any_lane(driven & (felt + local * abs(field) > onset)):
        return zero()
    heating, slopes = edge_heating(t, rows.ELECTRONS, i, field)
    force = maximum(felt + local * heating, 1.0)
    alpha, steepness = ionization_coefficient(force, _law(t, rows.ELECTRONS, i))
    weight, by_share = heating_weight(heating / force, _of_way(t, rows.COLLECTED, i, field))
    gain = where(driven & (force > onset), minimum(alpha * weight * load(t, rows.LENGTH, i), LARGEST_GAIN), 0.0)
    made = gain * (abs(flux) + load(t, rows.SEED_FLUX, i))
    add_to(t, rows.AVALANCHE, i, made)

    varying = where(gain < LARGEST_GAIN, made, 0.0)
    by_force = varying * (steepness - by_share) / force
    _add_heating_slopes(t, rows.ELECTRONS, i, by_force * local + varying * by_share / maximum(heating, 1.0), slopes)
    _add_felt_slope(t, i, field, by_force * retained)
    return gain


@kernel
def _hole_gains(t: Matrix, i: int, field: Lanes, least_flux: Lanes, with_electrons: Lanes) -> tuple[Lanes, Lanes]:
    """What ionisation by holes, at the local field, adds to the gains of the electron and the hole current.

    `heating_weight` generates each pair where the electrons gain the energy for it, upstream of its true place. From
    there its hole would have crossed this edge, and made electrons that are heated too. Both effects are added here.
    """
    flux, onset = load(t, rows.FLUX + rows.HOLES, i), load(t, rows.IONIZATION_ONSET, i)
    driven = (abs(flux) > least_flux) & (flux * field > 0.0)
    if not any_lane(driven & (abs(field) > onset)):
        return zero(), zero()
    heating, slopes = edge_heating(t, rows.HOLES, i, field)
    force, early, by_felt = maximum(heating, 1.0), zero(), zero()
    alpha, steepness = ionization_coefficient(force, _law(t, rows.HOLES, i))
    gain = where(driven & (force > onset), minimum(alpha * load(t, rows.LENGTH, i), LARGEST_GAIN), 0.0)
    length, retained = load(t, rows.RELAXATION_LENGTH, i), load(t, rows.MEAN_RETENTION, i)
    if any_lane(length > 0.0):
        felt = maximum(retained * _of_way(t, rows.FELT_FIELD, i, field) + (1.0 - retained) * force, 1.0)
        early, by_felt = pairs_in_cooling(felt, length, _law(t, rows.ELECTRONS, i))
    holes = abs(flux) + load(t, rows.SEED_FLUX, i)
    both = holes + where(with_electrons, abs(load(t, rows.FLUX, i)) + load(t, rows.SEED_FLUX, i), 0.0)
    made = gain * (holes + early * both)
    add_to(t, rows.AVALANCHE, i, made)

    by_force, by_mean = where(gain < LARGEST_GAIN, made * steepness / force, 0.0), gain * both * by_felt
    _add_heating_slopes(t, rows.HOLES, i, by_force + by_mean * (1.0 - retained), slopes)
    _add_felt_slope(t, i, field, by_mean * retained)
    return where(with_electrons, gain * early, 0.0), gain * (1.0 + early)


@kernel
def _law(t: Matrix, carrier: int, i: int) -> Chynoweth:
    row = rows.ionization_law(carrier)
    low_branch = load(t, row, i), load(t, row + 1, i), load(t, row + 2, i), load(t, row + 3, i)
    return Chynoweth(*low_branch, load(t, row + 4, i), load(t, row + 5, i))


@kernel
def _of_way(t: Matrix, row: int, i: int, field: Lanes) -> Lanes:
    """The downward or the upward row of a pair, whichever is the direction in which the field drives electrons."""
    return where(field < 0.0, load(t, row + rows.DOWNWARD, i), load(t, row + rows.UPWARD, i))


@kernel
def _add_felt_slope(t: Matrix, i: int, field: Lanes, by_felt: Lanes) -> None:
    add_to(t, rows.GENERATION_BY_FELT + rows.DOWNWARD, i, where(field < 0.0, by_felt, 0.0))
    add_to(t, rows.GENERATION_BY_FELT + rows.UPWARD, i, where(field < 0.0, 0.0, by_felt))


@kernel
def _add_heating_slopes(t: Matrix, carrier: int, i: int, by_heating: Lanes, slopes: HeatingSlopes) -> None:
    add_to(t, rows.generation_slope(rows.LEFT, rows.PSI), i, by_heating * slopes[0])
    add_to(t, rows.generation_slope(rows.LEFT, rows.phi_of(carrier)), i, by_heating * slopes[1])
    add_to(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, by_heating * slopes[2])
    add_to(t, rows.generation_slope(rows.RIGHT, rows.phi_of(carrier)), i, by_heating * slopes[3])
