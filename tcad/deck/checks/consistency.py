"""Checks that need more than one section of a deck."""

from __future__ import annotations

from itertools import product

from tcad.deck.checks.layout import check_layout, joined_contacts
from tcad.deck.readers.waveforms import Pulse, Sine
from tcad.deck.readers.words import match_name
from tcad.deck.sections.analyses import Ac, Analysis, Breakdown, Dc, Transient
from tcad.deck.sections.doping import Diffused
from tcad.deck.sections.materials import BUILT_IN_MATERIALS
from tcad.deck.sections.root import DeckSections
from tcad.deck.sections.specs import MEASURES
from tcad.errors import Invalid, KeyPath, shown, suggest, under
from tcad.limits import MAX_NESTING, MAX_POINTS

_POINTS_PER_CYCLE = 4  # the fewest time points in one period of a pulse or a sine


def check_deck(deck: DeckSections, checked: DeckSections | None = None) -> None:
    """Raise `Invalid` if sections contradict each other. Sections that are shared with a `checked` deck are skipped."""

    def changed(*sections: str) -> bool:
        return checked is None or any(getattr(deck, name) is not getattr(checked, name) for name in sections)

    if changed("materials", "layers", "contacts"):
        _check_materials(deck)
        _check_layers(deck)
    _check_process_order(deck)
    check_layout(deck)
    _check_specs(deck)
    _check_thermal(deck)
    already_checked = checked.analyses if checked and not changed("contacts") else {}
    for name, analysis in deck.analyses.items():
        if analysis is not already_checked.get(name):
            with under("analyses", name):
                _check_drives(deck, analysis)
                _check_size(analysis)
    if any(analysis.type == "ac" for analysis in deck.analyses.values()):
        _check_admittance_names(deck)


def _check_thermal(deck: DeckSections) -> None:
    if deck.thermal and deck.thermal.max_temperature < deck.temperature + 1:
        limit, ambient = deck.thermal.max_temperature, deck.temperature
        reason = f"'max_temperature' is {limit:g} K, and must be at least 1 K above the ambient of {ambient:g} K"
        raise Invalid(f"{reason}. A bare temperature is in K", "thermal")


def _check_materials(deck: DeckSections) -> None:
    known = (*BUILT_IN_MATERIALS, *deck.materials)
    for name, material in deck.materials.items():
        with under("materials", name):
            if name in BUILT_IN_MATERIALS and material.like not in (None, name):
                raise Invalid(f"{name} is built in, so it cannot be like another material: choose a new name", "like")
            if name not in BUILT_IN_MATERIALS and material.like is None:
                hint = suggest(name, BUILT_IN_MATERIALS)
                raise Invalid(f"{shown(name)} is not built in, so it needs 'like' and a material to copy. {hint}")
            if material.like not in (None, *known):
                raise Invalid(f"there is no material {shown(material.like)}. {suggest(material.like, known)}", "like")
    for name in deck.materials:
        chain = [name]
        while chain[-1] not in BUILT_IN_MATERIALS:
            chain.append(str(deck.materials[chain[-1]].like))
            if chain[-1] in chain[:-1] or len(chain) > MAX_NESTING:
                raise Invalid(
                    f"'like' does not reach a built-in material: {', '.join(chain)}", "materials", name, "like"
                )


def _check_layers(deck: DeckSections) -> None:
    known = dict.fromkeys((*BUILT_IN_MATERIALS, *deck.materials))
    names = set()
    for index, layer in enumerate(deck.layers):
        with under("layers", index):
            if layer.material not in known:
                hint = suggest(layer.material, known)
                raise Invalid(f"there is no material {shown(layer.material)}. {hint}", "material")
            if layer.name is not None and layer.name in names:
                raise Invalid(f"another layer is already called {shown(layer.name)}", "name")
            names.add(layer.name)
            alloy = deck.material(layer.material)[0] == "sige"
            if alloy and layer.germanium is None:
                raise Invalid("a sige layer needs 'germanium': a fraction, or [top, bottom]")
            if layer.germanium is not None and not alloy:
                raise Invalid(f"only a layer of 'material: sige' takes 'germanium', not {layer.material}", "germanium")
            if (layer.donors or layer.acceptors) and deck.is_insulator(layer):
                raise Invalid(
                    f"{layer.material} is an insulator and cannot be doped: use the gate's 'fixed_charge'",
                    "donors" if layer.donors else "acceptors",
                )
            if layer.grown and not deck.is_insulator(layer):
                raise Invalid(f"only a layer of 'material: oxide' is grown, not {layer.material}", "grown")
            with under("interface"):
                _check_interface(deck, index)


def _check_interface(deck: DeckSections, index: int) -> None:
    interface = deck.layers[index].interface
    if interface is None:
        return
    if index == 0 and any(contact.at in ("top", 0) for contact in deck.contacts.values()):
        raise Invalid(
            "an interface is at its layer's top, and here a contact covers that. Give it to the layer below, or use "
            "the contact's own keys"
        )
    if all(deck.is_insulator(layer) for layer in deck.layers[max(index - 1, 0) : index + 1]):
        for key in ("traps", "recombination_velocity"):
            if getattr(interface, key):
                raise Invalid(f"'{key}' needs a semiconductor on one side of this layer's top", key)


def _check_process_order(deck: DeckSections) -> None:
    annealed = [name for name, profile in deck.doping.items() if isinstance(profile, Diffused) and profile.anneal]
    for name in annealed:
        later = getattr(deck.doping[name], "followed_by", None) or ()
        with under("doping", name, "followed_by"):
            for other in later:
                if match_name(other, [each for each in annealed if each != name], "other annealed profile") != other:
                    raise Invalid(f"there is no profile {shown(other)}. {suggest(other, annealed)}")
            if len(set(later)) < len(later):
                raise Invalid("a profile is named twice")


def _check_specs(deck: DeckSections) -> None:
    if deck.specs and "specs" in deck.analyses:
        raise Invalid("the name 'specs' is taken by the deck's specs: choose another", "analyses", "specs")
    for name, spec in deck.specs.items():
        device = MEASURES[spec.measure].device
        if device == "transistor" and not deck.is_transistor:
            reason = "a transistor, with contacts named emitter, base and collector"
        elif device != "transistor" and len(deck.contacts) != 2:
            reason = f"a {device}, with two contacts"
        else:
            continue
        raise Invalid(
            f"{spec.measure} needs {reason}. This deck has {', '.join(deck.contacts)}", "specs", name, "measure"
        )


def _check_drives(deck: DeckSections, analysis: Analysis) -> None:
    drives = list(analysis.drives)
    if isinstance(analysis, Breakdown):
        if deck.contacts[analysis.contact].type == "gate":
            raise Invalid("a gate passes no steady current, so it has no breakdown curve", "contact")
        drives.insert(0, (("contact",), analysis.contact, analysis.current))
    driven: dict[str, KeyPath] = {}
    for path, contact, drive in drives:
        if contact in driven:
            raise Invalid(f"{contact} is already driven by '{driven[contact][0]}': remove one of the two", *path)
        driven[contact] = path
        if drive.waveform and not isinstance(analysis, Transient):
            raise Invalid(f"a waveform needs a transient analysis, and this one is {analysis.type}", *path)
        if drive.kind not in ("voltage", "joined") and deck.contacts[contact].type == "gate":
            raise Invalid("a gate passes no steady current, so only a voltage can set its state", *path)
    if analysis.light and analysis.light.waveform and not isinstance(analysis, Transient):
        raise Invalid(f"a waveform needs a transient analysis, and this one is {analysis.type}", "light", "flux")
    floating = {contact for _, contact, drive in drives if drive.kind not in ("voltage", "joined")}
    floating |= {contact for contact, source in joined_contacts(deck, analysis.bias).items() if source in floating}
    if all(name in floating or contact.type == "gate" for name, contact in deck.contacts.items()) and floating:
        raise Invalid(
            "no contact on the semiconductor is held at a voltage, so nothing fixes the potential or returns the "
            "current. Give one contact a voltage, or leave it out of 'bias' for 0 V"
        )


def _check_size(analysis: Analysis) -> None:
    if isinstance(analysis, Dc | Ac):
        points = len(analysis.frequency) if isinstance(analysis, Ac) else 1
        for axis in filter(None, (analysis.sweep, analysis.family)):
            points *= len(axis.values)
        if points > MAX_POINTS:
            raise Invalid(f"its lists multiply to {points:,} points; the limit is {MAX_POINTS:,}")
    if isinstance(analysis, Transient):
        if analysis.times and analysis.times[-1] > analysis.stop:
            raise Invalid(f"the last time, {analysis.times[-1]:g} s, is after 'stop' ({analysis.stop:g} s)", "times")
        waves = {("bias", contact): drive.waveform for contact, drive in analysis.bias.items()}
        if analysis.light:
            waves["light", "flux"] = analysis.light.waveform
        for path, wave in waves.items():
            rate = wave.frequency if isinstance(wave, Sine) else 0.0
            if isinstance(wave, Pulse) and wave.period:
                rate = 1 / wave.period
            if (cycles := rate * analysis.stop) * _POINTS_PER_CYCLE > MAX_POINTS:
                limit = MAX_POINTS // _POINTS_PER_CYCLE
                raise Invalid(f"it repeats {cycles:.3g} times before 'stop'; the limit is {limit:,}", *path)


def _check_admittance_names(deck: DeckSections) -> None:
    pairs: dict[str, tuple[str, ...]] = {}
    for pair in product(deck.contacts, repeat=2):
        name = "y_{}_{}".format(*pair)
        if pairs.setdefault(name, pair) != pair:
            raise Invalid(
                f"the admittances {pairs[name]} and {pair} would both be stored as {name}: rename a contact",
                "contacts",
                max(pair, key=len),
            )
