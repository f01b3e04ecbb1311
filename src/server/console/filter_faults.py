"""What is wrong with the filters in a page's address, in the words of the page's own form."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from ...domain.errors import FAULTS_SHOWN, ExdateError, quoted
from .form_wording import input_label

_LABELS = {
    "all": "Show all",
    "back_dated": "Back-dated",
    "insist": "Accept an unusual figure",
    "late": "With late records",
    "share": "Share %",
}

# By the type of pydantic's error. The names in braces are those of its context.
_PROBLEMS = {
    "bool_parsing": "must be true or false",
    "greater_than_equal": "must be at least {ge}",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "is too large",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
}


def filter_label(key: str) -> str:
    return _LABELS.get(key) or input_label(key)


def refusal_of_filters(errors: Iterable[Mapping[str, Any]]) -> ExdateError:
    """Return one refusal, with a line for each of the first few of pydantic's errors."""
    lines = map(_fault_in_words, islice(errors, FAULTS_SHOWN))
    return ExdateError("\n".join(lines), "invalid_argument")


def _fault_in_words(error: Mapping[str, Any]) -> str:
    key = str(error["loc"][0])
    if error["type"] == "extra_forbidden":
        return f"This page has no filter called {quoted(key)}."
    if error["type"] == "missing":
        return f"“{filter_label(key)}” is needed."
    problem = _PROBLEMS.get(error["type"], "cannot be read").format(**error.get("ctx", {}))
    problem = problem.replace("'", "")  # pydantic puts each choice in quotes.
    return f"“{filter_label(key)}” is {quoted(error['input'])}, but it {problem}."
