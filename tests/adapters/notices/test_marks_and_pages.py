"""No footnote mark, page number, header or footer ever becomes part of a figure or a date."""

import re
from contextlib import suppress
from decimal import Decimal

import pytest
from exdate import ExdateError, read_action

from tests.adapters.notices.pdf_files import FIRST_EXTRA, drawn, form, pdf_of
from tests.adapters.notices.test_notices import EXPECTED, SPLIT, notice
from tests.book import refused

PLAIN = notice(example="")
FOOTNOTE = "\n1 Before withholding tax.\n"
MARKED_FIGURES = ["1 234.5", "250", "on 17", "17 June 2025", "on 13", "13 June 2025"]
NUMBERED_MARKS = ["¹", "₁", "⁽¹⁾", "①", "⑴", "[1]", "[^1]", "^1", "$^{1}$", "<sup>1</sup>", " ¹"]
# How a PDF may draw a 1 that is not part of the text around it.
RAISED_ONES = {
    "smaller and raised": b"/F 6 Tf 4 Ts (1) Tj 0 Ts /F 10 Tf",
    "smaller": b"/F 7 Tf (1) Tj /F 10 Tf",
    "raised": b"3 Ts (1) Tj 0 Ts",
    "moved up": b"0 3 Td (1) Tj 0 -3 Td",
    "far above": b"/F 6 Tf 0 8 Td (1) Tj 0 -8 Td /F 10 Tf",
    "lowered": b"/F 6 Tf -2 Ts (1) Tj 0 Ts /F 10 Tf",
    "scaled": b"q 1 0 0 0.999 0 0 cm /F 6 Tf [(1)] TJ Q",
}


def marked(figure, mark, footnote=FOOTNOTE):
    return PLAIN.replace(figure, figure + mark, 1) + footnote


@pytest.mark.parametrize("mark", [*NUMBERED_MARKS, "*", "**", "†", "‡", "§"])
def test_a_footnote_mark_is_no_part_of_a_figure(read, mark):
    for figure in MARKED_FIGURES:
        found = read(marked(figure, mark))
        assert (found, found.document.warnings) == (EXPECTED, ()), figure


@pytest.mark.parametrize("mark", [*NUMBERED_MARKS, "⁵⁰", "ᵃ"])
def test_a_raised_digit_with_no_footnote_may_be_part_of_the_figure(read, mark):
    with refused("footnote mark or part of the figure", 'kind = ""'):
        read(marked("250", mark, footnote=""))


def test_a_mark_between_digits_is_refused_even_with_its_footnote(read):
    with refused("footnote mark or part of the figure"):
        read(marked("1 234.", "¹"))


def test_a_mark_on_a_word_and_a_raised_ordinal_change_nothing(read):
    assert read(PLAIN.replace("(KRO)", "(KRO²)").replace("17 June", "17ᵗʰ June")) == EXPECTED


def test_a_footnote_is_read_like_any_sentence(read):
    with refused("special_dividend another value"):
        read(marked("1 234.5", "¹", "\n¹ The special dividend is now 1 500 cents."))


def with_a_raised_one(figure, raised_one, footnote=FOOTNOTE):
    return drawn(marked(figure, "~", footnote)).replace(b"~", b") Tj %s (" % raised_one)


@pytest.mark.parametrize("how", RAISED_ONES)
def test_a_digit_that_a_pdf_sets_apart_is_no_part_of_a_figure(read, how):
    for figure in MARKED_FIGURES:
        assert read(pdf_of([with_a_raised_one(figure, RAISED_ONES[how])])) == EXPECTED, figure
    with refused("footnote mark or part of the figure"):
        read(pdf_of([with_a_raised_one("1 234.5", RAISED_ONES[how], footnote="")]))


@pytest.mark.parametrize("matrix", [b"1 0 0 1 0 0", b"0 1 -1 0 600 0", b".1 0 0 -.1 0 800"])
def test_a_mark_is_seen_in_a_form_however_that_is_turned_or_scaled(read, matrix):
    page = form(with_a_raised_one("1 234.5", RAISED_ONES["raised"]))
    resources = b"/XObject << /X %d 0 R >>" % FIRST_EXTRA
    assert read(pdf_of([matrix + b" cm /X Do"], extra=[page], resources=resources)) == EXPECTED


def test_a_figure_whose_digits_change_size_is_refused(read):
    content = drawn(PLAIN).replace(b"234.5 cents", b"234.5) Tj /F 6 Tf (123 cents")
    with refused("footnote mark or part of the figure"):
        read(pdf_of([content]))


def test_a_figure_that_is_drawn_digit_by_digit_is_one_figure(read):
    content = drawn(PLAIN).replace(b"234.5", b"2) Tj /F 10 Tf (3) Tj [(4) 5 (.)] TJ (5")
    assert read(pdf_of([content])) == EXPECTED


# Each is a header and a footer.
FURNITURE = [
    ("", "{page}"),
    ("{page}", ""),
    ("", "Page {page} of 2"),
    ("", "- {page} -"),
    ("", "{page}/2"),
    ("JSE", "{page} | P a g e"),
    ("Market Notice 42/2025", "Karoo Exchange 2025\n{page}"),
    ("{page} Market Notice", "Confidential, sheet {page}"),
]


def pages_of(text, at, header, footer):
    return [
        f"{header}\n{part}\n{footer}".format(page=page)
        for page, part in enumerate((text[:at], text[at:]), 1)
    ]


def places_in_the_terms(text, pattern):
    start, end = text.index("Karoo Capital"), text.index("Contract Code")
    return [start + found.start() for found in re.finditer(pattern, text[start:end])]


@pytest.mark.parametrize(("header", "footer"), FURNITURE)
def test_a_page_may_end_before_or_after_any_figure(read, header, footer):
    for at in places_in_the_terms(PLAIN, r"(?<=\D )\d|(?<=\d )\D"):
        pages = pages_of(PLAIN, at, header, footer)
        assert read(pdf_of([drawn(page) for page in pages])) == EXPECTED, pages
        assert read("\f".join(pages)) == EXPECTED, pages


@pytest.mark.slow
@pytest.mark.parametrize(("header", "footer"), FURNITURE)
@pytest.mark.parametrize("page_break", ["\f", "\n", "\n\n"])
def test_a_page_that_ends_inside_a_figure_is_read_rightly_or_refused(
    read, header, footer, page_break
):
    for text in (PLAIN, notice(SPLIT.replace("3", "300"), "SUB-DIVISION", "")):
        clean = read(text)
        for at in places_in_the_terms(text, r"\d|(?<=\d)\D"):
            pages = pages_of(text, at, header, footer)
            with suppress(ExdateError):
                assert read(page_break.join(pages)) == clean, pages


def test_a_number_alone_on_its_line_is_not_joined_to_the_next(read):
    with refused("special_dividend cannot be read", "(page 1?) 234.5"):
        read(PLAIN.replace("1 234.5", "\n\n1\n\n234.5"))


@pytest.mark.parametrize("header", ["Notice 42", "Notice #42"])
def test_a_page_number_is_not_joined_to_a_figure_whatever_the_header_has(read, header):
    first_page, second_page = PLAIN.split("1 234.5", 1)
    with refused("special_dividend cannot be read", "(page 2?) 234.5"):
        read(f"{header}\n{first_page}\f2 234.5{second_page}\n{header}\n")


def test_a_footer_that_calls_the_action_off_is_not_lost(read):
    with refused("call an action off"):
        read("\f".join(pages_of(PLAIN, PLAIN.index("Karoo Capital"), "", "WITHDRAWN {page}")))


@pytest.mark.parametrize("name", ["111-2022-page-break", "150-2024-plain", "251-2022-footnote"])
def test_a_real_notice_reads_as_its_text_with_a_footnote_or_a_page_break(notices, name):
    (text,) = map(read_action, notices.glob(f"{name[:8]}*.txt"))
    found = read_action(notices / "pdf" / f"{name}.pdf")
    assert found == text
    assert found.document.warnings == text.document.warnings
    assert found.document.contracts == text.document.contracts
    assert found.special_dividend in map(Decimal, ("7.49885", "0.66", "0.63"))
