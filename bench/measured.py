#!/usr/bin/env python3
"""Time measured battles against the same battles unmeasured, through the Python package.

Needs `pip install .`. To compare two builds, run it in an environment with each.
"""

import argparse
import random
import time
from pathlib import Path

import tercet
from corewar import refuse_generated_code, warrior_files
from timing import print_table

# The warriors in one core, the battles, and the rounds of each. Crowded battles differ most.
CASES = [(2, 60, 60), (3, 60, 30), (5, 60, 20), (10, 60, 12), (20, 60, 8), (36, 100, 6)]


def assembled(folder: Path) -> list[tercet.Warrior]:
    """List the warriors of a folder that assemble under the default settings."""
    warriors = []
    for file in warrior_files(folder):
        try:
            warriors.append(tercet.assemble(file.read_bytes()))
        except tercet.AssemblyError:
            continue
    return warriors


def cpu_seconds(warriors: list[tercet.Warrior], rounds: int, measure: bool) -> float:
    """Time one battle on one thread."""
    start = time.process_time()
    tercet.battle(warriors, rounds, measure=measure, threads=1)
    return time.process_time() - start


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors")
    parser.add_argument("--portable", action="store_true", help="time the portable engine")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.portable:
        refuse_generated_code()
    field = assembled(options.folder)
    chance = random.Random(options.seed)
    table = [["warriors", "CPU seconds", "measured", "share of the speed"]]
    for count, battles, rounds in CASES:
        plain = 0.0
        measured = 0.0
        for _ in range(battles):
            warriors = chance.sample(field, count)
            plain += cpu_seconds(warriors, rounds, measure=False)
            measured += cpu_seconds(warriors, rounds, measure=True)
        table.append([str(count), f"{plain:.2f}", f"{measured:.2f}", f"{plain / measured:.0%}"])
    print_table(table)


if __name__ == "__main__":
    main()
