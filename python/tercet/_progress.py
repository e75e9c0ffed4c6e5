"""Showing how far long work has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from ._settings import whole

Progress: TypeAlias = bool | Callable[[int, int], object] | None
Advance: TypeAlias = Callable[..., object] | None


def thread_count(threads: int | None) -> int | None:
    """Check a `threads` argument."""
    return None if threads is None else whole("threads", threads, 1, 2**20)


@contextmanager
def reporting(progress: Progress, total: int | None) -> Iterator[Advance]:
    """Yield a function that is told of rounds just played, or None if nobody wants to know.

    Without a `total`, that is the rounds which the engine has announced so far.
    """
    if progress is None or progress is False:
        yield None
        return
    if progress is not True and not callable(progress):
        raise TypeError("progress must be True, False or a function of (done, total)")
    show = _Line() if progress is True else progress
    done = 0
    announced = 0

    def advance(rounds: int, newly_announced: int = 0) -> None:
        nonlocal done, announced
        done += rounds
        announced += newly_announced
        if total is not None:
            show(done, total)
        elif announced:
            show(done, announced)

    try:
        yield advance
    finally:
        if progress is True and done:
            print(file=sys.stderr)


class _Line:
    """One line on standard error, written over a few times a second."""

    def __init__(self) -> None:
        self.start = self.shown = time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if done and (done == total or now - self.shown > 0.2):
            self.shown = now
            left = (now - self.start) * (total - done) / done
            line = f"\r{done / total:4.0%}  {done:,} of {total:,} rounds, {left:.0f} s left   "
            print(line, end="", file=sys.stderr, flush=True)
