#!/usr/bin/env python3
"""Compare the Python package's batch calls with the command line, and with exhaust-ma's bindings.

Needs `cargo build --release`, and `pip install . exhaust-ma`.
"""

import argparse
import itertools
import time
from collections.abc import Callable
from pathlib import Path

import exhaust_ma
import tercet
from corewar import warrior_files
from timing import TERCET, Command, print_table, run


def seconds(work: Callable[[], object]) -> float:
    """Time one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def exhaust_round_robin(
    warriors: list[tercet.Warrior], settings: tercet.Settings, rounds: int
) -> None:
    """Play through exhaust-ma's bindings, which have no assembler, threads or batch calls."""
    rules = exhaust_ma.CoreSettings(
        settings.core_size, settings.processes, 2, settings.cycles, settings.pspace_size
    )
    # They start a warrior at its first cell, and place it at random.
    loaded = [exhaust_ma.Warrior.from_lines(rules, [*map(str, each)]) for each in warriors]
    core = exhaust_ma.Core(rules)
    for pair in itertools.combinations(loaded, 2):
        for _ in range(rounds):
            core.load_warriors(pair)
            core.run()
    core.close()


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors")
    parser.add_argument("--preset", default="94")
    parser.add_argument("--warriors", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=30)
    options = parser.parse_args()
    settings = tercet.Settings.of(preset=options.preset)
    found = {
        file: tercet.assemble(file.read_bytes(), settings=settings)
        for file in warrior_files(options.folder)
    }
    # Only these play the same game under exhaust-ma's bindings.
    files = [file for file, warrior in found.items() if warrior.start == 0][: options.warriors]
    warriors, rounds = [found[file] for file in files], options.rounds
    command: Command = [TERCET, "tournament", *files, "--preset", options.preset, "-r", rounds]
    ways: dict[str, Callable[[], object]] = {
        "command line": lambda: run(command),
        "tournament()": lambda: tercet.tournament(warriors, settings=settings, rounds=rounds),
        "with measurements": lambda: tercet.tournament(
            warriors, settings=settings, rounds=rounds, measure=True
        ),
        "on one thread": lambda: tercet.tournament(
            warriors, settings=settings, rounds=rounds, threads=1
        ),
        "exhaust-ma's bindings": lambda: exhaust_round_robin(warriors, settings, rounds),
    }
    laps = [[seconds(work) for work in ways.values()] for _ in range(3)]
    best = [min(times) for times in zip(*laps, strict=True)]
    table = [["round robin", "seconds", "times the command line", "times exhaust-ma"]]
    for name, taken in zip(ways, best, strict=True):
        table.append([name, f"{taken:.2f}", f"{best[0] / taken:.2f}", f"{best[-1] / taken:.2f}"])
    print_table(table)


if __name__ == "__main__":
    main()
