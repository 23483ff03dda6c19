"""The warning for an anneal that the intrinsic law of diffusion does not describe."""

from collections.abc import Iterable, Iterator

from tcad.deck import Deck
from tcad.deck.sections.doping import Diffused
from tcad.device.doping.diffusion import cycles_of, diffusion_length, furnace_intrinsic_density
from tcad.device.doping.profiles import Term
from tcad.device.doping.shapes import Peak


def anneal_warnings(deck: Deck, terms: Iterable[Term]) -> Iterator[str]:
    """Warns of a profile that gets over a tenth of its Dt from cycles in which even its final peak is above n_i."""
    for term in terms:
        profile = deck.doping.get(term.name or "")
        if term.name and isinstance(profile, Diffused) and profile.anneal and isinstance(term.shape, Peak):
            dopant, peak, cycles = str(profile.dopant), term.shape.peak, cycles_of(deck.doping, term.name, profile)
            extrinsic = [cycle for cycle in cycles if peak > furnace_intrinsic_density(cycle.temperature)]
            if diffusion_length(dopant, extrinsic) ** 2 > 0.1 * diffusion_length(dopant, cycles) ** 2:
                hottest = max(cycle.temperature for cycle in extrinsic)
                reason = (
                    f"{dopant} at {peak:.2g} cm^-3 is above n_i ({furnace_intrinsic_density(hottest):.1g} cm^-3 at "
                    f"{hottest - 273.15:.0f} degC), where it diffuses faster than by the intrinsic law used here. The "
                    "real profile is deeper: give its 'junction' in place of 'anneal', or a table."
                )
                yield deck.warning(("doping", term.name, "anneal"), reason)
