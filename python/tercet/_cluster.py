"""Plays many battles through an executor, a bounded number of small tasks at a time."""

from __future__ import annotations

import concurrent.futures
import math
import pickle
import queue
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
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
# A cluster that scales itself counts the work that waits: Dask asks for a worker for every five
# seconds of it. So it is sent this much work at least, and then this much for each worker it has.
_LEAST_BACKLOG_SECONDS = 120
_BACKLOG_SECONDS_PER_WORKER = 15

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
    # Python has had this class since 3.14.
    if isinstance(pool, getattr(concurrent.futures, "InterpreterPoolExecutor", ())):
        raise TypeError(
            "an InterpreterPoolExecutor cannot run Tercet, since neither it nor NumPy loads in a "
            "subinterpreter; use a ProcessPoolExecutor or a ThreadPoolExecutor"
        )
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


class _Window:
    """How many tasks to keep in flight. It finds the executor's size by itself.

    A task that hardly waited shows that a worker was free, so the window grows; one that waited
    long shrinks it. For a pool of a fixed size, it settles at about three tasks for each worker.

    Any other executor may be a cluster that adds workers only while much work waits, so there a
    task may wait for 15 seconds. With tasks of half a second, on a Dask cluster that adapts:

        workers   tasks in flight   seconds of work   workers that Dask asks for
              1                16                 8                            2
              1               240               120                           24
             24               720               360                           72
    """

    def __init__(self, executor: Executor, narrowest: int) -> None:
        self.size = narrowest
        self._narrowest = narrowest
        self._may_grow = not isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor)
        self._tasks_done = 0
        self._seconds_done = 0.0

    def adjust(self, seconds_running: float, seconds_in_flight: float) -> None:
        """Take note of a task that has finished."""
        self._tasks_done += 1
        self._seconds_done += seconds_running
        acceptable_seconds = 3 * seconds_running
        least = self._narrowest
        if self._may_grow:
            acceptable_seconds = max(acceptable_seconds, _BACKLOG_SECONDS_PER_WORKER)
            mean_seconds = max(self._seconds_done / self._tasks_done, 0.001)
            least = max(least, math.ceil(_LEAST_BACKLOG_SECONDS / mean_seconds))
        self.size += 1 if seconds_in_flight < acceptable_seconds else -1
        self.size = min(max(self.size, least), _WIDEST_WINDOW)


def run_all(
    executor: Executor,
    jobs: Iterator[tuple[Any, ...]],
    done: Callable[[int, Result], object],
    narrowest: int = _NARROWEST_WINDOW,
    deadline: float = math.inf,
) -> None:
    """Run each job, a function and its arguments, and hand its number and result to `done`.

    At least `narrowest` are in flight. When `time.monotonic()` reaches `deadline`, the jobs that
    are left are given up.
    """
    # Dask takes tasks with equal arguments for one, and would cancel it for every caller at once.
    call = uuid.uuid4().hex
    numbered = enumerate(jobs)
    pending: dict[Future[tuple[Result, float]], tuple[int, float]] = {}
    # Each future comes with the time at which it finished.
    finished: queue.SimpleQueue[tuple[Future[tuple[Result, float]], float]] = queue.SimpleQueue()
    window = _Window(executor, narrowest)
    try:
        while (seconds_left := deadline - time.monotonic()) > 0:
            # Results come first, so that progress shows while a wide window is being filled.
            has_room = len(pending) < (window.size if finished.empty() else narrowest)
            if has_room and (entry := next(numbered, None)):
                number, job = entry
                future = executor.submit(_run, zlib.compress(pickle.dumps(job), 1), call, number)
                pending[future] = number, time.monotonic()
                future.add_done_callback(lambda ended: finished.put((ended, time.monotonic())))
                continue
            if not pending:
                return
            try:
                # The timeout lets Ctrl-C through on every platform.
                future, ended_at = finished.get(timeout=min(seconds_left, 0.2))
            except queue.Empty:
                continue
            number, submitted_at = pending.pop(future)
            result, seconds = future.result()
            window.adjust(seconds, ended_at - submitted_at)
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
