"""Redcode text to warriors."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._settings import Options, Plan, Settings, whole
from ._warrior import Packed, Warrior, unpack

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Text is assembled for the very battle that it is given to, as the command line does it.
Entrant: TypeAlias = Warrior | str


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
    text: str | bytes, settings: Settings, place: tuple[int, int, bool]
) -> tuple[Packed | None, list[Diagnostic]]:
    if not isinstance(text, str | bytes):
        raise TypeError(f"Redcode must be str or bytes, not {type(text).__name__}")
    data = text.encode(errors="replace") if isinstance(text, str) else text
    packed, reports = _native.assemble(data, settings, place)
    return packed, [_diagnostic(*report) for report in reports]


def _assembled(text: str | bytes, settings: Settings, place: tuple[int, int, bool]) -> Packed:
    packed, diagnostics = _translate(text, settings, place)
    if packed is None:
        raise AssemblyError(diagnostics)
    return packed


def assemble(
    text: str | bytes, *, warriors: int = 2, rounds: int = 1, **options: Unpack[Options]
) -> Warrior:
    """Assemble Redcode, or raise `AssemblyError`. Bytes may be in any usual encoding.

    `warriors` and `rounds` are the values of the constants WARRIORS and ROUNDS.
    """
    settings = Settings.of(**options)
    place = whole("warriors", warriors, 1, 36), whole("rounds", rounds, 0, 2**40 - 1), True
    return unpack(_assembled(text, settings, place), settings.core_size)


def check(text: str | bytes, **options: Unpack[Options]) -> list[Diagnostic]:
    """Return the errors and warnings of some Redcode."""
    return _translate(text, Settings.of(**options), (2, 1, True))[1]


def listed(name: str, entrants: Iterable[Entrant]) -> list[Entrant]:
    """Return an argument as a list. One warrior is iterable too, and is a likely slip."""
    if isinstance(entrants, Warrior | str | bytes):
        raise TypeError(f"{name} must be a list of warriors, not one warrior")
    return list(entrants)


def enter(entrant: Entrant, plan: Plan, warriors: int, is_first: bool) -> Packed:
    """Return a warrior as the engine takes it, if it suits the battle."""
    settings = plan.settings
    if isinstance(entrant, str):
        return _assembled(entrant, settings, (warriors, plan.rounds, is_first))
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
