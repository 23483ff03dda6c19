"""SPICE's compact models as ngspice evaluates them, with the signs of an NPN, on arrays of bias points."""

from tcad.cards.models.circuit import CompactModel
from tcad.cards.models.diode import Diode
from tcad.cards.models.gummel_poon import GummelPoon
from tcad.cards.models.vbic import Vbic

TRANSISTOR_MODELS: dict[str, type[CompactModel]] = {"gummel-poon": GummelPoon, "vbic": Vbic}
Model = CompactModel  # its released name

__all__ = ["TRANSISTOR_MODELS", "CompactModel", "Diode", "GummelPoon", "Model", "Vbic"]
