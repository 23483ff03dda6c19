"""All that is worked out once for a device, whatever is then solved on it."""

from functools import cached_property

from tcad.deck import Deck
from tcad.deck.sections.specs import MEASURES
from tcad.device.doping.extrinsic import anneal_warnings
from tcad.device.mesh import Sizing
from tcad.device.meshed import sampled_device
from tcad.device.sizing import first_sizing
from tcad.device.specified import specify_device
from tcad.device.summary import summarize, summary_warnings


class PreparedDevice:
    """A deck's device, with its summary and warnings. An invalid device raises DeckError."""

    def __init__(self, deck: Deck) -> None:
        self.deck, self.specified = deck, specify_device(deck)
        self.sampled = sampled_device(self.specified)
        self.summary = summarize(self.sampled)
        self.warnings = (
            *self.specified.warnings,
            *anneal_warnings(deck, self.specified.terms),
            *summary_warnings(self.summary),
        )
        for name, spec in deck.specs.items():
            if (wanted := MEASURES[spec.measure].device) != self.summary.kind:
                needs = "a barrier between its two contacts" if wanted == "diode" else "a gate"
                raise deck.error(("specs", name, "measure"), f"{spec.measure} needs a {wanted}, with {needs}")

    @cached_property
    def first_sizings(self) -> dict[str | None, Sizing]:
        parts = {name: first_sizing(sampled_device(part)) for name, part in self.specified.beside.items()}
        return {None: first_sizing(self.sampled), **parts}  # type: ignore[dict-item]
