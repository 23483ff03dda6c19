"""An analysis's `light`."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from tcad import units
from tcad.deck.readers.fields import QUANTITY_SCHEMA, Length, Read, Section, keyword, object_schema
from tcad.deck.readers.waveforms import WAVEFORMS, Pulse, Pwl, Waveform
from tcad.deck.readers.words import read_keys
from tcad.errors import Invalid, under
from tcad.limits import MAX_PHOTON_FLUX

Side = Literal["top", "bottom"]
_LEVEL = units.Quantity(units.PHOTON_FLUX, 0, MAX_PHOTON_FLUX)


def _read_flux(value: object) -> float | Waveform:
    if not isinstance(value, dict):
        return float(_LEVEL(value))
    keys = read_keys(value, tuple(WAVEFORMS), aliases={"sin": "sine"})
    if len(keys) != 1:
        raise Invalid("a flux is a number, or one of pwl, pulse and sine")
    ((kind, settings),) = keys.items()
    with under(kind):
        waveform, _ = WAVEFORMS[kind](settings, (units.PHOTON_FLUX,))
        levels = _extremes(waveform)
        if not 0 <= min(levels) <= max(levels) <= MAX_PHOTON_FLUX:
            raise Invalid(
                f"a flux must stay between 0 and {MAX_PHOTON_FLUX:g} cm^-2 s^-1, "
                f"and this one spans {min(levels):g} to {max(levels):g}"
            )
    return waveform


def _extremes(waveform: Waveform) -> tuple[float, ...]:
    if isinstance(waveform, Pwl):
        return waveform.levels
    if isinstance(waveform, Pulse):
        return waveform.initial, waveform.pulsed
    return waveform.offset - waveform.amplitude, waveform.offset + waveform.amplitude


_WAVEFORM_SCHEMA = object_schema({key: {"type": ["array", "object"]} for key in WAVEFORMS})
_FLUX = Read(_read_flux, {"anyOf": [QUANTITY_SCHEMA, _WAVEFORM_SCHEMA], "description": "photons per cm^2 and s"})


class Light(Section):
    """Photons that enter at one face. Each photon that a semiconductor absorbs makes one electron-hole pair."""

    flux: Annotated[float | Waveform, _FLUX]
    absorption_length: Length
    at: Annotated[Side, keyword(Side)] = "top"

    @property
    def waveform(self) -> Waveform | None:
        return None if isinstance(self.flux, float | int) else self.flux

    @property
    def steady_flux(self) -> float:
        """The flux or, with a waveform, its value at t = 0."""
        return self.flux if isinstance(self.flux, float | int) else self.flux(0.0)

    @property
    def peak_flux(self) -> float:
        return max(_extremes(self.waveform)) if self.waveform else self.steady_flux

    def written(self) -> dict[str, Any]:
        flux = self.waveform.written(units.PHOTON_FLUX.unit) if self.waveform else self.flux
        return {"flux": flux, "absorption_length": self.absorption_length, "at": self.at}
