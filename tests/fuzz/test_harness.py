"""The fuzzing harness catches what it promises to catch. These tests do not need Atheris."""

import random
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest
from exdate import ExdateError

from tests.fuzz import cases
from tests.fuzz.__main__ import main, save
from tests.fuzz.targets import TARGETS, FuzzTarget
from tests.fuzz.watchdog import Caps, watch

SMALL_CAPS = Caps(seconds=0.3, memory=30 * 2**20)
leaked = []


def read_with_planted_faults(case):
    match case["in.csv"]:
        case b"refused":
            raise ExdateError("it is wrong.", "invalid_value")
        case b"divides by zero":
            _ = 1 / 0
        case b"spins":
            while True:
                pass
        case b"leaks":
            leaked.append(bytes(2**20))
        case b"hides a lack of memory":
            try:
                bytes(2**30)
            except MemoryError:
                raise ExdateError("it cannot be read.", "unreadable_file") from None


PLANTED = FuzzTarget("planted-faults", list, read_with_planted_faults, ())


def try_each(contents, try_case):
    for content in contents:
        try_case(cases.encode({"in.csv": content}))


def watch_planted(*contents):
    return watch(partial(try_each, contents), PLANTED.read, SMALL_CAPS, "log")


@pytest.mark.external
@pytest.mark.parametrize(
    ("content", "kind", "detail"),
    [
        (b"divides by zero", "traceback", "ZeroDivisionError"),
        (b"spins", "hang", "read_with_planted_faults"),
        (b"leaks", "memory", "MemoryError"),
        (b"hides a lack of memory", "memory", "MemoryError"),
    ],
)
def test_a_planted_fault_is_caught_with_its_input(folder, content, kind, detail):
    fault = watch_planted(b"read", b"refused", *[content] * 500).fault
    assert (fault.kind, cases.decode(fault.case)) == (kind, {"in.csv": content})
    assert detail in fault.details


@pytest.mark.external
def test_a_refusal_is_no_fault(folder):
    assert watch_planted(b"read", b"refused", b"read") == (3, 2, None)


@pytest.mark.external
def test_a_saved_fault_is_reproduced_as_the_harness_says(folder, capsys):
    save(watch_planted(b"divides by zero").fault, PLANTED.name, Path("faults"))
    (saved,) = Path("faults").iterdir()
    assert (saved / "in.csv").read_bytes() == b"divides by zero"
    arguments = capsys.readouterr().out.partition('make fuzz ARGS="')[2].partition('"')[0]
    assert main(arguments.split(), [PLANTED]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.name)
def test_mutated_seeds_get_past_each_parsers_checks(target):
    """If none were read, the fuzzer would be trying only the first refusals."""
    rng = random.Random(0)
    mutator = target.mutator()
    accepted = 0
    for _ in range(300):
        with suppress(ExdateError):
            target.read_case(mutator.mutated(rng.choice(target.seeds()), rng))
            accepted += 1
        if accepted == 3:
            break
    assert accepted == 3
