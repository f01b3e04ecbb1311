"""A small notice with a huge cost is read, or clearly refused, within a few seconds and 500 MB."""

import zlib

import pytest
from exdate import ExdateError, read_action

from tests import capped
from tests.adapters.notices.pdf_files import FIRST_EXTRA, drawn, form, pdf_of, stream
from tests.adapters.notices.test_notices import EXPECTED, notice

pytestmark = [pytest.mark.external, pytest.mark.slow]

PAGE = drawn(notice())
USES_X = b"/XObject << /X %d 0 R >>"


def terms_in(path):
    return read_action(path).to_terms()


def outcome(folder, content):
    """Return "read" if the file gives the notice's terms, and otherwise the refusal's code."""
    (folder / "notice").write_bytes(content)
    try:
        # The reader gives up on a PDF after 3 seconds, but only between two of its streams.
        terms = capped.call(terms_in, "notice", seconds=10)
    except ExdateError as error:
        assert len(str(error)) < 5_000
        return error.code
    assert terms == EXPECTED.to_terms()
    return "read"


@pytest.mark.parametrize(
    ("padding", "times", "expected"),
    [
        ("7", 8_000, "limit_exceeded"),
        ("7", 490_000, "limit_exceeded"),
        ("7" * 99 + " ", 4_900, "read"),
        ("777 ", 50_000, "read"),
        ("777 ", 120_000, "limit_exceeded"),
        ("\n", 490_000, "read"),
        (" \r\n", 160_000, "read"),
        ("\f", 490_000, "read"),
        ("page\f", 20_000, "read"),
        ("A", 490_000, "read"),
        ("7/2025, ", 14_000, "read"),
        ("a special dividend of 1,250 cents per share ", 5_000, "unclear_notice"),
        ("the Ex-date is 17 June 2025 and ", 6_000, "read"),
        ("7¹ ", 25_000, "unclear_notice"),
        ("\ufdfa", 50_000, "limit_exceeded"),  # Each is normalised to eighteen characters.
    ],
    ids=ascii,
)
def test_a_padded_notice_is_read_or_refused(folder, padding, times, expected):
    assert outcome(folder, f"{notice()}\n{padding * times} end".encode()) == expected


def test_blank_lines_before_a_notice_cost_little(folder):
    assert outcome(folder, ("\n" * 490_000 + notice()).encode()) == "read"


def test_a_notice_with_thousands_of_sentences_is_refused(folder):
    sentences = "".join(f"Remark {number} follows. " for number in range(3_000))
    assert outcome(folder, (notice() + sentences).encode()) == "limit_exceeded"


def forms_within_forms(levels, uses):
    forms = [form(b"/X Do " * uses, USES_X % (FIRST_EXTRA + level + 1)) for level in range(levels)]
    return pdf_of([PAGE + b" /X Do"], extra=[*forms, form(b"")], resources=USES_X % FIRST_EXTRA)


def font_with_map(number):
    start = b"<< /Type /Font /Subtype /Type0 /Encoding /Identity-H /ToUnicode %d 0 R " % number
    return start + b"/DescendantFonts [<< /Subtype /CIDFontType2 /W [0 65535 500] >>] >>"


def a_character_that_stands_for_many():
    character_map = b"1 beginbfchar <0001> <%s> endbfchar" % (b"0041" * 250)
    content = b"BT /F 9 Tf " + b"<%s> Tj " % (b"0001" * 16_000) * 25
    return pdf_of([content], extra=[stream(character_map)], font=font_with_map(FIRST_EXTRA))


def large_fonts(count, pages):
    character_map = stream(b"1 beginbfrange <0000> <FFFF> <0000> endbfrange")
    fonts = b" ".join(b"/F%d %s" % (number, font_with_map(FIRST_EXTRA)) for number in range(count))
    content = b"BT " + b" ".join(b"/F%d 9 Tf <0041> Tj" % number for number in range(count))
    return pdf_of([content] * pages, extra=[character_map], fonts=fonts)


def packed_twice():
    inner = zlib.compressobj()
    packed = b"".join(inner.compress(b" " * 10**6) for _ in range(100)) + inner.flush()
    bomb = stream(packed, b"/Subtype /Form").replace(
        b"/FlateDecode", b"[/FlateDecode /FlateDecode]"
    )
    return pdf_of([PAGE + b" /X Do"], extra=[bomb], resources=USES_X % FIRST_EXTRA)


def many_large_forms():
    forms = [form(b" " * 1_900_000)] * 300
    names = b" ".join(b"/X%d %d 0 R" % (number, FIRST_EXTRA + number) for number in range(300))
    content = b" ".join(b"/X%d Do" % number for number in range(300))
    return pdf_of([content], extra=forms, resources=b"/XObject << %s >>" % names)


COSTLY_PDFS = {
    "five million characters in a line": lambda: pdf_of([drawn("x" * 5_000_000)]),
    "five million characters in lines": lambda: pdf_of([drawn(("x" * 100 + "\n") * 50_000)]),
    "too many characters on fifty pages": lambda: pdf_of([drawn(("x" * 100 + "\n") * 200)] * 50),
    "a character that stands for many": a_character_that_stands_for_many,
    "a stream that is packed twice": packed_twice,
    "many large forms": many_large_forms,
    "a million steps": lambda: pdf_of([PAGE + b" q" * 900_000]),
    "many steps on each page": lambda: pdf_of([PAGE + b" 1 w" * 110_000] * 50),
    "forms that multiply": lambda: forms_within_forms(levels=9, uses=10),
    "forms nested deeply": lambda: forms_within_forms(levels=500, uses=1),
    "many large fonts": lambda: large_fonts(20, pages=1),
    "large fonts on each page": lambda: large_fonts(2, pages=50),
    "a thousand fonts": lambda: large_fonts(1_000, pages=1),
    "thousands of pages": lambda: pdf_of([b""] * 5_000),
}


@pytest.mark.parametrize("kind", COSTLY_PDFS)
def test_a_costly_pdf_is_refused(folder, kind):
    assert outcome(folder, COSTLY_PDFS[kind]()) == "limit_exceeded"


def test_a_picture_is_not_unpacked(folder):
    picture = stream(bytes(30_000_000), b"/Subtype /Image")
    content = pdf_of([PAGE + b" /X Do"], extra=[picture], resources=USES_X % FIRST_EXTRA)
    assert outcome(folder, content) == "read"


def test_a_notice_of_fifty_full_pages_is_read(folder):
    rows = "".join(f"18SEP25 KRO PHY {strike}C Single Stock\n" for strike in range(100, 160))
    assert outcome(folder, pdf_of([PAGE] + [drawn(rows)] * 49)) == "read"
