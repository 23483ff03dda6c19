"""The parameters and the advice that a card gets from a deck's `thermal` section."""

from __future__ import annotations

from tcad.deck.sections.thermal import Thermal

HEATING_RISE = 100.0  # K above TNOM: the laws are fitted there, if no warmer temperature is asked for


def heating_parameters(thermal: Thermal) -> dict[str, float]:
    """VBIC's RTH and CTH: one stage with the total resistance and the mean time constant of the deck's stages."""
    weighted = sum(stage.resistance**2 * stage.capacitance for stage in thermal.stages)
    return {"RTH": thermal.resistance, "CTH": weighted / thermal.resistance**2}


def heating_advice(thermal: Thermal, on_card: bool) -> str:
    if not on_card:
        return "The card is of the device without self-heating. A transistor's VBIC card has RTH and CTH."
    stages = f" RTH and CTH stand for {len(thermal.stages)} thermal stages." * (len(thermal.stages) > 1)
    return (
        "Self-heating is on if the transistor has a fifth node, as in `Q1 c b e 0 dt NAME`: v(dt) is the rise in K. "
        f"If your ngspice has the parameter SELFT, also add SELFT=1.{stages}"
    )
