"""Error indicators: where an assembled solution needs small cells.

Each terminal current is in the end an integral: of recombination, of generation, or of a carrier's resistance. The
error of a cell is h^3 / 12 times that integrand's curvature, so cells should shrink with the cube root of its share.

The kernels work on a matrix `m`, as wide as the table. Lengths are in um. A loop that takes second differences loads
at i, i + 1 and i + 2, and so stores at i + 1.
"""

from tcad.kernels.elementary import exp, log, maximum, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, largest, load, store, total, where, zero
from tcad.solver import rows
from tcad.solver.equations.fluxes import across
from tcad.solver.system import System, sign_of

FINENESS = 0.1  # cell size times the cube root of relative curvature, at the default tolerance
CHARGE_WEIGHT = 0.1  # Poisson's equation makes up for most of an error in the charge
FLUX_WEIGHT = 4.0  # errors in a resistance all have one sign; those across a peak of recombination largely cancel
LEAST_CELL_SHARE = 0.005
LEAST_DROP = 3.0  # kT; a smaller resistive drop hardly changes a current
OPEN_SHARE = 1e-9  # of the largest current: a contact that carries less is open
PEAK_REACH = 2.0  # kT to each side of the peak of depletion-layer recombination
STEEP = 100.0  # a slope of ln(n / p) is steep if it would add up to this over the device's length
PEAKED_SPLIT = 8.0  # kT of reverse bias, beyond which that peak has become a plateau

_rows = rows.Layout()

# The indicators. Each keeps its largest value over the solutions.
CURVATURE = _rows(2)  # without thermal generation, and with it
BELOW, ABOVE = _rows(2), _rows(2)  # 1 where the majority density has been below half the doping, or half of n_i; above
PEAK_SLOPE = _rows()  # of ln(n / p), on the edges where traps recombine in a narrow peak
PEAK_SIDE = _rows(2)  # 1 where the carrier has been the majority while there was such a peak
RELEVANCE = _rows(2)  # on the edges, from 0 to 1: whether the carrier's current could show at a terminal
INDICATOR_COUNT = _rows.count

# Inputs, which the caller fills in. They are 0 past a column's last node.
DOPING, INTRINSIC = _rows(), _rows()  # the net doping, with n_i added; and n_i
PER_LENGTH, PER_VOLUME = _rows(), _rows()  # 0 on an interface, and in an insulator

# Scratch.
CHARGE, RECOMBINATION, GENERATION, THERMAL = _rows(), _rows(), _rows(), _rows()
BAND, LOG_MOBILITY, LOG_DENSITY = _rows(2), _rows(2), _rows(2)
BARRIER_DROP, DRIFT_DROP, SUM = _rows(), _rows(), _rows()
ROW_COUNT = _rows.count


@kernel
def raise_indicators(system: System, column: int, current_scale: float, m: Matrix) -> None:
    """Updates the indicators from the assembled state. `current_scale` turns a current into this column's density."""
    t, first, end = system.table, system.columns.first_node[column], system.columns.end_node[column]
    generated, absorbed = _fill_sources(t, m, first, end)
    least_current = _least_current(system, current_scale, generated, absorbed)
    thermal = _as_share(m, THERMAL, first, end, least_current)
    _as_share(m, CHARGE, first, end, 1e-12)
    _as_share(m, RECOMBINATION, first, end, least_current)
    _as_share(m, GENERATION, first, end, least_current + thermal)
    for i in range(first, end, WIDTH):
        sources = _source_curvature(m, RECOMBINATION, i) + _source_curvature(m, GENERATION, i)
        store(m, SUM, i + 1, CHARGE_WEIGHT * _source_curvature(m, CHARGE, i) + sources)
    for carrier in range(2):
        _add_resistance(t, m, carrier, first, end, least_current)
    for i in range(first, end, WIDTH):
        _raise(m, CURVATURE, i + 1, load(m, SUM, i + 1))
        _raise(m, CURVATURE + 1, i + 1, load(m, SUM, i + 1) + _source_curvature(m, THERMAL, i))
        _mark_fronts(t, m, i, t[rows.HEIGHT, first])


@kernel
def _raise(m: Matrix, row: int, i: int, value: Lanes) -> None:
    store(m, row, i, maximum(load(m, row, i), value))


@kernel
def _fill_sources(t: Matrix, m: Matrix, first: int, end: int) -> tuple[float, float]:
    """Fills in each cell's charge, recombination and generation. Returns all generation, and the light's part."""
    m[GENERATION, first], generated, absorbed = 0.0, zero(), zero()
    for i in range(first, end, WIDTH):
        store(m, GENERATION, i + 1, 0.5 * (load(t, rows.AVALANCHE, i) + load(t, rows.TUNNELING, i)))
    for i in range(first, end, WIDTH):
        by_light = t[rows.LIGHT, 0] * load(t, rows.ABSORPTION, i)
        in_bulk = load(t, rows.RECOMBINATION, i) - load(t, rows.SURFACE_RECOMBINATION, i) + by_light
        generation = load(m, GENERATION, i) + 0.5 * (load(t, rows.AVALANCHE, i) + load(t, rows.TUNNELING, i)) + by_light
        store(m, CHARGE, i, load(t, rows.CHARGE + 1, i) - load(t, rows.CHARGE, i) + load(t, rows.FIXED_CHARGE, i))
        store(m, RECOMBINATION, i, maximum(in_bulk, 0.0))
        store(m, THERMAL, i, maximum(-in_bulk, 0.0))
        store(m, GENERATION, i, generation)
        generated, absorbed = generated + generation + load(m, THERMAL, i), absorbed + by_light
    return total(generated), total(absorbed)


@kernel
def _least_current(system: System, scale: float, generated: float, absorbed: float) -> float:
    """The smallest current of any terminal. For an open terminal, the generated current counts instead."""
    greatest, least = 0.0, 1e300
    for terminal in range(system.terminals):
        greatest = max(greatest, scale * abs(system.table[rows.CURRENT, terminal]))
    for terminal in range(system.terminals):
        current = scale * abs(system.table[rows.CURRENT, terminal])
        least = min(least, generated if current <= OPEN_SHARE * (greatest + absorbed) else current)
    return least + 1e-290


@kernel
def _as_share(m: Matrix, row: int, first: int, end: int, floor: float) -> float:
    """Turns amounts into their share, per um, of the whole or of `floor`. Returns the whole."""
    amounts = zero()
    for i in range(first, end, WIDTH):
        amounts += abs(load(m, row, i))
    whole = total(amounts)
    for i in range(first, end, WIDTH):
        store(m, row, i, load(m, row, i) / max(whole, floor) * load(m, PER_VOLUME, i))
    return whole


@kernel
def _per_span(m: Matrix, i: int) -> Lanes:
    """One over the cell size at node i + 1, or 0 beside an interface, so that no difference reaches across one."""
    return where(load(m, PER_LENGTH, i) * load(m, PER_LENGTH, i + 1) > 0.0, load(m, PER_VOLUME, i + 1), 0.0)


@kernel
def _slope(m: Matrix, row: int, i: int) -> Lanes:
    return 0.5 * (load(m, row, i + 2) - load(m, row, i)) * _per_span(m, i)


@kernel
def _curvature(m: Matrix, row: int, i: int) -> Lanes:
    bend = across(m, row, i + 1) * load(m, PER_LENGTH, i + 1) - across(m, row, i) * load(m, PER_LENGTH, i)
    return abs(bend) * _per_span(m, i)


@kernel
def _source_curvature(m: Matrix, row: int, i: int) -> Lanes:
    """A source's curvature, capped where the cell holds so little of the total that it cannot be far wrong."""
    nearby = maximum(maximum(abs(load(m, row, i)), abs(load(m, row, i + 1))), abs(load(m, row, i + 2)))
    most = FINENESS / LEAST_CELL_SHARE * nearby
    return minimum(_curvature(m, row, i), most * most * most)


@kernel
def _add_resistance(t: Matrix, m: Matrix, carrier: int, first: int, end: int, least_current: float) -> None:
    """Adds the error of a carrier's resistance: its current is the drop in its Slotboom variable over that.

    Scharfetter and Gummel's flux is exact for a straight band edge and a uniform mobility, so their curvatures count
    where that drop lies. Where there are about as many carriers as dopants, a field adds false diffusion.
    """
    sign, fermi, band, lowest = sign_of(carrier), rows.FERMI + carrier, BAND + carrier, 1e300
    for i in range(first, end, WIDTH):
        store(m, band, i, sign * load(t, rows.POTENTIAL, i) + load(t, rows.LOG_DENSITY + carrier, i))
        store(m, LOG_MOBILITY + carrier, i, log(load(t, rows.MOBILITY + carrier, i)))
        store(m, LOG_DENSITY + carrier, i, log(load(t, rows.DENSITY + carrier, i)))
        lowest = min(lowest, -largest(where(load(m, DOPING, i) > 0.0, -sign * load(t, fermi, i), -1e300)))
    barrier_drops = drift_drops = zero()
    for i in range(first, end, WIDTH):
        is_edge, flux = load(t, rows.CAPACITANCE, i) > 0.0, abs(load(t, rows.FLUX + carrier, i))
        relevance = flux / (flux + least_current)
        slotboom_drop = abs(exp(lowest - sign * load(t, fermi, i + 1)) - exp(lowest - sign * load(t, fermi, i)))
        injection = minimum(_injection(t, m, carrier, i), _injection(t, m, carrier, i + 1))
        barrier, drift = where(is_edge, slotboom_drop, 0.0), where(is_edge, abs(across(t, fermi, i)) * injection, 0.0)
        store(m, BARRIER_DROP, i, relevance * barrier)
        store(m, DRIFT_DROP, i, drift)
        _raise(m, RELEVANCE + carrier, i, relevance)
        barrier_drops, drift_drops = barrier_drops + barrier, drift_drops + drift
    per_barrier, per_drift = 1 / (total(barrier_drops) + 1e-6), 1 / (total(drift_drops) + LEAST_DROP)
    for i in range(first, end, WIDTH):
        field, tilt = _slope(m, band, i), _slope(m, LOG_MOBILITY + carrier, i)
        bend = _curvature(m, band, i) + _curvature(m, LOG_MOBILITY + carrier, i) + abs(tilt * (tilt + field))
        in_barrier = per_barrier * (load(m, BARRIER_DROP, i) + load(m, BARRIER_DROP, i + 1)) * bend
        drifting = per_drift * (load(m, DRIFT_DROP, i) + load(m, DRIFT_DROP, i + 1))
        both = in_barrier + drifting * abs(field * _slope(m, LOG_DENSITY + carrier, i))
        store(m, SUM, i + 1, load(m, SUM, i + 1) + FLUX_WEIGHT * 0.5 * both * load(m, PER_VOLUME, i + 1))


@kernel
def _injection(t: Matrix, m: Matrix, carrier: int, i: int) -> Lanes:
    return load(t, rows.DENSITY + carrier, i) / (load(t, rows.DENSITY + carrier, i) + load(m, DOPING, i))


@kernel
def _mark_fronts(t: Matrix, m: Matrix, i: int, length: float) -> None:
    """Marks depletion edges, and the peak of recombination near n = p, which strong reverse bias flattens."""
    majority = maximum(load(t, rows.DENSITY, i), load(t, rows.DENSITY + rows.HOLES, i))
    for level in range(2):
        below = where(2.0 * majority < load(m, DOPING + level, i), 1.0, 0.0)
        _raise(m, BELOW + level, i, below)
        _raise(m, ABOVE + level, i, 1.0 - below)
    left = load(m, LOG_DENSITY, i) - load(m, LOG_DENSITY + rows.HOLES, i)
    right = load(m, LOG_DENSITY, i + 1) - load(m, LOG_DENSITY + rows.HOLES, i + 1)
    slope = abs(right - left) * load(m, PER_LENGTH, i)
    steep = (minimum(abs(left), abs(right)) < 2 * PEAK_REACH) & (slope > STEEP / length)  # unlike a plasma
    _raise(m, PEAK_SLOPE, i, where(steep, slope, where(left * right < 0.0, slope, 0.0)) * _peaked(t, i + 1))
    _raise(m, PEAK_SIDE + rows.ELECTRONS, i, where(left > 0.0, _peaked(t, i), 0.0))
    _raise(m, PEAK_SIDE + rows.HOLES, i, where(left > 0.0, 0.0, _peaked(t, i)))


@kernel
def _peaked(t: Matrix, i: int) -> Lanes:
    split = load(t, rows.FERMI + rows.HOLES, i) - load(t, rows.FERMI, i)
    return where(split > -PEAKED_SPLIT, load(t, rows.TRAPS, i), 0.0)
