"""The table of requests that every front end must answer alike, through the shared library.

`.ci/run c` builds the library and runs this. The table's README has the fields.
"""

import json
from ctypes import CDLL, Structure, byref, c_char_p, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
TABLE = json.loads((ROOT / "crates/tercet/tests/requests/requests.json").read_text())
CASES = [case for case in TABLE["requests"] if not case.get("c_cannot_ask")]
LIBRARY = CDLL(ROOT / "target/debug/libtercet_c.so")
REFUSALS = {1: "invalid", 2: "does not assemble"}
NUMBERS = "core_size cycles processes length distance pspace_size read_limit write_limit icws88"


class Rules(Structure):
    _fields_ = [("preset", c_char_p), ("dialect", c_char_p)] + [
        (name, c_uint32) for name in NUMBERS.split()
    ]


class Schedule(Structure):
    _fields_ = [("rounds", c_uint64)] + [
        (name, c_uint32) for name in ("seed", "exhaustive", "threads")
    ]


class Score(Structure):
    _fields_ = [(name, c_uint64) for name in ("wins", "ties", "losses", "points")]


class Refused(Exception):
    pass


def call(function, *arguments):
    status = getattr(LIBRARY, function)(*arguments)
    if status:
        raise Refused(REFUSALS[status])


def play(kind, texts, options):
    rules, schedule = Rules(), Schedule()
    for name, value in options.items():
        [owner] = [each for each in (rules, schedule) if hasattr(each, name)]
        setattr(owner, name, value.encode() if isinstance(value, str) else value)
    settings = c_void_p()
    call("tercet_settings_new", byref(rules), byref(settings))

    warriors = []
    for text in texts:
        warrior = c_void_p()
        call("tercet_assemble", settings, text.encode(), c_size_t(len(text)), byref(warrior))
        warriors.append(warrior)

    def as_list(some):
        return (c_void_p * len(some))(*some), c_size_t(len(some))

    if kind == "battle":
        scores = (Score * len(warriors))()
        call("tercet_battle", settings, byref(schedule), *as_list(warriors), scores)
        return [[each.wins, each.losses, each.points] for each in scores]
    scores = (Score * (len(warriors) - 1))()
    lists = *as_list(warriors[:1]), *as_list(warriors[1:])
    call("tercet_score_batch", settings, byref(schedule), *lists, scores)
    return [[each.wins, each.losses, each.ties] for each in scores]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["about"])
def test_c_gives_the_tables_answers(case):
    texts = [TABLE["warriors"][name] for name in case["warriors"]]
    try:
        answer = play(case["call"], texts, case["options"])
    except Refused as refusal:
        answer = str(refusal)
    assert answer == case["answer"]
