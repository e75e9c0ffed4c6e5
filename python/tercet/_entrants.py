"""The many ways in which a call can be given warriors."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from . import _native
from ._files import WarriorFile, read_warrior, read_warriors
from ._settings import encoded
from ._warrior import Packed, Warrior

if TYPE_CHECKING:
    from ._plan import Plan

# A warrior with no file left to read. Text is assembled for the very battle that it is given to.
Loaded: TypeAlias = Warrior | str | bytes
# One warrior. A `str` is Redcode, and never a path.
Entrant: TypeAlias = Loaded | os.PathLike[str]
# Many warriors: a list, or the path of a file, a folder, an archive or a hill.
Entrants: TypeAlias = Iterable[Entrant] | os.PathLike[str]


class Given(NamedTuple):
    """A warrior as the engine takes it. It has either text or code."""

    label: str
    """What messages call it: its file, or the argument that it came in, as `opponents[3]`."""
    text: bytes | None
    code: Packed | None
    core_size: int | None
    may_be_left_out: bool


def loaded(entrant: Entrant) -> Loaded:
    """Return an argument that is one warrior, reading it if it is a path."""
    return read_warrior(entrant) if isinstance(entrant, os.PathLike) else entrant


def listed(name: str, entrants: Entrants) -> list[Loaded]:
    """Return an argument that is many warriors, with each path replaced by its warriors."""
    # One warrior is iterable too, and is a likely slip. So a `str` here can only be a path.
    if isinstance(entrants, os.PathLike) or isinstance(entrants, str) and os.path.exists(entrants):
        return list(read_warriors(entrants))
    if isinstance(entrants, Warrior | str | bytes):
        raise TypeError(f"{name} must be a list of warriors or the path of some, not one warrior")
    warriors: list[Loaded] = []
    for each in entrants:
        if isinstance(each, os.PathLike):
            warriors += read_warriors(each)
        else:
            warriors.append(each)
    return warriors


def given(label: str, entrant: Loaded) -> Given:
    """Return one warrior as the engine takes it."""
    if isinstance(entrant, Warrior):
        return Given(label, None, entrant._packed, entrant.core_size, False)
    if isinstance(entrant, WarriorFile):
        return Given(entrant.file, encoded(entrant), None, None, entrant._may_be_left_out)
    if isinstance(entrant, str | bytes):
        return Given(label, encoded(entrant), None, None, False)
    raise TypeError(
        f"{label}: expected a Warrior, Redcode text or a path, not {type(entrant).__name__}"
    )


def all_given(name: str, entrants: list[Loaded]) -> list[Given]:
    """Return the warriors of the argument `name` as the engine takes them."""
    return [given(f"{name}[{index}]", each) for index, each in enumerate(entrants)]


def enter(warriors: list[Given], plan: Plan, first: bool | None = None) -> list[Packed]:
    """Assemble and check warriors that come `first` in their battles, or that come later.

    With `None`, they are the warriors of one battle.
    """
    return _native.enter(plan.request, warriors, plan.warriors, first)
