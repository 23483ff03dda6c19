"""Sweeps of decks: cases, chunks, workers and resuming."""

from tcad.batch.cases import case_deck
from tcad.batch.driver import Progress, run_sweep
from tcad.batch.merge import merge_shards
from tcad.batch.workers import SweepError

__all__ = ["Progress", "SweepError", "case_deck", "merge_shards", "run_sweep"]
