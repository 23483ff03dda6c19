import itertools

import numpy as np
import pytest
from scipy import stats

import tcad
from tcad.batch.backlog import Backlog
from tcad.batch.cases import header_of, parameters_of


@pytest.fixture
def sweep_with(deck_path):
    return lambda section: tcad.load_deck(deck_path, {"sweep": section}).sweep


def test_sections_multiply_with_the_last_changing_fastest(sweep_with):
    sweep = sweep_with(
        {
            "grid": {"temperature": [250, 300], "physics.mobility": ["arora", "masetti", "constant"]},
            "cases": {"csv": "area\n1\n2\n"},
            "random": {"samples": 2, "vary": {"doping.top.peak": {"uniform": [1e18, 1e19]}}},
        }
    )
    cases = [parameters_of(sweep, index) for index in range(sweep.count)]
    samples = [case["doping.top.peak"] for case in cases[:2]]
    found = [(c["temperature"], c["physics.mobility"], c["area"], c["doping.top.peak"]) for c in cases]
    assert found == list(itertools.product([250, 300], ["arora", "masetti", "constant"], [1, 2], samples))
    assert samples[0] != samples[1]


def test_draws_follow_their_distributions_independently(sweep_with):
    vary = {
        "temperature": {"normal": [300, 10]},
        "area": {"uniform": [1, 3]},
        "doping.top.peak": {"lognormal": [1e19, 0.2]},
    }
    sweep = sweep_with({"random": {"samples": 4000, "seed": 1, "vary": vary}})
    draws = np.array([list(parameters_of(sweep, index).values()) for index in range(4000)]).T
    for values, law in zip(draws, [stats.norm(300, 10), stats.uniform(1, 2), stats.lognorm(0.2, 0, 1e19)], strict=True):
        assert stats.kstest(values, law.cdf).pvalue > 0.01
    assert np.abs(np.corrcoef(draws) - np.eye(3)).max() < 4 / np.sqrt(4000)


def test_a_draw_depends_on_the_seed_and_not_on_what_else_varies(sweep_with):
    def temperature(samples, seed, **others):
        vary = {**others, "temperature": {"normal": [300, 10]}}
        return parameters_of(sweep_with({"random": {"samples": samples, "seed": seed, "vary": vary}}), 5)["temperature"]

    assert temperature(10, 1) == temperature(10**8, 1, area={"uniform": [1, 2]}) != temperature(10, 2)


@pytest.mark.parametrize("shards", [1, 3, 16, 40])
def test_shards_cover_each_case_once(deck_path, shards):
    deck = tcad.load_deck(deck_path)
    assert [case for shard in range(shards) for case in header_of(deck, shard, shards).cases] == list(range(16))


def test_the_backlog_hands_out_each_case_until_it_is_done():
    random, backlog, done = np.random.default_rng(3), Backlog([range(0, 700), range(900, 5000)]), []
    while backlog:
        chunk, _ = backlog.take(4)
        if len(chunk) > 1 and random.random() < 0.2:
            assert backlog.lost(chunk)
        else:
            solved = chunk[: random.integers(1, len(chunk) + 1)]
            backlog.finished(chunk, solved, 0.01 * len(solved))
            done += solved
    assert sorted(done) == [*range(0, 700), *range(900, 5000)]


def test_chunks_shrink_while_workers_are_lost_and_then_grow_again(monkeypatch):
    backlog = Backlog([range(10**6)])
    monkeypatch.setattr(backlog, "_began", backlog._began - 3600)

    def take(lose):
        chunk, time_limit = backlog.take(1)
        backlog.lost(chunk) if lose else backlog.finished(chunk, chunk, 0.1 * len(chunk))
        return time_limit

    limits = [take(lose) for lose in [False] * 2 + [True] * 4 + [False] * 40]
    assert (limits[0], limits[6], limits[-1]) == (60, 60 / 16, 60)
