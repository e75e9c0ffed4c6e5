import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
import tercet

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session", autouse=True)
def answers_ctrl_c():
    """A job that a shell starts in the background ignores Ctrl-C, which several tests send."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def files():
    names = ["clear", "paper", "scanner", "switcher"]
    return [ROOT / "examples" / "redcode" / f"{name}.red" for name in names]


@pytest.fixture(scope="session")
def warriors(files):
    return [tercet.assemble(file.read_text()) for file in files]


@pytest.fixture(scope="session")
def command_line():
    """Runs the `tercet` that `cargo test` built, or the one in $TERCET, and returns its JSON."""
    program = os.environ.get("TERCET", ROOT / "target" / "debug" / "tercet")

    def run(*words):
        words = [program, *map(str, words), "--format", "json"]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)

    return run
