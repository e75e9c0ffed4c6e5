"""Many battles in one call, as NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _cluster, _native
from ._battle import Records
from ._entrants import Entrants, Given, Loaded, all_given, enter, listed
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
        entrants: list[Loaded],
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
            entrants,
            options,
            rounds=rounds,
            seed=seed,
            exhaustive=exhaustive,
            positions=positions,
            first=first,
            formula=formula,
        )
        self.counts = counts
        self.progress = progress
        self.threads = thread_count(threads)
        self.size = None if chunk_size is None else whole("chunk_size", chunk_size, 1, 2**40)

    def rows(self, indexes: bytes) -> Array:
        """Return the engine's lineups with a row for each battle."""
        return np.frombuffer(indexes, "<u4").astype(np.intp).reshape(-1, self.plan.warriors)

    def play(
        self,
        firsts: list[Given],
        others: list[Given],
        indexes: bytes,
        measurement: np.dtype[Any] | None,
    ) -> Played:
        """Play the engine's lineups, whose `indexes` count the `firsts` and then the `others`."""
        warriors = enter(firsts, self.plan, first=True) + enter(others, self.plan, first=False)
        rows = self.rows(indexes)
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
    candidates: Entrants,
    opponents: Entrants,
    *,
    measure: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def score(
    candidates: Entrants,
    opponents: Entrants,
    *,
    measure: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Records]: ...
def score(
    candidates: Entrants,
    opponents: Entrants,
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
    batch = _Batch(2, firsts + seconds, None, **options)
    shape = len(firsts), len(seconds)
    played = batch.play(
        all_given("candidates", firsts),
        all_given("opponents", seconds),
        _native.each_against_each(*shape),
        MEASUREMENT if measure else None,
    )
    counts = played.counts[:, 0].reshape(*shape, 4)
    measurements = played.measurements.reshape(shape + played.measurements.shape[1:])
    return batch.result(counts, measurements, measure)


@overload
def tournament(
    warriors: Entrants, *, measure: Literal[False] = False, **options: Unpack[BatchOptions]
) -> Array: ...
@overload
def tournament(
    warriors: Entrants, *, measure: Literal[True], **options: Unpack[BatchOptions]
) -> tuple[Array, Records]: ...
def tournament(
    warriors: Entrants, *, measure: bool = False, **options: Unpack[BatchOptions]
) -> Array | tuple[Array, Records]:
    """Play a round robin, and return what `score` does, with zeros on the diagonal.

    Each two warriors play one battle, with the earlier first. [i, j] and [j, i] are its two sides.
    """
    entrants = listed("warriors", warriors)
    batch = _Batch(2, entrants, None, **options)
    shape = len(entrants), len(entrants)
    everyone = all_given("warriors", entrants)
    duels = _native.round_robin(len(entrants), "mean")
    played = batch.play(everyone, everyone, duels, MEASUREMENT if measure else None)
    earlier, later = batch.rows(duels).T
    above = earlier, later - len(entrants)
    below = above[::-1]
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
    candidates: Entrants,
    group: Entrants,
    *,
    formula: str | Default = Default.FORMULA,
    measure: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def melee(
    candidates: Entrants,
    group: Entrants,
    *,
    formula: str | Default = Default.FORMULA,
    measure: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Records]: ...
def melee(
    candidates: Entrants,
    group: Entrants,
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
    batch = _Batch(1 + len(others), firsts + others, formula, **options)
    played = batch.play(
        all_given("candidates", firsts),
        all_given("group", others),
        _native.each_with_group(len(firsts), len(others)),
        MELEE_MEASUREMENT if measure else None,
    )
    return batch.result(played.counts, played.measurements, measure)
