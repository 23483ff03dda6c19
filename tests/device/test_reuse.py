"""The short cuts in setting a device up give what the long way gives."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from tcad import DeckError, load_deck
from tcad.constants import CHARGE, CM_PER_UM
from tcad.device import specified as specifying
from tcad.device.doping import profiles, survey
from tcad.device.doping.shapes import Peak, Ramp, Step, Tabulated
from tcad.device.layout.network import Grid, Network
from tcad.device.layout.stripe import Stripe
from tcad.device.prepared import PreparedDevice
from tcad.solver import rows
from tcad.solver.solver import Solver

TESTS = Path(__file__).parents[1]
NPN = TESTS.parent / "decks" / "npn.yaml"
DECKS = [*sorted(TESTS.glob("reference/*/deck.yaml")), TESTS / "cases" / "hetero_barrier.yaml"]
every_deck = pytest.mark.parametrize("path", DECKS, ids=lambda path: f"{path.parent.name}/{path.stem}")


@pytest.mark.parametrize("below", [True, False])
@pytest.mark.parametrize(
    "shape",
    [
        *(Peak(form, 1e18, 0.3, 0.05, plateau) for form in ("erfc", "gaussian", "exponential") for plateau in (0, 0.1)),
        Ramp(0.2, 0.7, 1e16, 1e16),
        Ramp(0.2, 0.7, 1e18, 0.0),
        Step(0.5, 1e16, 1e19, 0.0),
        Step(0.5, 1e16, 1e19, 0.04),
        Tabulated(np.array([0.1, 0.2, 0.5, 0.5, 0.7, 0.9]), np.array([1e18, 1e17, 1e17, 1e15, 0, 1e14])),
    ],
)
def test_a_profile_at_one_depth_is_that_at_many(shape, below):
    x = np.arange(101) / 100
    assert [shape.at(depth, below) for depth in x.tolist()] == pytest.approx(shape(x, below), rel=1e-13, abs=0)


@every_deck
def test_the_sampled_doping_is_the_doping(path):
    specified = PreparedDevice(load_deck(path)).specified
    x, _, twins, *sampled = specified.sampled
    side = np.where(np.isin(np.arange(len(x)), twins), -1, 1)
    np.testing.assert_allclose(sampled, specified.doping(x, side), rtol=1e-13)


@every_deck
def test_a_device_is_the_same_after_a_like_one(path):
    PreparedDevice(load_deck(path)).summary.junctions[:] = -1.0
    after = PreparedDevice(load_deck(path, {"temperature": 350}))
    for kept in (profiles._resolve, survey.survey_doping, specifying._with_contacts):
        kept.cache_clear()
    alone = PreparedDevice(load_deck(path, {"temperature": 350}))
    np.testing.assert_equal(asdict(after.summary), asdict(alone.summary))
    assert after.warnings == alone.warnings


def test_each_deck_with_the_same_fault_is_told_its_own_line(tmp_path):
    text, lines = NPN.read_text().replace("at: auto", "at: 20 um"), []
    for blank_lines in (0, 3):
        (tmp_path / "deck.yaml").write_text("\n" * blank_lines + text)
        with pytest.raises(DeckError, match="outside the device") as caught:
            PreparedDevice(load_deck(tmp_path / "deck.yaml"))
        lines.append(caught.value.line)
    assert lines[1] == lines[0] + 3


@every_deck
@pytest.mark.parametrize("is_subset", [True, False])
def test_a_finer_network_changes_no_result(path, is_subset):
    device = PreparedDevice(load_deck(path, {"physics.statistics": "fermi"}))
    sizings = device.first_sizings.items()
    finer = Network(device.specified, Grid({name: sizing.nodes(0.5) for name, sizing in sizings}))
    grid = Grid({name: finer.grid.nodes[name][::2] if is_subset else sizing.nodes(0.7) for name, sizing in sizings})

    def contents(part):
        arrays = part.x, part.donors, part.acceptors, part.shown, part.permittivity, part.neutral_potential
        return np.concatenate([*arrays, part.gather(lambda local: local.bands.gap), [t.node for t in part.terminals]])

    evaluated, taken = Network(device.specified, grid), Network(device.specified, grid, finer)
    for name, part in taken.parts.items():
        np.testing.assert_allclose(contents(part), contents(evaluated.parts[name]), rtol=1e-12)
    tables = Solver(taken, Solver(finer)).table, Solver(evaluated).table
    np.testing.assert_allclose(*(table[rows.STATE_ROWS : rows.FIXED_END] for table in tables), rtol=1e-10)


@every_deck
def test_the_cells_fill_the_semiconductor_and_no_edge_joins_two_columns(path):
    device = PreparedDevice(load_deck(path))
    nodes = device.first_sizings[None].nodes()
    solver = Solver(Network(device.specified, Grid({None: nodes}, Stripe(3 if device.deck.geometry else 1))))
    thickness = sum(bottom - top for top, bottom in device.specified.layers.semiconductors)
    for column in range(len(solver.network.columns)):
        own = solver.table[:, solver.nodes_of(column)]
        assert own[rows.VOLUME].sum() == pytest.approx(CHARGE * CM_PER_UM * thickness, rel=1e-12)
        assert not own[[rows.LENGTH, rows.CAPACITANCE, rows.CONDUCTANCE, rows.RETENTION], -1].any()
    assert np.count_nonzero(solver.table[rows.CAPACITANCE]) == len(solver.network.columns) * (len(solver.device.x) - 1)
