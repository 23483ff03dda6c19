"""Assembly on the edges: avalanche and tunnelling. Half of an edge's generation goes to each of its nodes."""

from tcad.constants import CHARGE
from tcad.kernels.elementary import maximum, minimum
from tcad.kernels.jit import IndexMatrix, Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, largest, load, store, where, zero
from tcad.physics import tunneling
from tcad.physics.avalanche import Chynoweth, ionization_coefficient, pairs_in_cooling
from tcad.solver import rows
from tcad.solver.equations.felt_field import HeatingSlopes, edge_field, edge_heating, strongest_field
from tcad.solver.equations.fluxes import across
from tcad.solver.system import RESERVOIR_NODE, Models, System

LARGEST_GAIN = 1.0  # alpha h on an edge; from 2 the scheme would lose positivity. A sound mesh stays far below.
RESOLVED = 1e-9  # of the terms that a current is the difference of; below that its sign is not to be trusted
CROSSTALK, SEEDED_BIAS = 1e-8, 500.0  # a share of the current; and kT across a segment, more than any floats at
SHARED_SCALE = 1e-5  # times RESOLVED: the rounding in a column's part of a shared current
JITTER = 1e-5  # times RESOLVED: the rounding in a displacement, which a depletion edge answers with a current


@kernel
def assemble_generation(t: Matrix, nodes: int, models: Models, reservoirs: IndexMatrix, rate: float) -> None:
    for i in range(0, nodes, WIDTH):
        if any_lane(load(t, rows.GENERATING, i) != 0.0):
            for row in range(rows.GENERATING, rows.GENERATION_END):
                store(t, row, i, 0.0)
        field = edge_field(t, i)
        if models.avalanche and any_lane(strongest_field(t, i) > load(t, rows.IONIZATION_ONSET, i)):
            _add_avalanche(t, i, field, rate)
        if models.tunneling:
            strong = abs(field) > load(t, rows.TUNNELING_ONSET, i)
            if any_lane(strong):
                _add_tunneling(t, i, field, strong, reservoirs)


@kernel
def measure_segments(system: System) -> None:
    """Where columns may break down together, a trace of their current seeds each, as a real avalanche's glow does.

    From a cold junction's leakage alone, a column's current would rise by many decades within the rounding of its
    voltage, and nothing would tell how the columns share it.
    """
    t, shared = system.table, _shared_current(system)
    for port in range(system.terminals, len(system.contact_nodes) - 1):
        first, end = system.contact_nodes[port], system.contact_nodes[port + 1]
        if t[rows.SEGMENT, first] == port:
            greatest = zero()
            for i in range(first, end, WIDTH):
                flux = maximum(abs(load(t, rows.FLUX, i)), abs(load(t, rows.FLUX + rows.HOLES, i)))
                greatest = where(load(t, rows.SEGMENT, i) == port, maximum(greatest, flux), greatest)
            scale, seed = largest(greatest), 0.0
            if abs(t[rows.VOLTAGE, port] - t[rows.VOLTAGE, port + 1]) > SEEDED_BIAS:
                seed = CROSSTALK * shared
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
def _add(t: Matrix, row: int, i: int, value: Lanes) -> None:
    store(t, row, i, load(t, row, i) + value)


@kernel
def _add_field_slope(t: Matrix, i: int, by_field: Lanes) -> None:
    by_left = by_field * load(t, rows.FIELD_SCALE, i)
    _add(t, rows.generation_slope(rows.LEFT, rows.PSI), i, by_left)
    _add(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, -by_left)


@kernel
def _add_avalanche(t: Matrix, i: int, field: Lanes, rate: float) -> None:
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
    sign = where(field > 0.0, 1.0, -1.0)  # that of the currents which the gains multiply
    gain_n, gain_p = sign * (gain_n + added_n), sign * gain_p
    by_total = where(n_indirect, gain_n, where(p_indirect, gain_p, 0.0))
    by_n, by_p = gain_n - by_total, gain_p - by_total
    store(t, rows.GENERATION_BY_TOTAL, i, by_total)
    store(t, rows.GENERATION_BY_FLUX + rows.ELECTRONS, i, by_n)
    store(t, rows.GENERATION_BY_FLUX + rows.HOLES, i, by_p)
    store(t, rows.GENERATION, i, by_n * load(t, rows.EDGE_FLUX, i) + by_p * load(t, rows.EDGE_FLUX + rows.HOLES, i))
    _add(t, rows.GENERATION, i, (abs(gain_n) + abs(gain_p)) * load(t, rows.SEED_FLUX, i))
    for side in range(2):
        for unknown in range(3):
            electrons = load(t, rows.flux_slope(side, rows.ELECTRONS, unknown), i)
            holes = load(t, rows.flux_slope(side, rows.HOLES, unknown), i)
            _add(t, rows.generation_slope(side, unknown), i, by_n * electrons + by_p * holes)
    store(t, rows.GENERATING, i, abs(gain_n) + abs(gain_p))


@kernel
def _read_indirectly(t: Matrix, carrier: int, i: int, charging: Lanes, rate: float) -> tuple[Lanes, Lanes]:
    """Whether a carrier's current is taken from the total, and the least that it can then be told from zero."""
    own = load(t, rows.DENSITY + carrier, i) + load(t, rows.DENSITY + carrier, i + 1)
    other = load(t, rows.DENSITY + 1 - carrier, i) + load(t, rows.DENSITY + 1 - carrier, i + 1)
    indirect = (own > other) & (abs(load(t, rows.flux_slope(rows.LEFT, carrier, rows.phi_of(carrier)), i)) >= charging)
    stored = rate * (load(t, rows.CHARGE + carrier, i) + load(t, rows.CHARGE + carrier, i + 1))
    return indirect, RESOLVED * (stored + load(t, rows.SEGMENT_FLUX, i) + where(indirect, 1.0, JITTER) * charging)


@kernel
def _electron_gain(t: Matrix, i: int, field: Lanes, least_flux: Lanes) -> Lanes:
    """alpha h. Adds the slopes that alpha itself brings.

    alpha is taken at the felt field F*, and weighted by F / F*. That leaves its integral across a junction as it is,
    and keeps it out of the neutral region beyond, where it would multiply the cold current that charges the junction.
    """
    flux, onset = load(t, rows.FLUX, i), load(t, rows.IONIZATION_ONSET, i)
    retained, driven = load(t, rows.MEAN_RETENTION, i), (abs(flux) > least_flux) & (flux * field > 0.0)
    felt, local = retained * _felt_field(t, i, field), 1.0 - retained
    if not any_lane(driven & (felt + local * abs(field) > onset)):
        return zero()
    heating, slopes = edge_heating(t, rows.ELECTRONS, i, field)
    force = maximum(felt + local * heating, 1.0)
    alpha, steepness = ionization_coefficient(force, _law(t, rows.ELECTRONS, i))
    length = load(t, rows.LENGTH, i) * heating / force
    gain = where(driven & (force > onset), minimum(alpha * length, LARGEST_GAIN), 0.0)
    made = gain * (abs(flux) + load(t, rows.SEED_FLUX, i))
    _add(t, rows.AVALANCHE, i, made)

    varying = where(gain < LARGEST_GAIN, made, 0.0)
    by_force = varying * (steepness - 1.0) / force
    _add_heating_slopes(t, rows.ELECTRONS, i, by_force * local + varying / maximum(heating, 1.0), slopes)
    _add_felt_slope(t, i, field, by_force * retained)
    return gain


@kernel
def _hole_gains(t: Matrix, i: int, field: Lanes, least_flux: Lanes, with_electrons: Lanes) -> tuple[Lanes, Lanes]:
    """Holes ionise by the local field. Returns what that adds to the gains of the electrons' current and the holes'.

    The weight F / F* makes each pair as soon as the electrons have the heat for it, and so upstream of its true place.
    Its hole would have passed this edge, and would have made electrons that share that heat. Both are added here.
    """
    flux, onset = load(t, rows.FLUX + rows.HOLES, i), load(t, rows.IONIZATION_ONSET, i)
    driven = (abs(flux) > least_flux) & (flux * field > 0.0)
    if not any_lane(driven & (abs(field) > onset)):
        return zero(), zero()
    heating, slopes = edge_heating(t, rows.HOLES, i, field)
    force, early, by_felt = maximum(heating, 1.0), zero(), zero()
    alpha, steepness = ionization_coefficient(force, _law(t, rows.HOLES, i))
    gain = where(driven & (force > onset), minimum(alpha * load(t, rows.LENGTH, i), LARGEST_GAIN), 0.0)
    length = load(t, rows.RELAXATION_LENGTH, i)
    if any_lane(length > 0.0):
        early, by_felt = pairs_in_cooling(maximum(_felt_field(t, i, field), 1.0), length, _law(t, rows.ELECTRONS, i))
    holes = abs(flux) + load(t, rows.SEED_FLUX, i)
    both = holes + where(with_electrons, abs(load(t, rows.FLUX, i)) + load(t, rows.SEED_FLUX, i), 0.0)
    made = gain * (holes + early * both)
    _add(t, rows.AVALANCHE, i, made)
    _add_heating_slopes(t, rows.HOLES, i, where(gain < LARGEST_GAIN, made * steepness / force, 0.0), slopes)
    _add_felt_slope(t, i, field, gain * both * by_felt)
    return where(with_electrons, gain * early, 0.0), gain * (1.0 + early)


@kernel
def _law(t: Matrix, carrier: int, i: int) -> Chynoweth:
    row = rows.ionization_law(carrier)
    low_branch = load(t, row, i), load(t, row + 1, i), load(t, row + 2, i), load(t, row + 3, i)
    return Chynoweth(*low_branch, load(t, row + 4, i), load(t, row + 5, i))


@kernel
def _felt_field(t: Matrix, i: int, field: Lanes) -> Lanes:
    """By the electrons that this field drives, as they enter the edge."""
    return where(field < 0.0, load(t, rows.FELT_FIELD + rows.DOWNWARD, i), load(t, rows.FELT_FIELD + rows.UPWARD, i))


@kernel
def _add_felt_slope(t: Matrix, i: int, field: Lanes, by_felt: Lanes) -> None:
    _add(t, rows.GENERATION_BY_FELT + rows.DOWNWARD, i, where(field < 0.0, by_felt, 0.0))
    _add(t, rows.GENERATION_BY_FELT + rows.UPWARD, i, where(field < 0.0, 0.0, by_felt))


@kernel
def _add_heating_slopes(t: Matrix, carrier: int, i: int, by_heating: Lanes, slopes: HeatingSlopes) -> None:
    _add(t, rows.generation_slope(rows.LEFT, rows.PSI), i, by_heating * slopes[0])
    _add(t, rows.generation_slope(rows.LEFT, rows.phi_of(carrier)), i, by_heating * slopes[1])
    _add(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, by_heating * slopes[2])
    _add(t, rows.generation_slope(rows.RIGHT, rows.phi_of(carrier)), i, by_heating * slopes[3])


@kernel
def _add_tunneling(t: Matrix, i: int, field: Lanes, strong: Lanes, reservoirs: IndexMatrix) -> None:
    """Carriers tunnel between the neutral regions on either side, so those regions' Fermi levels set the supply."""
    for carrier in range(2):
        for edge in range(i, i + WIDTH):
            node = reservoirs[int(t[rows.RESERVOIR + carrier, edge]), RESERVOIR_NODE]
            t[rows.RESERVOIR_FERMI + carrier, edge] = t[rows.FERMI + carrier, node]
    electrons, holes = load(t, rows.RESERVOIR_FERMI, i), load(t, rows.RESERVOIR_FERMI + rows.HOLES, i)
    offset = 0.5 * (load(t, rows.BAND_LEVEL, i) - load(t, rows.BAND_LEVEL + rows.HOLES, i))
    midgap = 0.5 * (load(t, rows.POTENTIAL, i) + load(t, rows.POTENTIAL, i + 1)) + offset
    edges = load(t, rows.RESERVOIR_EDGE, i), load(t, rows.RESERVOIR_EDGE + rows.HOLES, i)
    supply, by_n, by_p = tunneling.tunneling_supply(midgap - electrons, holes - midgap, holes - electrons, *edges)
    size = maximum(abs(field), 1.0)
    rate, steepness = tunneling.hurkx_rate(size, load(t, rows.TUNNELING_SCALE, i), load(t, rows.TUNNELING_FIELD, i))
    rate = where(strong, rate * CHARGE * load(t, rows.LENGTH, i), 0.0)
    store(t, rows.TUNNELING, i, rate * supply)
    _add(t, rows.GENERATION, i, rate * supply)
    _add_field_slope(t, i, rate * supply * steepness * field / (size * size))
    _add(t, rows.generation_slope(rows.LEFT, rows.PSI), i, 0.5 * rate * (by_n - by_p))
    _add(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, 0.5 * rate * (by_n - by_p))
    store(t, rows.GENERATION_BY_RESERVOIR, i, -rate * by_n)
    store(t, rows.GENERATION_BY_RESERVOIR + rows.HOLES, i, rate * by_p)
    _add(t, rows.GENERATING, i, rate * (abs(supply) + abs(by_n) + abs(by_p)))
