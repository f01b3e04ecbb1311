"""A PDF's text, with what its layout says about the figures kept in it.

A form feed ends each page but the last, for `page_furniture`. A footnote mark, which is raised or
smaller than the text beside it, is written as `<sup>1</sup>`, for `footnote_marks`.
"""

import logging
import re
from itertools import groupby
from operator import itemgetter

from pypdf.errors import FileNotDecryptedError, LimitReachedError

from ...domain.errors import ExdateError
from ..files.interrupts import is_an_interrupt
from .limits import MAX_CHARACTERS, MAX_PAGES, TOO_LONG
from .pdf_limits import BudgetedPdfReader, OverBudget, PdfBudget, limits_on_each_step
from .pdf_runs import TextRun, runs_of

# What a footnote mark can be: "1", "12", "1,2", "(1)" or "a".
_MARK = re.compile(r"[(\[]?(?:\d{1,2}(?:, ?\d{1,2}){0,3}|[a-z])[)\]]?")
_ENDS_IN_A_FIGURE = re.compile(r"\d[.,]?\s{0,2}$")
_STARTS_WITH_A_FIGURE = re.compile(r"\s{0,2}[.,]?\d")
# Each of these is a fraction of the size of the larger text.
_SMALLER = 0.96
_RAISED = 0.08
_ANOTHER_LINE = 0.85

# With no handler at all, Python would print pypdf's warnings on the host's standard error.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


def pdf_text(name: str, content: bytes) -> str:
    """Return the text of a PDF file, or refuse it as `unreadable_file` or `limit_exceeded`."""
    try:
        with limits_on_each_step():
            pages = _page_texts(name, content)
    except ExdateError:
        raise
    except (OverBudget, LimitReachedError) as error:
        raise ExdateError(
            f"{name} is too large or too complex for a notice: {str(error).rstrip('.')}. Save its "
            "text as a text file, or write the terms as TOML.",
            "limit_exceeded",
        ) from None
    except FileNotDecryptedError:
        raise ExdateError(
            f"{name} needs a password. Save a copy without one.", "unreadable_file"
        ) from None
    except Exception as error:  # A damaged PDF can raise almost anything.
        if is_an_interrupt(error):
            raise
        raise ExdateError(f"{name} cannot be read as a PDF: {error}.", "unreadable_file") from None
    if not any(page.strip() for page in pages):
        raise ExdateError(
            f"{name} has no text: it looks like a scanned image. "
            "Ask for the original PDF, or write the terms as TOML.",
            "unreadable_file",
        )
    return "\f".join(pages)


def _page_texts(name: str, content: bytes) -> list[str]:
    budget = PdfBudget()
    pages = BudgetedPdfReader(content, budget).pages
    if len(pages) > MAX_PAGES:
        raise ExdateError(
            f"{name} has {len(pages)} pages, past the limit of {MAX_PAGES}.", "limit_exceeded"
        )
    texts: list[str] = []
    for page in pages:
        runs = runs_of(page, budget, MAX_CHARACTERS - sum(map(len, texts)))
        if runs is None:
            raise ExdateError(f"{name}: {TOO_LONG}", "limit_exceeded")
        texts.append(_with_marks_tagged(_merged(runs)))
    return texts


def _merged(runs: list[TextRun]) -> list[TextRun]:
    """Join neighbouring runs that look alike. White space joins the run before it."""
    looks = []  # For each run, the size and the baseline that it counts as having.
    look = (0.0, 0.0)
    for run in runs:
        if run.text.strip():
            look = (round(run.size, 1), round(run.baseline, 1))
        looks.append(look)

    merged = []
    for (size, baseline), alike in groupby(zip(looks, runs, strict=True), key=itemgetter(0)):
        text = "".join(run.text for _, run in alike)
        merged.append(TextRun(text, size, baseline))
    return merged


def _with_marks_tagged(runs: list[TextRun]) -> str:
    nothing = TextRun("", 0, 0)
    parts = []
    follows_a_mark = False
    for before, run, after in zip([nothing, *runs], runs, [*runs[1:], nothing], strict=False):
        is_a_mark = _is_a_mark(before, run, after)
        if is_a_mark:
            parts.append(run.text.replace(run.text.strip(), f"<sup>{run.text.strip()}</sup>"))
        elif not follows_a_mark and _changes_within_a_figure(before, run):
            parts.append(f"<sup>?</sup>{run.text}")  # Nothing says which digits are the figure's.
        else:
            parts.append(run.text)
        follows_a_mark = is_a_mark
    return "".join(parts)


def _is_a_mark(before: TextRun, run: TextRun, after: TextRun) -> bool:
    """Tell whether a run is a footnote mark, going by the runs on each side of it.

    It must be both raised and smaller. For digits beside a figure, one of the two is enough.
    """
    if not _MARK.fullmatch(run.text.strip()):
        return False
    for neighbour, is_beside_a_figure in (
        (before, _figures_meet(before, run)),
        (after, _figures_meet(run, after)),
    ):
        if _share_a_line(run, neighbour):
            is_smaller = run.size < neighbour.size * _SMALLER
            is_raised = run.baseline - neighbour.baseline > neighbour.size * _RAISED
            if (is_smaller and is_raised) or (is_beside_a_figure and (is_smaller or is_raised)):
                return True
    return False


def _changes_within_a_figure(before: TextRun, run: TextRun) -> bool:
    """Tell whether the size or the baseline changes between digits that would be one figure."""
    if not (_share_a_line(before, run) and _figures_meet(before, run)):
        return False
    is_spaced = before.text[-1].isspace() or run.text[0].isspace()
    if is_spaced and not re.match(r"\s*\d{3}(?!\d)", run.text):  # Not a group of thousands.
        return False
    smaller, larger = sorted((before.size, run.size))
    return smaller < larger * _SMALLER or abs(before.baseline - run.baseline) > larger * _RAISED


def _share_a_line(one: TextRun, other: TextRun) -> bool:
    return abs(one.baseline - other.baseline) < max(one.size, other.size) * _ANOTHER_LINE


def _figures_meet(first: TextRun, second: TextRun) -> bool:
    ends_in_a_figure = _ENDS_IN_A_FIGURE.search(first.text[-4:])
    return bool(ends_in_a_figure and _STARTS_WITH_A_FIGURE.match(second.text))
