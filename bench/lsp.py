#!/usr/bin/env python3
"""Time `tercet lsp` on 5,000 lines of each language: from a keystroke to its diagnostics.

Needs `cargo build --release`.
"""

import argparse
import json
import subprocess
import sys
import time
from statistics import median
from typing import Any

from timing import TERCET, print_table

LINES = 5000


def redcode() -> str:
    """Return a warrior of the greatest length that a hill allows, and constants for the rest."""
    constants = [f"k{n} equ (k{n // 2} + {n}) % CORESIZE ; a step" for n in range(1, LINES - 202)]
    code = [f"at{n} mov.i #k{n * 20}, <at{n * 7 % 200}" for n in range(200)]
    return "\n".join([";redcode-lp", ";assert 1", "k0 equ 1", *constants, *code])


def chlore() -> str:
    """Return routines that call each other."""
    routines = [
        f":f{n} ; ( a -- b )\n  dup pushl {n} addl swap\n  if (dup pushl 3 gt) {{ pushl 2 mull }}\n"
        f"  pushp f{n // 2} call pushp putl call\n  ret"
        for n in range(LINES // 5)
    ]
    return "\n".join(
        [
            'import "stdlib.chloreh" import "io.chloreh"',
            *routines,
            ":main pushl 1 pushp f9 call hlt",
        ]
    )


def frame() -> str:
    """Return frames that call each other."""
    frames = [
        f"frame f{n}(int a, int b);\nint i;\npoint p;\nbegin\n  p.x := (a * {n}) + b;\n"
        f"  for (i := 0; i < b; i++) {{\n    if (p.x > i) {{ p.y := p.y + f{n // 2}(i, a); }}\n"
        f'  }}\n  printf("%d", p.y); return(p.x - p.y);\nend;'
        for n in range(LINES // 10)
    ]
    head = "application CUI; library console; library windows; type point { int x; int y; }"
    return "\n".join([head, *frames, "begin f9(1, 2); end."])


def exchange(server: "subprocess.Popen[bytes]", **message: Any) -> tuple[float, Any]:
    """Send a message, and return the milliseconds until the next one came, and that one."""
    assert server.stdin and server.stdout
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    start = time.perf_counter()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()
    length = int(server.stdout.readline().split(b":")[1])
    server.stdout.readline()
    reply = server.stdout.read(length)
    return 1000 * (time.perf_counter() - start), json.loads(reply)


def measure(language: str, text: str, repeats: int) -> list[str]:
    """Return a row of the table. A mistake is typed in the middle, and deleted again."""
    document = {"uri": f"untitled:{language}"}
    start = {"line": LINES // 2, "character": 0}
    pipe = subprocess.PIPE
    times: list[list[float]] = [[], [], []]
    with subprocess.Popen([TERCET, "lsp"], stdin=pipe, stdout=pipe) as server:
        exchange(server, id=0, method="initialize", params={"capabilities": {}})
        opened = {"textDocument": {**document, "languageId": language, "text": text}}
        first, _ = exchange(server, method="textDocument/didOpen", params=opened)
        for _ in range(repeats):
            for deleted, typed in enumerate(["`", ""]):
                where = {"start": start, "end": {**start, "character": deleted}}
                changes = [{"range": where, "text": typed}]
                params = {"textDocument": document, "contentChanges": changes}
                taken, reply = exchange(server, method="textDocument/didChange", params=params)
                if bool(reply["params"]["diagnostics"]) != bool(typed):
                    sys.exit(f"unexpected diagnostics for {language}: {reply!s:.500}")
                times[deleted].append(taken)
            asked = {"textDocument": document, "position": start}
            times[2].append(exchange(server, id=1, method="textDocument/hover", params=asked)[0])
    return [language, f"{first:.1f}", *(f"{median(each):.1f}" for each in times)]


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=21, help="of which the median is shown")
    repeats = parser.parse_args().repeats
    heading = ["ms", "opening", "typing a mistake", "mending it", "first hover after a change"]
    rows = [measure(make.__name__, make(), repeats) for make in (redcode, chlore, frame)]
    print_table([heading, *rows])


if __name__ == "__main__":
    main()
