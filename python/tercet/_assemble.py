"""Redcode text to warriors."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._plan import Plan
from ._settings import Options, encoded, resolve, to_json, whole
from ._warrior import Packed, Warrior, unpack

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Text is assembled for the very battle that it is given to, as the command line does it.
Entrant: TypeAlias = Warrior | str
# The number of warriors and of rounds, if they are known, and whether this warrior is the first.
Place: TypeAlias = tuple[int | None, int | None, bool]


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. Lines and columns count from 1; `str` gives the whole message."""

    severity: str
    code: str
    message: str
    line: int
    column: int
    end_line: int
    end_column: int
    notes: tuple[str, ...]
    help: str | None
    rendered: str

    def __str__(self) -> str:
        return self.rendered


class AssemblyError(ValueError):
    """The text does not assemble. `str` gives every message, with the lines that they concern."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def _diagnostic(report: str, rendered: str) -> Diagnostic:
    fields = json.loads(report)
    related = [f"line {other['line']}: {other['message']}" for other in fields.pop("related")]
    del fields["file"]
    return Diagnostic(**fields | {"notes": (*related, *fields["notes"]), "rendered": rendered})


def _translate(
    text: str | bytes, settings: str, place: Place
) -> tuple[Packed | None, list[Diagnostic]]:
    packed, reports = _native.assemble(encoded(text), settings, place)
    return packed, [_diagnostic(*report) for report in reports]


def _assembled(text: str | bytes, settings: str, place: Place) -> Packed:
    packed, diagnostics = _translate(text, settings, place)
    if packed is None:
        raise AssemblyError(diagnostics)
    return packed


def _place(warriors: int | None, rounds: int | None) -> Place:
    if warriors is not None:
        warriors = whole("warriors", warriors, 1, _native.MAX_WARRIORS)
    if rounds is not None:
        rounds = whole("rounds", rounds, 0, _native.MAX_ROUNDS)
    return warriors, rounds, True


def assemble(
    text: str | bytes,
    *,
    warriors: int | None = None,
    rounds: int | None = None,
    **options: Unpack[Options],
) -> Warrior:
    """Assemble Redcode, or raise `AssemblyError`. Bytes may be in any usual encoding.

    `warriors` and `rounds` are the values of the constants WARRIORS and ROUNDS. Unless given, they
    read as 2 and 1, and an assertion that asks for other values is no error.
    """
    settings, _ = resolve(options, text)
    packed = _assembled(text, to_json(settings), _place(warriors, rounds))
    return unpack(packed, settings.core_size)


def check(
    text: str | bytes,
    *,
    warriors: int | None = None,
    rounds: int | None = None,
    **options: Unpack[Options],
) -> list[Diagnostic]:
    """Return the errors and warnings of some Redcode."""
    settings, _ = resolve(options, text)
    return _translate(text, to_json(settings), _place(warriors, rounds))[1]


def leader(entrants: list[Entrant]) -> Entrant:
    """Return the warrior that the preset 'auto' asks."""
    return entrants[0] if entrants else ""


def listed(name: str, entrants: Iterable[Entrant]) -> list[Entrant]:
    """Return an argument as a list. One warrior is iterable too, and is a likely slip."""
    if isinstance(entrants, Warrior | str | bytes):
        raise TypeError(f"{name} must be a list of warriors, not one warrior")
    return list(entrants)


def enter(entrant: Entrant, plan: Plan, warriors: int, is_first: bool) -> Packed:
    """Return a warrior as the engine takes it, if it suits the battle."""
    settings = plan.settings
    if isinstance(entrant, str):
        return _assembled(entrant, plan.request.settings, (warriors, plan.rounds, is_first))
    if not isinstance(entrant, Warrior):
        raise TypeError(f"expected a Warrior or Redcode text, not {type(entrant).__name__}")
    if entrant.core_size not in (None, settings.core_size):
        raise ValueError(
            f"{entrant.name!r} was assembled for a core of {entrant.core_size} cells, and this "
            f"one has {settings.core_size}; give assemble() the battle's preset or settings"
        )
    if len(entrant) > settings.length:
        raise ValueError(f"{entrant.name!r} is over the limit of {settings.length} instructions")
    return entrant._packed


def enter_all(entrants: list[Entrant], plan: Plan) -> list[Packed]:
    """Return the warriors of one battle."""
    return [enter(each, plan, len(entrants), index == 0) for index, each in enumerate(entrants)]
