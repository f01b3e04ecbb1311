"""Fuzzes the parsers that we wrote. It is run by `make fuzz`, and not by the suite.

Whatever a file holds, exdate must read it or refuse it with an `ExdateError`, in bounded time and
memory. Anything else is a *fault*.

- `cases`: a *case* is one input in a form that is easy to mutate, and from which files are built.
- `seeds`: the valid cases that a run starts from.
- `mutations`: changes a case a little, in the units of its own format, or stretches it.
- `targets`: each parser, with its seeds and the public call that reaches it.
- `engines`: the two ways of choosing the next case: guided by coverage, or blind.
- `watchdog`: runs an engine in a worker process, and tells a fault from a clean refusal.

This module shares out the time, saves each fault, and prints the counts.
"""

import argparse
import hashlib
import importlib.util
import pkgutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import exdate.adapters

from tests.fuzz import cases, engines
from tests.fuzz.targets import TARGETS
from tests.fuzz.watchdog import Caps, watch

_GUIDED_SHARE = 0.7  # Of a parser's time. The rest goes to stretched cases.
_INSTRUMENTED_CAPS = Caps(seconds=20)  # Instrumented code is several times slower.


def main(arguments=None, targets=TARGETS):
    target_by_name = {target.name: target for target in targets}
    parser = argparse.ArgumentParser(
        prog="make fuzz", description="Fuzz each parser in turn. Exit with 1 if there is a fault."
    )
    parser.add_argument("--seconds", type=float, default=600, help="for all the parsers together")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=target_by_name, default=list(target_by_name))
    parser.add_argument(
        "--faults", type=Path, default=Path("build/fuzz"), help="where to save them"
    )
    parser.add_argument("--replay", type=Path, help="try one saved case, in place of fuzzing")
    options = parser.parse_args(arguments)
    _load_the_parsers()
    if options.replay:
        return replay(target_by_name[options.replay.parent.name.rpartition("-")[0]], options.replay)

    if not importlib.util.find_spec("atheris"):
        parser.error("Atheris is not installed. `make fuzz` installs it, from the extra `fuzz`.")
    started = time.monotonic()
    seconds_each = options.seconds / len(options.only)
    fault_count = 0
    print(f"{'Parser':<14}{'Guided':>9}{'Stretched':>11}{'Read':>9}{'Faults':>8}", flush=True)
    for name in options.only:
        guided, stretched = fuzz(target_by_name[name], options.seed, seconds_each)
        faults = [result.fault for result in (guided, stretched) if result.fault]
        accepted = guided.accepted + stretched.accepted
        print(f"{name:<14}{guided.tried:>9,}{stretched.tried:>11,}{accepted:>9,}{len(faults):>8}")
        for fault in faults:
            save(fault, name, options.faults)
        fault_count += len(faults)
        sys.stdout.flush()
    print(f"Seed {options.seed}, {time.monotonic() - started:.0f} seconds, {fault_count} faults.")
    return 1 if fault_count else 0


def _load_the_parsers():
    """exdate loads a reader when it is first used, but only loaded code can be instrumented."""
    for module in pkgutil.walk_packages(exdate.adapters.__path__, "exdate.adapters."):
        importlib.import_module(module.name)


def fuzz(target, seed, seconds):
    """Return the results of the guided search, and of stretching what it found."""
    with tempfile.TemporaryDirectory() as scratch:
        corpus_folder = Path(scratch, "corpus")
        corpus_folder.mkdir()
        for number, case in enumerate(target.seeds()):
            (corpus_folder / f"seed-{number}").write_bytes(cases.encode(case))
        target.mutator()  # This reads the source's words once, for both workers.
        results = []
        for engine, share, caps in (
            (engines.guided, _GUIDED_SHARE, _INSTRUMENTED_CAPS),
            (engines.stretching, 1 - _GUIDED_SHARE, Caps()),
        ):
            run = partial(engine, target, corpus_folder, seed, seconds * share)
            results.append(watch(run, target.read, caps, Path(scratch, "log")))
        return results


def save(fault, target_name, faults_folder):
    """Keep the case, with the files that were built from it, and say how to try it again."""
    folder = faults_folder / f"{target_name}-{hashlib.sha256(fault.case).hexdigest()[:10]}"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case").write_bytes(fault.case)
    name, content, layout = cases.files_of(cases.decode(fault.case))
    (folder / name).write_bytes(content)
    if layout:
        (folder / cases.LAYOUT).write_bytes(layout)
    print(f"\n{fault.details}\n")
    print(f"Fault in {target_name}: {fault.kind}. The input is {folder / name}. To reproduce it:")
    print(f'    make fuzz ARGS="--replay {folder / "case"}"\n')


def replay(target, path):
    data = path.read_bytes()
    with tempfile.TemporaryDirectory() as scratch:
        result = watch(lambda try_case: try_case(data), target.read, Caps(), Path(scratch, "log"))
    if result.fault:
        print(f"{result.fault.details}\n\nFault in {target.name}: {result.fault.kind}.")
        return 1
    print(f"No fault: it was {'read' if result.accepted else 'refused'}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
