"""The examples in `Ledger`'s docstrings give the output that they show."""

import doctest
import inspect

import pytest
from exdate import Ledger

METHODS_WITH_EXAMPLES = [
    name
    for name in vars(Ledger)
    if not name.startswith("_") and ">>>" in (getattr(Ledger, name).__doc__ or "")
]


def run_example(documented, variables):
    """Run the example in a docstring, and return the variables as it leaves them."""
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(documented), variables, documented.__qualname__, None, None
    )
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(
        example, out=report.append, clear_globs=False
    )
    assert outcome.attempted > 0
    assert outcome.failed == 0, "".join(report)
    return example.globs


@pytest.mark.parametrize("method", METHODS_WITH_EXAMPLES)
def test_a_methods_example_runs_after_the_example_of_the_class(method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = run_example(Ledger, {})
    with variables["ledger"]:
        run_example(getattr(Ledger, method), variables)


def test_the_main_methods_have_examples():
    writes = {"record", "import_files", "cancel", "announce", "apply", "close_day", "approve"}
    queries = {"positions", "statement", "check", "history", "replay", "verify", "feed"}
    assert {"open", *writes, *queries} <= set(METHODS_WITH_EXAMPLES)
