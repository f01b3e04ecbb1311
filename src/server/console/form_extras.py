"""What a form may have besides the fields that its write declares."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from .form_fields import Submission
from .page_request import PageRequest


@dataclass(frozen=True, kw_only=True)
class FormExtras:
    """The additions to one form. Each function is given the page and the form's values so far.

    If a function raises `ExdateError`, the form shows that refusal and only its plain fields.

    Attributes:
        defaults: Returns the values with which a new form starts. The query string overrides them.
        template: A template that is included inside the form, above its fields. It has `page`,
            `macros`, `submission`, and what `context` returns as `extra`.
        context: Returns the values that `template` needs. If `has_nothing_to_submit` is among
            them and true, the form has no fields and no button.
        left_out: Returns the names of the fields not to draw, either because they do not apply or
            because `template` draws them.
        folded: Returns the names of the fields that are seldom needed. They are drawn under "More
            options", which is open only if one has a value or the form was refused.
        not_repeated: Returns the names of the fields that a dry run does not list as given, since
            the user did not give them.
    """

    defaults: Callable[[PageRequest, Submission], Mapping[str, str]] = lambda _page, _values: {}
    template: str | None = None
    context: Callable[[PageRequest, Submission], Mapping[str, Any]] = lambda _page, _values: {}
    left_out: Callable[[PageRequest, Submission], Collection[str]] = lambda _page, _values: ()
    folded: Callable[[PageRequest, Submission], Collection[str]] = lambda _page, _values: ()
    not_repeated: Callable[[Submission], Collection[str]] = lambda _values: ()
