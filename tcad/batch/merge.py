"""Joining the shards of an array job."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tcad.batch.workers import SweepError
from tcad.results.files import FilePath, ResultsError
from tcad.results.sweep import SweepHeader, SweepResults, open_sweep, write_sweep
from tcad.results.sweep_block import widest


def merge_shards(paths: Sequence[FilePath], output: FilePath) -> SweepResults:
    """Write the whole sweep, from its shards in any order. SweepError names any that is missing or does not fit."""
    shards, faults = [], []
    for path in paths:
        try:
            shards.append(open_sweep(path))
        except ResultsError as error:
            faults.append(f"unusable: {error}")
    faults += _faults(shards) if shards else []
    if faults or not shards:
        raise SweepError("\n  ".join(["these are not the shards of one whole sweep, so nothing was written:", *faults]))
    shards.sort(key=lambda shard: shard.header.shard)
    header = replace(shards[0].header, shard=0, shard_count=1)
    blocks = (block for shard in shards for block in shard.blocks())
    write_sweep(output, header, widest(shard.layout for shard in shards), blocks)
    return open_sweep(output)


def _sweep_identity(header: SweepHeader) -> tuple[str, str, int]:
    return header.fingerprint, header.tcad_version, header.shard_count


def _faults(shards: list[SweepResults]) -> Iterator[str]:
    """The sweep that most of the files belong to is taken to be the one meant."""
    meant = Counter(_sweep_identity(shard.header) for shard in shards).most_common(1)[0][0]
    fingerprint, version, count = meant
    files = defaultdict(list)
    for shard in shards:
        header = shard.header
        if _sweep_identity(header) == meant:
            files[header.shard].append(str(shard.path))
        elif header.fingerprint != fingerprint:
            yield f"foreign: {shard.path} comes from a different deck"
        elif header.tcad_version != version:
            yield f"foreign: {shard.path} comes from tcad {header.tcad_version}, the others from {version}"
        else:
            yield f"foreign: {shard.path} is shard {header.shard}/{header.shard_count}, the others are of {count}"
    for index, names in sorted(files.items()):
        if len(names) > 1:
            yield f"repeated: shard {index}/{count} is in {' and '.join(names)}"
    if missing := [index for index in range(count) if index not in files]:
        yield f"missing: shard{'s' if len(missing) > 1 else ''} {_spans(missing)} of {count}"


def _spans(numbers: Iterable[int]) -> str:
    """Numbers as text such as `1,4-7`, which `sbatch --array` takes."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs)
