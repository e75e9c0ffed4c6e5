"""What the benchmarks share: timing whole processes, and printing tables."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TERCET = ROOT / "target/release/tercet"

Command = Sequence[str | int | Path]


@dataclass(frozen=True)
class Run:
    """One finished process."""

    stdout: bytes
    cpu: float
    wall: float


def run(command: Command) -> Run:
    """Run a command that must succeed."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(words)} failed:\n{stderr.read().decode(errors='replace')}")
        return Run(stdout.read(), usage.ru_utime + usage.ru_stime, wall)


def race(commands: Sequence[Command], repeats: int) -> list[Run]:
    """Run the commands in turn, so that noise falls on all alike, and keep the best of each."""
    laps = [[run(command) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda each: each.wall) for runs in zip(*laps, strict=True)]


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print a Markdown table whose first row is its heading."""
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print("|", " | ".join(row), "|")
    print()
