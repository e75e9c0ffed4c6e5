"""Plays many pairs, on this machine's cores or through an executor."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._battle import MEASUREMENT
from ._progress import Advance
from ._settings import Plan
from ._warrior import Packed

# A round takes about as many steps as there are cycles, so these are about 0.1 s and 1 s of work.
_SMALL_TASK_STEPS = 25_000_000
_LARGE_TASK_STEPS = 250_000_000
# Enough tasks to keep a small pool busy, and few enough not to burden a scheduler.
_FEW_TASKS = 64
_MOST_TASKS = 10_000
# How many pairs, or measured rounds, the engine is given at one go.
_LOCAL_CHUNK = 1_000_000

Played: TypeAlias = tuple[bytes, bytes]


@dataclass(frozen=True)
class Duels:
    """Battles of two. Each row of `pairs` has two indexes into `warriors`."""

    plan: Plan
    warriors: list[Packed]
    pairs: NDArray[np.intp]
    measure: bool

    def part(self, rows: slice) -> Duels:
        """Return some of the pairs, with only the warriors that they need."""
        needed, pairs = np.unique(self.pairs[rows], return_inverse=True)
        warriors = [self.warriors[index] for index in needed]
        return Duels(self.plan, warriors, pairs.reshape(-1, 2), self.measure)

    def chunks(self, size: int) -> list[slice]:
        """Return the rows in runs of this size."""
        count = len(self.pairs)
        return [slice(start, min(start + size, count)) for start in range(0, count, size)]

    def task_size(self) -> int:
        """Return how many pairs make a task that is long beside the cost of sending it."""
        steps, count = self.plan.rounds * self.plan.settings.cycles, len(self.pairs)
        size = min(max(count // _FEW_TASKS, _SMALL_TASK_STEPS // steps), _LARGE_TASK_STEPS // steps)
        return max(size, -(-count // _MOST_TASKS), 1)


def play_here(duels: Duels, threads: int | None, advance: Advance = None) -> Played:
    """Play on this machine. It is also the task that an executor is given."""
    pairs = duels.pairs.astype("<u4").tobytes()
    return _native.duels(duels.plan, duels.warriors, pairs, duels.measure, (threads, advance))


def _locally(duels: Duels, threads: int | None, advance: Advance) -> Iterator[tuple[slice, Played]]:
    chunks = duels.chunks(max(_LOCAL_CHUNK // (duels.plan.rounds if duels.measure else 1), 1))
    for rows in chunks:
        yield rows, play_here(duels.part(rows) if len(chunks) > 1 else duels, threads, advance)


def _remotely(
    duels: Duels, threads: int | None, advance: Advance, executor: Executor, size: int | None
) -> Iterator[tuple[slice, Played]]:
    pending: dict[Future[Played], slice] = {}
    try:
        for rows in duels.chunks(size or duels.task_size()):
            # The executor supplies the parallelism, unless the caller asks for more.
            pending[executor.submit(play_here, duels.part(rows), threads or 1)] = rows
        while pending:
            # The timeout lets Ctrl-C through on every platform.
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                rows = pending.pop(future)
                yield rows, future.result()
                if advance:
                    advance((rows.stop - rows.start) * duels.plan.rounds)
    finally:
        for future in pending:
            future.cancel()


def play(
    duels: Duels, threads: int | None, advance: Advance, executor: Executor | None, size: int | None
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Return each pair's wins, losses and ties, and its measurements by round and side."""
    count, rounds = len(duels.pairs), duels.plan.rounds if duels.measure else 0
    counts = np.zeros((count, 3), np.int64)
    measurements = np.zeros((count, rounds, 2), MEASUREMENT)
    if executor is None:
        parts = _locally(duels, threads, advance)
    else:
        parts = _remotely(duels, threads, advance, executor, size)
    for rows, (played, measured) in parts:
        counts[rows] = np.frombuffer(played, "<i8").reshape(-1, 3)
        measurements[rows] = np.frombuffer(measured, MEASUREMENT).reshape(measurements[rows].shape)
    return counts, measurements
