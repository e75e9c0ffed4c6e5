"""Warriors in order."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._batch import BatchOptions, _Batch
from ._entrants import Entrants, all_given, listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

RANKINGS: tuple[str, ...] = tuple(_native.RANKINGS)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The result of a ranking. Warriors are indexes, in the order that they were given."""

    order: NDArray[np.int64]
    """The warriors, best first."""
    ranks: NDArray[np.int64]
    """Each warrior's rank, counted from 1."""
    scores: NDArray[np.float64]
    """Each warrior's score. In a push-off it is against those that were left when it went."""
    matrix: NDArray[np.float64] = field(repr=False)
    """What was ranked: [i, j] is the score of i against j."""


def rank(scores: ArrayLike, by: str = "mean") -> Ranking:
    """Rank a square of scores, in which [i, j] is that of i against j, by one of `RANKINGS`.

    "push-off" reads the self-fights on the diagonal, where `tournament` leaves zeros; `standings`
    plays them.
    """
    matrix = np.array(scores, dtype="<f8")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"scores must be a square, not of the shape {matrix.shape}")
    if not np.isfinite(matrix).all():
        raise ValueError("scores must be finite")
    places = _native.rank(matrix.tobytes(), by)
    order = np.array([warrior for warrior, _ in places], np.int64)
    place_of = np.argsort(order).astype(np.int64)
    by_place = np.array([score for _, score in places], np.float64)
    return Ranking(order, place_of + 1, by_place[place_of], matrix)


def standings(warriors: Entrants, by: str = "mean", **options: Unpack[BatchOptions]) -> Ranking:
    """Play a round robin and rank it, as `tercet tournament --rank` does."""
    entrants = listed("warriors", warriors)
    count = len(entrants)
    duels = _native.round_robin(count, by)
    batch = _Batch(2, entrants, None, **options)
    everyone = all_given("warriors", entrants)
    points = batch.play(everyone, everyone, duels, None).counts[..., 3]
    square = _native.round_robin_scores(count, points.astype("<i8").tobytes(), batch.plan.rounds)
    return rank(np.frombuffer(square, "<f8").reshape(count, count), by)
