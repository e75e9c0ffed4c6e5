"""How the rounds of a duel were decided."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._assemble import Entrant, enter_all
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting
from ._settings import Options, encoded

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
    progress: Progress = None,
    **options: Unpack[Options],
) -> Explanation:
    """Play a duel, and say how its rounds were decided. A `Warrior`'s lines are its `str`'s."""
    plan = Plan.of(2, warrior, options, rounds=rounds, seed=seed)
    # This raises the assembler's own errors.
    enter_all([warrior, opponent], plan)
    given: dict[str, object] = {} if seed is Default.SEED else {"seed": seed}
    keywords = "".join(f"{name}={value!r}, " for name, value in {**given, **options}.items())
    call = f"tercet.replay([warrior, opponent], {keywords}round="
    texts = encoded(str(warrior)), encoded(str(opponent))
    with reporting(progress, plan.rounds) as advance:
        text, data = _native.explain(plan.request, texts, call, (None, advance))
    fields = json.loads(data)
    causes = tuple(_cause(each) for each in fields.pop("causes"))
    return Explanation(**fields, causes=causes, text=text)


def _cause(fields: dict[str, Any]) -> Cause:
    for name in ("by", "target"):
        if fields[name] is not None:
            fields[name] = Line(**fields[name])
    return Cause(**fields)
