#!/usr/bin/env python3
"""Evolve a nano warrior, from random instructions to one that beats the example warriors.

Each generation breeds from the best so far. The children are scored against the examples over
every starting position, so a score has no luck in it.
"""

import argparse
import random
import time
from pathlib import Path

import numpy as np
import tercet
from tercet import Instruction, Warrior

NANO = tercet.Settings.of(preset="nano")
EXAMPLES = Path(__file__).parent.parent / "redcode" / "nano"
PARENTS = 60
CHILDREN = 400
# MOV and SPL do most of the work in a small warrior, so they are drawn more often.
OPCODES = ["MOV"] * 4 + ["SPL"] * 3 + ["DJN", "JMP", "ADD", "SUB", "DAT", "JMZ", "SNE"]


def random_number(chance: random.Random) -> int:
    """Half of all numbers point into the warrior itself."""
    return chance.randint(-4, 4) if chance.random() < 0.5 else chance.randint(-39, 40)


def random_instruction(chance: random.Random) -> Instruction:
    """Make any instruction."""
    modifier = "I" if chance.random() < 0.5 else chance.choice(tercet.MODIFIERS)
    a_mode, b_mode = chance.choices(tercet.MODES, k=2)
    a, b = random_number(chance), random_number(chance)
    return Instruction(chance.choice(OPCODES), modifier, a_mode, a, b_mode, b)


def child(mother: Warrior, father: Warrior, chance: random.Random) -> Warrior:
    """Sometimes cross two warriors, and then change a field or two."""
    cut = chance.randrange(len(mother)) if chance.random() < 0.2 else len(mother)
    code = [*mother.instructions[:cut], *father.instructions[cut:]]
    for _ in range(chance.randint(1, 3)):
        line, donor = chance.randrange(len(code)), random_instruction(chance)
        field = chance.choice(["opcode", "modifier", "a_mode", "b_mode", "a", "a", "b", "b"])
        is_whole = chance.random() < 0.1
        code[line] = donor if is_whole else code[line].replace(**{field: getattr(donor, field)})
    start = chance.randrange(len(code)) if chance.random() < 0.05 else mother.start
    return Warrior(code, start)


def evolve(rivals: list[Warrior], seconds: float, chance: random.Random) -> Warrior:
    """Return the first warrior that clearly beats every rival, or the best when time is up."""
    deadline = time.monotonic() + seconds
    fitness: dict[Warrior, float] = {}
    brood = {
        Warrior(random_instruction(chance) for _ in range(NANO.length)) for _ in range(5 * CHILDREN)
    }
    for generation in range(1, 10**6):
        fresh = sorted(brood - fitness.keys(), key=str)
        counts = tercet.score(fresh, rivals, settings=NANO, exhaustive=True, counts=True)
        # A warrior is as good as its lead over the rival that troubles it most, plus a little
        # for its score, which tells apart the many that never win.
        lead = (counts[..., 0] - counts[..., 1]).min(axis=1)
        points = (3 * counts[..., 0] + counts[..., 2]).mean(axis=1)
        fitness.update(zip(fresh, np.round(lead + points / 10, 3).tolist(), strict=True))
        parents = sorted(fitness, key=fitness.__getitem__, reverse=True)[:PARENTS]
        best = parents[0]
        wins, losses, _ = tercet.score([best], rivals, settings=NANO, exhaustive=True, counts=True)[
            0
        ].T
        print(f"; generation {generation}: wins {wins.tolist()}, losses {losses.tolist()}")
        if (wins > 2 * losses + 10).all() or time.monotonic() > deadline:
            break
        brood = {
            child(chance.choice(parents), chance.choice(parents), chance) for _ in range(CHILDREN)
        }
    return best.replace(name="Evolved", author="evolve.py", core_size=NANO.core_size)


def main() -> None:
    """Print the progress as comments, and then the warrior."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=50, help="when to give up")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    files = sorted(EXAMPLES.glob("*.red"))
    rivals = [tercet.assemble(file.read_bytes(), settings=NANO) for file in files]
    print(evolve(rivals, options.seconds, random.Random(options.seed)), end="")


if __name__ == "__main__":
    main()
