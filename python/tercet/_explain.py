"""How the rounds of a duel were decided, and what costs the most points against a field."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast, overload

from . import _native
from ._assemble import AssemblyError
from ._entrants import Entrant, Entrants, Given, Loaded, enter, given, listed, loaded
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options
from ._warrior import Warrior

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Line:
    """A line of the source of warrior 0 or 1, counted from 1."""

    warrior: int
    line: int
    text: str


@dataclass(frozen=True)
class Cause:
    """Something that happened to one warrior in some rounds. docs/explain.md has the fields."""

    warrior: int
    kind: str
    by: Line | None
    target: Line | None
    rounds: int
    share: float
    cycle: float
    turns: float | None
    example_round: int
    example_cycle: int
    description: str
    command: str


@dataclass(frozen=True)
class Explanation:
    """The first warrior's result, and its causes. `str` gives a short text."""

    wins: int
    losses: int
    ties: int
    score: float
    causes: tuple[Cause, ...] = field(repr=False)
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class OpponentExplanation(Explanation):
    """The duel with one opponent of a field, whose place among those given is `index`."""

    index: int
    name: str


@dataclass(frozen=True)
class Cost:
    """One way of dying on one line, or the ties, across a field. docs/explain.md has the fields."""

    kind: str
    line: Line | None
    points: float
    rounds: int
    opponents: int
    worst_opponent: int
    example_round: int
    example_cycle: int
    description: str
    command: str


@dataclass(frozen=True)
class FieldExplanation(Explanation):
    """The result against many opponents. The `causes` are with each of `opponents`, not here."""

    costs: tuple[Cost, ...] = field(repr=False)
    opponents: tuple[OpponentExplanation, ...] = field(repr=False)


@overload
def explain(  # type: ignore[overload-overlap]
    warrior: Entrant,
    opponent: Entrant,
    *,
    rounds: int | None = ...,
    seed: Seed = ...,
    exhaustive: bool = ...,
    threads: int | None = ...,
    progress: Progress = ...,
    **options: Unpack[Options],
) -> Explanation: ...


@overload
def explain(
    warrior: Entrant,
    opponent: Iterable[Entrant],
    *,
    rounds: int | None = ...,
    seed: Seed = ...,
    exhaustive: bool = ...,
    threads: int | None = ...,
    progress: Progress = ...,
    **options: Unpack[Options],
) -> FieldExplanation: ...


def explain(
    warrior: Entrant,
    opponent: Entrant | Iterable[Entrant],
    *,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    exhaustive: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Explanation:
    """Play a duel, and say how its rounds were decided.

    Against a list of opponents or the path of a folder, say what costs the most points in all.
    A `Warrior`'s lines are those of the text that it was assembled from, or else of its `str`.
    """
    ours = loaded(warrior)
    is_folder = isinstance(opponent, os.PathLike) and os.path.isdir(opponent)
    is_list = isinstance(opponent, Iterable) and not isinstance(opponent, Warrior | str | bytes)
    is_field = is_folder or is_list
    if is_field:
        theirs = listed("opponent", cast(Entrants, opponent))
    else:
        theirs = [loaded(cast(Entrant, opponent))]
    plan = Plan.of(2, [ours, *theirs], options, rounds=rounds, seed=seed, exhaustive=exhaustive)
    first = _as_text("warrior", ours, plan, first=True)
    labels = [f"opponents[{index}]" for index in range(len(theirs))] if is_field else ["opponent"]
    seconds = [_as_text(*each, plan, first=False) for each in zip(labels, theirs, strict=True)]

    shown: dict[str, object] = {} if seed is Default.SEED else {"seed": seed}
    if exhaustive:
        shown["exhaustive"] = True
    keywords = "".join(f"{name}={value!r}, " for name, value in {**shown, **options}.items())
    other = "opponents[{}]" if is_field else "opponent"
    call = f"tercet.replay([warrior, {other}], {keywords}round="
    with reporting(progress, plan.rounds * len(seconds)) as advance:
        control = thread_count(threads), advance
        if is_field:
            return _field(*_native.explain_field(plan.request, first, seconds, call, control))
        text, data = _native.explain(plan.request, first, seconds[0], call, control)
    return Explanation(**_with_causes(json.loads(data)), text=text)


def _as_text(label: str, entrant: Loaded, plan: Plan, first: bool) -> Given:
    if not isinstance(entrant, Warrior):
        return given(label, entrant)
    # This raises the error for a warrior that does not suit the battle.
    code = enter([given(label, entrant)], plan, first)
    if entrant._source is not None:
        # The source can read the settings, so it may give other code in this battle, or none.
        source = given(label, entrant._source)
        with contextlib.suppress(AssemblyError):
            if enter([source], plan, first) == code:
                return source
    return given(label, str(entrant))


def _field(text: str, data: str, duel_texts: list[str]) -> FieldExplanation:
    fields = json.loads(data)
    costs = tuple(Cost(**_with_lines(each, "line")) for each in fields.pop("costs"))
    opponents = tuple(
        OpponentExplanation(**_with_causes(duel), text=duel_text)
        for duel, duel_text in zip(fields.pop("opponents"), duel_texts, strict=True)
    )
    return FieldExplanation(**fields, causes=(), text=text, costs=costs, opponents=opponents)


def _with_causes(fields: dict[str, Any]) -> dict[str, Any]:
    causes = tuple(Cause(**_with_lines(each, "by", "target")) for each in fields["causes"])
    return fields | {"causes": causes}


def _with_lines(fields: dict[str, Any], *names: str) -> dict[str, Any]:
    return fields | {name: Line(**fields[name]) for name in names if fields[name] is not None}
