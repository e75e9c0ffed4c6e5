"""Scores and round robins, as NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from ._assemble import Entrant, enter, listed
from ._battle import Records
from ._duels import Duels, play
from ._progress import Progress, reporting, thread_count
from ._settings import Options, Plan, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

Array: TypeAlias = NDArray[Any]


class BatchOptions(Options, total=False):
    """The keywords of the batch calls."""

    rounds: int
    seed: int | str | None
    exhaustive: bool
    counts: bool
    threads: int | None
    progress: Progress
    executor: Executor | None
    chunk_size: int | None


class _Batch:
    """The checked keywords of one call."""

    def __init__(
        self,
        rounds: int = 100,
        seed: int | str | None = 4000,
        exhaustive: bool = False,
        counts: bool = False,
        threads: int | None = None,
        progress: Progress = None,
        executor: Executor | None = None,
        chunk_size: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise TypeError("executor must be a concurrent.futures.Executor")
        self.plan = Plan.of(2, rounds, seed, exhaustive, options)
        self.counts, self.progress, self.executor = counts, progress, executor
        self.threads = thread_count(threads)
        self.size = None if chunk_size is None else whole("chunk_size", chunk_size, 1, 2**40)

    def play(
        self, firsts: list[Entrant], seconds: list[Entrant], pairs: tuple[Array, ...], measure: bool
    ) -> tuple[Array, Array]:
        """Play `firsts[i]` against `seconds[j]`, for each i and j of `pairs`."""
        warriors = [enter(each, self.plan, 2, True) for each in firsts]
        warriors += [enter(each, self.plan, 2, False) for each in seconds]
        rows = np.stack([pairs[0].ravel(), pairs[1].ravel() + len(firsts)], axis=1)
        with reporting(self.progress, len(rows) * self.plan.rounds) as advance:
            duels = Duels(self.plan, warriors, rows, bool(measure))
            return play(duels, self.threads, advance, self.executor, self.size)

    def result(
        self, counts: Array, measurements: Array, measure: bool
    ) -> Array | tuple[Array, Records]:
        """Return what the caller asked for."""
        points = 3 * counts[..., 0] + counts[..., 2]
        result = counts if self.counts else 100.0 * points / self.plan.rounds
        return (result, measurements.view(np.recarray)) if measure else result


@overload
def score(
    candidates: Iterable[Entrant],
    opponents: Iterable[Entrant],
    *,
    measure: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def score(
    candidates: Iterable[Entrant],
    opponents: Iterable[Entrant],
    *,
    measure: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Records]: ...
def score(
    candidates: Iterable[Entrant],
    opponents: Iterable[Entrant],
    *,
    measure: bool = False,
    **options: Unpack[BatchOptions],
) -> Array | tuple[Array, Records]:
    """Play each candidate against each opponent: 100 rounds with seed 4000, unless told otherwise.

    Element [i, j] is the score of candidate i against opponent j: 3 a win and 1 a tie, per 100
    rounds. With `counts=True` it is the wins, losses and ties. With `measure=True` a second array
    follows, of records by candidate, opponent, round and side.
    """
    batch = _Batch(**options)
    firsts, seconds = listed("candidates", candidates), listed("opponents", opponents)
    shape = len(firsts), len(seconds)
    counts, measured = batch.play(firsts, seconds, tuple(np.indices(shape)), measure)
    return batch.result(
        counts.reshape(*shape, 3), measured.reshape(shape + measured.shape[1:]), measure
    )


@overload
def tournament(
    warriors: Iterable[Entrant], *, measure: Literal[False] = False, **options: Unpack[BatchOptions]
) -> Array: ...
@overload
def tournament(
    warriors: Iterable[Entrant], *, measure: Literal[True], **options: Unpack[BatchOptions]
) -> tuple[Array, Records]: ...
def tournament(
    warriors: Iterable[Entrant], *, measure: bool = False, **options: Unpack[BatchOptions]
) -> Array | tuple[Array, Records]:
    """Play a round robin, and return what `score` does, with zeros on the diagonal.

    Each two warriors play one battle, with the earlier first. [i, j] and [j, i] are its two sides.
    """
    batch, entrants = _Batch(**options), listed("warriors", warriors)
    shape = len(entrants), len(entrants)
    above = np.triu_indices(len(entrants), 1)
    played, measured = batch.play(entrants, entrants, above, measure)
    counts = np.zeros((*shape, 3), np.int64)
    counts[above], counts[above[::-1]] = played, played[:, [1, 0, 2]]
    measurements = np.zeros(shape + measured.shape[1:], measured.dtype)
    measurements[above], measurements[above[::-1]] = measured, measured[..., ::-1]
    return batch.result(counts, measurements, measure)
