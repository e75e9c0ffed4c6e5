#!/usr/bin/env python3
"""Time pairings of two rounds against long ones between the same warriors, on one thread.

Needs `pip install .`.
"""

import argparse
import statistics
import time
from pathlib import Path

import tercet
from corewar import warrior_files
from timing import print_table

SHORT_ROUNDS = 2
LONG_ROUNDS = 40
# Each hill's preset and folder, and how many of its warriors play.
HILLS = {"tiny": 25, "nano": 60}


def assembled(folder: Path, preset: str, count: int) -> list[tercet.Warrior]:
    """Return those of the first warriors of a folder that assemble."""
    warriors = []
    for file in warrior_files(folder)[:count]:
        try:
            warriors.append(tercet.assemble(file.read_bytes(), preset=preset))
        except tercet.AssemblyError:
            continue
    return warriors


def cpu_seconds(warriors: list[tercet.Warrior], preset: str, rounds: int) -> float:
    """Play every pair for `LONG_ROUNDS` in all, in batches whose pairings have `rounds` each."""
    start = time.process_time()
    for batch in range(LONG_ROUNDS // rounds):
        seed = 1000 + batch
        tercet.score(warriors, warriors, preset=preset, rounds=rounds, seed=seed, threads=1)
    return time.process_time() - start


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hills", type=Path, help="holds Koenigstuhl's tiny and nano")
    parser.add_argument("--repeats", type=int, default=15)
    options = parser.parse_args()
    table = [["hill", "share of the throughput: median", "least", "most"]]
    for preset, count in HILLS.items():
        warriors = assembled(options.hills / preset, preset, count)
        shares = []
        for _ in range(options.repeats):
            short = cpu_seconds(warriors, preset, SHORT_ROUNDS)
            shares.append(cpu_seconds(warriors, preset, LONG_ROUNDS) / short)
        figures = statistics.median(shares), min(shares), max(shares)
        table.append([preset, *(f"{figure:.0%}" for figure in figures)])
    print_table(table)


if __name__ == "__main__":
    main()
