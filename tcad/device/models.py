"""Choosing each layer's material and models, and warning when one is used outside its range."""

from collections.abc import Iterator
from dataclasses import replace

from tcad.deck import Contact, Deck, Layer
from tcad.device.properties import LayerPhysics
from tcad.errors import KeyPath
from tcad.physics.avalanche import NONLOCAL
from tcad.physics.interfaces import pinned_barrier
from tcad.physics.materials import MATERIALS, OWN, Material

LEAST_INTRINSIC_DENSITY = 1e-120  # cm^-3; its square, times the smallest factors beside it, must not underflow
MOST_GERMANIUM = 0.3
MOST_DOPING = 3e20  # cm^-3; the heavy-doping fits reach to about 1e20, and device surfaces a little beyond
VALID_TEMPERATURES = {"klaassen": (100, 450), "masetti": (250, 500), "arora": (250, 500)}
CANALI_TEMPERATURES = (245, 430)
FOREIGN_GAP = 4 / 3  # a gap that differs by this factor makes another material; breakdown voltages then differ by half
NARROWING_ONSET = 1e17  # cm^-3
LENGTH_KEY = "electron_relaxation_length"


def layer_physics(deck: Deck) -> tuple[LayerPhysics, ...]:
    alike = {(layer.material, layer.germanium): layer for layer in deck.layers}
    settled = {key: _settle(deck, layer) for key, layer in alike.items()}
    return tuple(settled[layer.material, layer.germanium] for layer in deck.layers)


def _material(deck: Deck, name: str) -> Material:
    built_in, numbers = deck.material(name)
    if built_in != "sige" and not numbers:
        return MATERIALS[built_in]
    base = _material(deck, "silicon") if built_in == "sige" else MATERIALS[built_in]
    material = base.overridden(numbers) if numbers else base
    original = _original(deck, name)
    if original.tunneling and _is_foreign(material, original):
        field = original.tunneling.field * (material.band_gap / original.band_gap) ** 1.5
        return replace(material, tunneling=original.tunneling._replace(field=field))
    return material


def _original(deck: Deck, name: str) -> Material:
    """The built-in material that this one takes its laws from."""
    return MATERIALS.get(deck.material(name)[0], MATERIALS["silicon"])


def _is_foreign(material: Material, original: Material) -> bool:
    return not 1 / FOREIGN_GAP < material.band_gap / original.band_gap < FOREIGN_GAP


def _settle(deck: Deck, layer: Layer) -> LayerPhysics:
    material, physics = _material(deck, layer.material), deck.physics
    chosen = {}
    given = {"mobility": all(material.given_mobility), "avalanche": all(material.given_avalanche)}
    for key, offered in material.models.items():
        named = None if material.insulator else getattr(physics, key)
        if given.get(key) and named not in ("constant", "none"):
            named = OWN
        elif named and named not in offered:
            others = " or ".join(repr(name) for name in offered if name != OWN)
            reason = f"'{named}' has no parameters for {layer.material}. Leave '{key}' out, or use {others}"
            raise deck.error(("physics", key), reason)
        chosen[key] = named or offered[0]
    if not material.insulator and material.intrinsic_density(deck.temperature) < LEAST_INTRINSIC_DENSITY:
        reason = (
            f"at {deck.temperature:g} K the intrinsic density of {layer.material} is below "
            f"{LEAST_INTRINSIC_DENSITY:g} cm^-3, too small to compute with. A bare temperature is in K"
        )
        raise deck.error("temperature", reason)
    return LayerPhysics(
        material=material,
        temperature=deck.temperature,
        germanium=layer.germanium,
        statistics=physics.statistics or "boltzmann",
        velocity_saturation=physics.velocity_saturation is not False,
        relaxation_length=_relaxation_length(deck, layer.material, material, chosen["avalanche"]),
        recombination=("srh", "auger", "radiative") if physics.recombination is None else physics.recombination,
        **chosen,
    )


def _relaxation_length(deck: Deck, name: str, material: Material, model: str) -> float:
    """The electrons' relaxation length. It is 0 for a deck's own law, unless the deck names the model or a length."""
    asked = deck.physics.avalanche == NONLOCAL or LENGTH_KEY in deck.material(name)[1]
    by_default = model == NONLOCAL and material.given_avalanche[0] is None
    may_lag = deck.physics.avalanche in (None, NONLOCAL)
    return material.relaxation_length[0] if may_lag and (asked or by_default) else 0.0


def _semiconductors(deck: Deck, layers: tuple[LayerPhysics, ...]) -> dict[str, LayerPhysics]:
    pairs = zip(deck.layers, layers, strict=True)
    return {layer.material: physics for layer, physics in pairs if not physics.material.insulator}


def temperature_warning(deck: Deck, layers: tuple[LayerPhysics, ...]) -> str | None:
    ranges = {}
    for name, physics in _semiconductors(deck, layers).items():
        ranges[f"the band parameters of {name}"] = physics.material.valid_temperatures
        if physics.mobility in VALID_TEMPERATURES:
            ranges[f"{physics.mobility} mobility"] = VALID_TEMPERATURES[physics.mobility]
        if physics.velocity_saturation:
            ranges["velocity saturation"] = CANALI_TEMPERATURES
    outside = [
        f"{model} ({low:g} to {high:g} K)"
        for model, (low, high) in ranges.items()
        if not low <= deck.temperature <= high
    ]
    return f"{deck.temperature:g} K is outside the range of {', '.join(outside)}." if outside else None


def range_warnings(deck: Deck, layers: tuple[LayerPhysics, ...], peak: float, junctions: int) -> Iterator[str]:
    """At most one warning of each kind. `peak` is the highest doping, and `junctions` their number."""
    used = _semiconductors(deck, layers)
    if outside := temperature_warning(deck, layers):
        yield deck.warning("temperature", outside)
    if peak > MOST_DOPING and any(
        each.mobility != "constant" or each.bandgap_narrowing != "none" for each in used.values()
    ):
        reason = (
            f"the doping reaches {peak:.3g} cm^-3, outside the range of the mobility and narrowing models (about 1e20)."
        )
        yield deck.warning("doping" if deck.doping else "layers", reason)
    if any(max(layer.germanium or (0,)) > MOST_GERMANIUM for layer in deck.layers):
        yield deck.warning(
            "layers", f"a germanium fraction above {MOST_GERMANIUM} is outside the range of the SiGe model."
        )
    for name, physics in used.items():
        if physics.mobility != "constant" and physics.material.mobility != _original(deck, name).mobility:
            yield deck.warning("materials", f"the mobilities given for {name} apply only with 'mobility: constant'.")
            break
    for name in used:
        if deck.material(name)[1].get(LENGTH_KEY) and deck.physics.avalanche not in (None, NONLOCAL):
            yield deck.warning("materials", f"the {LENGTH_KEY} of {name} applies only with 'avalanche: nonlocal'.")
            break
    for name, physics in used.items():
        original = _original(deck, name)
        if _is_foreign(physics.material, original) and (borrowed := _borrowed_laws(physics, original, peak, junctions)):
            reason = (
                f"{name} has a gap of {physics.material.band_gap:.3g} eV, but borrows laws from "
                f"{deck.material(name)[0]} ({original.band_gap:.3g} eV), so what depends on them is not true of it: "
                f"{'; '.join(borrowed)}."
            )
            yield deck.warning(("materials", name), reason)
    yield from _barriers_outside_gap(deck, layers)


def _barriers_outside_gap(deck: Deck, layers: tuple[LayerPhysics, ...]) -> Iterator[str]:
    contacts: dict[KeyPath, Contact] = {("contacts", name): each for name, each in deck.contacts.items()}
    for part_name, part in deck.beside.items():
        contacts |= {("beside", part_name, "contacts", name): each for name, each in (part.contacts or {}).items()}
    for path, contact in contacts.items():
        if contact.type == "schottky" and contact.work_function is not None:
            material = layers[0 if contact.at in ("top", 0) else -1].material
            gap = material.gap_at(deck.temperature)
            barrier = pinned_barrier(contact.work_function, contact.surface_states or 0.0, material.affinity, gap)
            if not 0 <= barrier <= gap:
                reason = (
                    f"this gives an electron barrier of {barrier:.3g} eV, outside the gap of {gap:.3g} eV, so the "
                    "nearer band edge is taken. A real contact has 'surface_states', of the order of 1e13."
                )
                yield deck.warning((*path, "work_function"), reason)


def _borrowed_laws(physics: LayerPhysics, original: Material, peak: float, junctions: int) -> list[str]:
    """The laws in use that were fitted to the original material, each with the keys that would replace it."""
    material, borrowed = physics.material, []
    if physics.avalanche != "none" and (keys := _missing("avalanche", material.given_avalanche)):
        borrowed.append(f"avalanche (give {keys})")
    if physics.mobility == "constant":
        changed = tuple(own != other for own, other in zip(material.mobility, original.mobility, strict=True))
        keys = _missing("mobility", changed)
    else:
        keys = _missing("doping_mobility", material.given_mobility)
    if keys:
        borrowed.append(f"mobility (give {keys})")
    if physics.bandgap_narrowing != "none" and peak > NARROWING_ONSET:
        borrowed.append("band-gap narrowing (set 'bandgap_narrowing: none')")
    if physics.tunneling != "none" and junctions:
        borrowed.append("tunnelling, scaled to the gap (set 'tunneling: none')")
    return borrowed


def _missing(law: str, given: tuple[object, ...]) -> str:
    return " and ".join(f"'{name}_{law}'" for name, own in zip(("electron", "hole"), given, strict=True) if not own)
