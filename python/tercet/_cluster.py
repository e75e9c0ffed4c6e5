"""Plays many battles through an executor, a bounded number of small tasks at a time."""

from __future__ import annotations

import math
import pickle
import queue
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np

from ._lineups import Array, Lineups, Played
from ._progress import Advance

# A round of a duel takes about as many steps as there are cycles, so these are about 0.1 s and 1 s.
_SMALL_TASK_STEPS = 25_000_000
_LARGE_TASK_STEPS = 250_000_000
# Enough tasks to keep a small pool busy.
_FEW_TASKS = 64
# The bounds on the tasks in flight.
_NARROWEST_WINDOW = 16
_WIDEST_WINDOW = 4096

Result = TypeVar("Result")


class Client(Protocol):
    """A Dask client."""

    def get_executor(self, **options: Any) -> Executor:
        """Return its executor."""


Pool: TypeAlias = Executor | Client


def as_executor(pool: Pool) -> Executor:
    """Check an `executor` argument."""
    if hasattr(pool, "get_executor"):
        # Hashing every task's arguments would cost more than sending them.
        return pool.get_executor(pure=False)
    if not callable(getattr(pool, "submit", None)):
        raise TypeError("executor must be a concurrent.futures.Executor or a Dask Client")
    return pool


def play(
    lineups: Lineups, executor: Executor, threads: int | None, size: int | None, advance: Advance
) -> Played:
    """Play in tasks of `size` battles."""
    size = size or _task_size(lineups)
    order = _in_tiles(lineups.rows, size)
    played = lineups.unplayed()

    def rows(task: int) -> Array:
        return order[task * size : (task + 1) * size]

    def job(task: int) -> tuple[Any, ...]:
        # The executor supplies the parallelism, unless the caller asks for more.
        return Lineups.play, lineups.part(rows(task)), threads or 1

    def done(task: int, part: Played) -> None:
        played.fill(rows(task), part)
        if advance:
            advance(len(part.counts) * lineups.plan.rounds)

    run_all(executor, map(job, range(math.ceil(len(order) / size))), done)
    return played


def _task_size(lineups: Lineups) -> int:
    """Return how many battles make a task that is long beside the cost of sending it."""
    steps = lineups.plan.rounds * lineups.plan.settings.cycles * max(lineups.width // 2, 1)
    size = max(len(lineups.rows) // _FEW_TASKS, _SMALL_TASK_STEPS // steps)
    return max(min(size, _LARGE_TASK_STEPS // steps), 1)


def _in_tiles(rows: Array, size: int) -> Array:
    """Return an order of the battles in which each `size` of them need few warriors.

    100 pairs from one row of a matrix need 101 warriors. A tile of 10 by 10 needs 20.
    """
    side = math.isqrt(size)
    return np.lexsort((rows[:, -1] // side, rows[:, 0] // side))


def run_all(
    executor: Executor,
    jobs: Iterator[tuple[Any, ...]],
    done: Callable[[int, Result], object],
    narrowest: int = _NARROWEST_WINDOW,
) -> None:
    """Run each job, a function and its arguments, and hand its number and result to `done`.

    The window of tasks in flight finds the executor's size by itself. A task that hardly waited
    shows that a worker was free, so the window grows; one that waited long shrinks it. It settles
    at about three tasks for each worker.
    """
    # Dask takes tasks with equal arguments for one, and would cancel it for every caller at once.
    call = uuid.uuid4().hex
    numbered = enumerate(jobs)
    pending: dict[Future[tuple[Result, float]], tuple[int, float]] = {}
    finished: queue.SimpleQueue[Future[tuple[Result, float]]] = queue.SimpleQueue()
    window = narrowest
    try:
        while True:
            while len(pending) < window and (entry := next(numbered, None)):
                number, job = entry
                future = executor.submit(_run, zlib.compress(pickle.dumps(job), 1), call, number)
                pending[future] = number, time.monotonic()
                future.add_done_callback(finished.put)
            if not pending:
                return
            try:
                # The timeout lets Ctrl-C through on every platform.
                future = finished.get(timeout=0.2)
            except queue.Empty:
                continue
            number, submitted = pending.pop(future)
            result, seconds = future.result()
            hardly_waited = time.monotonic() - submitted < 3 * seconds
            window += 1 if hardly_waited else -1
            window = min(max(window, narrowest), _WIDEST_WINDOW)
            done(number, result)
    finally:
        for future in pending:
            future.cancel()


def _run(job: bytes, call: str, number: int) -> tuple[Any, float]:
    """Run a job on a worker, and time it. `call` and `number` only make the task unique."""
    start = time.monotonic()
    function, *arguments = pickle.loads(zlib.decompress(job))
    result = function(*arguments)
    return result, time.monotonic() - start
