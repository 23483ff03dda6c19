"""The sliders of a deck, and the solves that follow them."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import yaml
from bokeh.document import Document
from bokeh.models import Div

import tcad
from tcad.explore.knobs import knobs_of
from tcad.explore.page import Page
from tcad.explore.session import Session
from tcad.explore.solving import DeckSolver, SolveReply, SolveRequest
from tcad.explore.throttle import UpdateThrottle

DECKS = Path(__file__).parents[2] / "decks"


def moved(session, path, position):
    positions = tuple(position if knob.path == path else 0 for knob in session.solver.knobs)
    assert any(positions)
    return SolveRequest(session.request.analysis, positions)


@pytest.mark.parametrize("path", sorted(DECKS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_slider_changes_the_deck_and_starts_at_its_value(path):
    deck = tcad.load_deck(path)
    knobs = knobs_of(deck)
    assert {"layers", "lifetimes", "conditions"} <= {knob.group for knob in knobs}
    for knob in knobs:
        changed = deck.with_overrides({knob.path: knob.written(deck, 1 if knob.last else -1)})
        (again,) = (each for each in knobs_of(changed) if each.path == knob.path)
        assert again.start == pytest.approx(knob.value(1 if knob.last else -1), rel=1e-5), knob.path
        assert again.start != knob.start, knob.path


def test_sliders_follow_the_deck_s_own_spelling():
    tree = yaml.safe_load((DECKS / "npn.yaml").read_text())
    tree |= {"materials": {"Si": {"hole_lifetime": "20 ns"}}, "temperature": "25 degC"}
    tree["analyses"]["gummel"]["bias"] = {"Collector": {"voltage": "2000 mV", "resistance": 5}}
    deck = tcad.load_deck(tree)
    texts = {knob.path: knob.written(deck, 10) for knob in knobs_of(deck)}
    assert texts["materials.Si.hole_lifetime"] == "39.9 ns"
    assert texts["temperature"] == "35 degC"
    assert texts["analyses.gummel.bias.collector.voltage"] == "3000 mV"


def test_a_fast_drag_solves_only_where_it_ends(monkeypatch):
    solved, reported, began, release, run = [], [], threading.Event(), threading.Event(), tcad.run

    def held_run(deck, **options):
        solved.append(deck.doping["base"].peak)
        began.set()
        release.wait(60)
        return run(deck, only=options["only"])

    monkeypatch.setattr(tcad, "run", held_run, raising=False)

    async def drag():
        with ThreadPoolExecutor(1) as worker:
            outcomes = asyncio.Queue()
            session = Session(DeckSolver(tcad.load_deck(DECKS / "npn.yaml")), worker, outcomes.put_nowait)
            session.ask(session.request)
            await asyncio.to_thread(began.wait)
            for position in range(1, 41):
                session.ask(moved(session, "doping.base.peak", position))
                await asyncio.sleep(0)
            release.set()
            while not reported or reported[-1].request != session.request:
                reported.append(await outcomes.get())

    asyncio.run(drag())
    assert solved == pytest.approx([2e18, 2e18 * 30**0.4], rel=5e-3)
    assert reported[-1].start is reported[0].now


def test_a_busy_browser_is_sent_only_the_latest_update():
    shown, out, back = [], Div(), Div()
    throttle = UpdateThrottle(Document(), out, back)
    for number in range(5):
        throttle.offer(partial(shown.append, number))
    assert shown == [0]
    back.tags = list(out.tags)
    assert shown == [0, 4]


@pytest.mark.parametrize("name", ["pnp", "diode", "mos_capacitor", "gold_switch"])
def test_every_kind_of_analysis_is_drawn(name, tmp_path):
    deck = tcad.load_deck(DECKS / f"{name}.yaml")
    page = page_of(deck, tmp_path)
    for analysis in deck.analyses:
        page.choose(analysis)
        page.show(page.session.solver.reply(page.session.request))
        assert len(page.plots) >= 3
        for plot in page.plots:
            lines = plot.figure.renderers[-1].data_source.data["ys"]
            least = 1 if plot.figure.name == "Doping" else 11  # which may be uniform
            assert max(len(np.unique(line[np.isfinite(line)])) for line in lines) >= least, (analysis, plot.figure.name)


def page_of(deck, folder):
    """A page whose replies the test hands it."""
    page = Page(Document(), DeckSolver(deck), "deck", folder, None)
    page.session.ask = lambda request: setattr(page.session, "request", request)
    return page


def test_one_analysis_s_plots_never_stand_under_another_s_name(tmp_path):
    page = page_of(tcad.load_deck(DECKS / "diode.yaml"), tmp_path)
    forward = page.session.solver.reply(page.session.request)
    page.show(forward)
    assert page.document.get_model_by_name("Current")
    page.choose("cv")
    for late_or_failed in (forward, SolveReply(page.session.request, None, None, ["no solution"])):
        page.show(late_or_failed)
        assert not page.document.get_model_by_name("Current")
        assert not page.table.text
    assert "no solution" in page.messages.text
    assert "last good" not in page.messages.text


@pytest.mark.parametrize("analyses", [None, {"point": {"type": "dc", "bias": {"anode": 0.5}}}])
def test_the_specs_follow_the_sliders(analyses, tmp_path):
    specs = {"<b>": {"measure": "v_f", "at": {"i_f": "1 mA"}, "min": 0.7}}
    deck = tcad.load_deck(DECKS / "diode.yaml", {"specs": specs, "analyses": analyses})

    async def heat():
        with ThreadPoolExecutor(1) as worker:
            replies = asyncio.Queue()
            page = Page(Document(), DeckSolver(deck), "deck", tmp_path, worker)
            page.session = Session(page.session.solver, worker, replies.put_nowait)
            for request in (page.session.request, moved(page.session, "temperature", 100)):
                page.ask(positions=request.positions)
                for _ in deck.groups:
                    page.show(await replies.get())
                assert page.document.get_model_by_name("Doping")
                texts.append(page.specs.text)

    texts = []
    asyncio.run(heat())
    assert "every limit met" in texts[0]
    assert "1 MISSED" in texts[1]
    assert "<b>" not in texts[0]


def test_saving_replaces_no_file_and_finds_the_deck_s_tables(tmp_path):
    session = Session(DeckSolver(tcad.load_deck(DECKS / "npn_process.yaml")), None, None)
    session.request = moved(session, "doping.base.anneal.0.temperature", 5)
    first, second = (session.save(tmp_path, "npn") for _ in range(2))
    assert (first.name, second.name) == ("npn_explored.yaml", "npn_explored_2.yaml")
    assert "{temperature: 1105 degC, time: 60 min}  # the drive-in" in first.read_text()
    assert tcad.load_deck(first) == session.solver.changed_deck(session.request.positions)
