#!/usr/bin/env python3
"""Time Frame programs against their twins in C, as whole processes, and time the compiler.

Needs `cargo build --release`, gcc, i686 MinGW and 32-bit Wine.
"""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from timing import (
    ROOT,
    TERCET,
    Command,
    compare_run,
    compare_twins,
    print_table,
    race,
    run,
    with_twins,
)

MINGW = ["i686-w64-mingw32-gcc", "-O2"]
SIZES = (10_000, 100_000)
# CPU seconds. Some shapes take gcc many minutes.
GCC_PATIENCE = 20
PARTS = ("executables", "run", "build")


@dataclass
class Generated:
    """A program on the `dword` globals `a`, `b` and `c`, simple enough to be rewritten as C."""

    main: list[str]
    declarations: list[str] = field(default_factory=list)

    def frame(self) -> str:
        """Write it in Frame. It starts from `rand()`, which no compiler can fold."""
        lines = [
            "application CUI;",
            'alias printf in "msvcrt.dll" restorestack;',
            'alias rand in "msvcrt.dll" restorestack;',
            "dword a; dword b; dword c; dword i;",
            *self.declarations,
            "begin a := rand();",
            *self.main,
            'printf("%u %u %u", a, b, c); end.',
        ]
        return "\n".join(lines) + "\n"

    def c(self) -> str:
        """Write it in C, line for line."""
        rules = {
            r"application CUI;": "#include <stdio.h>",
            r"alias printf.*": "#include <stdlib.h>",
            r"alias rand.*": "typedef unsigned dword;",
            r"frame (.*\));": r"dword \1 {",
            r"\nbegin a": r"\nint main(void) { a",
            r"begin": "",
            r"end[;.]": "}",
            r"label (\w+);": r"\1:",
            r":=": "=",
            r"~": "^",
        }
        text = self.frame()
        for pattern, replacement in rules.items():
            text = re.sub(pattern, replacement, text)
        return text


def many_frames(lines: int) -> Generated:
    """Frames of nine lines with a loop each, all called from the main block."""
    count = lines // 10
    frames = [
        f"frame f{n}(dword x, dword y);\ndword k;\nbegin\n"
        f"  for (k := 0; k < (y & 7); k++) {{\n"
        f"    if (x & {n % 7 + 1}) {{ x := (x * {n + 3}) + k; }} else {{ b := b + (x >> 3); }}\n"
        f"    c := c ~ (x % {n + 11});\n  }}\n  return(x + y + {n});\nend;"
        for n in range(count)
    ]
    return Generated([f"a := f{n}(a, b);" for n in range(count)], frames)


def huge_main(lines: int) -> Generated:
    """One block of arithmetic, `if`s, loops and output."""
    kinds = [
        "b := (a + {n}) ~ b;",
        "if (b & 1) {{ a := a + {n}; }} else {{ c := c + (b / 3); }}",
        "for (i := 0; i < (a & 3); i++) {{ c := (c * 5) + b; }}",
        'if ((c & 255) < 3) {{ printf("%u ", a); }}',
    ]
    return Generated([kinds[n % 4].format(n=n) for n in range(lines)])


def straight_main(lines: int) -> Generated:
    """One block with no jump at all."""
    kinds = ["a := (a * 33) + b + {n};", "b := b ~ (c >> 3) ~ a;", "c := c + (a % ({n} + 7));"]
    return Generated([kinds[n % 3].format(n=n) for n in range(lines)])


def many_globals(lines: int) -> Generated:
    """A global for every other line, and a loop that uses them all."""
    count = lines // 2
    body = [
        f"if (a & {n % 9}) {{ g{n} := g{n * 7 % count} + a; }} a := a + g{n // 2};"
        for n in range(count)
    ]
    main = ["for (i := 0; i < 3; i++) {", *body, "}"]
    return Generated(main, [f"dword g{n} = {n};" for n in range(count)])


def many_labels(lines: int) -> Generated:
    """One block whose every line may jump to a distant one."""
    return Generated(
        [
            f"label l{n}; a := a + {n}; b++; "
            f"if ((b < 99) & a) {{ goto l{(n * 7919 + 13) % lines}; }}"
            for n in range(lines)
        ]
    )


SHAPES: dict[str, Callable[[int], Generated]] = {
    "many frames": many_frames,
    "one huge main": huge_main,
    "one straight main": straight_main,
    "many globals": many_globals,
    "many labels": many_labels,
}


def start_wine() -> None:
    """Make sure of a prefix, and of a server that outlasts the pauses between programs."""
    prefix = Path(os.environ.setdefault("WINEPREFIX", str(ROOT / "target/wine")))
    os.environ.update(WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree=;mshtml=;winedbg.exe=d")
    prefix.mkdir(exist_ok=True)
    # This fails if a server is up already.
    run(["sh", "-c", "wineserver -p120 || true"])
    run(["wine", "cmd", "/c", "exit"])


def build(source: Path) -> Command:
    """Give the command that builds a program in either language, as `SOURCE.exe`."""
    compiler: Command = MINGW if source.suffix == ".c" else [TERCET, "build"]
    return [*compiler, source, "-o", f"{source}.exe"]


def report_executables(folder: Path, repeats: int, work: Path) -> None:
    """Print the CPU time under Wine of each program that has a twin."""
    pairs = []
    for program in with_twins(folder, "frame"):
        ours, theirs = work / f"{program.stem}.exe", work / f"{program.stem}-twin.exe"
        run([TERCET, "build", program, "-o", ours])
        run([*MINGW, program.with_suffix(".c"), "-o", theirs])
        commands: list[Command] = [["wine", ours], ["wine", theirs]]
        pairs.append((program, commands[0], commands[1]))
    heading = [f"{folder}, under Wine", "Tercet, CPU seconds", "MinGW -O2, CPU seconds"]
    compare_twins(heading, pairs, repeats)


def build_twin(twin: Path, program: Path) -> tuple[float, bool]:
    """Time gcc on a built program's twin. Say whether it finished, and if so compare them."""
    limited = f'ulimit -t {GCC_PATIENCE}; "$@" 2>&1 || true'
    built = run(["sh", "-c", limited, "sh", *build(twin)])
    if b"signal terminated program" in built.stdout:
        return built.cpu, False
    if built.stdout:
        sys.exit(built.stdout.decode(errors="replace"))
    if run(["wine", f"{program}.exe"]).stdout != run(["wine", f"{twin}.exe"]).stdout:
        sys.exit(f"{program} and its twin print different things")
    return built.cpu, True


def report_builds(repeats: int, work: Path) -> None:
    """Print the size of hello world, and the time to build large programs."""
    run([TERCET, "build", ROOT / "examples/frame/hello.frame", "-o", work / "hello.exe"])
    print(f"Hello world: {(work / 'hello.exe').stat().st_size:,} bytes\n")
    sizes = [f"{size:,} lines, CPU seconds" for size in SIZES]
    table = [["shape", *sizes, "growth", f"MinGW -O2, {SIZES[0]:,} lines", "times faster"]]
    for name, shape in SHAPES.items():
        files, twin = [work / f"{size}.frame" for size in SIZES], work / "twin.c"
        for file, size in zip(files, SIZES, strict=True):
            file.write_text(shape(size).frame())
        twin.write_text(shape(SIZES[0]).c())
        small, large = (each.cpu for each in race([build(file) for file in files], repeats))
        seconds, finished = build_twin(twin, files[0])
        bound = "" if finished else "over "
        cells = [f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"]
        table.append([name, *cells, f"{bound}{seconds:.1f}", f"{bound}{seconds / small:.0f}"])
    print_table(table)


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders",
        type=Path,
        nargs="*",
        default=[Path(os.path.relpath(ROOT / "bench/frame"))],
        help="folders of NAME.frame and NAME.c",
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=PARTS, action="append", help="the parts to measure")
    options = parser.parse_args()
    parts = options.only or PARTS
    if set(parts) != {"run"}:
        start_wine()
    with tempfile.TemporaryDirectory() as work:
        for folder in options.folders:
            if "executables" in parts:
                report_executables(folder, options.repeats, Path(work))
            if "run" in parts:
                compare_run(folder, "frame", options.repeats, Path(work))
        if "build" in parts:
            report_builds(options.repeats, Path(work))


if __name__ == "__main__":
    main()
