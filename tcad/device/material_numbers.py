"""The numbers of a deck's materials as they are used, whether the deck gives them or not."""

from tcad.deck import Deck, Material
from tcad.device.models import layer_physics

_DENSITIES_OF_STATES = {"electron_states": "conduction_dos", "hole_states": "valence_dos"}


def material_numbers(deck: Deck) -> dict[str, float]:
    """The materials' numbers, keyed by the paths that would set them, such as `materials.silicon.hole_lifetime`."""
    numbers = {}
    for layer, physics in zip(deck.layers, layer_physics(deck), strict=True):
        for name, value in vars(physics.material).items():
            is_pair = isinstance(value, tuple) and len(value) == 2
            by_key = {f"electron_{name}": value[0], f"hole_{name}": value[1]} if is_pair else {name: value}
            for own_key, number in by_key.items():
                key = _DENSITIES_OF_STATES.get(own_key, own_key)
                if key in Material.model_fields and isinstance(number, int | float):
                    numbers[f"materials.{layer.material}.{key}"] = float(number)
    return numbers
