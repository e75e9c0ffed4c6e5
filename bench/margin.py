#!/usr/bin/env python3
"""Compare the time that `tercet score --margin` takes with that of pMARS for the same margin.

pMARS runs in a loop that gives each opponent a fresh seed. It gets the fewest rounds that reach
the margin, worked out from Tercet's results, so it pays nothing for finding that number.

Needs `cargo build --release` or the program of `cargo corewar`, and `.ci/peers`.
"""

import argparse
import json
import math
import random
from pathlib import Path
from typing import Any

from timing import ROOT, TERCET, print_table, run

PMARS = ROOT / "target/peers/pmars-0.9.5"


def rounds_for_pmars(opponents: list[dict[str, Any]], margin: float) -> int:
    """Return the rounds against each opponent that reach the margin, at independent positions."""
    variance = 0.0
    for each in opponents:
        rounds = each["wins"] + each["losses"] + each["ties"]
        mean = (3 * each["wins"] + each["ties"]) / rounds
        squares = 9 * each["wins"] + each["ties"] - rounds * mean**2
        variance += squares / (rounds - 1)
    return math.ceil((196 / margin) ** 2 * variance / len(opponents) ** 2)


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a hill of warriors for the default settings")
    parser.add_argument("warriors", type=Path, nargs="+", help="those to score")
    parser.add_argument("--margin", type=float, default=1.0)
    parser.add_argument("--tercet", type=Path, default=TERCET)
    options = parser.parse_args()
    chance = random.Random(1)
    table = [["Warrior", "Rounds", "CPU seconds", "pMARS's rounds", "CPU seconds", "Ratio"]]
    for warrior in options.warriors:
        words = ["score", warrior, "--against", options.folder, "--margin", str(options.margin)]
        ours = run([options.tercet, *words, "--threads", 1, "--format", "json"])
        result = json.loads(ours.stdout)
        opponents = result["opponents"]
        rounds = rounds_for_pmars(opponents, options.margin)
        seconds = 0.0
        for opponent in opponents:
            seed = chance.randrange(101, 2**30)
            seconds += run([PMARS, "-b", "-r", rounds, "-F", seed, warrior, opponent["file"]]).cpu
        row = [warrior.stem, f"{result['rounds_played']:,}", f"{ours.cpu:.1f}"]
        row += [f"{rounds * len(opponents):,}", f"{seconds:.1f}", f"{seconds / ours.cpu:.1f}"]
        table.append(row)
    print_table(table)


if __name__ == "__main__":
    main()
