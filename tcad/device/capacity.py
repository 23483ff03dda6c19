"""How many states of a device fit in memory."""

from collections.abc import Iterable

from tcad.deck import Ac, Analysis, Dc, Transient
from tcad.device.layout.network import specified_parts
from tcad.device.meshed import sampled_device
from tcad.device.sizing import first_sizing
from tcad.device.specified import SpecifiedDevice
from tcad.limits import MAX_PROFILE_BYTES

NODE_BYTES = 12 * 8  # of the profiles at one node and point


def room_for(count: int) -> int:
    """How many points' profiles fit in memory on `count` nodes, or equally how many nodes for `count` points."""
    return MAX_PROFILE_BYTES // (NODE_BYTES * count)


def known_states(spec: Analysis) -> int:
    """The states that an analysis must keep, as far as its deck tells."""
    if isinstance(spec, Transient):
        return len(spec.times) if spec.times and spec.profiles == "all" else 1
    if not isinstance(spec, Dc | Ac):
        return 1
    curves, points = (len(axis.values) if axis else 1 for axis in (spec.family, spec.sweep))
    if isinstance(spec, Ac) or spec.profiles == "all":
        return curves * points
    return curves if spec.profiles == "last" else 1


def check_sizes(specified: SpecifiedDevice, names: Iterable[str]) -> None:
    """Refuses, before anything is solved, an analysis that is too large on its first mesh already."""
    deck = specified.deck
    counts = {name: known_states(deck.analyses[name]) for name in names}
    if specified.fixed_nodes is None and max(counts.values(), default=0) <= room_for(deck.mesh.max_nodes):
        return
    nodes = sum(
        len(first_sizing(sampled_device(part)).nodes() if part.fixed_nodes is None else part.fixed_nodes)
        for part in specified_parts(specified).values()
    )
    for name, states in counts.items():
        if states > room_for(nodes):
            cure = (
                "Use fewer points"
                if deck.analyses[name].type == "ac"
                else "Use 'profiles: last' or 'none', or fewer points"
            )
            reason = (
                f"its profiles would take {NODE_BYTES * states * nodes / 2**30:.1f} GiB or more, above the limit of "
                f"{MAX_PROFILE_BYTES / 2**30:g} GiB. {cure}"
            )
            raise deck.error(("analyses", name), reason)
