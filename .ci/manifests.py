"""Checks that each front end reaches Core War only through `tercet-corewar` and `tercet-pages`.

A front end that used the crates beneath them could build an operation of its own again, and so
disagree with the others. Tests may use any crate.
"""

import json
import subprocess
import sys

BENEATH = {
    "tercet-archive",
    "tercet-arena",
    "tercet-debugger",
    "tercet-evolve",
    "tercet-hill",
    "tercet-mars",
    "tercet-redcode",
}


def main() -> int:
    """Print each dependency that breaks the rule, and return the exit status."""
    command = ["cargo", "metadata", "--locked", "--no-deps", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    names = {package["name"] for package in packages}
    faults = [f"there is no crate {name}" for name in BENEATH - names]
    for package in packages:
        # Every other crate is held to the rule, so a new front end is too.
        if package["name"] in BENEATH | {"tercet-corewar"}:
            continue
        for dependency in package["dependencies"]:
            if dependency["name"] in BENEATH and dependency["kind"] != "dev":
                faults.append(f"{package['name']} depends on {dependency['name']}")
    for fault in faults:
        print(f"{fault}; see docs/architecture.md", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
