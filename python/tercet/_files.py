"""Warriors from files, folders, archives and hills."""

from __future__ import annotations

import errno
import os
from typing import Any, TypeAlias

from . import _native
from ._notices import warn

AnyPath: TypeAlias = str | os.PathLike[str]


class WarriorFile(str):
    """Redcode text that knows its `file`. Every call takes it as it takes any other text."""

    file: str
    # The settings of the hill that it was a member of, as JSON.
    _hill_settings: str | None
    # A benchmark goes on without a broken file from a folder, but not without one that was named.
    _may_be_left_out: bool

    def __new__(
        cls, text: str, file: str, hill_settings: str | None = None, may_be_left_out: bool = False
    ) -> WarriorFile:
        made = super().__new__(cls, text)
        made.file = file
        made._hill_settings = hill_settings
        made._may_be_left_out = may_be_left_out
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as plain text, so that no stored value depends on this class."""
        return str, (str.__str__(self),)


def read_warriors(*paths: AnyPath, recursive: bool = False) -> list[WarriorFile]:
    """Return the warriors of some files, folders, archives and hills, as the command line would.

    Each is Redcode text, with the name of its file as `.file`. A folder that has no warriors of its
    own stands for its subfolders; with `recursive=True`, every subfolder counts. A warning names
    whatever is passed over.
    """
    named = {os.fspath(path) for path in paths}
    warriors = []
    for file, text, why_unreadable, hill_settings in _native.read_warriors(paths, recursive):
        if text is not None:
            warriors.append(WarriorFile(text, file, hill_settings, file not in named))
        elif file in named:
            raise _unreadable(file, why_unreadable)
        else:
            warn(f"cannot read `{file}`: {why_unreadable}; it is left out")
    return warriors


def read_warrior(path: AnyPath) -> WarriorFile:
    """Return the one warrior that a path names: a file, or `NAME.hill:MEMBER`."""
    file, text, why_unreadable, hill_settings = _native.read_warrior(path)
    if text is None:
        raise _unreadable(file, why_unreadable)
    return WarriorFile(text, file, hill_settings)


def _unreadable(file: str, why: str | None) -> Exception:
    if not os.path.exists(file):
        return FileNotFoundError(errno.ENOENT, why, file)
    return ValueError(f"cannot read `{file}`: {why}")
