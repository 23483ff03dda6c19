"""Our equations against ngspice's, for every parameter that a card can have."""

import numpy as np
import pytest

from tcad.cards.models import Diode, GummelPoon, Vbic
from tcad.cards.models.circuit import PortBias, respond, solve
from tcad.cards.models.junctions import heated_junction, least_potential
from tcad.cards.models.sources import Pins, held
from tcad.cards.models.transient import SwitchedCircuit, Transients
from tcad.cards.ngspice import FIRST_SOUND_VBIC, Ngspice
from tcad.deck import Drive, Pwl
from tests.cards.conftest import needs_ngspice

CARDS = {
    GummelPoon: (
        "IS=1e-15 BF=90 NF=1.01 NR=1.01 ISE=1e-13 NE=1.7 ISC=1e-12 NC=1.8 BR=5 VAF=60 VAR=9 IKF=0.05 IKR=0.01 "
        "NKF=0.6 RB=80 RBM=9 IRB=1e-4 RE=0.4 RC=6 CJE=2e-12 VJE=0.8 MJE=0.35 CJC=1e-12 VJC=0.6 MJC=0.45 XCJC=0.4 "
        "FC=0.8 TF=1e-10 XTF=4 ITF=0.2 TR=1e-8 EG=1.18 XTI=3.6 XTB=0.4 TBF1=7e-3 TBF2=2e-6 TBR1=3e-3 TBR2=-1e-6 "
        "TIKF1=-2e-3 TIKR1=1e-3 TRB1=4e-3 TRM1=2e-3 TIRB1=1e-3 TRE1=1e-3 TRC1=5e-3 TTF1=1e-3 TITF1=-3e-3 TTR1=2e-3 "
        "TNE1=1e-4 TNC1=-1e-4 "
    ),
    Vbic: (
        "LEVEL=4 IS=1e-15 NF=1.01 NR=1.01 IBEI=1e-17 NEI=1.02 IBEN=1e-13 NEN=1.8 IBCI=1e-16 NCI=1.03 IBCN=1e-12 "
        "NCN=1.9 VEF=40 VER=6 IKF=0.1 IKR=0.01 NKF=0.7 RE=0.4 RBX=9 RBI=60 RCX=2 RCI=40 GAMM=1e-11 VO=5 HRCF=2 "
        "AVC1=1.1 AVC2=30 CJE=2e-12 PE=0.8 ME=0.35 CJC=4e-13 CJEP=6e-13 RBP=0.01 PC=0.7 MC=0.45 FC=0.9 TF=1e-10 "
        "XTF=4 ITF=0.2 TR=1e-8 EA=1.19 EAIE=1.07 EAIC=1.1 EANE=1.15 EANC=1.2 XIS=3.4 XII=5 XIN=4 XIKF=0.3 XRCX=1 "
        "XRCI=2 XRBX=0.5 XRBI=1.5 XRE=0.2 XVO=1 TAVC=1e-3 "
    ),
    Diode: (
        "IS=1e-14 N=1.05 ISR=1e-12 NR=2.1 RS=2 IKF=0.03 CJO=2e-12 VJ=0.75 M=0.45 EG=1.15 XTI=4 TRS=3e-3 BV=20 "
        "IBV=1e-4 NBV=2 TCV=-0.01 "
    ),
}
POINTS = [(0.55, 2), (0.7, 2), (0.85, 2), (0.95, 1), (0.75, 0.1), (0.65, 12), (0, -0.7), (-2, 1)]  # V_BE, V_CE


@needs_ngspice
@pytest.mark.parametrize("temperature", [300, 233, 398])
@pytest.mark.parametrize("model", CARDS)
def test_currents_and_admittances(model, temperature):
    kind = "D" if model is Diode else "PNP"
    ngspice = Ngspice(f".model dut {kind} ({CARDS[model]} TNOM=26.85)", kind)
    if model is Vbic and temperature != 300 and ngspice.version() < FIRST_SOUND_VBIC:
        pytest.skip("this ngspice's VBIC is wrong away from TNOM")
    voltages = (
        np.array([[0.3, 0.55, 0.7, 0.9, -19.95 - (temperature - 300) / 100]]) if model is Diode else np.array(POINTS).T
    )
    bias = PortBias.through(voltages, 0 * voltages + 0.1, held([False] * len(voltages)), temperature, 3e7)
    parameters = {name: float(value) for name, value in (pair.split("=") for pair in CARDS[model].split())}
    heated = model(parameters, 300, bias.temperature)
    ours, theirs = respond(heated, bias, solve(heated, bias)), ngspice.respond([bias])
    conducting = np.abs(theirs.currents).max(axis=0) > 1e-7  # reverse leakage is not fitted, and is only approximated
    assert ours.currents[:, conducting] == pytest.approx(theirs.currents[:, conducting], rel=5e-3, abs=0)
    difference = np.abs(ours.admittances - theirs.admittances) / np.abs(theirs.admittances)
    assert difference.max() < 0.01, difference.max(axis=(0, 1))


@pytest.mark.parametrize("nominal", [233, 300, 400])
def test_the_least_potential_survives_the_heat(nominal):
    assert heated_junction(1, least_potential(nominal, 448), 0.5, nominal, 448)[1] > 0.0499


@needs_ngspice
@pytest.mark.parametrize("model", CARDS)
def test_switching(model):
    """With a resistor in the common terminal too, which the ports' equations have to fold in."""
    kind, contacts = ("D", ("anode", "cathode")) if model is Diode else ("PNP", ("base", "collector", "emitter"))
    pins, text = Pins(contacts, 1 if model is Diode else -1), CARDS[model] + "TT=5e-8" * (model is Diode)
    pulse = Pwl((1e-8, 1.2e-8, 1e-7, 1.02e-7), tuple(pins.sign * level for level in (-1, 5, 5, -2)))
    drives = {contacts[0]: Drive(value=pulse(0), resistance=3e3, waveform=pulse), contacts[-1]: Drive(resistance=20)}
    drives |= {} if model is Diode else {"collector": Drive(value=-5, resistance=1e3)}
    start = np.array([[-1.0], [5.0]])[: len(pins.ports)]
    circuit = SwitchedCircuit(
        pins, drives, PortBias.through(start, 0 * start, held([False] * len(start)), 300), 3e-7, 3e-7, 2e-3, 1e-11
    )
    parameters = {name: float(value) for name, value in (pair.split("=") for pair in text.split())}
    with np.errstate(all="ignore"):
        (ours,) = Transients(model(parameters, 300, np.array([300])), [circuit]).waves()
    theirs = Ngspice(f".model dut {kind} ({text} TNOM=26.85)", kind).follow(circuit)
    difference = np.abs(np.interp(theirs.time, ours.time, ours.currents[-1]) - theirs.currents[-1])
    assert np.trapezoid(difference, theirs.time) < 0.02 * np.trapezoid(np.abs(theirs.currents[-1]), theirs.time)
