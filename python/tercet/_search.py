"""What a search needs from Python: its progress shown, and its tasks sent to an executor."""

from __future__ import annotations

import functools
import os
import sys
import time
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeAlias

from . import _cluster, _native
from ._entrants import Entrants, Given, Loaded, listed
from ._files import AnyPath
from ._progress import thread_count
from ._warrior import Warrior

# True prints a line now and then. A function is given the rounds played, and the best score so far.
Watcher: TypeAlias = bool | Callable[[int, float | None], object] | None


@dataclass(frozen=True)
class Search:
    """What both searches are given, as the engine takes it."""

    settings: str
    opponents: list[Given]
    seconds: float | None
    seed: int
    weights: list[tuple[str, float]]


class Runner:
    """Where a search runs, and who hears of it. Its time counts from when this is made."""

    def __init__(
        self,
        folder: AnyPath | None,
        threads: int | None,
        executor: _cluster.Pool | None,
        progress: Watcher,
    ) -> None:
        self._started = time.monotonic()
        self.folder = folder
        self.threads = thread_count(threads)
        self.on_progress = _progress_function(progress)
        self.run_tasks = None if executor is None else _TaskSender(_cluster.as_executor(executor))
        self.opponent_paths: list[AnyPath] = []

    @property
    def seconds_spent(self) -> float:
        """The time since the call began."""
        return time.monotonic() - self._started

    def read_opponents(self, opponents: Entrants) -> list[Loaded]:
        """Return the opponents, and note their paths, since the folder must not be one of them."""
        if isinstance(opponents, os.PathLike | str):
            self.opponent_paths = [opponents]
        elif isinstance(opponents, Iterable) and not isinstance(opponents, bytes | Warrior):
            opponents = list(opponents)
            self.opponent_paths = [each for each in opponents if isinstance(each, os.PathLike)]
        return listed("opponents", opponents)


def _progress_function(progress: Watcher) -> Callable[[int, float | None, bool], object] | None:
    if callable(progress):
        return lambda rounds, best, _: progress(rounds, best)
    return _print_progress if progress is True else None


def _print_progress(rounds: int, best: float | None, is_checkpoint: bool) -> None:
    if is_checkpoint and best is not None:
        print(f"{rounds:,} rounds, best about {best:.0f}", file=sys.stderr)


class _TaskSender:
    """Sends the epochs of one search through an executor."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._packed_recipe = b""

    def __call__(self, recipe: str, tasks: list[str], seconds: float) -> list[str | None]:
        """Return each task's result, or None if it is not finished in so many seconds."""
        deadline = time.monotonic() + seconds
        # Any worker may be new, so each task carries the recipe, which holds every opponent.
        self._packed_recipe = self._packed_recipe or zlib.compress(recipe.encode())
        jobs = ((_work, self._packed_recipe, task, deadline - time.monotonic()) for task in tasks)
        results: list[str | None] = [None] * len(tasks)
        # The next epoch waits for this one, so nothing is gained by holding a task back.
        _cluster.run_all(self._executor, jobs, results.__setitem__, len(tasks), deadline)
        return results


def _work(packed_recipe: bytes, task: str, seconds: float) -> str:
    return _worker(packed_recipe).work(task, seconds)


@functools.lru_cache(maxsize=2)
def _worker(packed_recipe: bytes) -> _native.SearchWorker:
    return _native.SearchWorker(zlib.decompress(packed_recipe).decode())
