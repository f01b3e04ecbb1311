"""Fuzzes the parsers that we wrote. It is run by `make fuzz`, and not by the suite.

Whatever a file holds, exdate must read it or refuse it with an `ExdateError`, in bounded time and
memory. Anything else is a *fault*.

- `cases`: a *case* is one input in a form that is easy to mutate, and from which files are built.
- `seeds`: the valid cases that a run starts from.
- `mutations`: changes a case a little, in the units of its own format, or stretches it.
- `targets`: each parser, with its seeds and the public call that reaches it.
- `engines`: the two ways of choosing the next case: guided by coverage, or blind.
- `watchdog`: runs an engine in a worker process, and tells a fault from a clean refusal.
- `__main__`: shares out the time, saves each fault, and prints the counts.
"""
