"""Drives a search until its budget is spent, here or through an executor."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from . import _cluster, _native
from ._progress import thread_count
from ._settings import whole

# True prints a line now and then. A function is given the rounds played, and the best score so far.
Watcher: TypeAlias = bool | Callable[[int, float | None], object] | None
# The arguments of `_native.Search`, from which a worker makes the same search.
Recipe: TypeAlias = tuple[Any, ...]

_SECONDS_BETWEEN_SAVES = 2


@dataclass(frozen=True)
class Budget:
    """When a search stops, and where it runs."""

    seconds: float | None
    rounds: int | None
    islands: int | None
    threads: int | None
    executor: _cluster.Pool | None
    progress: Watcher

    def __post_init__(self) -> None:
        if self.seconds is not None and not self.seconds > 0:
            raise ValueError("time must be a number of seconds above 0")
        if self.rounds is not None:
            whole("rounds", self.rounds, 1, 2**63)
        if self.islands is not None:
            whole("islands", self.islands, 1, 4096)
        thread_count(self.threads)

    def spend(self, search: _native.Search, recipe: Recipe, folder: Path | None) -> None:
        """Resume any search that is in the folder, and keep its files there."""
        if folder is not None:
            _resume(search, folder)
        executor = None if self.executor is None else _cluster.as_executor(self.executor)
        islands = self.islands or _native.usual_islands(self.rounds is None, self.threads)
        deadline = time.monotonic() + (self.seconds or math.inf) * _native.SEARCH_SHARE_OF_TIME
        next_save = 0.0
        while time.monotonic() < deadline and search.standing()[0] < (self.rounds or math.inf):
            left = deadline - time.monotonic()
            if executor is None:
                search.advance(islands, left, (self.threads, None))
            else:
                results: dict[int, str] = {}
                jobs = ((_work, recipe, task, left) for task in search.tasks(islands))
                _cluster.run_all(executor, jobs, results.__setitem__, islands)
                search.absorb(islands, [results[number] for number in sorted(results)])
            if callable(self.progress):
                self.progress(*search.standing())
            if time.monotonic() >= next_save:
                write_all(folder, search.interim_files())
                self._print_progress(search)
                next_save = time.monotonic() + _SECONDS_BETWEEN_SAVES
        write_all(folder, search.interim_files())

    def _print_progress(self, search: _native.Search) -> None:
        rounds, best = search.standing()
        if self.progress is True and best is not None:
            print(f"{rounds:,} rounds, best about {best:.0f}", file=sys.stderr)


def _resume(search: _native.Search, folder: Path) -> None:
    state = folder / _native.STATE_FILE
    if state.exists():
        try:
            search.resume(state.read_bytes())
        except ValueError as error:
            raise ValueError(f"cannot resume {state}: {error}") from None
    elif (folder / "best.red").exists():
        raise FileExistsError(f"{folder} has a best.red, but no search to resume")
    folder.mkdir(parents=True, exist_ok=True)


def _work(recipe: Recipe, task: str, seconds: float) -> str:
    return _native.Search(*recipe).work(task, seconds)


def write_all(folder: Path | None, files: Iterable[tuple[str, str]]) -> None:
    """Write each file whole or not at all."""
    if folder is None:
        return
    for name, text in files:
        staged = folder / f".{name}.{os.getpid()}"
        try:
            staged.write_bytes(text.encode())
            staged.replace(folder / name)
        finally:
            staged.unlink(missing_ok=True)
