import pytest

from tcad import DeckError, load_deck

DIODE = """\
title: Diode
area: 1e4 um^2
layers:
  - {name: wafer, thickness: 10 um, donors: 1e16}
doping:
  top: {type: acceptor, profile: gaussian, peak: 1e19, length: 0.5 um}
contacts:
  anode: {at: top}
  cathode: {at: bottom}
analyses:
  forward:
    type: dc
    sweep: {anode: {from: 0, to: 0.8 V, step: 50 mV}}
"""


@pytest.fixture
def diode_text():
    return DIODE


@pytest.fixture
def diode_file(tmp_path, monkeypatch):
    """The diode's deck, in the working folder."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "diode.yaml"
    path.write_text(DIODE)
    return path


@pytest.fixture
def diode(diode_file):
    """Loads the diode with some overrides."""
    return lambda overrides=None: load_deck(diode_file, overrides)


@pytest.fixture
def refusal(diode):
    """The message with which the diode, with some overrides, is refused."""

    def message(overrides=None):
        with pytest.raises(DeckError) as caught:
            diode(overrides)
        return str(caught.value)

    return message
