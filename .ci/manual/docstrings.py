"""Adapts the docstrings for Griffe, which reads them for the manual's Python API.

They are in Google's style, with three liberties that suit `help()` and that Griffe would misread.
"""

import re
from typing import Any

import griffe

_SEVERAL_NAMES = re.compile(r"(?m)^    \w+(?:, \w+)+:")
# A sentence that ends with a colon, and then indented lines such as "entry: A trade, ...".
_DEFINITIONS = re.compile(r"(?m)^(\S.* .*:)\n(    \w+: .*(?:\n    .*)*)")


class AdaptDocstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            text = obj.docstring.value
            text = re.sub(r"(?m)^Example:$", "Examples:", text)
            text = _DEFINITIONS.sub(_as_a_list, text)
            obj.docstring.value = _SEVERAL_NAMES.sub(_as_one_name, text)


def _as_a_list(match: re.Match[str]) -> str:
    items = re.sub(r"(?m)^    (\w+):", r"- **\1**:", match[2])
    return f"{match[1]}\n\n{items}"


def _as_one_name(match: re.Match[str]) -> str:
    """Join "actor, reason:" with a no-break space. Griffe takes what follows a space as a type."""
    return match[0].replace(", ", ",\N{NO-BREAK SPACE}")
