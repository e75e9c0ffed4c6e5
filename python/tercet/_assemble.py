"""Redcode text to warriors."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._entrants import given
from ._files import WarriorFile, read_warrior
from ._notices import warn
from ._settings import Options, Settings, encoded, integer, resolve, to_json, whole
from ._warrior import Packed, Warrior, unpack

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    """The text does not assemble. `str` gives every message, with the lines that they concern.

    If the text came in a list, `index` is its place there, and the messages name it so.
    """

    def __init__(self, diagnostics: list[Diagnostic], index: int | None = None) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics
        self.index = index

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def _diagnostic(report: str, rendered: str) -> Diagnostic:
    fields = json.loads(report)
    related = [f"line {other['line']}: {other['message']}" for other in fields.pop("related")]
    del fields["file"]
    return Diagnostic(**fields | {"notes": (*related, *fields["notes"]), "rendered": rendered})


def assembly_error(reports: list[tuple[str, str]], index: int) -> AssemblyError:
    """Return what the engine raises for a text that does not assemble."""
    return AssemblyError([_diagnostic(*report) for report in reports], index)


def _translate(
    text: str | bytes | os.PathLike[str], warriors: int | None, rounds: int | None, options: Options
) -> tuple[Settings, Packed | None, list[Diagnostic]]:
    if isinstance(text, os.PathLike):
        text = read_warrior(text)
    settings, _ = resolve(options, text)
    source = given("<warrior>", text if isinstance(text, WarriorFile) else encoded(text))
    if warriors is not None:
        warriors = integer("warriors", warriors)
    if rounds is not None:
        rounds = whole("rounds", rounds, 0, 2**63 - 1)
    packed, reports = _native.assemble(source, to_json(settings), warriors, rounds)
    return settings, packed, [_diagnostic(*report) for report in reports]


def assemble(
    text: str | bytes | os.PathLike[str],
    *,
    warriors: int | None = None,
    rounds: int | None = None,
    **options: Unpack[Options],
) -> Warrior:
    """Assemble Redcode or its file, or raise `AssemblyError`. Bytes may be in any encoding.

    `warriors` and `rounds` are the values of the constants WARRIORS and ROUNDS. Unless given, they
    read as 2 and 1, and an assertion that asks for other values is no error.
    """
    if isinstance(text, os.PathLike):
        text = read_warrior(text)
    settings, packed, diagnostics = _translate(text, warriors, rounds, options)
    if packed is None:
        raise AssemblyError(diagnostics)
    for each in diagnostics:
        if each.code in ("no-instructions", "template"):
            warn(each.message)
    return unpack(packed, settings.core_size, encoded(text))


def check(
    text: str | bytes | os.PathLike[str],
    *,
    warriors: int | None = None,
    rounds: int | None = None,
    **options: Unpack[Options],
) -> list[Diagnostic]:
    """Return the errors and warnings of some Redcode."""
    return _translate(text, warriors, rounds, options)[2]
