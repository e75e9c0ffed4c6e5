"""Instructions and warriors, as values."""

from __future__ import annotations

import dataclasses
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._settings import whole

OPCODES: tuple[str, ...] = tuple(_native.OPCODES)
MODIFIERS: tuple[str, ...] = tuple(_native.MODIFIERS)
MODES: tuple[str, ...] = tuple(_native.MODES)

Packed: TypeAlias = tuple[str, str, int, int | None, bytes]

_ROW = struct.Struct("<6q")
_LONG = (-(2**63), 2**63 - 1)
_SPELLINGS = {"opcode": OPCODES, "modifier": MODIFIERS, "a_mode": MODES, "b_mode": MODES}
_PICKLE_VERSION = 1


@dataclass(frozen=True)
class Instruction:
    """One instruction, such as `Instruction("MOV", "I", "$", 0, "$", 1)`."""

    opcode: str
    modifier: str = "F"
    a_mode: str = "$"
    a: int = 0
    b_mode: str = "$"
    b: int = 0

    def __post_init__(self) -> None:
        fields = self.__dict__
        for name, spellings in _SPELLINGS.items():
            if not isinstance(fields[name], str):
                raise TypeError(f"{name} must be a string, not {type(fields[name]).__name__}")
            fields[name] = fields[name].upper()
            if fields[name] not in spellings:
                raise ValueError(f"{name} must be one of {' '.join(spellings)}")
        fields["a"], fields["b"] = whole("a", self.a, *_LONG), whole("b", self.b, *_LONG)

    def replace(self, **changes: Any) -> Instruction:
        """Return a copy with some fields changed."""
        return Instruction(**self.__dict__ | changes)

    def __str__(self) -> str:
        return f"{self.opcode}.{self.modifier} {self.a_mode}{self.a}, {self.b_mode}{self.b}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (_PICKLE_VERSION, "Instruction", dict(self.__dict__))

    def _pack(self) -> bytes:
        operation = OPCODES.index(self.opcode), MODIFIERS.index(self.modifier)
        a_mode, b_mode = MODES.index(self.a_mode), MODES.index(self.b_mode)
        return _ROW.pack(*operation, a_mode, self.a, b_mode, self.b)


@dataclass(frozen=True, init=False)
class Warrior:
    """A warrior. It never changes, so it can be hashed, shared and pickled.

    `core_size` is the size that its numbers are meant for, and a battle refuses another. With
    `None`, the numbers are reduced to fit any core.
    """

    instructions: tuple[Instruction, ...]
    start: int
    name: str
    author: str
    pin: int | None
    core_size: int | None
    # The text that `assemble` made it from. It is no field, so a copy or a pickle goes without it.
    _source: ClassVar[bytes | None] = None

    def __init__(
        self,
        instructions: Iterable[Instruction],
        start: int = 0,
        name: str = "Unknown",
        author: str = "Anonymous",
        pin: int | None = None,
        core_size: int | None = None,
    ) -> None:
        instructions = tuple(instructions)
        if not all(isinstance(each, Instruction) for each in instructions):
            raise TypeError("a warrior is made of tercet.Instruction; for text, use assemble()")
        if not (isinstance(name, str) and isinstance(author, str)):
            raise TypeError("name and author must be strings")
        self.__dict__.update(
            instructions=instructions,
            start=whole("start", start, *_LONG),
            name=name,
            author=author,
            pin=None if pin is None else whole("pin", pin, *_LONG),
            core_size=None if core_size is None else whole("core_size", core_size, 1, 2**31 - 1),
        )

    def replace(self, **changes: Any) -> Warrior:
        """Return a copy with some fields changed."""
        return dataclasses.replace(self, **changes)

    def with_instruction(self, index: int, instruction: Instruction) -> Warrior:
        """Return a copy with one instruction changed."""
        instructions = list(self.instructions)
        instructions[index] = instruction
        return self.replace(instructions=instructions)

    def __len__(self) -> int:
        return len(self.instructions)

    def __iter__(self) -> Iterator[Instruction]:
        return iter(self.instructions)

    def __getitem__(self, index: int) -> Instruction:
        return self.instructions[index]

    def __str__(self) -> str:
        """Return Redcode that assembles to this warrior."""
        lines = [";redcode-94", f";name {_line(self.name)}", f";author {_line(self.author)}"]
        lines.append(f";assert CORESIZE == {self.core_size}" if self.core_size else ";assert 1")
        lines.append(f"ORG {self.start}")
        lines += [] if self.pin is None else [f"PIN {self.pin}"]
        return "\n".join([*lines, *map(str, self.instructions), "END", ""])

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return _restore, (_PICKLE_VERSION, "Warrior", fields)

    @cached_property
    def _packed(self) -> Packed:
        code = b"".join(each._pack() for each in self.instructions)
        return self.name, self.author, self.start, self.pin, code


def as_array(warriors: Iterable[Warrior | str]) -> NDArray[np.object_]:
    """Return warriors as a flat array. NumPy itself would take each apart into instructions."""
    return np.fromiter(warriors, dtype=object)


def _line(text: str) -> str:
    """Keep a name on its own line, where it cannot become code."""
    return "".join(each if each.isprintable() else " " for each in text).rstrip("\\")


def unpack(packed: Packed, core_size: int, source: bytes | None = None) -> Warrior:
    """Make a warrior of what the assembler returned."""
    name, author, start, pin, code = packed
    instructions = (
        Instruction(OPCODES[opcode], MODIFIERS[modifier], MODES[a_mode], a, MODES[b_mode], b)
        for opcode, modifier, a_mode, a, b_mode, b in _ROW.iter_unpack(code)
    )
    warrior = Warrior(instructions, start, name, author, pin, core_size)
    warrior.__dict__["_source"] = source
    return warrior


def _restore(version: int, kind: str, fields: dict[str, Any]) -> Instruction | Warrior:
    """Open a pickle. Stored pickles name this function, so it must stay where it is."""
    if version != _PICKLE_VERSION:
        raise ValueError(f"this {kind} was pickled by a later version of tercet")
    return Instruction(**fields) if kind == "Instruction" else Warrior(**fields)
