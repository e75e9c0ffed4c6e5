"""Which version of a warrior is better."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._benchmark import Estimate, estimate_of
from ._entrants import Entrant, Entrants, all_given, listed, loaded
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, real, weight_pairs

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Difference:
    """The two compared versions against one opponent, or against one group."""

    name: str
    file: str | None
    group: str | None
    first_score: float
    second_score: float
    difference: float
    """The second's score minus the first's."""
    low: float
    high: float
    """With `low`, the 95% interval of the difference."""


@dataclass(frozen=True)
class Comparison:
    """How versions of a warrior compare. With more than two, `difference` is of the best two."""

    verdict: Literal["first", "second", "level"]
    difference: float
    """The second's score minus the first's."""
    interval: tuple[float, float]
    """It holds the difference over all starts for at least 95 seeds in 100."""
    rounds_played: int
    first: int = field(repr=False)
    second: int = field(repr=False)
    """With `first`, the indexes of the two versions that the verdict is about."""
    versions: tuple[Estimate, ...] = field(repr=False)
    """Each version's score, in the order that they were given."""
    ranks: tuple[int, ...] = field(repr=False)
    """Each version's rank, counted from 1. Level versions may share one."""
    ranking: tuple[int, ...] = field(repr=False)
    """The indexes of the versions, best first."""
    groups: tuple[Difference, ...] = field(repr=False)
    opponents: tuple[Difference, ...] = field(repr=False)
    """The surest changes come first."""

    def records(self) -> list[dict[str, Any]]:
        """Return a row for each opponent, as `pandas.DataFrame` takes them."""
        return [asdict(each) for each in self.opponents]


def compare(
    *versions: Entrant | Entrants,
    against: Entrants | None = None,
    margin: float | None = None,
    weights: Mapping[str, float] | None = None,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Comparison:
    """Play versions of a warrior on the same starts, as `tercet compare` does.

    Call it as `compare(old, new, against=opponents)`, or as `compare([old, new], opponents)`. It
    stops when it is clear of each two which is better, or that they are within `margin`, which is
    1 unless given.
    """
    # The arguments have several shapes, which `listed` and `given` check.
    arguments: list[Any] = [*versions] if against is None else [*versions, against]
    if len(arguments) < 2:
        raise TypeError("compare() needs the versions, and the opponents to play them against")
    *named, opponents = arguments
    ours = listed("versions", named[0]) if len(named) == 1 else [loaded(each) for each in named]
    others = listed("opponents", opponents)
    plan = Plan.of(2, ours + others, options, rounds=rounds, seed=seed)
    with reporting(progress, None) as advance:
        data, margins = _native.compare(
            plan.request,
            all_given("versions", ours),
            all_given("opponents", others),
            None if margin is None else real("margin", margin),
            weight_pairs(weights),
            (thread_count(threads), advance),
        )
    result = json.loads(data)
    low, high = result["interval"]
    return Comparison(
        verdict=result["verdict"],
        difference=result["difference"],
        interval=(low, high),
        rounds_played=result["rounds_played"],
        first=result["first"],
        second=result["second"],
        versions=tuple(map(estimate_of, result["warriors"], margins)),
        ranks=tuple(each["rank"] for each in result["warriors"]),
        ranking=tuple(result["ranking"]),
        groups=tuple(map(_difference, result["groups"])),
        opponents=tuple(map(_difference, result["opponents"])),
    )


def _difference(fields: Mapping[str, Any]) -> Difference:
    scores = fields["first_score"], fields["second_score"], fields["difference"]
    low, high = fields["interval"]
    return Difference(fields["name"], fields.get("file"), fields.get("group"), *scores, low, high)
