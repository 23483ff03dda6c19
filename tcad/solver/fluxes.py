"""Assembly on the edges: Scharfetter-Gummel currents, with velocity saturation."""

from tcad.kernels.elementary import bernoulli, clip, exp_and_expm1, minimum
from tcad.kernels.jit import Matrix, Vector, kernel
from tcad.kernels.lanes import WIDTH, Lanes, load, store, where
from tcad.physics.mobility import canali
from tcad.solver import rows
from tcad.solver.tables import Models, sign_of


@kernel
def across(t: Matrix, row: int, i: int) -> Lanes:
    """The step in a nodal quantity along each edge."""
    return load(t, row, i + 1) - load(t, row, i)


@kernel
def assemble_fluxes(t: Matrix, nodes: int, carrier: int, models: Models, tuning: Vector) -> None:
    sign = sign_of(carrier)
    for i in range(0, nodes, WIDTH):
        band_step = across(t, rows.LOG_DENSITY + carrier, i) + across(t, rows.DEGENERACY + carrier, i)
        fall = sign * across(t, rows.POTENTIAL, i) + band_step
        forward, backward, weight, weight_slope = bernoulli(fall)
        left, right = load(t, rows.DENSITY + carrier, i), load(t, rows.DENSITY + carrier, i + 1)
        mobilities = load(t, rows.MOBILITY + carrier, i) + load(t, rows.MOBILITY + carrier, i + 1)
        conductance = 0.5 * mobilities * load(t, rows.CONDUCTANCE, i)
        from_left, from_right = conductance * left * backward, conductance * right * forward
        # sign (from_right - from_left), in the form that neither cancels nor overflows.
        fermi_step = sign * across(t, rows.FERMI + carrier, i)
        flux = sign * where(fermi_step > 0.0, from_left, -from_right) * exp_and_expm1(-abs(fermi_step))[1]

        # The slopes by each end's Fermi level, band edge and log density, and by the mobility.
        left_slopes = from_left, (1.0 - weight) * flux, 0.0 * flux
        right_slopes = -from_right, weight * flux, 0.0 * flux
        by_mobility = flux
        if models.saturation:
            # The force is the density-weighted Fermi gradient: the plain one throttles carriers at a contact.
            share, share_slope = _upwind_share(fall, weight, weight_slope, load(t, rows.UPWINDING + carrier, i))
            per_density = 1.0 / (share[0] * left + share[1] * right)
            per_limit = load(t, rows.SATURATION_SCALE + carrier, i)
            own_load, drift_load = abs(flux) * per_density * per_limit, conductance * abs(fall) * per_limit
            most_load = drift_load + tuning[52]
            slowing, saturation = canali(minimum(own_load, most_load), load(t, rows.SATURATION_EXPONENT + carrier, i))
            flux *= slowing
            by_drift = where(own_load < most_load, 0.0, saturation * flux / most_load)
            # Newton overshoots a saturating law. Where the last true current shows that this iterate's is spurious,
            # lean towards the secant; near the solution `trust` is 1.
            trust = clip(tuning[0] * load(t, rows.FLUX + carrier, i) / flux, 0.0, 1.0)
            saturation *= where((own_load < most_load) & (flux != 0.0), trust, 0.0)
            unsaturated, by_density = (1.0 - saturation) * flux, saturation * flux * per_density
            by_fall = by_density * share_slope * (right - left) - by_drift * where(fall > 0.0, per_limit, -per_limit) * conductance
            softening, by_mobility = (1.0 - saturation) * slowing, unsaturated - by_drift * drift_load
            left_slopes = softening * from_left, (1.0 - weight) * unsaturated - by_fall, by_density * share[0] * left
            right_slopes = -softening * from_right, weight * unsaturated + by_fall, by_density * share[1] * right

        by_mobility = by_mobility / mobilities if models.klaassen else 0.0 * flux
        store(t, rows.EDGE_FLUX + carrier, i, flux)
        _store_slopes(t, rows.FLUX_BY_LEFT, carrier, i, i, left_slopes, by_mobility, models.klaassen)
        _store_slopes(t, rows.FLUX_BY_RIGHT, carrier, i, i + 1, right_slopes, by_mobility, models.klaassen)


@kernel
def _upwind_share(fall: Lanes, weight: Lanes, weight_slope: Lanes, upwinding: Lanes) -> tuple[tuple[Lanes, Lanes], Lanes]:
    """Each end's share in the density that saturates, and the right one's slope by `fall`.

    A saturated carrier hardly diffuses, so its cell Peclet number is that of the drift times (mu F / v_sat)^2. With
    the cell's mean density the current would then rise with the density downstream, and the profile would zigzag.
    """
    size = abs(fall)
    kept = 1.0 / (1.0 + upwinding * size * size * size)
    downstream = where(fall > 0.0, weight, 1.0 - weight) * kept
    slope = (weight_slope - 3.0 * upwinding * size * size * downstream) * kept
    return (where(fall > 0.0, 1.0 - downstream, downstream), where(fall > 0.0, downstream, 1.0 - downstream)), slope


@kernel
def _store_slopes(
    t: Matrix, row: int, carrier: int, edge: int, node: int, slopes: tuple[Lanes, ...], by_mobility: Lanes, mobile: int
) -> None:
    """The chain rule from one end's Fermi level, band edge, log density and mobility to its three unknowns."""
    by_fermi, by_edge, by_density = slopes
    sign, gain = sign_of(carrier), load(t, rows.GAIN + carrier, node)
    by_potential = sign * gain * (by_edge + by_density)
    by_own = by_fermi - sign * ((gain - 1.0) * by_edge + gain * by_density)
    if mobile:
        own = sign * by_mobility * load(t, rows.MOBILITY_BY_OWN + carrier, node)
        other = sign * by_mobility * load(t, rows.MOBILITY_BY_OTHER + carrier, node)
        by_potential += own - other
        by_own -= own
        store(t, row + 3 * carrier + 2 - carrier, edge, other)
    store(t, row + 3 * carrier, edge, by_potential)
    store(t, row + 3 * carrier + 1 + carrier, edge, by_own)
