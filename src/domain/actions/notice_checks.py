"""What the ledger makes of the doubts that came from reading a notice.

A notice that may have been misread is announced with warnings, which its `Document` keeps as text.
A strict ledger goes further, and refuses a notice whose worked example is far from its terms.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic import rounded
from ..errors import ExdateError, LedgerWarning
from .terms import Action, Document

# A stored warning that starts so has the code `unread_text`. It is part of the stored format.
_UNREAD = "the notice has text that was not read"
_MOST_SENTENCES_QUOTED = 50
_LONGEST_SENTENCE = 500
_EXAMPLE_TOLERANCE = Fraction(1, 10)


def unread_text_warnings(sentences: Iterable[str]) -> list[str]:
    """Return the warnings that a `Document` keeps for the sentences that were not understood."""
    distinct = list(dict.fromkeys(sentences))
    warnings = [
        f'{_UNREAD}: "{quotation(sentence)}" Check that it does not change the terms.'
        for sentence in distinct[:_MOST_SENTENCES_QUOTED]
    ]
    if len(distinct) > _MOST_SENTENCES_QUOTED:
        warnings.append(f"{_UNREAD}: {len(distinct) - _MOST_SENTENCES_QUOTED} more sentences.")
    return warnings


def quotation(sentence: str) -> str:
    """Return a sentence fit for a message: printable, and without its middle if it is long."""
    if len(sentence) > _LONGEST_SENTENCE:
        half = _LONGEST_SENTENCE // 2
        sentence = f"{sentence[:half]} ... {sentence[-half:]}"
    return "".join(character if character.isprintable() else "?" for character in sentence)


def without_unread_text(document: Document) -> Document:
    """Return a document as a release that did not look for unread text would have read it."""
    others = tuple(warning for warning in document.warnings if not warning.startswith(_UNREAD))
    return replace(document, warnings=others)


def notice_warnings(action: Action) -> Iterator[LedgerWarning]:
    """Yield what looked wrong when an action's file was read, each with its code."""
    if not action.document:
        return
    for warning in action.document.warnings:
        if warning.startswith(_UNREAD):
            yield LedgerWarning(f"{action.id}: {warning}", "unread_text")
        else:
            yield LedgerWarning(f"{action.id}: {warning}", "doubtful_notice")


class ExampleFactors(NamedTuple):
    """The position factor of a notice's worked example, where its terms give another.

    Attributes:
        shown: The factor that the example prints, or that its printed figures give.
        from_terms: The factor that the terms give at the example's price. None if they give none,
            as when the dividend is more than that price.
    """

    shown: Fraction
    from_terms: Fraction | None


def refuse_example_far_from_terms(action: Action, factors: ExampleFactors) -> None:
    """Refuse a notice whose example's adjustment differs by over a tenth from that of its terms.

    An adjustment is the factor less 1. So where the terms give 1.02, the example may show from
    1.018 to 1.022. Only a strict ledger makes this check.
    """
    if factors.from_terms is None:
        terms_give = "none"
    else:
        adjustment = factors.from_terms - 1
        if abs(factors.shown - factors.from_terms) <= abs(adjustment) * _EXAMPLE_TOLERANCE:
            return
        terms_give = str(rounded(factors.from_terms, 6))
    read = ", ".join(f"{key} {text}" for key, text in action.own_terms().items())
    raise ExdateError(
        f"{action.id}: the notice's worked example has a factor of {rounded(factors.shown, 6)}, "
        f"but its terms ({read}) give {terms_give}. One of them is wrong or was misread, so a "
        "strict ledger refuses the notice. Check the terms, and give them as a TOML file.",
        "unclear_notice",
    )
