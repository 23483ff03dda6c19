"""Assembly on the edges: Scharfetter-Gummel currents, with velocity saturation."""

from typing import NamedTuple

from tcad.kernels.elementary import bernoulli, clip, exp_and_expm1, maximum, minimum, soft_minimum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, any_lane, load, store, where, zero
from tcad.physics.mobility import canali
from tcad.solver import rows
from tcad.solver.system import Models, sign_of

TRUST = 1.5  # a current more than this times the last one solved for is taken to be Newton's overshoot
UNSATURATED = 1e-8  # of the saturation velocity; below it the law changes a current by less than that share


class Edge(NamedTuple):
    """One carrier on an edge, before saturation."""

    fall: Lanes  # the drop of the band edge from left to right, in kT
    weight: Lanes  # the right end's share in the mean density
    weight_slope: Lanes
    mixing: Lanes  # B(fall) B(-fall): 1 where carriers diffuse both ways, and fading exponentially as they only drift
    left: Lanes  # densities
    right: Lanes
    conductance: Lanes


class Flux(NamedTuple):
    value: Lanes
    by_left: tuple[Lanes, Lanes, Lanes]  # by that end's Fermi level, band edge and log density
    by_right: tuple[Lanes, Lanes, Lanes]
    by_mobility: Lanes  # the slope by the logarithm of the mobility


@kernel
def across(t: Matrix, row: int, i: int) -> Lanes:
    """The step in a nodal quantity along each edge."""
    return load(t, row, i + 1) - load(t, row, i)


@kernel
def assemble_fluxes(t: Matrix, nodes: int, carrier: int, models: Models) -> None:
    sign = sign_of(carrier)
    for i in range(0, nodes, WIDTH):
        band_step = across(t, rows.LOG_DENSITY + carrier, i) + across(t, rows.DEGENERACY + carrier, i)
        fall = sign * across(t, rows.POTENTIAL, i) + band_step
        forward, backward, weight, weight_slope = bernoulli(fall)  # B(fall) and B(-fall)
        left, right = load(t, rows.DENSITY + carrier, i), load(t, rows.DENSITY + carrier, i + 1)
        mobilities = load(t, rows.MOBILITY + carrier, i) + load(t, rows.MOBILITY + carrier, i + 1)
        conductance = 0.5 * mobilities * load(t, rows.CONDUCTANCE + carrier, i)
        from_left, from_right = conductance * left * backward, conductance * right * forward
        # sign (from_right - from_left), in the form that neither cancels nor overflows.
        fermi_step = sign * across(t, rows.FERMI + carrier, i)
        value = sign * where(fermi_step > 0.0, from_left, -from_right) * exp_and_expm1(-abs(fermi_step))[1]
        none = zero()
        flux = Flux(value, (from_left, (1.0 - weight) * value, none), (-from_right, weight * value, none), value)
        most_load = abs(value) * load(t, rows.SATURATION_SCALE + carrier, i)  # times the lesser density
        if models.saturation and any_lane(most_load > UNSATURATED * minimum(left, right)):
            edge = Edge(fall, weight, weight_slope, forward * backward, left, right, conductance)
            flux = _saturate(t, carrier, i, edge, flux)

        by_mobility = flux.by_mobility / mobilities if models.klaassen else none
        store(t, rows.EDGE_FLUX + carrier, i, flux.value)
        _store_slopes(t, rows.LEFT, carrier, i, flux.by_left, by_mobility, models.klaassen)
        _store_slopes(t, rows.RIGHT, carrier, i, flux.by_right, by_mobility, models.klaassen)


@kernel
def _saturate(t: Matrix, carrier: int, i: int, edge: Edge, flux: Flux) -> Flux:
    """Applies Canali's law. Its `load`, mu F / v_sat, uses the density-weighted gradient of the Fermi level.

    The plain gradient would slow carriers too much at a contact. Diffusion adds at most 1 to 3 to the load of a
    field that drives the carrier on: more needs a gradient steeper than a mean free path, makes a singular layer at
    every contact, and with a sharp law lets the current rise with the density downstream.
    """
    left_share, right_share, share_slope = _upwind_shares(edge, load(t, rows.UPWINDING + carrier, i))
    per_density = 1.0 / (left_share * edge.left + right_share * edge.right)
    per_limit = load(t, rows.SATURATION_SCALE + carrier, i)
    leftward = sign_of(carrier) * flux.value
    with_field = leftward * edge.fall < 0.0
    load_per_fall = where(with_field, where(edge.fall > 0.0, per_limit, -per_limit) * edge.conductance, 0.0)
    exponent = maximum(load(t, rows.SATURATION_EXPONENT + carrier, i), 1.0)
    own_load = abs(flux.value) * per_density * per_limit
    most_load = load_per_fall * edge.fall + maximum(5.0 - 2.0 * exponent, 1.0)
    load_factor, by_own = soft_minimum(own_load, most_load)
    slowing, saturation = canali(load_factor, exponent)
    value, per_load = slowing * flux.value, saturation / (load_factor + 1e-100)

    by_field = (1.0 - by_own) * per_load * value * load_per_fall
    # Newton overshoots a saturating law. Where the last true current shows that this iterate's is spurious, lean
    # towards the secant; near the solution `trust` is 1.
    trust = where(value != 0.0, clip(TRUST * load(t, rows.FLUX + carrier, i) / value, 0.0, 1.0), 0.0)
    saturation = trust * by_own * per_load * own_load
    softening, by_density = (1.0 - saturation) * slowing, saturation * value * per_density
    by_fall = by_density * share_slope * (edge.right - edge.left) - by_field
    return Flux(
        value,
        (softening * flux.by_left[0], softening * flux.by_left[1] - by_fall, by_density * left_share * edge.left),
        (softening * flux.by_right[0], softening * flux.by_right[1] + by_fall, by_density * right_share * edge.right),
        softening * flux.value - by_field * edge.fall,
    )


@kernel
def _upwind_shares(edge: Edge, upwinding: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Each end's share in the density that saturates, and the right one's slope by the fall.

    A saturated carrier hardly diffuses, so its cell Peclet number is that of the drift times (mu F / v_sat)^2. With
    the cell's mean density the current would then rise with the density downstream, and the profile would zigzag.
    """
    size, rightward = abs(edge.fall), edge.fall > 0.0
    kept = 1.0 / (1.0 + upwinding * size * size * size)
    downstream = where(rightward, edge.weight, 1.0 - edge.weight) * kept * edge.mixing
    fading = 3.0 * upwinding * size * size * kept + abs(2.0 * edge.weight - 1.0)
    slope = edge.weight_slope * kept * edge.mixing - fading * downstream
    return where(rightward, 1.0 - downstream, downstream), where(rightward, downstream, 1.0 - downstream), slope


@kernel
def _store_slopes(
    t: Matrix, side: int, carrier: int, edge: int, slopes: tuple[Lanes, ...], by_mobility: Lanes, klaassen: int
) -> None:
    """The chain rule from one end's Fermi level, band edge, log density and mobility to its three unknowns."""
    by_fermi, by_edge, by_density = slopes
    node = edge + side
    sign, gain = sign_of(carrier), load(t, rows.GAIN + carrier, node)
    by_potential = sign * gain * (by_edge + by_density)
    by_own = by_fermi - sign * ((gain - 1.0) * by_edge + gain * by_density)
    if klaassen:  # only that mobility depends on the densities
        own = sign * by_mobility * load(t, rows.MOBILITY_BY_OWN + carrier, node)
        other = sign * by_mobility * load(t, rows.MOBILITY_BY_OTHER + carrier, node)
        by_potential += own - other
        by_own -= own
        store(t, rows.flux_slope(side, carrier, rows.phi_of(1 - carrier)), edge, other)
    store(t, rows.flux_slope(side, carrier, rows.PSI), edge, by_potential)
    store(t, rows.flux_slope(side, carrier, rows.phi_of(carrier)), edge, by_own)
