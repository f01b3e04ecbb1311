"""The two ways of choosing the next case. `watchdog.watch` runs either in a worker.

`guided` keeps each case that reaches new code, and mutates those further. `stretching` then takes
what that has kept, and makes each case long. Its cases are slow, so they are never kept. It also
runs without the instrumentation, so that the time which it measures is the real one.
"""

import gc
import random
import time
from pathlib import Path
from types import FunctionType

import exdate

from tests.fuzz import cases

_LARGEST_GUIDED_CASE = 40_000  # In bytes.
# Most kept cases are refused early. So this share of mutations starts again from a valid seed.
_FRESH_START_SHARE = 0.5


def guided(target, corpus_folder, seed, seconds, try_case):
    """Fuzz with Atheris, which is libFuzzer for Python. It exits the process when time is up."""
    import atheris

    _instrument(atheris, target.source_folders)
    mutator = target.mutator()

    def mutate_bytes(content):
        return atheris.Mutate(content, len(content) + 100)

    def mutate(data, largest_size, mutation_seed):
        rng = random.Random(mutation_seed)
        case = cases.decode(data)
        if not case or rng.random() < _FRESH_START_SHARE:
            case = rng.choice(target.seeds())
        mutated = cases.encode(mutator.mutated(case, rng, mutate_bytes))
        return mutated if len(mutated) <= largest_size else data

    arguments = [
        "fuzz",
        str(corpus_folder),
        f"-seed={seed + 1}",  # To libFuzzer, 0 means a seed from the clock.
        f"-max_total_time={max(1, round(seconds))}",
        f"-max_len={_LARGEST_GUIDED_CASE}",
        f"-artifact_prefix={corpus_folder}-",
        "-rss_limit_mb=0",  # The watchdog has its own limits.
        "-reload=0",
        "-mutate_depth=2",
        "-verbosity=0",
    ]
    atheris.Setup(arguments, try_case, custom_mutator=mutate)
    atheris.Fuzz()


def _instrument(atheris, source_folders):
    """Have every loaded function from these folders of exdate report the branches that it takes."""
    prefixes = tuple(str(Path(exdate.__file__).parent / folder) for folder in source_folders)
    for function in gc.get_objects():
        if type(function) is FunctionType and function.__code__.co_filename.startswith(prefixes):
            atheris.instrument_func(function)


def stretching(target, corpus_folder, seed, seconds, try_case):
    rng = random.Random(seed)
    mutator = target.mutator()
    corpus = [cases.decode(path.read_bytes()) for path in sorted(corpus_folder.iterdir())]
    corpus = [case for case in corpus if case]
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        case = rng.choice(rng.choice((corpus, target.seeds())))
        try_case(cases.encode(mutator.stretched(case, rng)))
