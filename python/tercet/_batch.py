"""Many battles in one call, as NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _cluster
from ._assemble import Entrant, enter, leader, listed
from ._battle import Records
from ._lineups import MEASUREMENT, MELEE_MEASUREMENT, Array, Lineups, Played
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack


class BatchOptions(Options, total=False):
    """The keywords of the batch calls."""

    rounds: int
    seed: Seed
    exhaustive: bool
    positions: ArrayLike | None
    first: ArrayLike | None
    counts: bool
    threads: int | None
    progress: Progress
    executor: _cluster.Pool | None
    chunk_size: int | None


class _Batch:
    """The checked keywords of one call."""

    def __init__(
        self,
        width: int,
        firsts: list[Entrant],
        formula: str | Default | None,
        /,
        rounds: int | None = None,
        seed: Seed = Default.SEED,
        exhaustive: bool = False,
        positions: ArrayLike | None = None,
        first: ArrayLike | None = None,
        counts: bool = False,
        threads: int | None = None,
        progress: Progress = None,
        executor: _cluster.Pool | None = None,
        chunk_size: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        self.executor = None if executor is None else _cluster.as_executor(executor)
        self.plan = Plan.of(
            width,
            leader(firsts),
            options,
            rounds=rounds,
            seed=seed,
            exhaustive=exhaustive,
            positions=positions,
            first=first,
            formula=formula,
            depth=4,
        )
        self.firsts = firsts
        self.counts = counts
        self.progress = progress
        self.threads = thread_count(threads)
        self.size = None if chunk_size is None else whole("chunk_size", chunk_size, 1, 2**40)

    def play(
        self, others: list[Entrant], columns: list[Array], measurement: np.dtype[Any] | None
    ) -> Played:
        """Play a battle for each row. Column 0 indexes the firsts, and the rest `others`."""
        width = len(columns)
        warriors = [enter(each, self.plan, width, True) for each in self.firsts]
        warriors += [enter(each, self.plan, width, False) for each in others]
        rows = np.stack([column.ravel() for column in columns], axis=1)
        rows[:, 1:] += len(self.firsts)
        lineups = Lineups(self.plan, warriors, rows, measurement)
        with reporting(self.progress, len(rows) * self.plan.rounds) as advance:
            if self.executor is None:
                return lineups.play(self.threads, advance)
            return _cluster.play(lineups, self.executor, self.threads, self.size, advance)

    def result(
        self, counts: Array, measurements: Array, measure: bool
    ) -> Array | tuple[Array, Records]:
        """Return what the caller asked for. The last axis of `counts` ends with the points."""
        result = (
            counts[..., :3].copy() if self.counts else 100.0 * counts[..., 3] / self.plan.rounds
        )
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
    """Play each candidate against each opponent: by default, 100 rounds of a fixed seed.

    Element [i, j] is the score of candidate i against opponent j: 3 a win and 1 a tie, per 100
    rounds. With `counts=True` it is the wins, losses and ties. With `measure=True` a second array
    follows, of records by candidate, opponent, round and side.
    """
    firsts = listed("candidates", candidates)
    seconds = listed("opponents", opponents)
    batch = _Batch(2, firsts, None, **options)
    shape = len(firsts), len(seconds)
    played = batch.play(seconds, list(np.indices(shape)), MEASUREMENT if measure else None)
    counts = played.counts[:, 0].reshape(*shape, 4)
    measurements = played.measurements.reshape(shape + played.measurements.shape[1:])
    return batch.result(counts, measurements, measure)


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
    entrants = listed("warriors", warriors)
    batch = _Batch(2, entrants, None, **options)
    shape = len(entrants), len(entrants)
    above = np.triu_indices(len(entrants), 1)
    below = above[::-1]
    played = batch.play(entrants, list(above), MEASUREMENT if measure else None)
    counts = np.zeros((*shape, 4), np.int64)
    counts[above] = played.counts[:, 0]
    counts[below] = played.counts[:, 1]
    measurements = np.zeros(shape + played.measurements.shape[1:], MEASUREMENT)
    # NumPy copies records three times as fast when it cannot see their fields.
    opaque = np.dtype((np.void, MEASUREMENT.itemsize))
    measurements.view(opaque)[above] = played.measurements.view(opaque)
    measurements.view(opaque)[below] = played.measurements.view(opaque)[..., ::-1]
    return batch.result(counts, measurements, measure)


@overload
def melee(
    candidates: Iterable[Entrant],
    group: Iterable[Entrant],
    *,
    formula: str | Default = Default.FORMULA,
    measure: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def melee(
    candidates: Iterable[Entrant],
    group: Iterable[Entrant],
    *,
    formula: str | Default = Default.FORMULA,
    measure: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Records]: ...
def melee(
    candidates: Iterable[Entrant],
    group: Iterable[Entrant],
    *,
    formula: str | Default = Default.FORMULA,
    measure: bool = False,
    **options: Unpack[BatchOptions],
) -> Array | tuple[Array, Records]:
    """Play each candidate in one core with the whole group. The candidate is warrior 0.

    Element [i, w] is the points per 100 rounds of warrior w in the battle of candidate i. With
    `counts=True` it is the wins, losses and ties. With `measure=True` a second array follows, of
    records by candidate, round and warrior.
    """
    firsts = listed("candidates", candidates)
    others = listed("group", group)
    batch = _Batch(1 + len(others), firsts, formula, **options)
    columns = [np.arange(len(firsts))]
    columns += [np.full(len(firsts), member) for member in range(len(others))]
    played = batch.play(others, columns, MELEE_MEASUREMENT if measure else None)
    return batch.result(played.counts, played.measurements, measure)
