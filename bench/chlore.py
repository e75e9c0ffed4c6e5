#!/usr/bin/env python3
"""Time Chlore programs against their twins in C, as whole processes, and time the compiler.

Needs `cargo build --release` and gcc. The programs are in bench/chlore and bench/chlore-arrays.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from timing import ROOT, TERCET, compare_run, print_table, race

SIZES = (1_000, 10_000)
HEADERS = ['import "stdlib.chloreh"', 'import "io.chloreh"']
FINISH = 'get1 pushp "%l\\n" pushp putfmt call hlt'
# The number of arguments is a value that the compiler cannot fold.
START = ":main pushp getargc call write1"


def many_routines(lines: int) -> list[str]:
    """Routines of five lines with a loop each, all called from `main`."""
    count = lines // 6
    routines = [
        f":f{n}\n  pushc 3\n  :loop{n} dup get1 pushl {n} mull addl write1\n"
        f"  pushc -1 addl if (dup) {{ pushp loop{n} rcall }}\n  pop ret"
        for n in range(count)
    ]
    return [*routines, START, *(f"pushp f{n} call" for n in range(count)), FINISH]


def call_chain(lines: int) -> list[str]:
    """Routines of two lines, each of which calls the one before."""
    count = lines // 2
    routines = [
        f":f{n + 1} pushl {n} xorl\n  pushp f{n} call dup get1 addl write1 ret"
        for n in range(count)
    ]
    return [":f0 ret", *routines, START, f"get1 pushp f{count} call", FINISH]


def huge_main(lines: int) -> list[str]:
    """One routine of arithmetic, `if`s, loops and output."""
    kinds = [
        "get1 pushl {n} addl get2 xorl write2",
        "if (get2 pushc 1 andl) {{ get1 pushl {n} addl write1 }} else {{ get2 get3 addl write3 }}",
        "pushc 3 :l{n} get3 get1 addl write1 pushc -1 addl if (dup) {{ pushp l{n} rcall }} pop",
        "get1 pushc 15 andl pushc 'a' addl pushp putchar call",
    ]
    return [START, *(kinds[n % 4].format(n=n) for n in range(lines)), FINISH]


def tangled_main(lines: int) -> list[str]:
    """One routine whose every line may jump to a distant one."""
    body = [
        f":l{n} get1 pushl {n} addl write1 get2 pushc 1 addl write2 "
        f"if (get2 pushc 99 gt get1 andl) {{ pushp l{(n * 7919 + 13) % lines} rcall }}"
        for n in range(lines)
    ]
    return [START, *body, FINISH]


SHAPES: dict[str, Callable[[int], list[str]]] = {
    "many routines": many_routines,
    "a chain of calls": call_chain,
    "one huge main": huge_main,
    "one tangled main": tangled_main,
}


def report_compilation(repeats: int, work: Path) -> None:
    """Print the time of programs that finish at once, which is the time to compile them."""
    [hello] = race([[TERCET, "run", ROOT / "examples/chlore/hello.chlore"]], 10 * repeats)
    print(f"Hello world: {1000 * hello.wall:.1f} ms, {1000 * hello.cpu:.1f} ms of CPU\n")
    table = [["shape", *(f"{size:,} lines, CPU seconds" for size in SIZES), "growth"]]
    for name, shape in SHAPES.items():
        files = [work / f"{size}.chlore" for size in SIZES]
        for file, size in zip(files, SIZES, strict=True):
            file.write_text("\n".join([*HEADERS, *shape(size), ""]))
        small, large = race([[TERCET, "run", file] for file in files], repeats)
        table.append([name, f"{small.cpu:.3f}", f"{large.cpu:.3f}", f"{large.cpu / small.cpu:.1f}"])
    print_table(table)


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", help="folders of NAME.chlore and NAME.c")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-compile-times", action="store_true", help="time only the folders")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        for folder in options.folders:
            compare_run(folder, "chlore", options.repeats, Path(work))
        if not options.no_compile_times:
            report_compilation(options.repeats, Path(work))


if __name__ == "__main__":
    main()
