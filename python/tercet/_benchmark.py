"""One warrior's score, with its uncertainty."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._entrants import Entrant, Entrants, all_given, given, listed, loaded
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, real, weight_pairs

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Estimate:
    """A score in points per 100 rounds, and how far chance may have moved it."""

    score: float
    margin: float
    """Half the width of the interval, before that is cut to 0 and 300. It is 0 if exact."""
    interval: tuple[float, float]
    """It holds the score over all starts for about 95 seeds in 100."""
    opponents: tuple[Estimate, ...] = field(default=(), repr=False)
    """The same against each opponent that played."""
    left_out: tuple[int, ...] = field(default=(), repr=False)
    """The indexes of the opponents that did not play."""

    # Only `benchmark` and `compare` fill in the rest, and it plays no part in equality.
    groups: tuple[Estimate, ...] = field(default=(), repr=False, compare=False)
    """The same against each folder of opponents, if there are several."""
    name: str | None = field(default=None, repr=False, compare=False)
    """The warrior's, or else that of the opponent or the group that this score is against."""
    file: str | None = field(default=None, repr=False, compare=False)
    group: str | None = field(default=None, repr=False, compare=False)
    wins: int = field(default=0, repr=False, compare=False)
    losses: int = field(default=0, repr=False, compare=False)
    ties: int = field(default=0, repr=False, compare=False)

    @property
    def rounds_played(self) -> int:
        """The rounds that the score comes from."""
        return self.wins + self.losses + self.ties

    def records(self) -> list[dict[str, Any]]:
        """Return a row for each opponent, as `pandas.DataFrame` takes them."""
        columns = "name", "file", "group", "wins", "losses", "ties", "score", "margin"
        return [
            {column: getattr(each, column) for column in columns}
            | {"low": each.interval[0], "high": each.interval[1]}
            for each in self.opponents
        ]


def estimate_of(fields: Mapping[str, Any], margin: float, **more: Any) -> Estimate:
    """Return an estimate from an object of the command line's JSON."""
    low, high = fields["interval"]
    named: dict[str, Any] = {key: fields.get(key) for key in ("name", "file", "group")}
    counts = {key: fields[key] for key in ("wins", "losses", "ties")}
    return Estimate(fields["score"], margin, (low, high), **named | counts | more)


def benchmark(
    warrior: Entrant,
    opponents: Entrants,
    *,
    margin: float | None = None,
    weights: Mapping[str, float] | None = None,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    exhaustive: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Estimate:
    """Return a warrior's mean score against the opponents, as `tercet score` gives it.

    With a `margin`, it chooses the rounds itself, and plays until the 95% margin is at most that.
    `weights` says how many times the opponents in a folder count, as `{"papers": 2}`.
    """
    scored = loaded(warrior)
    others = listed("opponents", opponents)
    plan = Plan.of(2, [scored, *others], options, rounds=rounds, seed=seed, exhaustive=exhaustive)
    with reporting(progress, None) as advance:
        data, margins, indexes = _native.benchmark(
            plan.request,
            given("warrior", scored),
            all_given("opponents", others),
            None if margin is None else real("margin", margin),
            weight_pairs(weights),
            (thread_count(threads), advance),
        )
    result = json.loads(data)
    margin_of_total, margins_of_groups, margins_of_opponents = margins
    return estimate_of(
        result,
        margin_of_total,
        name=result["warrior"]["name"],
        file=result["warrior"]["file"],
        groups=tuple(map(estimate_of, result.get("groups", ()), margins_of_groups)),
        opponents=tuple(map(estimate_of, result["opponents"], margins_of_opponents)),
        left_out=tuple(sorted(set(range(len(others))) - set(indexes))),
    )
