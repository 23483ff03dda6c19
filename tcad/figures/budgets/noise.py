"""The noise, by the place and the kind of its source."""

from __future__ import annotations

from tcad.results.model import AnalysisResult, Array

KINDS = {
    "electron_diffusion": "electrons diffusing in the {}",
    "hole_diffusion": "holes diffusing in the {}",
    "recombination": "recombination and thermal generation in the {}",
    "light": "light absorbed in the {}",
    "avalanche": "avalanche and tunnelling in the {}",
    "contact": "carriers crossing the {}'s contact",
    "interface": "traps at an interface of the {}",
    "resistance": "thermal noise of the {}'s resistance",
}


def share_name(place: str, kind: str) -> str:
    return f"noise_{kind}_in_{place}"


def stored_noise_shares(analysis: AnalysisResult) -> dict[tuple[str, str], Array]:
    """The shares of the noise at each point, by place and kind. Empty if the analysis has no noise."""
    starts = {share_name("", kind): kind for kind in KINDS}
    return {
        (name.removeprefix(start), kind): values
        for name, values in analysis.data.items()
        for start, kind in starts.items()
        if name.startswith(start)
    }


def noisy_contact(swept: str | None, contacts: tuple[str, ...]) -> str:
    """The contact whose noise current is broken down by source, for a device that is not a transistor."""
    return swept or contacts[0]
