"""How the rounds of a duel were decided."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._entrants import Entrant, Given, Loaded, enter, given, loaded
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


def explain(
    warrior: Entrant,
    opponent: Entrant,
    *,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    exhaustive: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Explanation:
    """Play a duel, and say how its rounds were decided. A `Warrior`'s lines are its `str`'s."""
    ours = loaded(warrior)
    theirs = loaded(opponent)
    plan = Plan.of(2, [ours, theirs], options, rounds=rounds, seed=seed, exhaustive=exhaustive)
    texts = _as_text("warrior", ours, plan), _as_text("opponent", theirs, plan)
    shown: dict[str, object] = {} if seed is Default.SEED else {"seed": seed}
    if exhaustive:
        shown["exhaustive"] = True
    keywords = "".join(f"{name}={value!r}, " for name, value in {**shown, **options}.items())
    call = f"tercet.replay([warrior, opponent], {keywords}round="
    with reporting(progress, plan.rounds) as advance:
        text, data = _native.explain(plan.request, *texts, call, (thread_count(threads), advance))
    fields = json.loads(data)
    causes = tuple(_cause(each) for each in fields.pop("causes"))
    return Explanation(**fields, causes=causes, text=text)


def _as_text(label: str, entrant: Loaded, plan: Plan) -> Given:
    if not isinstance(entrant, Warrior):
        return given(label, entrant)
    # This raises the error for a warrior that does not suit the battle.
    enter([given(label, entrant)], plan, first=True)
    return given(label, str(entrant))


def _cause(fields: dict[str, Any]) -> Cause:
    for name in ("by", "target"):
        if fields[name] is not None:
            fields[name] = Line(**fields[name])
    return Cause(**fields)
