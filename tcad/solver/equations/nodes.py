"""Assembly at the nodes: densities, charges, mobilities and recombination."""

from tcad.kernels.elementary import exp, minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, load, store, where, zero
from tcad.physics.mobility import Klaassen, klaassen
from tcad.physics.recombination import auger, excess_product, shockley_read_hall
from tcad.physics.statistics import degeneracy, occupancy
from tcad.solver import rows
from tcad.solver.system import Models, sign_of

UNMOVED = 2e-4  # of the density of scatterers; the mobility's tangent is good to about the square of this


@kernel
def carrier_level(t: Matrix, carrier: int, i: int) -> Lanes:
    difference = load(t, rows.POTENTIAL, i) - load(t, rows.FERMI + carrier, i)
    return sign_of(carrier) * difference * load(t, rows.SEMICONDUCTOR, i)


@kernel
def assemble_charges(t: Matrix, nodes: int, models: Models) -> None:
    for carrier in range(2):
        for i in range(0, nodes, WIDTH):
            level = carrier_level(t, carrier, i)
            if models.fermi:
                log_factor, gain = degeneracy(level + load(t, rows.BAND_LEVEL + carrier, i))
                store(t, rows.DEGENERACY + carrier, i, log_factor)
                store(t, rows.GAIN + carrier, i, gain)
            density = exp(level + load(t, rows.LOG_DENSITY + carrier, i) + load(t, rows.DEGENERACY + carrier, i))
            charge = density * load(t, rows.VOLUME, i)
            slope = charge * load(t, rows.GAIN + carrier, i)
            if models.incomplete_ionization:
                held, held_slope = occupancy(level + load(t, rows.BINDING_LEVEL + carrier, i))
                charge += held * load(t, rows.BINDING_CHARGE + carrier, i)
                slope += held_slope * load(t, rows.BINDING_CHARGE + carrier, i)
            store(t, rows.DENSITY + carrier, i, density)
            store(t, rows.CHARGE + carrier, i, charge)
            store(t, rows.CHARGE_SLOPE + carrier, i, slope)


@kernel
def assemble_mobility(t: Matrix, nodes: int) -> None:
    """Evaluates Klaassen's mobility by its tangent, which is recomputed where the densities have moved."""
    for i in range(0, nodes, WIDTH):
        distance = abs(_moved(t, rows.ELECTRONS, i)) + abs(_moved(t, rows.HOLES, i))
        if any_lane(distance >= load(t, rows.TANGENT_REACH, i)):
            _draw_tangents(t, i)
        for carrier in range(2):
            other = 1 - carrier
            by_own, by_other = load(t, rows.TANGENT_BY_OWN + carrier, i), load(t, rows.TANGENT_BY_OTHER + carrier, i)
            change = by_own * _moved(t, carrier, i) + by_other * _moved(t, other, i)
            store(t, rows.MOBILITY + carrier, i, load(t, rows.TANGENT_MOBILITY + carrier, i) + change)
            store(t, rows.MOBILITY_BY_OWN + carrier, i, by_own * _density_slope(t, carrier, i))
            store(t, rows.MOBILITY_BY_OTHER + carrier, i, by_other * _density_slope(t, other, i))


@kernel
def forget_mobility(t: Matrix, nodes: int) -> None:
    """Drops the tangents, so that the next assembly evaluates the law everywhere and ignores earlier states."""
    for i in range(0, nodes, WIDTH):
        store(t, rows.TANGENT_REACH, i, 0.0)


@kernel
def _moved(t: Matrix, carrier: int, i: int) -> Lanes:
    return load(t, rows.DENSITY + carrier, i) - load(t, rows.TANGENT_DENSITY + carrier, i)


@kernel
def _density_slope(t: Matrix, carrier: int, i: int) -> Lanes:
    return load(t, rows.DENSITY + carrier, i) * load(t, rows.GAIN + carrier, i)


@kernel
def _draw_tangents(t: Matrix, i: int) -> None:
    scatterers = zero()
    for carrier in range(2):
        own, other = load(t, rows.DENSITY + carrier, i), load(t, rows.DENSITY + 1 - carrier, i)
        attracting, repelling = load(t, rows.SCATTERERS + carrier, i), load(t, rows.SCATTERERS + 1 - carrier, i)
        k = t[rows.KLAASSEN + carrier]
        constants = Klaassen(k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8], k[9], k[10])
        mobility, by_own, by_other = klaassen(own, other, attracting, repelling, constants)
        fixed = load(t, rows.DOPING_MOBILITY + carrier, i)
        store(t, rows.TANGENT_DENSITY + carrier, i, own)
        store(t, rows.TANGENT_MOBILITY + carrier, i, where(fixed > 0.0, fixed, mobility))
        store(t, rows.TANGENT_BY_OWN + carrier, i, where(fixed > 0.0, 0.0, by_own))
        store(t, rows.TANGENT_BY_OTHER + carrier, i, where(fixed > 0.0, 0.0, by_other))
        scatterers += attracting + own
    store(t, rows.TANGENT_REACH, i, UNMOVED * scatterers)


@kernel
def assemble_recombination(t: Matrix, nodes: int) -> None:
    for i in range(0, nodes, WIDTH):
        n, p = load(t, rows.DENSITY, i), load(t, rows.DENSITY + rows.HOLES, i)
        lifetimes = load(t, rows.LIFETIME, i), load(t, rows.LIFETIME + rows.HOLES, i)
        srh, srh_by_n, srh_by_p = shockley_read_hall(n, p, lifetimes[0], lifetimes[1], load(t, rows.TRAP_EMISSION, i))
        band, band_by_n, band_by_p = auger(n, p, load(t, rows.AUGER, i), load(t, rows.AUGER + rows.HOLES, i))
        traps, volume = load(t, rows.TRAPS, i), load(t, rows.VOLUME, i)
        coefficient = traps * srh + band + load(t, rows.RADIATIVE, i)

        log_rest = load(t, rows.LOG_DENSITY, i) + load(t, rows.LOG_DENSITY + rows.HOLES, i)
        rest = exp(minimum(log_rest + load(t, rows.DEGENERACY, i) + load(t, rows.DEGENERACY + rows.HOLES, i), 300.0))
        excess = excess_product(n, p, rest, load(t, rows.FERMI + rows.HOLES, i) - load(t, rows.FERMI, i))
        # These slopes are taken at a fixed quasi-Fermi split, so they vanish at equilibrium with the rate.
        gain_n, gain_p = load(t, rows.GAIN, i), load(t, rows.GAIN + rows.HOLES, i)
        by_n = excess * (coefficient * (gain_n - 1.0) + (traps * srh_by_n + band_by_n) * gain_n) * volume
        by_p = excess * (coefficient * (gain_p - 1.0) + (traps * srh_by_p + band_by_p) * gain_p) * volume
        by_split = n * p * coefficient * volume
        store(t, rows.RECOMBINATION, i, excess * coefficient * volume)
        store(t, rows.RECOMBINATION_SLOPE, i, by_n - by_p)
        store(t, rows.RECOMBINATION_SLOPE + rows.PHI_N, i, -by_n - by_split)
        store(t, rows.RECOMBINATION_SLOPE + rows.PHI_P, i, by_p + by_split)


@kernel
def assemble_light(t: Matrix, nodes: int) -> None:
    for i in range(0, nodes, WIDTH):
        generation = t[rows.LIGHT, 0] * load(t, rows.ABSORPTION, i)
        store(t, rows.RECOMBINATION, i, load(t, rows.RECOMBINATION, i) - generation)
